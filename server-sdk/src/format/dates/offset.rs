//! A zone's distance from UTC, by locale: `GMT+2` or `UTC-05:00`.

use server_sdk_syntax::style::NumberingSystem;

use crate::format::cldr::{Entries, NUMBERS};
use crate::locale::Locale;

/// No zone has been further from UTC than this many seconds.
const MAX_OFFSET: u32 = 18 * 3600;

pub(super) struct OffsetFormat {
    /// What stands before and after the offset.
    around: (&'static str, &'static str),
    /// Plus and minus.
    signs: (&'static str, &'static str),
    digits: &'static str,
    separator: &'static str,
    unknown: &'static str,
}

impl OffsetFormat {
    /// The signs and digits are those that go with the pattern, which a small language takes from the root.
    pub(super) fn new(locale: &Locale, names: Entries, system: Option<NumberingSystem>) -> Self {
        let get = |key| names.get(key).unwrap_or_default();
        let system = system.as_ref().map_or(get("offset.system"), NumberingSystem::as_str);
        let signs = names.get(&format!("offset.signs.{system}")).unwrap_or(get("offset.signs"));
        Self {
            around: get("offset").split_once("{0}").unwrap_or_default(),
            signs: signs.split_once('|').unwrap_or_default(),
            digits: NUMBERS.entries(locale).get(&format!("{system}.digits")).unwrap_or("0123456789"),
            separator: get("offset.separator"),
            unknown: get("offset.unknown"),
        }
    }

    pub(super) fn write(&self, out: &mut String, seconds: i32, is_long: bool) {
        let size = seconds.unsigned_abs();
        if size > MAX_OFFSET {
            return out.push_str(self.unknown);
        }
        out.extend([self.around.0, if seconds < 0 { self.signs.1 } else { self.signs.0 }]);
        let (hours, minutes, seconds) = (size / 3600, size / 60 % 60, size % 60);
        self.write_number(out, hours, is_long);
        for (count, is_shown) in [(minutes, is_long || minutes + seconds > 0), (seconds, seconds > 0)] {
            if is_shown {
                out.push_str(self.separator);
                self.write_number(out, count, true);
            }
        }
        out.push_str(self.around.1);
    }

    fn write_number(&self, out: &mut String, number: u32, is_padded: bool) {
        let tens = (is_padded || number >= 10).then_some(number / 10);
        out.extend(
            tens.into_iter().chain([number % 10]).filter_map(|digit| self.digits.chars().nth(digit as usize)),
        );
    }
}
