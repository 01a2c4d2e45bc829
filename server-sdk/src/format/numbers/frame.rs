//! What stands around a number's digits: its sign, a percent sign, a currency's symbol or a word for thousands.

use fixed_decimal::Sign;

use super::rounding::Fraction;
use crate::format::language::symbols::{Separators, Symbols};

/// How a locale writes one kind of number.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub(in crate::format) symbols: &'a Symbols,
    /// One of CLDR's patterns, such as `¤#,##0.00;(¤#,##0.00)`.
    pub(in crate::format) pattern: &'a str,
    pub(in crate::format) separators: Separators,
    pub(in crate::format) fraction: Fraction,
    /// What `¤` stands for.
    pub(in crate::format) currency: Option<&'a str>,
}

impl<'a> Frame<'a> {
    pub(in crate::format) fn plain(symbols: &'a Symbols) -> Self {
        let Symbols { pattern, separators, .. } = *symbols;
        Self { symbols, pattern, separators, fraction: Fraction::DECIMAL, currency: None }
    }

    #[cfg(feature = "units")]
    pub(super) fn with_pattern(self, pattern: &'a str) -> Self {
        Self { pattern, separators: self.separators.grouped_as(pattern), ..self }
    }

    /// Writes the pattern, and calls `digits` where it has a place for them.
    pub(in crate::format) fn write(&self, out: &mut String, sign: Sign, digits: impl FnOnce(&mut String)) {
        let is_digits = |byte: &u8| matches!(byte, b'#' | b'0' | b',' | b'.');
        if sign == Sign::None && self.pattern.as_bytes().iter().all(is_digits) && !self.pattern.is_empty() {
            return digits(out);
        }
        let (positive, negative) = self.pattern.split_once(';').unwrap_or((self.pattern, ""));
        let (sign, pattern) = match sign {
            Sign::Negative if !negative.is_empty() => (self.symbols.minus, Some(negative)),
            Sign::Negative => (self.symbols.minus, None),
            Sign::Positive => (self.symbols.plus, Some(negative).filter(|pattern| pattern.contains('-'))),
            Sign::None => ("", None),
        };
        let pattern = pattern.unwrap_or_else(|| {
            out.push_str(sign);
            positive
        });
        let Some(start) = pattern.bytes().position(|byte| matches!(byte, b'#' | b'0')) else {
            return self.write_affix(out, pattern, sign);
        };
        let end = start + pattern.bytes().skip(start).take_while(is_digits).count();
        let (prefix, suffix) = (&pattern[..start], &pattern[end..]);
        let currency = self.currency.unwrap_or_default();
        self.write_affix(out, prefix, sign);
        if prefix.ends_with('¤') && currency.ends_with(needs_space) {
            out.push('\u{a0}');
        }
        digits(out);
        if suffix.starts_with('¤') && currency.starts_with(needs_space) {
            out.push('\u{a0}');
        }
        self.write_affix(out, suffix, sign);
    }

    fn write_affix(&self, out: &mut String, affix: &str, sign: &str) {
        let mut is_quoted = false;
        for character in affix.chars() {
            match character {
                '\'' => is_quoted = !is_quoted,
                '-' if !is_quoted => out.push_str(sign),
                '%' if !is_quoted => out.push_str(self.symbols.percent),
                '¤' if !is_quoted => out.push_str(self.currency.unwrap_or_default()),
                _ => out.push(character),
            }
        }
    }
}

/// A currency sign may touch a digit, and a letter or a full stop may not: `$5`, but `CHF 5`.
fn needs_space(edge: char) -> bool {
    let is_sign = matches!(edge, '$' | '¢'..='¥' | '֏' | '\u{60b}' | '৳' | '฿' | '៛' | '₠'..='\u{20cf}' | '\u{fdfc}' | '￠'..='￦');
    !is_sign && !edge.is_whitespace()
}
