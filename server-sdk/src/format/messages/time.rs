//! Dates as arguments, and the zone that they are shown in.

use std::fmt;
use std::str::FromStr;
use std::time::SystemTime;

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};

use super::value::{Argument, Repr, Value, copied_arguments};

/// A zone of the IANA database, in which dates are shown.
///
/// ```
/// let berlin: server_sdk::TimeZone = "Europe/Berlin".parse()?;
/// # Ok::<(), server_sdk::UnknownTimeZone>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimeZone(pub(in crate::format) jiff::tz::TimeZone);

impl TimeZone {
    /// The zone used unless another is set.
    pub const UTC: Self = Self(jiff::tz::TimeZone::UTC);
}

impl FromStr for TimeZone {
    type Err = UnknownTimeZone;

    fn from_str(name: &str) -> Result<Self, UnknownTimeZone> {
        jiff::tz::TimeZone::get(name).map(Self).map_err(|_| UnknownTimeZone(name.chars().take(64).collect()))
    }
}

impl From<jiff::tz::TimeZone> for TimeZone {
    fn from(zone: jiff::tz::TimeZone) -> Self {
        Self(zone)
    }
}

/// A name that the time zone database does not have.
///
/// ```
/// let error = "Mars/Olympus".parse::<server_sdk::TimeZone>().unwrap_err();
/// assert!(error.to_string().contains("Mars/Olympus"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not in the time zone database, whose names are like \"Europe/Berlin\"")]
pub struct UnknownTimeZone(String);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Moment {
    /// A point in time, which reads differently in each zone.
    Instant { seconds: i64, nanoseconds: i32 },
    /// A reading of a clock and a calendar, the same in every zone.
    Civil(DateTime),
}

impl Moment {
    /// Reads a date, RFC 3339 text or, as JavaScript does, a number of milliseconds.
    #[cfg(feature = "datetime")]
    pub(in crate::format) fn of(value: &Value<'_>) -> Option<Self> {
        match &value.0 {
            Repr::Moment(moment) => Some(*moment),
            Repr::Text(text) => text.parse().map(Self::at).or_else(|_| text.parse().map(Self::Civil)).ok(),
            Repr::Integer(number) => Timestamp::from_millisecond(*number).ok().map(Self::at),
            Repr::Float(number) if number.is_finite() => Self::of(&Value::from(*number as i64)),
            _ => None,
        }
    }

    fn at(instant: Timestamp) -> Self {
        Self::Instant { seconds: instant.as_second(), nanoseconds: instant.subsec_nanosecond() }
    }

    /// Before 1970 other libraries split a time otherwise than jiff does. Equal times must be equal values.
    #[cfg(any(feature = "chrono", feature = "time"))]
    fn since_epoch(seconds: i64, nanoseconds: u32) -> Self {
        let instant = Timestamp::new(seconds, nanoseconds.min(999_999_999) as i32);
        instant.map_or(Self::Instant { seconds, nanoseconds: 0 }, Self::at)
    }

    /// `None` for a date past the year 9999.
    pub(in crate::format) fn in_zone(self, zone: &TimeZone) -> Option<jiff::ZonedDateTime> {
        match self {
            Self::Instant { seconds, nanoseconds } => {
                Some(Timestamp::new(seconds, nanoseconds).ok()?.to_zoned_datetime(zone.0.clone()))
            }
            Self::Civil(reading) => reading.to_zoned_datetime(zone.0.clone()).ok(),
        }
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self, self.in_zone(&TimeZone::UTC)) {
            (Self::Civil(reading), _) if reading.time() == jiff::civil::Time::MIN => reading.date().fmt(f),
            (Self::Civil(reading), _) => reading.fmt(f),
            (Self::Instant { .. }, Some(zoned)) => zoned.timestamp().fmt(f),
            (Self::Instant { seconds, .. }, None) => write!(f, "@{seconds}"),
        }
    }
}

/// It has no `format`, since a date may or may not have a time and a zone.
fn date_schema() -> serde_json::Value {
    serde_json::json!({ "type": "string", "examples": ["1970-01-01T00:00:00Z"] })
}

copied_arguments!(date_schema(), Timestamp => |instant| Repr::Moment(Moment::at(instant)));
copied_arguments!(date_schema(), DateTime => |reading| Repr::Moment(Moment::Civil(reading)));
copied_arguments!(date_schema(), Date => |date| Repr::Moment(Moment::Civil(date.into())));
copied_arguments!(date_schema(), SystemTime => |time| {
    Timestamp::try_from(time).map_or(Repr::Nothing, |instant| Repr::Moment(Moment::at(instant)))
});

impl Argument for jiff::ZonedDateTime {
    fn to_value(&self) -> Value<'_> {
        self.timestamp().into()
    }

    fn param_schema() -> serde_json::Value {
        date_schema()
    }
}

impl From<jiff::ZonedDateTime> for Value<'_> {
    fn from(zoned: jiff::ZonedDateTime) -> Self {
        zoned.timestamp().into()
    }
}

/// The reading of a clock that keeps UTC.
#[cfg(any(feature = "chrono", feature = "time"))]
fn civil(seconds: i64, nanoseconds: u32) -> Repr<'static> {
    let instant = Timestamp::new(seconds, nanoseconds.min(999_999_999) as i32);
    instant.map_or(Repr::Nothing, |instant| Repr::Moment(Moment::Civil(TimeZone::UTC.0.to_datetime(instant))))
}

#[cfg(feature = "chrono")]
mod from_chrono {
    use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeZone};

    use super::{Argument, Moment, Repr, Value, civil, copied_arguments, date_schema};

    copied_arguments!(date_schema(), NaiveDateTime => |reading| {
        civil(reading.and_utc().timestamp(), reading.and_utc().timestamp_subsec_nanos())
    });
    copied_arguments!(date_schema(), NaiveDate => |date| Value::from(date.and_time(NaiveTime::MIN)).0);

    impl<Z: TimeZone> From<DateTime<Z>> for Value<'_> {
        fn from(instant: DateTime<Z>) -> Self {
            Self(Repr::Moment(Moment::since_epoch(instant.timestamp(), instant.timestamp_subsec_nanos())))
        }
    }

    impl<Z: TimeZone> Argument for DateTime<Z> {
        fn to_value(&self) -> Value<'_> {
            self.clone().into()
        }

        fn param_schema() -> serde_json::Value {
            date_schema()
        }
    }
}

#[cfg(feature = "time")]
mod from_time {
    use time::{Date, OffsetDateTime, PrimitiveDateTime, UtcDateTime};

    use super::{Moment, Repr, Value, civil, copied_arguments, date_schema};

    copied_arguments!(date_schema(), OffsetDateTime, UtcDateTime => |instant| {
        Repr::Moment(Moment::since_epoch(instant.unix_timestamp(), instant.nanosecond()))
    });
    copied_arguments!(date_schema(), PrimitiveDateTime => |reading| {
        civil(reading.assume_utc().unix_timestamp(), reading.nanosecond())
    });
    copied_arguments!(date_schema(), Date => |date| Value::from(date.midnight()).0);
}
