//! What CLDR knows of a time zone at one instant.

use crate::format::cldr::Entries;

pub(super) struct Zone {
    /// CLDR's short id, such as `deber`.
    pub(super) id: &'static str,
    /// `None` if the offset is not one that CLDR expects of the zone then, so that a name could mislead.
    pub(super) season: Option<Season>,
    pub(super) metazone: Option<Metazone>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Season {
    Standard,
    Daylight,
}

/// A group of zones that share their names, as those of Central European Time do.
#[derive(Clone, Copy)]
pub(super) struct Metazone {
    pub(super) id: &'static str,
    /// Whether this zone keeps a daylight time that the others in the group lack.
    pub(super) has_own_daylight: bool,
}

impl Zone {
    /// `zones` has each zone's id and then its periods, the latest first: `deber|start,standard,daylight,metazone,own|…`.
    pub(super) fn at(zones: Entries, zoned: &jiff::ZonedDateTime) -> Option<Self> {
        let mut parts = zones.get(&zoned.time_zone().iana_name()?.to_ascii_lowercase())?.split('|');
        let id = parts.next()?;
        let mut periods = parts.map(|period| {
            let mut fields = period.split(',');
            std::array::from_fn(|_| fields.next().unwrap_or_default())
        });
        let second = zoned.timestamp().as_second();
        let has_begun = |[start, ..]: &[&str; 5]| start.parse().ok().is_none_or(|start: i64| start <= second);
        let [_, standard, daylight, metazone, own] = periods.find(has_begun)?;

        // Daylight comes first, since a zone that keeps it all year has the same offset for both.
        let mut seasons = [(daylight, Season::Daylight), (standard, Season::Standard)].into_iter();
        let season = seasons.find(|(offset, _)| offset.parse() == Ok(zoned.offset().seconds()));
        let metazone =
            (!metazone.is_empty()).then_some(Metazone { id: metazone, has_own_daylight: own == "own" });
        Some(Self { id, season: season.map(|(_, season)| season), metazone })
    }
}
