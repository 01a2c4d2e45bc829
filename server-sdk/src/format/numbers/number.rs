//! Numbers by locale: what counts as one, its plural category, and the unit around it.

use fixed_decimal::{Decimal, FloatPrecision};
use server_sdk_syntax::style::{NumberStyle, Unit};

use super::frame::Frame;
use super::rounding::{Fraction, round};
use crate::format::{Failure, Formatter};

/// Longer than this, text is not taken for a number.
const MAX_DIGITS: usize = 400;

/// A value that is read as a number.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Number<'a> {
    Integer(i64),
    Float(f64),
    /// Decimal digits, kept as they are so that none is lost.
    Digits(&'a str),
}

impl<'a> Number<'a> {
    pub(in crate::format) fn parse(text: &'a str) -> Option<Self> {
        let is_decimal =
            || text.len() <= MAX_DIGITS && !text.contains(['e', 'E']) && text.parse::<Decimal>().is_ok();
        text.parse().map(Self::Integer).ok().or_else(|| is_decimal().then_some(Self::Digits(text)))
    }

    #[inline]
    pub(crate) fn to_f64(self) -> f64 {
        match self {
            Self::Integer(number) => number as f64,
            Self::Float(number) => number,
            Self::Digits(digits) => digits.parse().unwrap_or(f64::NAN),
        }
    }

    #[inline]
    pub(in crate::format) fn minus(self, offset: i32) -> Self {
        match self {
            _ if offset == 0 => self,
            Self::Integer(number) => Self::Integer(number.saturating_sub(offset.into())),
            _ => Self::Float(self.to_f64() - f64::from(offset)),
        }
    }

    /// `None` for NaN and the infinities.
    pub(super) fn to_decimal(self) -> Option<Decimal> {
        match self {
            Self::Integer(number) => Some(number.into()),
            Self::Float(number) => in_thousandths(number)
                .or_else(|| Decimal::try_from_f64(number, FloatPrecision::RoundTrip).ok()),
            Self::Digits(digits) => digits.parse().ok(),
        }
    }

    /// The number times the style's scale. A power of ten only moves the point, and so stays exact.
    fn scaled(self, style: &NumberStyle) -> Option<Decimal> {
        let (number, power) = match style.scale.map(|scale| (scale, scale.log10().round())) {
            None => (self, 0),
            Some((scale, power)) if 10_f64.powf(power) == scale => (self, power as i16),
            Some((scale, _)) => (Self::Float(self.to_f64() * scale), 0),
        };
        let mut decimal = number.to_decimal()?;
        decimal.absolute.multiply_pow10(power + if style.unit == Unit::Percent { 2 } else { 0 });
        Some(decimal)
    }
}

/// A price or a weight, without the search for a float's shortest digits. Any 15 digits that give a float back are those.
fn in_thousandths(number: f64) -> Option<Decimal> {
    let thousandths = (number * 1000.0 + 0.5_f64.copysign(number)) as i64;
    let is_exact =
        (1..10_u64.pow(15)).contains(&thousandths.unsigned_abs()) && thousandths as f64 / 1000.0 == number;
    is_exact.then(|| {
        let mut decimal = Decimal::from(thousandths);
        decimal.absolute.multiply_pow10(-3);
        decimal.absolute.trim_end();
        decimal
    })
}

impl Formatter {
    /// The plural category of a number as it is shown: `1.0` and `1` can differ.
    #[inline]
    pub(crate) fn category(
        &self,
        number: Number<'_>,
        ordinal: bool,
        shown: Option<&NumberStyle>,
    ) -> &'static str {
        if let (Number::Integer(integer), None) = (number, shown) {
            return self.category_of_integer(integer.unsigned_abs(), ordinal);
        }
        number.to_decimal().map_or("other", |decimal| {
            let rounded = round(decimal, shown.unwrap_or(&NumberStyle::default()), Fraction::DECIMAL);
            self.category_of((&rounded).into(), ordinal)
        })
    }

    /// Writes a number in the locale's default style.
    pub(in crate::format) fn write_decimal(
        &self,
        out: &mut String,
        number: Number<'_>,
    ) -> Result<(), Failure> {
        match number {
            Number::Integer(integer) => self.symbols()?.write_integer(out, integer),
            _ => self.write_number(out, number, &NumberStyle::default())?,
        }
        Ok(())
    }

    pub(in crate::format) fn write_number(
        &self,
        out: &mut String,
        number: Number<'_>,
        style: &NumberStyle,
    ) -> Result<(), Failure> {
        let Some(decimal) = number.scaled(style) else {
            let number = number.to_f64();
            out.push_str(if number.is_nan() {
                "NaN"
            } else if number < 0.0 {
                "-∞"
            } else {
                "∞"
            });
            return Ok(());
        };
        self.with_symbols(style.numbering_system, |symbols| match style.unit {
            Unit::None => {
                self.write_in(out, Frame::plain(symbols), decimal, style);
                Ok(())
            }
            #[cfg(feature = "units")]
            Unit::Percent => self.write_percent(out, symbols, decimal, style),
            #[cfg(feature = "units")]
            Unit::Currency(code) => self.write_currency(out, symbols, decimal, code, style),
            #[cfg(feature = "units")]
            Unit::Measure(measure) => self.write_measure(out, Frame::plain(symbols), decimal, measure, style),
            #[cfg(not(feature = "units"))]
            _ => {
                Err(Failure::new("currencies, percentages and units need the `units` feature of server-sdk"))
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_float_has_its_shortest_digits_whichever_way_they_are_found() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut any = || (random.i64(..) >> random.u8(..64)) as f64 / 10_f64.powi(random.i32(0..6));
        for number in
            [0.0, -0.0, 0.1 + 0.2, -0.001, 1e12, f64::MAX].into_iter().chain((0..20_000).map(|_| any()))
        {
            let shortest = Decimal::try_from_f64(number, FloatPrecision::RoundTrip).ok();
            assert_eq!(Number::Float(number).to_decimal(), shortest, "{number}");
        }
    }
}
