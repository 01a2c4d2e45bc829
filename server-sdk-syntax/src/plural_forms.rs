//! The C expression in a PO file's `Plural-Forms` header.

use crate::SyntaxError;
use crate::cursor::Cursor;

/// The longest real formulas have about 120 terms. The limit also bounds the recursion.
const MAX_TERMS: usize = 256;

type Apply = fn(u64, u64) -> Option<u64>;

/// Each binary operator with its precedence. `<=` stands before `<`, which it starts with.
const OPERATORS: [(&str, u8, Apply); 13] = [
    ("||", 1, |a, b| Some(u64::from(a != 0 || b != 0))),
    ("&&", 2, |a, b| Some(u64::from(a != 0 && b != 0))),
    ("==", 3, |a, b| Some(u64::from(a == b))),
    ("!=", 3, |a, b| Some(u64::from(a != b))),
    ("<=", 4, |a, b| Some(u64::from(a <= b))),
    (">=", 4, |a, b| Some(u64::from(a >= b))),
    ("<", 4, |a, b| Some(u64::from(a < b))),
    (">", 4, |a, b| Some(u64::from(a > b))),
    ("+", 5, |a, b| Some(a.wrapping_add(b))),
    ("-", 5, |a, b| Some(a.wrapping_sub(b))),
    ("*", 6, |a, b| Some(a.wrapping_mul(b))),
    ("/", 6, u64::checked_div),
    ("%", 6, u64::checked_rem),
];

/// The formula that gives the index of the plural form for a count. The default is English's.
#[derive(Clone, Debug, PartialEq)]
pub struct PluralForms {
    formula: Expression,
    source: Box<str>,
}

#[derive(Clone, Debug, PartialEq)]
enum Expression {
    Count,
    Constant(u64),
    Not(Box<Self>),
    /// The operator is an index into [`OPERATORS`].
    Binary(usize, Box<[Self; 2]>),
    Conditional(Box<[Self; 3]>),
}

impl PluralForms {
    /// Parses the header's value, such as `nplurals=2; plural=(n != 1);`.
    pub fn parse(header: &str) -> Result<Self, SyntaxError> {
        let formula = (header.split(';').filter_map(|part| part.split_once('=')))
            .find_map(|(name, value)| (name.trim() == "plural").then_some(value))
            .ok_or_else(|| SyntaxError::invalid("there is no `plural=`"))?;
        let mut parser = Parser { cursor: Cursor::new(formula), terms: 0 };
        let forms = Self { formula: parser.conditional()?, source: formula.trim().into() };
        if !parser.cursor.rest().trim().is_empty() {
            return Err(parser.cursor.error(parser.cursor.at, "expected an operator"));
        }
        match forms.index(1).or(forms.index(2)) {
            Some(_) => Ok(forms),
            None => Err(SyntaxError::invalid("the formula divides by zero")),
        }
    }

    /// The index of the form for `count`, or `None` if the formula divides by zero.
    pub fn index(&self, count: u64) -> Option<usize> {
        self.formula.evaluate(count).map(|index| usize::try_from(index).unwrap_or(usize::MAX))
    }

    /// What follows `plural=`, as it was written.
    pub fn source(&self) -> &str {
        &self.source
    }
}

impl Default for PluralForms {
    fn default() -> Self {
        let count_is_one = Expression::Binary(2, Box::new([Expression::Count, Expression::Constant(1)]));
        Self { formula: Expression::Not(Box::new(count_is_one)), source: "n != 1".into() }
    }
}

impl Expression {
    fn evaluate(&self, count: u64) -> Option<u64> {
        match self {
            Self::Count => Some(count),
            Self::Constant(value) => Some(*value),
            Self::Not(inner) => Some(u64::from(inner.evaluate(count)? == 0)),
            Self::Binary(operator, sides) => match (OPERATORS[*operator], sides[0].evaluate(count)?) {
                (("&&", ..), 0) => Some(0),
                (("||", ..), 1..) => Some(1),
                ((.., apply), left) => apply(left, sides[1].evaluate(count)?),
            },
            Self::Conditional(parts) => {
                parts[if parts[0].evaluate(count)? != 0 { 1 } else { 2 }].evaluate(count)
            }
        }
    }
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    terms: usize,
}

impl Parser<'_> {
    fn conditional(&mut self) -> Result<Expression, SyntaxError> {
        let condition = self.binary(0)?;
        if !self.cursor.eat("?") {
            return Ok(condition);
        }
        let then = self.conditional()?;
        self.expect(":")?;
        Ok(Expression::Conditional(Box::new([condition, then, self.conditional()?])))
    }

    fn binary(&mut self, above: u8) -> Result<Expression, SyntaxError> {
        let mut left = self.term()?;
        loop {
            self.cursor.skip_space();
            let next = OPERATORS.iter().position(|(symbol, ..)| self.cursor.rest().starts_with(symbol));
            let Some(operator) = next.filter(|&operator| OPERATORS[operator].1 > above) else {
                return Ok(left);
            };
            let (symbol, precedence, _) = OPERATORS[operator];
            self.cursor.eat(symbol);
            left = Expression::Binary(operator, Box::new([left, self.binary(precedence)?]));
        }
    }

    fn term(&mut self) -> Result<Expression, SyntaxError> {
        self.terms += 1;
        if self.terms > MAX_TERMS {
            return Err(SyntaxError::unsupported(format!(
                "the formula is over the limit of {MAX_TERMS} terms"
            )));
        }
        self.cursor.skip_space();
        let start = self.cursor.at;
        if self.cursor.eat("n") {
            Ok(Expression::Count)
        } else if self.cursor.eat("!") {
            Ok(Expression::Not(Box::new(self.term()?)))
        } else if self.cursor.eat("(") {
            let inner = self.conditional()?;
            self.expect(")").map(|()| inner)
        } else {
            let number = self.cursor.take_while(|next| next.is_ascii_digit()).parse();
            number.map(Expression::Constant).map_err(|_| self.cursor.error(start, "expected `n` or a number"))
        }
    }

    fn expect(&mut self, symbol: &str) -> Result<(), SyntaxError> {
        match self.cursor.eat(symbol) {
            true => Ok(()),
            false => Err(self.cursor.error(self.cursor.at, format!("expected `{symbol}`"))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_bind_as_in_c() {
        let polish = "nplurals=3; plural=n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2;";
        let forms = PluralForms::parse(polish).unwrap();
        assert_eq!([1, 2, 5, 12, 22].map(|count| forms.index(count)), [0, 1, 2, 2, 1].map(Some));
        for broken in ["nplurals=2", "plural=n/0", "plural=(n", &format!("plural={}n", "!".repeat(MAX_TERMS))]
        {
            assert!(PluralForms::parse(broken).is_err(), "{broken}");
        }
    }
}
