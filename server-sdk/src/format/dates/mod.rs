//! Dates and times, as a language writes them.

mod date;
mod offset;
mod pattern;
mod persian;
mod skeleton;
mod zone;
mod zone_name;
