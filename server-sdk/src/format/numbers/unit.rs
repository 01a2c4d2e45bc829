//! Percentages and measures: `25%`, `5 MB`, `3 kilometers per hour`.

use std::borrow::Cow;

use fixed_decimal::Decimal;
use server_sdk_syntax::style::{Measure, Notation, NumberStyle, Width};

use super::frame::Frame;
use super::rounding::Fraction;
use crate::format::cldr::{Entries, plural_form};
use crate::format::language::symbols::Symbols;
use crate::format::{Failure, Formatter};

/// A locale's words for units and for distances in time, in one width.
#[derive(Clone, Copy)]
pub(super) struct UnitNames(Entries, Width);

impl UnitNames {
    pub(in crate::format) fn get(self, key: &str) -> Option<&'static str> {
        let width = match self.1 {
            Width::Long => "l.",
            Width::Short => "s.",
            Width::Narrow => "n.",
        };
        [width, "s."].into_iter().find_map(|width| self.0.get(&[width, key].concat()))
    }

    /// The words for a measure, with `{0}` for its number.
    fn pattern(self, Measure { unit, per }: Measure, category: &str) -> Option<Cow<'static, str>> {
        let form = |name: &str| self.get(name).map(|forms| plural_form(forms, category));
        let Some(per) = per else { return form(unit).map(Cow::from) };
        if let Some(whole) = form(&[unit, "-per-", per].concat()) {
            return Some(whole.into());
        }
        let divided = match self.get(&["per-", per].concat()) {
            Some(pattern) => Cow::from(pattern),
            None => self
                .get("per")?
                .replace("{1}", plural_form(self.get(per)?, "one").replace("{0}", "").trim())
                .into(),
        };
        Some(divided.replace("{0}", form(unit)?).into())
    }
}

impl Formatter {
    pub(super) fn unit_names(&self, width: Width) -> UnitNames {
        UnitNames(self.units(), width)
    }

    pub(super) fn write_percent(
        &self,
        out: &mut String,
        symbols: &Symbols,
        number: Decimal,
        style: &NumberStyle,
    ) -> Result<(), Failure> {
        let frame = Frame { fraction: Fraction(0, 0), ..Frame::plain(symbols) };
        // A compact pattern takes the place of the percent pattern, so the sign comes from the unit.
        if let Notation::Compact(_) = style.notation {
            return self.write_measure(out, frame, number, Measure::PERCENT, style);
        }
        self.write_in(out, frame.with_pattern(symbols.get("percent").unwrap_or("0%")), number, style);
        Ok(())
    }

    pub(super) fn write_measure(
        &self,
        out: &mut String,
        frame: Frame<'_>,
        number: Decimal,
        measure: Measure,
        style: &NumberStyle,
    ) -> Result<(), Failure> {
        let width = style.unit_width.unwrap_or(Width::Short);
        if measure == Measure::PERCENT
            && width != Width::Long
            && !matches!(style.notation, Notation::Compact(_))
        {
            self.write_in(
                out,
                frame.with_pattern(frame.symbols.get("percent").unwrap_or("0%")),
                number,
                style,
            );
            return Ok(());
        }
        let start = out.len();
        let category = self.category_of(self.write_in(out, frame, number, style).operands(), false);
        let pattern = self.unit_names(width).pattern(measure, category);
        surround(out, start, &pattern.ok_or_else(|| Failure::new("the locale has no name for this unit"))?);
        Ok(())
    }
}

/// Puts `pattern` around the number that `out` has from `start` on. Some forms say the number in their words.
pub(super) fn surround(out: &mut String, start: usize, pattern: &str) {
    match pattern.split_once("{0}") {
        Some((before, after)) => {
            out.insert_str(start, before);
            out.push_str(after);
        }
        None => out.replace_range(start.., pattern),
    }
}
