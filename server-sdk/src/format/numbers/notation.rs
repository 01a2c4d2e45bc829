//! A number written out, shortened to `1.2K`, or with an exponent.

use fixed_decimal::{Decimal, Sign};
use icu_plurals::PluralOperands;
use server_sdk_syntax::style::{Compact, Grouping, Notation, NumberStyle};

use super::frame::Frame;
use super::rounding::round;
use crate::format::Formatter;
use crate::format::cldr::{own_form, plural_form};

/// No locale has a word for more digits than this.
const MAX_COMPACT_MAGNITUDE: i16 = 19;

impl Formatter {
    /// Writes a number in the style's notation, and returns what decides the plural form of a word after it.
    pub(super) fn write_in(
        &self,
        out: &mut String,
        frame: Frame<'_>,
        number: Decimal,
        style: &NumberStyle,
    ) -> Shown {
        let Frame { symbols, separators, .. } = frame;
        match style.notation {
            Notation::Standard => {
                let shown = round(number, style, frame.fraction);
                frame.write(out, shown.sign, |out| {
                    symbols.write_digits(out, &shown, separators, style.grouping)
                });
                Shown(shown, 0)
            }
            Notation::Compact(length) => self.write_compact(out, frame, number, length, style),
            Notation::Scientific { step, exponent_digits } => {
                let exponent_for = |magnitude: i16| magnitude - magnitude.rem_euclid(step.max(1).into());
                let (shown, exponent, _) = split(number, &frame, style, exponent_for);
                frame.write(out, shown.sign, |out| {
                    symbols.write_digits(out, &shown, separators, style.grouping);
                    out.extend([symbols.exponent, if exponent < 0 { symbols.minus } else { "" }]);
                    symbols.write_padded(out, exponent.unsigned_abs().into(), exponent_digits);
                });
                Shown(shown, exponent)
            }
        }
    }

    fn write_compact(
        &self,
        out: &mut String,
        frame: Frame<'_>,
        number: Decimal,
        length: Compact,
        style: &NumberStyle,
    ) -> Shown {
        let kind = match length {
            _ if frame.currency.is_some() => "money",
            Compact::Short => "short",
            Compact::Long => "long",
        };
        // The forms for a magnitude, and the power of ten that they stand for. A lone `0` is not shortened.
        let forms_for = |magnitude: i16| {
            let (magnitude, forms) = (3..=magnitude.min(MAX_COMPACT_MAGNITUDE))
                .rev()
                .find_map(|magnitude| Some((magnitude, frame.symbols.get(&format!("{kind}{magnitude}"))?)))?;
            let other = plural_form(forms, "other").split(';').next().filter(|pattern| *pattern != "0")?;
            Some((forms, magnitude + 1 - other.matches('0').count() as i16))
        };
        let exponent_for = |magnitude| forms_for(magnitude).map_or(0, |(_, exponent)| exponent);
        let (shown, exponent, magnitude) = split(number, &frame, style, exponent_for);
        let pattern = forms_for(magnitude).map_or(frame.pattern, |(forms, _)| {
            let exact = own_form(forms, "1")
                .filter(|_| shown.sign != Sign::Negative && shown.absolute == 1_u8.into());
            exact.unwrap_or_else(|| plural_form(forms, self.category_of((&shown).into(), false)))
        });
        let grouping = if style.grouping == Grouping::Auto { Grouping::Min2 } else { style.grouping };
        let digits = |out: &mut String| frame.symbols.write_digits(out, &shown, frame.separators, grouping);
        Frame { pattern, ..frame }.write(out, shown.sign, digits);
        Shown(shown, exponent)
    }
}

/// The rounded digits to show, the power of ten taken out of them, and the magnitude of the two together.
fn split(
    number: Decimal,
    frame: &Frame<'_>,
    style: &NumberStyle,
    exponent_for: impl Fn(i16) -> i16,
) -> (Decimal, i16, i16) {
    let shorten = |magnitude| {
        let (mut number, exponent) = (number.clone(), exponent_for(magnitude));
        number.absolute.multiply_pow10(-exponent);
        (round(number, style, frame.fraction), exponent, magnitude)
    };
    let (shown, exponent, magnitude) = shorten(number.nonzero_magnitude_start());
    // Rounding can carry 999,999 into the millions.
    let has_carried = !shown.is_zero() && shown.nonzero_magnitude_start() + exponent > magnitude;
    if has_carried { shorten(magnitude + 1) } else { (shown, exponent, magnitude) }
}

/// A number as it was written: its digits, and the power of ten that they stand for.
pub(super) struct Shown(Decimal, i16);

impl Shown {
    /// What chooses the plural form of a word beside it.
    #[cfg_attr(not(feature = "units"), expect(dead_code))]
    pub(in crate::format) fn operands(self) -> PluralOperands {
        let Self(mut digits, exponent) = self;
        match u8::try_from(exponent) {
            Ok(exponent @ 1..) => PluralOperands::from_significand_and_exponent(&digits, exponent),
            _ => {
                digits.absolute.multiply_pow10(exponent);
                (&digits).into()
            }
        }
    }
}
