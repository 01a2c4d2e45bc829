//! The rules of one language: its plurals, digits and signs, and the `Formatter` that keeps them.

pub(in crate::format) mod formatter;
pub(in crate::format) mod formatters;
mod plural;
pub(in crate::format) mod symbols;
