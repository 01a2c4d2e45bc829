//! Distances in time: `in 3 days`, `yesterday`.

use fixed_decimal::Sign;
use server_sdk_syntax::style::{NumberStyle, RelativeStyle, TimeUnit};

use super::frame::Frame;
use super::unit::surround;
use crate::format::cldr::plural_form;
use crate::format::{Failure, Formatter, Number};

impl Formatter {
    pub(in crate::format) fn write_relative(
        &self,
        out: &mut String,
        amount: Number<'_>,
        style: RelativeStyle,
    ) -> Result<(), Failure> {
        let unit = match style.unit {
            TimeUnit::Second => "second",
            TimeUnit::Minute => "minute",
            TimeUnit::Hour => "hour",
            TimeUnit::Week => "week",
            TimeUnit::Month => "month",
            TimeUnit::Quarter => "quarter",
            TimeUnit::Year => "year",
            _ => "day",
        };
        let names = self.unit_names(style.width);
        let distance =
            amount.to_decimal().ok_or_else(|| Failure::new("a distance in time must be finite"))?;
        // Adding zero turns -0 into 0.
        if style.words
            && let Some(word) = names.get(&format!("{unit}.{}", amount.to_f64() + 0.0))
        {
            out.push_str(word);
            return Ok(());
        }
        let tense = if distance.sign == Sign::Negative { ".past" } else { ".future" };
        let forms = names.get(&[unit, tense].concat()).unwrap_or("{0}");
        let (start, frame) = (out.len(), Frame::plain(self.symbols()?));
        let shown =
            self.write_in(out, frame, distance.with_sign(Sign::None), &NumberStyle::default()).operands();
        surround(out, start, plural_form(forms, self.category_of(shown, false)));
        Ok(())
    }
}
