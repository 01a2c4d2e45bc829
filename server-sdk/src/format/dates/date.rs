//! Dates and times by locale, in the locale's calendar.

use server_sdk_syntax::style::DateStyle;

use super::pattern::Patterns;
use super::persian::Persian;
use super::skeleton::{Field, PatternPart};
use super::zone_name::ZoneNames;
use crate::format::cldr::{CALENDARS, DATES, Entries};
use crate::format::language::symbols::Symbols;
use crate::format::messages::time::Moment;
use crate::format::{Failure, Formatter, TimeZone, Value};
use crate::locale::Locale;

/// The Buddhist year that began with the Gregorian year 0.
const BUDDHIST_EPOCH: i32 = 543;

impl Formatter {
    pub(in crate::format) fn write_date(
        &self,
        out: &mut String,
        value: &Value<'_>,
        style: &DateStyle,
        zone: &TimeZone,
    ) -> Result<(), Failure> {
        self.memoized(
            *style,
            || DateFormat::new(self.locale(), style),
            |format| {
                let zoned =
                    Moment::of(value).and_then(|moment| moment.in_zone(format.zone.as_ref().unwrap_or(zone)));
                let zoned =
                    zoned.ok_or_else(|| Failure::new("an argument is not a date or an RFC 3339 string"))?;
                format.write(out, &zoned);
                Ok(())
            },
        )?
    }
}

/// A style made ready for one locale.
struct DateFormat {
    pieces: Vec<Piece>,
    calendar: Calendar,
    symbols: Symbols,
    /// The style's own zone.
    zone: Option<TimeZone>,
}

enum Piece {
    Text(char),
    Number(Field),
    /// A field's letter, and a name for each of its values.
    Name(char, Vec<&'static str>),
    Zone(Box<ZoneNames>),
}

enum Calendar {
    Gregorian,
    Buddhist,
    Persian(Persian),
}

/// A day in some calendar.
struct Day {
    era: usize,
    year: i32,
    month: u8,
    day: u8,
}

impl Calendar {
    fn day(&self, zoned: &jiff::ZonedDateTime) -> Day {
        let (year, month, day) = (i32::from(zoned.year()), zoned.month() as u8, zoned.day() as u8);
        match self {
            Self::Gregorian if year > 0 => Day { era: 1, year, month, day },
            Self::Gregorian => Day { era: 0, year: 1 - year, month, day },
            Self::Buddhist => Day { era: 0, year: year + BUDDHIST_EPOCH, month, day },
            Self::Persian(calendar) => {
                let (year, month, day) = calendar.year_month_day(zoned.date());
                Day { era: 0, year, month, day }
            }
        }
    }
}

impl DateFormat {
    fn new(locale: &Locale, style: &DateStyle) -> Result<Self, Failure> {
        let own = CALENDARS.entries(locale);
        let (calendar, entries) = match own.get("calendar").filter(|_| !style.gregorian) {
            Some("buddhist") => (Calendar::Buddhist, own),
            Some("persian") => (Calendar::Persian(Persian::new(own)), own),
            _ => (Calendar::Gregorian, DATES.entries(locale)),
        };
        let pieces = Patterns::new(entries).for_style(style).into_iter().map(|token| match token {
            PatternPart::Text(character) => Ok(Piece::Text(character)),
            PatternPart::Field(field) if field.is_numeric() => Ok(Piece::Number(field)),
            PatternPart::Field(field @ Field { letter: 'z' | 'v' | 'O', .. }) => {
                Ok(Piece::Zone(Box::new(ZoneNames::new(locale, field, style.numbering_system))))
            }
            PatternPart::Field(field) => Ok(Piece::Name(field.letter, names(entries, field)?)),
        });
        Ok(Self {
            pieces: pieces.collect::<Result<_, Failure>>()?,
            calendar,
            symbols: Symbols::new(locale, style.numbering_system)?,
            zone: style.time_zone.map(|name| name.as_str().parse()).transpose().map_err(Failure::new)?,
        })
    }

    fn write(&self, out: &mut String, zoned: &jiff::ZonedDateTime) {
        let day = self.calendar.day(zoned);
        for piece in &self.pieces {
            match piece {
                Piece::Text(character) => out.push(*character),
                Piece::Number(field) => self.write_number(out, *field, &day, zoned),
                Piece::Name(letter, names) => {
                    let index = match letter {
                        'G' => day.era,
                        'M' | 'L' => usize::from(day.month - 1),
                        'E' | 'c' => zoned.weekday().to_sunday_zero_offset() as usize,
                        'B' => zoned.hour() as usize,
                        _ => zoned.hour() as usize / 12,
                    };
                    out.extend(names.get(index).copied());
                }
                Piece::Zone(names) => names.write(out, zoned),
            }
        }
    }

    fn write_number(
        &self,
        out: &mut String,
        Field { letter, width }: Field,
        day: &Day,
        zoned: &jiff::ZonedDateTime,
    ) {
        let hour = i32::from(zoned.hour());
        let number = match letter {
            'y' if width == 2 => day.year % 100,
            'y' => day.year,
            'M' | 'L' => day.month.into(),
            'd' => day.day.into(),
            'H' => hour,
            'K' => hour % 12,
            'h' => (hour + 11) % 12 + 1,
            'k' => (hour + 23) % 24 + 1,
            'm' => zoned.minute().into(),
            's' => zoned.second().into(),
            _ => {
                out.push_str(self.symbols.separators.decimal);
                zoned.subsec_nanosecond() / 10_i32.pow(9_u32.saturating_sub(width.into()))
            }
        };
        if number < 0 {
            out.push_str(self.symbols.minus);
        }
        self.symbols.write_padded(out, number.unsigned_abs(), width);
    }
}

/// A name that stands alone is listed only where it differs from the one within a date.
fn names(entries: Entries, Field { letter, width }: Field) -> Result<Vec<&'static str>, Failure> {
    let within = match letter {
        'L' => 'M',
        'c' => 'E',
        _ => letter,
    };
    let keys = [(letter, width.max(3)), (within, width.max(3)), (within, 3)];
    let names = keys.iter().find_map(|(letter, width)| entries.get(&format!("{letter}{width}")));
    let names =
        names.ok_or_else(|| Failure::new(format_args!("the date field `{letter}` is not supported")))?;
    Ok(names.split('|').collect())
}
