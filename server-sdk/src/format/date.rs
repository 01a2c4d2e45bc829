//! Dates and times by locale.
//!
//! ICU4X offers three lengths, where a skeleton gives each field its own width. So the pattern of the closest
//! length is taken from ICU4X, and its widths are set to those asked for.

use std::fmt::Display;

use icu_calendar::Gregorian;
use icu_datetime::fieldsets::builder::{DateFields, FieldSetBuilder, ZoneStyle};
use icu_datetime::fieldsets::enums::CompositeFieldSet;
use icu_datetime::options::{Length, SubsecondDigits, TimePrecision, YearStyle};
use icu_datetime::pattern::{DateTimePattern, FixedCalendarDateTimeNames};
use icu_datetime::{DateTimeFormatterPreferences, FixedCalendarDateTimeFormatter, preferences};
use icu_time::zone::models::AtTime;
use icu_time::zone::{TimeZoneInfo, UtcOffset};
use icu_time::{DateTime, Time, ZonedDateTime};
use server_sdk_syntax::style::{DateStyle, HourCycle};
use writeable::TryWriteable;

use super::time::Moment;
use super::{Failure, Formatter, TimeZone, Value};

type Input = ZonedDateTime<Gregorian, TimeZoneInfo<AtTime>>;
type Names = FixedCalendarDateTimeNames<Gregorian, CompositeFieldSet>;

impl Formatter {
    pub(super) fn write_date(
        &self,
        out: &mut String,
        value: &Value<'_>,
        style: &DateStyle,
        zone: &TimeZone,
    ) -> Result<(), Failure> {
        let input = Moment::of(value).and_then(|moment| input(&moment.in_zone(zone)?));
        let input = input.ok_or_else(|| Failure::new("an argument is not a date or an RFC 3339 string"))?;
        let write = |(names, pattern): &(Names, DateTimePattern)| {
            let written = names.with_pattern_unchecked(pattern).format(&input).try_write_to(out);
            written.map_err(Failure::new)?.map_err(Failure::new)
        };
        self.memoized(*style, || self.compile(style), write)?
    }

    fn compile(&self, style: &DateStyle) -> Result<(Names, DateTimePattern), Failure> {
        let mut preferences = DateTimeFormatterPreferences::from(self.locale().id());
        preferences.hour_cycle = style.hour_cycle.map(|cycle| match cycle {
            HourCycle::H12 => preferences::HourCycle::H12,
            HourCycle::H23 => preferences::HourCycle::H23,
        });
        let sample = input(&jiff::Timestamp::UNIX_EPOCH.to_zoned_datetime(TimeZone::UTC.0));
        let sample = sample.ok_or_else(|| unsupported("no calendar"))?;
        let pattern_of = |length| {
            let fields = field_set(style, length).build_composite().map_err(unsupported)?;
            let formatter = FixedCalendarDateTimeFormatter::<Gregorian, _>::try_new(preferences, fields);
            Ok::<_, Failure>(formatter.map_err(unsupported)?.format(&sample).pattern().to_string())
        };
        let mut pattern = pattern_of(match (style.month, style.weekday) {
            (1..=2, _) => Length::Short,
            (3, _) | (0, ..=3) => Length::Medium,
            _ => Length::Long,
        })?;
        if !style.standard {
            if style.month == 3 && !pattern.contains("MMM") && !pattern.contains("LLL") {
                pattern = pattern_of(Length::Long)?;
            }
            pattern = with_widths(&pattern, style);
        }
        let pattern = DateTimePattern::try_from_pattern_str(&pattern).map_err(unsupported)?;
        let mut names = Names::try_new(preferences).map_err(unsupported)?;
        names.include_for_pattern(&pattern).map_err(unsupported)?;
        Ok((names, pattern))
    }
}

fn unsupported(cause: impl Display) -> Failure {
    Failure::new(format_args!("this date style is not supported: {cause}"))
}

fn input(zoned: &jiff::ZonedDateTime) -> Option<Input> {
    let date =
        icu_calendar::Date::try_new_gregorian(zoned.year().into(), zoned.month() as u8, zoned.day() as u8)
            .ok()?;
    let nanoseconds = zoned.subsec_nanosecond() as u32;
    let time =
        Time::try_new(zoned.hour() as u8, zoned.minute() as u8, zoned.second() as u8, nanoseconds).ok()?;
    let zone = icu_time::TimeZone::from_iana_id(zoned.time_zone().iana_name().unwrap_or_default())
        .with_offset(UtcOffset::try_from_seconds(zoned.offset().seconds()).ok())
        .at_date_time(DateTime { date, time });
    Some(ZonedDateTime { date, time, zone })
}

fn field_set(style: &DateStyle, length: Length) -> FieldSetBuilder {
    let mut builder = FieldSetBuilder::new();
    builder.date_fields = match (style.year > 0, style.month > 0, style.day > 0, style.weekday > 0) {
        (false, false, false, false) => None,
        (false, false, false, true) => Some(DateFields::E),
        (false, false, true, false) => Some(DateFields::D),
        (false, false, true, true) => Some(DateFields::DE),
        (false, true, false, _) => Some(DateFields::M),
        (false, true, true, false) => Some(DateFields::MD),
        (false, true, true, true) => Some(DateFields::MDE),
        (true, false, _, _) => Some(DateFields::Y),
        (true, true, false, _) => Some(DateFields::YM),
        (true, true, true, false) => Some(DateFields::YMD),
        (true, true, true, true) => Some(DateFields::YMDE),
    };
    builder.time_precision = match (style.hour, style.minute, style.second) {
        (0, ..) => None,
        (_, 0, _) => Some(TimePrecision::Hour),
        (_, _, 0) => Some(TimePrecision::Minute),
        _ => Some(
            SubsecondDigits::try_from_int(style.subsecond)
                .map_or(TimePrecision::Second, TimePrecision::Subsecond),
        ),
    };
    builder.zone_style = style.zone.map(|zone| match zone {
        ('O', 4) => ZoneStyle::LocalizedOffsetLong,
        ('O', _) => ZoneStyle::LocalizedOffsetShort,
        ('v', 4) => ZoneStyle::GenericLong,
        ('v', _) => ZoneStyle::GenericShort,
        (_, 4) => ZoneStyle::SpecificLong,
        _ => ZoneStyle::SpecificShort,
    });
    builder.year_style = (style.era > 0).then_some(YearStyle::WithEra);
    builder.length = (style.has_date() || style.hour > 0).then_some(length);
    builder
}

/// A month that the locale writes as a number stays one (`3月`), and a number is never narrowed.
fn with_widths(pattern: &str, style: &DateStyle) -> String {
    let letters: Vec<char> = pattern.chars().collect();
    let (mut adjusted, mut is_quoted) = (String::new(), false);
    for run in letters.chunk_by(|a, b| a == b) {
        let width = match (run[0], run.len()) {
            _ if is_quoted => 0,
            ('y', _) => style.year,
            ('G', _) => style.era,
            ('M' | 'L', 3..) if style.month >= 3 => style.month,
            ('M' | 'L', 1) if style.month == 2 => 2,
            ('E', _) | ('c' | 'e', 3..) => style.weekday,
            ('d', 1) => style.day,
            ('h' | 'H' | 'K', 1) => style.hour,
            _ => 0,
        };
        is_quoted ^= run[0] == '\'' && run.len() % 2 == 1;
        adjusted.extend(std::iter::repeat_n(run[0], if width == 0 { run.len() } else { width.into() }));
    }
    adjusted
}
