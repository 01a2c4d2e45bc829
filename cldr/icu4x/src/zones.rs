//! Time zones: the periods of each, and their names. `format/dates/zone_name.rs` in the SDK reads both.

use std::collections::{BTreeMap, BTreeSet};

use icu_datetime::provider::time_zones::*;
use icu_decimal::provider::DecimalSymbolsV1;
use icu_time::TimeZone;
use icu_time::provider::{Baked, MetazoneMembershipKind};
use icu_time::zone::TimeZoneVariant::{Daylight, Standard};
use icu_time::zone::ZoneNameTimestamp;
use icu_time::zone::iana::IanaParserExtended;

use crate::Entries;
use crate::data::{ids, load, locales};

/// For each IANA name in lower case, the zone's id and then its periods, the latest first. A period is its first
/// second, its standard and daylight offsets, its metazone, and whether that daylight time is its own.
pub(crate) fn periods() -> Entries {
    let all = Baked::SINGLETON_TIMEZONE_PERIODS_V1;
    let period = |zone, start| {
        let (offsets, metazone) = all.get(zone, start)?;
        let daylight = offsets.daylight.map(|offset| offset.to_seconds().to_string()).unwrap_or_default();
        let own = match metazone.as_ref().map(|metazone| metazone.kind) {
            Some(MetazoneMembershipKind::CustomVariants) => "own",
            Some(MetazoneMembershipKind::CustomTransitions) => {
                panic!("the SDK has no name for a zone with dates of its own: {zone:?}")
            }
            _ => "",
        };
        let metazone = metazone.map(|metazone| metazone.id.to_string()).unwrap_or_default();
        Some(format!(
            "|{},{},{daylight},{metazone},{own}",
            first_second(start),
            offsets.standard.to_seconds()
        ))
    };
    let entry = |zone: TimeZone| {
        let changes = all.index.get(zone.as_str()).and_then(|index| all.list.get(index));
        let changes =
            changes.into_iter().flat_map(|changes| changes.variable.iter()).map(|(start, ..)| start.0);
        let starts: Vec<_> = [ZoneNameTimestamp::far_in_past()].into_iter().chain(changes).collect();
        zone.as_str().to_owned()
            + &starts.iter().rev().filter_map(|&start| period(zone, start)).collect::<String>()
    };
    let zones = IanaParserExtended::new().iter_all();
    zones.map(|zone| (zone.normalized.to_ascii_lowercase(), entry(zone.time_zone))).collect()
}

/// Empty for the period that has no start.
fn first_second(start: ZoneNameTimestamp) -> String {
    if start == ZoneNameTimestamp::far_in_past() {
        return String::new();
    }
    let (mut before, mut within) = (0, 1 << 33);
    while within - before > 1 {
        let middle = (before + within) / 2;
        *(if ZoneNameTimestamp::from_epoch_seconds(middle) < start { &mut before } else { &mut within }) =
            middle;
    }
    within.to_string()
}

pub(crate) fn names() -> BTreeMap<String, Entries> {
    let systems = ids::<DecimalSymbolsV1>().iter().map(|id| id.marker_attributes.to_string()).collect();
    let ids = [
        ids::<DecimalSymbolsV1>(),
        ids::<TimezoneNamesEssentialsV1>(),
        ids::<TimezoneNamesGenericLongV1>(),
        ids::<TimezoneNamesGenericShortV1>(),
        ids::<TimezoneNamesLocationsOverrideV1>(),
        ids::<TimezoneNamesLocationsRootV1>(),
        ids::<TimezoneNamesSpecificLongV1>(),
        ids::<TimezoneNamesSpecificShortV1>(),
        ids::<TimezoneNamesStandardLongV1>(),
    ];
    let entries = |tag: String| {
        let mut entries = names_in(&tag).expect("the root has every kind of data");
        entries.extend(signs_in(&tag, &systems));
        (tag, entries)
    };
    locales(ids.into_iter().flatten()).into_iter().map(entries).collect()
}

/// The signs of an offset in each numbering system that has its own. The empty name is the locale's usual system.
fn signs_in(tag: &str, systems: &BTreeSet<String>) -> Entries {
    let mut entries = Entries::new();
    for system in systems {
        let Some(symbols) = load::<DecimalSymbolsV1>(tag, system) else { continue };
        let (plus, minus) = (symbols.plus_sign_prefix(), symbols.minus_sign_prefix());
        assert!(symbols.plus_sign_suffix().is_empty() && symbols.minus_sign_suffix().is_empty(), "{tag}");
        let key = format!("offset.signs.{system}");
        entries.insert(key.trim_end_matches('.').into(), format!("{plus}|{minus}"));
        if system.is_empty() {
            entries.insert("offset.system".into(), symbols.numsys().into());
        }
    }
    entries
}

/// The patterns, and for each zone and metazone a list: its place, then its generic, standard and daylight names,
/// first long and then short. In a name, `{0}` stands for the zone's place.
fn names_in(tag: &str) -> Option<Entries> {
    let offsets = load::<TimezoneNamesEssentialsV1>(tag, "")?;
    let places = load::<TimezoneNamesLocationsOverrideV1>(tag, "")?;
    let common_places = load::<TimezoneNamesLocationsRootV1>(tag, "")?;
    let generic = load::<TimezoneNamesGenericLongV1>(tag, "")?;
    let standard = load::<TimezoneNamesStandardLongV1>(tag, "")?;
    let specific = load::<TimezoneNamesSpecificLongV1>(tag, "")?;
    let short_generic = load::<TimezoneNamesGenericShortV1>(tag, "")?;
    let short_specific = load::<TimezoneNamesSpecificShortV1>(tag, "")?;

    let by_place = places.pattern_generic.interpolate_to_string(["{0}"]);
    let patterns = [
        ("offset", offsets.offset_pattern.interpolate_to_string(["{0}"]).to_string()),
        ("offset.separator", offsets.offset_separator.to_string()),
        ("offset.unknown", offsets.offset_unknown.to_string()),
        ("place.generic", by_place.to_string()),
        ("place.standard", places.pattern_standard.interpolate_to_string(["{0}"]).to_string()),
        ("place.daylight", places.pattern_daylight.interpolate_to_string(["{0}"]).to_string()),
    ];
    let of_zone = |zone: TimeZone| {
        let names = [
            places.locations.get(&zone).or(common_places.locations.get(&zone)),
            generic.overrides.get(&zone).or(standard.overrides.get(&zone)),
            specific.overrides.get(&(zone, Standard)),
            specific.overrides.get(&(zone, Daylight)),
            short_generic.overrides.get(&zone),
            short_specific.overrides.get(&(zone, Standard)),
            short_specific.overrides.get(&(zone, Daylight)),
        ];
        (zone.as_str().to_owned(), list(names))
    };
    let of_metazone = |id: MetazoneId| {
        let long_standard = match specific.use_standard.binary_search(&id) {
            Ok(_) => standard.defaults.get(&id).or(Some(&by_place)),
            Err(_) => specific.defaults.get(&(id, Standard)),
        };
        let names = [
            None,
            generic.defaults.get(&id).or(standard.defaults.get(&id)),
            long_standard,
            specific.defaults.get(&(id, Daylight)),
            short_generic.defaults.get(&id),
            short_specific.defaults.get(&(id, Standard)),
            short_specific.defaults.get(&(id, Daylight)),
        ];
        (id.to_string(), list(names))
    };
    let zones = IanaParserExtended::new().iter().map(|zone| zone.time_zone).map(of_zone);
    let metazones = (1..=u8::MAX).filter_map(MetazoneId::new).map(of_metazone);
    let all =
        patterns.map(|(key, pattern)| (key.to_owned(), pattern)).into_iter().chain(zones).chain(metazones);
    Some(all.filter(|(_, value)| !value.is_empty()).collect())
}

fn list(names: [Option<&str>; 7]) -> String {
    assert!(names.iter().flatten().all(|name| !name.is_empty() && !name.contains('|')), "{names:?}");
    names.map(Option::unwrap_or_default).join("|").trim_end_matches('|').to_owned()
}
