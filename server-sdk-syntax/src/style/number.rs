//! Number styles, and ICU's skeletons for them.

use crate::SyntaxError;

/// The most digits that a style may ask for, as in JavaScript's `Intl`.
const MAX_DIGITS: u8 = 100;

/// How a number is shown.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NumberStyle {
    /// What the number measures.
    pub unit: Unit,
    /// How a currency is named.
    pub currency_display: CurrencyDisplay,
    /// Whether a negative amount stands in parentheses, where the locale does that.
    pub accounting: bool,
    /// Whether `1200` is shortened to `1.2K`.
    pub compact: Option<Compact>,
    /// Digits after the decimal separator.
    pub fraction: Option<Digits>,
    /// Significant digits. These win over `fraction`.
    pub significant: Option<Digits>,
    /// Whether a whole number is shown with no fraction, whatever `fraction` says.
    pub strip_if_integer: bool,
    /// Digits before the separator, reached with leading zeros.
    pub min_integer: u8,
    /// When thousands are separated.
    pub grouping: Grouping,
    /// When a sign is shown.
    pub sign: Sign,
    /// Which way to round.
    pub rounding: Rounding,
    /// A factor applied first.
    pub scale: Option<f64>,
}

/// A number of digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digits {
    /// Reached with zeros.
    pub min: u8,
    /// Kept to by rounding. `None` leaves it to the unit.
    pub max: Option<u8>,
}

/// What a number measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unit {
    /// Nothing.
    #[default]
    None,
    /// A share, where 1 is 100%.
    Percent,
    /// Money, by its upper-case ISO 4217 code.
    Currency([u8; 3]),
}

/// How a currency is named.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum CurrencyDisplay {
    /// `CA$`
    #[default]
    Symbol,
    /// `$`
    Narrow,
    /// `CAD`
    Code,
    /// `Canadian dollars`
    Name,
}

/// How a large number is shortened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compact {
    /// `1.2K`
    Short,
    /// `1.2 thousand`
    Long,
}

/// When thousands are separated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Grouping {
    /// As the locale does it.
    #[default]
    Auto,
    /// Never.
    Never,
    /// From five digits on.
    Min2,
    /// From four digits on.
    Always,
}

/// When a sign is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sign {
    /// On negative numbers.
    #[default]
    Auto,
    /// On all numbers.
    Always,
    /// On none.
    Never,
    /// On all but zero.
    ExceptZero,
    /// On negative numbers, but not on those that round to zero.
    Negative,
}

/// Which way to round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rounding {
    /// To the nearest; a tie goes away from zero.
    #[default]
    HalfExpand,
    /// To the nearest; a tie goes to the even digit.
    HalfEven,
    /// To the nearest; a tie goes toward zero.
    HalfTrunc,
    /// Up.
    Ceil,
    /// Down.
    Floor,
    /// Away from zero.
    Expand,
    /// Toward zero.
    Trunc,
}

impl Unit {
    /// The currency with this three-letter code, in either case.
    pub fn currency(code: &str) -> Result<Self, SyntaxError> {
        <[u8; 3]>::try_from(code.as_bytes())
            .ok()
            .filter(|letters| letters.iter().all(u8::is_ascii_alphabetic))
            .map(|letters| Self::Currency(letters.map(|letter| letter.to_ascii_uppercase())))
            .ok_or_else(|| SyntaxError::invalid(format!("{code:?} is not a currency code such as EUR")))
    }
}

impl NumberStyle {
    /// Reads the style of `{n, number, STYLE}`. `None` means a name that ICU does not define.
    pub fn from_icu(style: &str) -> Result<Option<Self>, SyntaxError> {
        match style {
            "integer" => Self::from_skeleton(".").map(Some),
            "percent" => Self::from_skeleton("percent").map(Some),
            _ => style.strip_prefix("::").map(Self::from_skeleton).transpose(),
        }
    }

    /// Reads a number skeleton, without its `::`.
    pub fn from_skeleton(skeleton: &str) -> Result<Self, SyntaxError> {
        if skeleton.trim().is_empty() {
            return Err(SyntaxError::invalid("the skeleton is empty"));
        }
        let mut style = Self::default();
        for token in skeleton.split_whitespace() {
            let mut parts = token.split('/');
            let stem = parts.next().unwrap_or_default();
            let options: Vec<&str> = parts.collect();
            if options.contains(&"") {
                return Err(SyntaxError::invalid(format!("`{token}` has an empty option")));
            }
            style.apply(stem, &options).ok_or_else(|| {
                SyntaxError::unsupported(format!("`{token}` is not supported in a number skeleton"))
            })?;
        }
        Ok(style)
    }

    fn apply(&mut self, stem: &str, options: &[&str]) -> Option<()> {
        match (stem, options) {
            ("percent" | "%", []) => self.unit = Unit::Percent,
            ("%x100", []) => (self.unit, self.scale) = (Unit::Percent, Some(100.0)),
            ("currency", [code]) => self.unit = Unit::currency(code).ok()?,
            ("unit-width-short", []) => self.currency_display = CurrencyDisplay::Symbol,
            ("unit-width-narrow", []) => self.currency_display = CurrencyDisplay::Narrow,
            ("unit-width-iso-code", []) => self.currency_display = CurrencyDisplay::Code,
            ("unit-width-full-name", []) => self.currency_display = CurrencyDisplay::Name,
            ("compact-short" | "K", []) => self.compact = Some(Compact::Short),
            ("compact-long" | "KK", []) => self.compact = Some(Compact::Long),
            ("notation-simple", []) => self.compact = None,
            ("group-auto", []) => self.grouping = Grouping::Auto,
            ("group-off" | ",_", []) => self.grouping = Grouping::Never,
            ("group-min2" | ",?", []) => self.grouping = Grouping::Min2,
            ("group-on-aligned" | ",!", []) => self.grouping = Grouping::Always,
            ("scale", [factor]) => self.scale = Some(factor.parse().ok().filter(|f: &f64| f.is_normal())?),
            ("precision-integer", []) => self.fraction = Some(Digits { min: 0, max: Some(0) }),
            ("precision-unlimited", []) => self.fraction = Some(Digits { min: 0, max: Some(MAX_DIGITS) }),
            ("precision-currency-standard", []) => self.fraction = None,
            ("integer-width", [width]) => self.min_integer = zeros(width.strip_prefix(['*', '+'])?)?,
            (_, []) if stem.starts_with('0') => self.min_integer = zeros(stem)?,
            _ if stem.starts_with(['.', '@']) => {
                [stem].iter().chain(options).try_for_each(|part| self.apply_precision(part))?;
            }
            (_, []) => match stem.strip_prefix("rounding-mode-") {
                Some(mode) => self.rounding = rounding(mode)?,
                None => (self.sign, self.accounting) = sign(stem)?,
            },
            _ => return None,
        }
        Some(())
    }

    fn apply_precision(&mut self, part: &str) -> Option<()> {
        match part.strip_prefix('.') {
            Some(fraction) => self.fraction = Some(digits(fraction, '0')?),
            None if part == "w" => self.strip_if_integer = true,
            None => self.significant = Some(digits(part, '@').filter(|digits| digits.min > 0)?),
        }
        Some(())
    }
}

pub(super) fn digit_count(count: usize) -> Option<u8> {
    u8::try_from(count).ok().filter(|&count| count <= MAX_DIGITS)
}

fn zeros(text: &str) -> Option<u8> {
    digit_count(text.len()).filter(|_| text.bytes().all(|digit| digit == b'0'))
}

/// Reads `00##` or `@@*`: the digits that must be shown, then those that may.
fn digits(text: &str, required: char) -> Option<Digits> {
    let optional = text.trim_start_matches(required);
    let max = match optional {
        "*" | "+" => MAX_DIGITS,
        _ if optional.bytes().all(|digit| digit == b'#') => digit_count(text.len())?,
        _ => return None,
    };
    Some(Digits { min: digit_count(text.len() - optional.len())?, max: Some(max) })
}

fn sign(stem: &str) -> Option<(Sign, bool)> {
    Some(match stem {
        "sign-auto" => (Sign::Auto, false),
        "sign-always" | "+!" => (Sign::Always, false),
        "sign-never" | "+_" => (Sign::Never, false),
        "sign-except-zero" | "+?" => (Sign::ExceptZero, false),
        "sign-negative" | "+-" => (Sign::Negative, false),
        "sign-accounting" | "()" => (Sign::Auto, true),
        "sign-accounting-always" | "()!" => (Sign::Always, true),
        "sign-accounting-except-zero" | "()?" => (Sign::ExceptZero, true),
        "sign-accounting-negative" | "()-" => (Sign::Negative, true),
        _ => return None,
    })
}

/// Takes ICU's names and `Intl`'s.
pub(super) fn rounding(mode: &str) -> Option<Rounding> {
    Some(match mode {
        "half-up" | "halfExpand" => Rounding::HalfExpand,
        "half-even" | "halfEven" => Rounding::HalfEven,
        "half-down" | "halfTrunc" => Rounding::HalfTrunc,
        "ceiling" | "ceil" => Rounding::Ceil,
        "floor" => Rounding::Floor,
        "up" | "expand" => Rounding::Expand,
        "down" | "trunc" => Rounding::Trunc,
        _ => return None,
    })
}
