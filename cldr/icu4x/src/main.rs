//! Prints the entries of the tables that come from ICU4X's data, as JSON.

extern crate alloc;

mod currencies;
mod data;
mod zones;

use std::collections::BTreeMap;

use icu_calendar::Date;

type Entries = BTreeMap<String, String>;

fn main() {
    let tables = serde_json::json!({
        "currencyNames": currencies::names(),
        "zoneNames": zones::names(),
        "zones": zones::periods(),
        "earlyPersianYears": early_persian_years(),
    });
    println!("{tables}");
}

/// The years that begin a day before the cycle of 33 years says, because the equinox does.
fn early_persian_years() -> Vec<i32> {
    let new_year = |year| Date::try_new_persian(year, 1, 1).expect("a year in range").to_rata_die();
    let by_cycle = |year: i32| i64::from(365 * (year - 1) + (8 * year + 21) / 33);
    (1..9999).filter(|&year| new_year(year) - new_year(1) != by_cycle(year)).collect()
}
