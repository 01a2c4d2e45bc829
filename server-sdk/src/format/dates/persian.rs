//! The Persian calendar, whose year begins at the March equinox.

use jiff::civil::{Date, date};

use crate::format::cldr::Entries;

/// The first day of the year 1, as the cycle counts it.
const EPOCH: Date = date(622, 3, 21);

/// Eight years of every 33 have a leap day.
const DAYS_IN_CYCLE: i32 = 33 * 365 + 8;

/// Six months have 31 days, and those after them 30.
const DAYS_IN_LONG_MONTHS: i32 = 6 * 31;

pub(super) struct Persian {
    /// The years whose equinox is a day earlier than the cycle says, in order. The first is in 2124.
    early_years: Vec<i32>,
}

impl Persian {
    pub(super) fn new(entries: Entries) -> Self {
        let years = entries.get("persian.early").unwrap_or_default().split('|');
        Self { early_years: years.filter_map(|year| year.parse().ok()).collect() }
    }

    pub(super) fn year_month_day(&self, date: Date) -> (i32, u8, u8) {
        let days = (date.duration_since(EPOCH).as_hours() / 24) as i32;
        let by_cycle = 1 + (33 * days + 3).div_euclid(DAYS_IN_CYCLE);
        let year = by_cycle + i32::from(days >= self.days_before(by_cycle + 1));
        let (months, days) = match days - self.days_before(year) {
            days @ ..DAYS_IN_LONG_MONTHS => (days / 31, days % 31),
            days => (6 + (days - DAYS_IN_LONG_MONTHS) / 30, (days - DAYS_IN_LONG_MONTHS) % 30),
        };
        (year, months as u8 + 1, days as u8 + 1)
    }

    fn days_before(&self, year: i32) -> i32 {
        let leap_days = (8 * year + 21).div_euclid(33);
        365 * (year - 1) + leap_days - i32::from(self.early_years.binary_search(&year).is_ok())
    }
}
