//! The placeholders of one `msgstr`.

use crate::SyntaxError;
use crate::ast::{Format, Kind, Operand, Pattern, PatternBuilder};
use crate::cursor::Cursor;

/// The widest field and the longest fraction that a conversion may ask for.
const MAX_WIDTH: u8 = 100;

/// What an entry's `#,` comment says of its placeholders.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    /// `c-format`, `python-format` and the like: `%` starts a conversion.
    pub printf: bool,
    /// `python-brace-format` and the like: `{name}` must be given, and `{{` is a brace. Without this flag,
    /// `{name}` is filled in if it is given and stays as written if not.
    pub braces: bool,
    /// The entry is a plural, so a `%d` that is not given shows the count.
    pub counted: bool,
}

/// A `printf` conversion such as `%05.2f`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Conversion {
    /// One of `s`, `d`, `f`, `x`, `X` and `o`.
    pub letter: char,
    /// The least number of characters.
    pub width: u8,
    /// Digits of a fraction, or characters of a text.
    pub precision: Option<u8>,
    /// `-`: pad on the right.
    pub left: bool,
    /// `0`: pad with zeros.
    pub zeros: bool,
    /// `+`: sign positive numbers.
    pub plus: bool,
}

/// Parses one `msgstr`. An apostrophe means nothing here.
pub fn parse(source: &str, flags: Flags) -> Result<Pattern, SyntaxError> {
    let (mut cursor, mut pattern) = (Cursor::new(source), PatternBuilder::default());
    let mut position = 0;
    while let Some(next) = cursor.peek() {
        let start = cursor.at;
        let is_doubled = |cursor: &mut Cursor<'_>| {
            flags.printf && cursor.eat("%%") || flags.braces && (cursor.eat("{{") || cursor.eat("}}"))
        };
        if is_doubled(&mut cursor) {
            pattern.text(&source[start..=start], start..cursor.at);
            continue;
        }
        let mut ahead = cursor;
        let placeholder = match next {
            '%' if flags.printf => printf(&mut ahead, &mut position, flags)?,
            '{' => braces(&mut ahead, &mut position, flags)?,
            _ => None,
        };
        match placeholder {
            Some(kind) => {
                cursor = ahead;
                pattern.push(kind, start..cursor.at);
            }
            None => pattern.text(cursor.take_text(&['%', '{', '}']), start..cursor.at),
        }
    }
    Ok(pattern.finish())
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.')
}

fn next_position(position: &mut usize) -> Box<str> {
    *position += 1;
    (*position - 1).to_string().into()
}

/// Reads `%s`, `%2$s` or `%(name)s`. `None` means a percent sign that is only text.
fn printf(cursor: &mut Cursor<'_>, position: &mut usize, flags: Flags) -> Result<Option<Kind>, SyntaxError> {
    cursor.bump();
    let mut ahead = *cursor;
    let name: Option<Box<str>> = if ahead.eat("(") {
        let name = ahead.take_while(is_name_character);
        ahead.eat(")").then(|| name.into())
    } else {
        let number = ahead.take_while(|next| next.is_ascii_digit()).parse::<usize>().ok();
        number.filter(|_| ahead.eat("$")).map(|number| number.saturating_sub(1).to_string().into())
    };
    if name.is_some() {
        *cursor = ahead;
    }
    let Some(conversion) = conversion(cursor)? else { return Ok(None) };
    let operand = match name {
        Some(name) => Operand::Argument(name),
        None if flags.counted && conversion.letter == 'd' => {
            Operand::ArgumentOr(Box::new((next_position(position), Operand::Argument("count".into()))))
        }
        None => Operand::Argument(next_position(position)),
    };
    Ok(Some(Kind::placeholder(operand, Format::Printf(conversion))))
}

/// Reads `{name}`, `{}` or `{name:.2f}`. `None` means a brace that is only text.
fn braces(cursor: &mut Cursor<'_>, position: &mut usize, flags: Flags) -> Result<Option<Kind>, SyntaxError> {
    let start = cursor.at;
    cursor.bump();
    let name = cursor.take_while(is_name_character);
    let _is_converted = cursor.eat("!r") || cursor.eat("!s");
    let format = match flags.braces && cursor.eat(":") {
        true => conversion(cursor)?.map(Format::Printf).ok_or_else(|| {
            SyntaxError::unsupported("only formats such as `:d` and `:.2f` are supported")
                .at(start..cursor.at)
        })?,
        false => Format::Plain,
    };
    if !cursor.eat("}") || name.is_empty() && !flags.braces {
        return Ok(None);
    }
    let name = if name.is_empty() { next_position(position) } else { name.into() };
    // Without the flag braces may be only text, and with a format many programs fill them in afterwards.
    let operand = match flags.braces && format == Format::Plain {
        true => Operand::Argument(name),
        false => Operand::ArgumentOr(Box::new((name, Operand::Text(cursor.since(start).into())))),
    };
    Ok(Some(Kind::placeholder(operand, format)))
}

fn conversion(cursor: &mut Cursor<'_>) -> Result<Option<Conversion>, SyntaxError> {
    let start = cursor.at;
    let flags = cursor.take_while(|next| matches!(next, '-' | '+' | '0' | '#' | '\''));
    let width = cursor.take_while(|next| next.is_ascii_digit());
    let precision = cursor.eat(".").then(|| cursor.take_while(|next| next.is_ascii_digit()));
    cursor.take_while(|next| matches!(next, 'h' | 'l' | 'L' | 'j' | 'z' | 't'));
    let letter = match cursor.bump() {
        Some('s' | 'r' | 'c' | '@') => 's',
        Some('g' | 'G') if precision.is_none() => 's',
        Some('d' | 'i' | 'u') => 'd',
        Some('f' | 'F') => 'f',
        Some(letter @ ('x' | 'X' | 'o')) => letter,
        Some(letter @ ('e' | 'E' | 'g' | 'G' | '*')) => {
            let message = format!("the conversion `{letter}` is not supported");
            return Err(SyntaxError::unsupported(message).at(start..cursor.at));
        }
        _ => return Ok(None),
    };
    let size = |digits: &str| {
        let size = if digits.is_empty() { Some(0) } else { digits.parse().ok() };
        size.filter(|&size| size <= MAX_WIDTH).ok_or_else(|| {
            SyntaxError::unsupported(format!("a width or precision is over the limit of {MAX_WIDTH}"))
                .at(start..cursor.at)
        })
    };
    Ok(Some(Conversion {
        letter,
        width: size(width)?,
        precision: precision.map(size).transpose()?,
        left: flags.contains('-'),
        zeros: flags.contains('0'),
        plus: flags.contains('+'),
    }))
}
