//! Which digits of a number are shown. The rules are those of JavaScript's `Intl.NumberFormat`.

use fixed_decimal::{Decimal, SignDisplay, SignedRoundingMode as Signed, UnsignedRoundingMode as Unsigned};
use server_sdk_syntax::style::{Digits, Notation, NumberStyle, Rounding, Sign};

/// The least and the most fraction digits, where a style does not say.
#[derive(Clone, Copy)]
pub(super) struct Fraction(pub(in crate::format) u8, pub(in crate::format) u8);

impl Fraction {
    pub(super) const DECIMAL: Self = Self(0, 3);
}

pub(super) fn round(mut number: Decimal, style: &NumberStyle, default: Fraction) -> Decimal {
    let magnitude = |number: &Decimal| number.nonzero_magnitude_start();
    let (first_position, min_fraction) = match (style.significant, style.fraction) {
        (Some(Digits { max, .. }), _) => (magnitude(&number) - i16::from(max.unwrap_or(21)) + 1, 0),
        (None, Some(Digits { max: Some(max), .. })) if style.keeps_decimals => {
            (-i16::from(max), default.0.min(max))
        }
        (None, Some(Digits { min, max })) => (-i16::from(max.unwrap_or(default.1).max(min)), min),
        // Two significant digits, but never fewer than the integer has.
        (None, None) if matches!(style.notation, Notation::Compact(_)) => {
            ((magnitude(&number) - 1).min(0), 0)
        }
        (None, None) => (-i16::from(default.1), default.0),
    };
    number.round_with_mode(first_position, mode(style.rounding));
    number.absolute.trim_end();
    number.absolute.trim_start();
    if !(style.strip_if_integer && number.nonzero_magnitude_end() >= 0) {
        let significant_end =
            style.significant.map_or(0, |digits| magnitude(&number) - i16::from(digits.min) + 1);
        number.absolute.pad_end(significant_end.min(-i16::from(min_fraction)));
    }
    number.absolute.pad_start(style.min_integer.into());
    number.with_sign_display(match style.sign {
        Sign::Auto => SignDisplay::Auto,
        Sign::Always => SignDisplay::Always,
        Sign::Never => SignDisplay::Never,
        Sign::ExceptZero => SignDisplay::ExceptZero,
        Sign::Negative => SignDisplay::Negative,
    })
}

fn mode(rounding: Rounding) -> Signed {
    match rounding {
        Rounding::HalfExpand => Signed::Unsigned(Unsigned::HalfExpand),
        Rounding::HalfEven => Signed::Unsigned(Unsigned::HalfEven),
        Rounding::HalfTrunc => Signed::Unsigned(Unsigned::HalfTrunc),
        Rounding::Expand => Signed::Unsigned(Unsigned::Expand),
        Rounding::Trunc => Signed::Unsigned(Unsigned::Trunc),
        Rounding::Ceil => Signed::Ceil,
        Rounding::Floor => Signed::Floor,
    }
}
