//! Numbers with a unit: percentages, amounts of money and distances in time.

use std::ops::Range;

use fixed_decimal::{Decimal, Sign as DecimalSign};
use icu_experimental::dimension::currency::CurrencyType;
use icu_experimental::dimension::currency::formatter::CurrencyFormatter;
use icu_experimental::dimension::currency::options::{CurrencyFormatterOptions, CurrencyUsage};
use icu_experimental::dimension::percent::formatter::PercentFormatter;
use icu_experimental::dimension::percent::options::Display;
use icu_experimental::relativetime::options::Numeric;
use icu_experimental::relativetime::{RelativeTimeFormatter as Relative, RelativeTimeFormatterOptions};
use server_sdk_syntax::style::{CurrencyDisplay, NumberStyle, RelativeStyle, TimeUnit, Width};
use writeable::Writeable;

use super::number::Number;
use super::rounding::{Fraction, round};
use super::{Failure, Formatter};

impl Formatter {
    pub(super) fn write_percent(
        &self,
        out: &mut String,
        number: Decimal,
        style: &NumberStyle,
    ) -> Result<(), Failure> {
        let (digits, rounded) = self.unsigned_digits(number, style, Fraction(0, 0))?;
        let is_signed = rounded.sign == DecimalSign::Positive;
        let display = if is_signed { Display::ExplicitSign } else { Display::Standard };
        let build = || PercentFormatter::try_new(self.locale().id().into(), display.into());
        self.memoized(is_signed, build, |formatter| splice(out, &formatter.format(&rounded), &digits))
    }

    pub(super) fn write_currency(
        &self,
        out: &mut String,
        amount: Decimal,
        code: [u8; 3],
        style: &NumberStyle,
    ) -> Result<(), Failure> {
        let build = || {
            let preferences = self.locale().id().into();
            let code: CurrencyType = String::from_utf8_lossy(&code).parse().map_err(Failure::new)?;
            let usage = if style.accounting { CurrencyUsage::Accounting } else { CurrencyUsage::Standard };
            let options = CurrencyFormatterOptions::from(usage);
            let formatter = match style.currency_display {
                CurrencyDisplay::Symbol => CurrencyFormatter::try_new_symbol(preferences, code, options),
                CurrencyDisplay::Narrow => {
                    CurrencyFormatter::try_new_symbol_narrow(preferences, code, options)
                }
                CurrencyDisplay::Code => CurrencyFormatter::try_new_code(preferences, code, options),
                CurrencyDisplay::Name => CurrencyFormatter::try_new_name(preferences, code),
            };
            let formatter = formatter.map_err(Failure::new)?;
            // ICU4X does not say how many decimals a currency has, but it shows them for zero.
            let zero = formatter.format_fixed_decimal(&0.into()).write_to_string().into_owned();
            let decimals =
                zero[number_in(&zero)].chars().filter(|c| c.is_numeric()).count().saturating_sub(1);
            Ok::<_, Failure>((formatter, decimals as u8))
        };
        self.memoized((code, style.currency_display, style.accounting), build, |(formatter, decimals)| {
            let (digits, rounded) = self.unsigned_digits(amount, style, Fraction(*decimals, *decimals))?;
            splice(out, &formatter.format_fixed_decimal(&rounded), &digits);
            Ok(())
        })?
    }

    /// The digits as the style wants them, and the rounded number with its sign.
    fn unsigned_digits(
        &self,
        number: Decimal,
        style: &NumberStyle,
        fraction: Fraction,
    ) -> Result<(String, Decimal), Failure> {
        let mut digits = String::new();
        let rounded = self.write_digits(&mut digits, number, style, fraction)?;
        if rounded.sign != DecimalSign::None {
            digits.clear();
            let style = NumberStyle { sign: server_sdk_syntax::style::Sign::Never, ..style.clone() };
            self.write_digits(&mut digits, rounded.clone(), &style, fraction)?;
        }
        Ok((digits, rounded))
    }

    pub(super) fn write_relative(
        &self,
        out: &mut String,
        amount: Number<'_>,
        style: RelativeStyle,
    ) -> Result<(), Failure> {
        macro_rules! by_width {
            ($long:ident, $short:ident, $narrow:ident) => {
                match style.width {
                    Width::Long => Relative::$long,
                    Width::Short => Relative::$short,
                    Width::Narrow => Relative::$narrow,
                }
            };
        }
        let new = match style.unit {
            TimeUnit::Second => by_width!(try_new_long_second, try_new_short_second, try_new_narrow_second),
            TimeUnit::Minute => by_width!(try_new_long_minute, try_new_short_minute, try_new_narrow_minute),
            TimeUnit::Hour => by_width!(try_new_long_hour, try_new_short_hour, try_new_narrow_hour),
            TimeUnit::Week => by_width!(try_new_long_week, try_new_short_week, try_new_narrow_week),
            TimeUnit::Month => by_width!(try_new_long_month, try_new_short_month, try_new_narrow_month),
            TimeUnit::Quarter => {
                by_width!(try_new_long_quarter, try_new_short_quarter, try_new_narrow_quarter)
            }
            TimeUnit::Year => by_width!(try_new_long_year, try_new_short_year, try_new_narrow_year),
            _ => by_width!(try_new_long_day, try_new_short_day, try_new_narrow_day),
        };
        let numeric = if style.words { Numeric::Auto } else { Numeric::Always };
        let build =
            || new(self.locale().id().into(), RelativeTimeFormatterOptions::default().with_numeric(numeric));
        let amount = amount.to_decimal().ok_or_else(|| Failure::new("a distance in time must be finite"))?;
        let amount = round(amount, &NumberStyle::default(), Fraction::DECIMAL);
        self.memoized(style, build, |formatter| _ = formatter.format(amount).write_to(out))
    }
}

/// Writes `framed` with `digits` in the place of its number. ICU4X places the unit and the sign, but takes no
/// options for the digits between them.
fn splice(out: &mut String, framed: &impl Writeable, digits: &str) {
    let start = out.len();
    _ = framed.write_to(out);
    let number = number_in(&out[start..]);
    out.replace_range(start + number.start..start + number.end, digits);
}

/// The first run of digits and single separators. A currency's name may hold a year after it.
fn number_in(text: &str) -> Range<usize> {
    let start = text.find(char::is_numeric).unwrap_or(0);
    let (mut end, mut gap) = (start, 0);
    for (at, character) in text[start..].char_indices() {
        gap = if character.is_numeric() { 0 } else { gap + 1 };
        match gap {
            0 => end = start + at + character.len_utf8(),
            1 => {}
            _ => break,
        }
    }
    start..end
}
