//! ICU4X's compiled data, in a form that can list its locales.

use std::collections::BTreeSet;

use icu_datetime_data::*;
use icu_decimal_data::{__impl_decimal_symbols_v1, impl_decimal_symbols_v1};
use icu_experimental_data::{__impl_currency_extended_data_v1, impl_currency_extended_data_v1};
use icu_provider::prelude::*;

/// The paths that the data's macros expect.
mod icu {
    pub(crate) use {icu_datetime as datetime, icu_decimal as decimal, icu_experimental as experimental};
}

pub(crate) struct Data;

type Output<M> = <<M as DynamicDataMarker>::DataStruct as yoke::Yokeable<'static>>::Output;

make_provider!(Data);
impl_currency_extended_data_v1!(Data, ITER);
impl_decimal_symbols_v1!(Data, ITER);
impl_timezone_names_essentials_v1!(Data, ITER);
impl_timezone_names_generic_long_v1!(Data, ITER);
impl_timezone_names_generic_short_v1!(Data, ITER);
impl_timezone_names_locations_override_v1!(Data, ITER);
impl_timezone_names_locations_root_v1!(Data, ITER);
impl_timezone_names_specific_long_v1!(Data, ITER);
impl_timezone_names_specific_short_v1!(Data, ITER);
impl_timezone_names_standard_long_v1!(Data, ITER);

pub(crate) fn ids<M: DataMarker>() -> BTreeSet<DataIdentifierCow<'static>>
where
    Data: IterableDataProvider<M>,
{
    Data.iter_ids().expect("compiled data can be listed")
}

/// The locales that have data of their own, with their languages and the root, which `pack.js` needs.
pub(crate) fn locales(ids: impl IntoIterator<Item = DataIdentifierCow<'static>>) -> BTreeSet<String> {
    let own = ids.into_iter().flat_map(|id| [id.locale.to_string(), id.locale.language.to_string()]);
    own.chain(["und".into()]).collect()
}

/// What a locale has or inherits.
pub(crate) fn load<M: DataMarker>(tag: &str, attribute: &str) -> Option<&'static Output<M>>
where
    Data: DataProvider<M>,
{
    let (attribute, locale) = (DataMarkerAttributes::from_str_or_panic(attribute), tag.parse().ok()?);
    let id = DataIdentifierBorrowed::for_marker_attributes_and_locale(attribute, &locale);
    let mut request = DataRequest { id, ..Default::default() };
    request.metadata.silent = true;
    let payload = Data.load(request).ok()?.payload;
    // A short-lived program can spare the memory, and is simpler for it.
    let kept: &'static DataPayload<M> = Box::leak(Box::new(payload));
    Some(kept.get())
}
