//! What a message does with one argument.

use crate::ast::Format;

/// What a message does with an argument. Where it does several things, the later variant stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    /// Shows it or chooses by it, if it is given.
    Optional,
    /// Shows it, or chooses by its text.
    Any,
    /// Shows it as a date or a time.
    Date,
    /// Shows it as a number, or chooses a plural by it.
    Number,
}

pub(super) fn use_of(format: &Format) -> Use {
    match format {
        Format::Number(_) | Format::Relative(_) => Use::Number,
        Format::Date(_) => Use::Date,
        Format::Named(named) => use_of(&named.1),
        Format::Intl(intl) => use_of(&intl.as_written),
        Format::Plain | Format::Localized | Format::List(_) | Format::Printf(_) => Use::Any,
    }
}
