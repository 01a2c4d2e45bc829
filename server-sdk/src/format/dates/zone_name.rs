//! The names of time zones: `Central European Summer Time`, `ET`, `Germany Time` or `GMT+2`.

use server_sdk_syntax::style::NumberingSystem;

use super::offset::OffsetFormat;
use super::skeleton::Field;
use super::zone::{Season, Zone};
use crate::format::cldr::{Entries, ZONE_NAMES, ZONES};
use crate::locale::Locale;

// Where things are in a zone's entry. Names come in threes: generic, standard and daylight. In a name, `{0}` stands
// for the zone's place.
const PLACE: usize = 0;
const LONG_NAMES: usize = 1;
const SHORT_NAMES: usize = 4;

/// The names of all zones, in one language and one style.
pub(super) struct ZoneNames {
    zones: Entries,
    names: Entries,
    /// `z` for a name that tells the season, `v` for one that does not, and `O` for the offset.
    letter: char,
    is_long: bool,
    offset: OffsetFormat,
}

impl ZoneNames {
    pub(super) fn new(
        locale: &Locale,
        Field { letter, width }: Field,
        system: Option<NumberingSystem>,
    ) -> Self {
        let (zones, names) = (ZONES.entries(locale), ZONE_NAMES.inherited(locale));
        Self { zones, names, letter, is_long: width == 4, offset: OffsetFormat::new(locale, names, system) }
    }

    pub(super) fn write(&self, out: &mut String, zoned: &jiff::ZonedDateTime) {
        let named = Zone::at(self.zones, zoned).and_then(|zone| self.write_name(out, &zone));
        if named.is_none() {
            self.offset.write(out, zoned.offset().seconds(), self.is_long);
        }
    }

    /// Writes nothing if the zone has no name in this style.
    fn write_name(&self, out: &mut String, zone: &Zone) -> Option<()> {
        let season = zone.season?;
        let name = match self.letter {
            'z' => self.specific(zone, season)?,
            'v' => self.generic(zone)?,
            _ => return None,
        };
        match name.split_once("{0}") {
            Some((before, after)) => out.extend([before, self.item(zone.id, PLACE)?, after]),
            None => out.push_str(name),
        }
        Some(())
    }

    fn specific(&self, zone: &Zone, season: Season) -> Option<&'static str> {
        self.listed(zone.id, Some(season)).or_else(|| {
            let metazone = zone.metazone?;
            let by_place = match season {
                Season::Standard => "place.standard",
                Season::Daylight if metazone.has_own_daylight => return None,
                Season::Daylight => "place.daylight",
            };
            self.listed(metazone.id, Some(season))
                .or_else(|| self.names.get(by_place).filter(|_| self.is_long))
        })
    }

    fn generic(&self, zone: &Zone) -> Option<&'static str> {
        let shared = || self.listed(zone.metazone.filter(|metazone| !metazone.has_own_daylight)?.id, None);
        self.listed(zone.id, None).or_else(shared).or_else(|| self.names.get("place.generic"))
    }

    /// A zone's or a metazone's name for a season, or for the whole year.
    fn listed(&self, id: &str, season: Option<Season>) -> Option<&'static str> {
        let generic = if self.is_long { LONG_NAMES } else { SHORT_NAMES };
        self.item(id, generic + season.map_or(0, |season| 1 + season as usize))
    }

    fn item(&self, id: &str, index: usize) -> Option<&'static str> {
        self.names.get(id)?.split('|').nth(index).filter(|name| !name.is_empty())
    }
}
