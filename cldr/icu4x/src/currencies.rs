//! The names of currencies, in each plural form.

use std::collections::{BTreeMap, BTreeSet};

use icu_experimental::dimension::provider::currency::extended::CurrencyExtendedDataV1 as Names;
use icu_locale_core::locale;
use icu_plurals::PluralRules;

use crate::Entries;
use crate::data::{ids, load, locales};

pub(crate) fn names() -> BTreeMap<String, Entries> {
    let ids = ids::<Names>();
    let codes: BTreeSet<String> = ids.iter().map(|id| id.marker_attributes.to_string()).collect();
    // A form can only be asked for by a number and a language's rules. These reach every category.
    let [arabic, latvian, japanese] = [locale!("ar"), locale!("lv"), locale!("ja")]
        .map(|locale| PluralRules::try_new_cardinal(locale.into()).expect("compiled rules"));
    let samples = [
        ("zero", &latvian, 10),
        ("one", &latvian, 21),
        ("two", &arabic, 2),
        ("few", &arabic, 3),
        ("many", &arabic, 11),
    ];

    let entry = |tag: &str, code: &String| {
        let names = load::<Names>(tag, code)?;
        let form = |rules, number: u32| names.get(number.into(), rules);
        let other = form(&japanese, 2);
        assert!(
            form(&japanese, 0) == other && form(&japanese, 1) == other,
            "{tag} has a name for exactly 0 or 1"
        );
        let own = samples.iter().map(|&(category, rules, number)| (category, form(rules, number)));
        let own =
            own.filter(|(_, form)| *form != other).map(|(category, form)| format!("|{category}={form}"));
        let forms = other.to_owned() + &own.collect::<String>();
        (forms != *code).then(|| (code.clone(), forms))
    };
    let entries = |tag: String| (tag.clone(), codes.iter().filter_map(|code| entry(&tag, code)).collect());
    locales(ids).into_iter().map(entries).collect()
}
