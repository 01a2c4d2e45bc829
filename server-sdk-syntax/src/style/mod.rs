//! How numbers, dates, lists and distances in time are to be shown, however a syntax spells that.

mod date;
mod intl;
mod measure;
mod name;
mod number;
mod width;

pub use date::{DateStyle, HourCycle, Length};
pub use measure::Measure;
pub use name::{Name, NumberingSystem, ZoneName};
pub use number::{Compact, CurrencyDisplay, Digits, Grouping, Notation, NumberStyle, Rounding, Sign, Unit};
pub use width::Width;

/// How the items of a list are joined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ListStyle {
    /// The word between the last two.
    pub kind: ListKind,
    /// Its length.
    pub width: Width,
}

/// The word between the last two items of a list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ListKind {
    /// `a, b and c`
    #[default]
    And,
    /// `a, b or c`
    Or,
    /// `5 feet, 2 inches`
    Unit,
}

/// How a distance in time is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct RelativeStyle {
    /// What the number counts.
    pub unit: TimeUnit,
    /// The length of the unit's name.
    pub width: Width,
    /// Whether `yesterday` stands for `1 day ago`.
    pub words: bool,
}

/// What a distance in time counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TimeUnit {
    /// Seconds.
    Second,
    /// Minutes.
    Minute,
    /// Hours.
    Hour,
    /// Days.
    #[default]
    Day,
    /// Weeks.
    Week,
    /// Months.
    Month,
    /// Quarters of a year.
    Quarter,
    /// Years.
    Year,
}
