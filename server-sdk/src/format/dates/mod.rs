//! Dates and times, as a language writes them.

mod date;
mod pattern;
mod skeleton;
mod zone_name;
