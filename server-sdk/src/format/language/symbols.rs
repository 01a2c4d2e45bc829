//! A locale's digits, separators and signs in one numbering system.

use fixed_decimal::UnsignedDecimal;
use server_sdk_syntax::style::{Grouping, NumberingSystem};

use crate::format::Failure;
use crate::format::cldr::{Entries, NUMBERS};
use crate::locale::Locale;

pub(in crate::format) struct Symbols {
    entries: Entries,
    system: Box<str>,
    digits: [char; 10],
    /// The digits that must stand before the first separator for there to be one.
    min_grouping: i16,
    /// The pattern of a number with no unit.
    pub(in crate::format) pattern: &'static str,
    pub(in crate::format) separators: Separators,
    #[cfg(feature = "units")]
    pub(in crate::format) currency_separators: Separators,
    /// The usual one, and that for accounting.
    #[cfg(feature = "units")]
    pub(in crate::format) currency_patterns: [&'static str; 2],
    pub(in crate::format) minus: &'static str,
    pub(in crate::format) plus: &'static str,
    pub(in crate::format) percent: &'static str,
    pub(in crate::format) exponent: &'static str,
}

/// What stands between digits, and where.
#[derive(Clone, Copy)]
pub(in crate::format) struct Separators {
    pub(in crate::format) decimal: &'static str,
    pub(in crate::format) group: &'static str,
    /// The size of the last group, or 0 for no groups.
    last: i16,
    /// The size of those before it.
    others: i16,
}

impl Separators {
    /// Takes the size of the groups from a pattern such as `#,##,##0.00`.
    pub(in crate::format) fn grouped_as(self, pattern: &str) -> Self {
        let integer = pattern.as_bytes().split(|byte| b";.".contains(byte)).next().unwrap_or_default();
        let size = |group: &[u8]| group.iter().filter(|byte| matches!(byte, b'#' | b'0')).count() as i16;
        let mut sizes = integer.split(|&byte| byte == b',').skip(1).map(size);
        let others = sizes.next().unwrap_or(0);
        Self { last: sizes.next().unwrap_or(others), others, ..self }
    }
}

impl Symbols {
    pub(in crate::format) fn new(locale: &Locale, system: Option<NumberingSystem>) -> Result<Self, Failure> {
        let entries = NUMBERS.entries(locale);
        let system = system.as_ref().map(NumberingSystem::as_str).or(entries.get("system")).unwrap_or("latn");
        let digits: Vec<char> =
            entries.get(&format!("{system}.digits")).unwrap_or_default().chars().collect();
        let digits = digits.try_into().map_err(|_| {
            Failure::new(format_args!(
                "{system:?} is not a numbering system with ten digits, such as \"latn\""
            ))
        })?;
        let pattern = entry(entries, system, "decimal").unwrap_or_default();
        let mut listed = entry(entries, system, "symbols").unwrap_or_default().split('|');
        let mut next = || listed.next().unwrap_or_default();
        let mut separators =
            || Separators { decimal: next(), group: next(), last: 0, others: 0 }.grouped_as(pattern);
        let (separators, _for_currencies) = (separators(), separators());
        Ok(Self {
            entries,
            system: system.into(),
            digits,
            min_grouping: entries.get("grouping").and_then(|count| count.parse().ok()).unwrap_or(1),
            pattern,
            separators,
            #[cfg(feature = "units")]
            currency_separators: _for_currencies,
            #[cfg(feature = "units")]
            currency_patterns: ["currency", "accounting"]
                .map(|key| entry(entries, system, key).unwrap_or("¤0")),
            minus: next(),
            plus: next(),
            percent: next(),
            exponent: next(),
        })
    }

    /// One of the locale's patterns for this numbering system.
    pub(in crate::format) fn get(&self, key: &str) -> Option<&'static str> {
        entry(self.entries, &self.system, key)
    }

    /// Writes an integer in the default style.
    pub(in crate::format) fn write_integer(&self, out: &mut String, integer: i64) {
        if integer < 0 {
            out.push_str(self.minus);
        }
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(integer.unsigned_abs());
        if digits.len() <= 3 && self.digits[0] == '0' {
            return out.push_str(digits);
        }
        let top = digits.len() as i16 - 1;
        self.write_run(out, digits.bytes().map(|digit| digit - b'0'), top, self.separators, Grouping::Auto);
    }

    /// Writes a number with no groups, and with zeros in front up to `width`.
    pub(in crate::format) fn write_padded(&self, out: &mut String, number: u32, width: u8) {
        let padded = UnsignedDecimal::from(number).padded_start(width.into());
        self.write_digits(out, &padded, self.separators, Grouping::Never);
    }

    pub(in crate::format) fn write_digits(
        &self,
        out: &mut String,
        number: &UnsignedDecimal,
        separators: Separators,
        grouping: Grouping,
    ) {
        let positions = number.magnitude_range();
        let top = *positions.end();
        self.write_run(
            out,
            positions.rev().map(|position| number.digit_at(position)),
            top,
            separators,
            grouping,
        );
    }

    /// `top` is the power of ten of the first digit.
    fn write_run(
        &self,
        out: &mut String,
        digits: impl Iterator<Item = u8>,
        top: i16,
        Separators { decimal, group, last, others }: Separators,
        grouping: Grouping,
    ) {
        let leading = match grouping {
            Grouping::Auto => self.min_grouping,
            Grouping::Always => 1,
            Grouping::Min2 => 2,
            Grouping::Never => i16::MAX,
        };
        let is_grouped = last > 0 && others > 0 && top - last + 1 >= leading;
        for (digit, position) in digits.zip((i16::MIN..=top).rev()) {
            if position == -1 {
                out.push_str(decimal);
            }
            out.push(self.digits[usize::from(digit)]);
            if is_grouped && position >= last && (position - last) % others == 0 {
                out.push_str(group);
            }
        }
    }
}

/// What a numbering system lacks comes from the Latin one.
fn entry(entries: Entries, system: &str, key: &str) -> Option<&'static str> {
    [system, "latn"].into_iter().find_map(|system| entries.get(&[system, ".", key].concat()))
}
