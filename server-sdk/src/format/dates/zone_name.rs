//! The names of time zones, which ICU4X has.

use icu_calendar::{Date, Gregorian};
use icu_datetime::DateTimeFormatterPreferences;
use icu_datetime::fieldsets::enums::ZoneFieldSet;
use icu_datetime::pattern::{DateTimePattern, FixedCalendarDateTimeNames};
use icu_time::zone::models::AtTime;
use icu_time::zone::{TimeZoneInfo, UtcOffset};
use icu_time::{DateTime, Time};
use server_sdk_syntax::style::NumberingSystem;
use writeable::TryWriteable;

use super::skeleton::Field;
use crate::format::Failure;
use crate::locale::Locale;

/// The names of all zones, in one language and one style.
pub(super) struct ZoneNames {
    names: FixedCalendarDateTimeNames<Gregorian, ZoneFieldSet>,
    pattern: DateTimePattern,
}

impl ZoneNames {
    pub(in crate::format) fn new(
        locale: &Locale,
        field: Field,
        digits: Option<NumberingSystem>,
    ) -> Result<Self, Failure> {
        let mut preferences = DateTimeFormatterPreferences::from(locale.id());
        preferences.numbering_system = digits.and_then(|name| {
            name.as_str().parse::<icu_locale::extensions::unicode::Value>().ok()?.try_into().ok()
        });
        let letters = field.letter.to_string().repeat(field.width.into());
        let pattern = DateTimePattern::try_from_pattern_str(&letters).map_err(Failure::new)?;
        let mut names = FixedCalendarDateTimeNames::try_new(preferences).map_err(Failure::new)?;
        names.include_for_pattern(&pattern).map_err(Failure::new)?;
        Ok(Self { names, pattern })
    }

    pub(in crate::format) fn write(
        &self,
        out: &mut String,
        zoned: &jiff::ZonedDateTime,
    ) -> Result<(), Failure> {
        let zone = zone_of(zoned).ok_or_else(|| Failure::new("a date is out of range"))?;
        let written = self.names.with_pattern_unchecked(&self.pattern).format(&zone).try_write_to(out);
        written.map_err(Failure::new)?.map_err(Failure::new)
    }
}

fn zone_of(zoned: &jiff::ZonedDateTime) -> Option<TimeZoneInfo<AtTime>> {
    let date = Date::try_new_iso(zoned.year().into(), zoned.month() as u8, zoned.day() as u8).ok()?;
    let time = Time::try_new(zoned.hour() as u8, zoned.minute() as u8, zoned.second() as u8, 0).ok()?;
    let zone = icu_time::TimeZone::from_iana_id(zoned.time_zone().iana_name().unwrap_or_default());
    Some(
        zone.with_offset(UtcOffset::try_from_seconds(zoned.offset().seconds()).ok())
            .at_date_time(DateTime { date, time }),
    )
}
