//! A compiled message and its arguments become text.
//!
//! | Folder | Its job |
//! | --- | --- |
//! | `evaluate` | walks a compiled message, and calls on those below |
//! | `rich` | reads the finished text for tags |
//! | `dates` | writes dates and times |
//! | `messages` | what a caller passes: a key, its arguments and their values |
//! | `numbers` | writes numbers, amounts and measures |
//! | `language`, `cldr` | the rules of one language, and the data that they are built from |

mod cldr;
#[cfg(feature = "datetime")]
mod dates;
mod evaluate;
mod failure;
mod language;
mod messages;
mod numbers;
mod rich;
mod settings;

pub(crate) use evaluate::evaluator::{Body, Evaluator, Scope, Sink, Visit};
pub(crate) use evaluate::segment::Segment;
pub(crate) use evaluate::suffix::suffixed;
pub(crate) use failure::Failure;
pub(crate) use language::formatter::Formatter;
pub(crate) use language::formatters::Formatters;
pub use messages::args::Args;
pub(crate) use messages::default::{Carried, DefaultText};
pub use messages::message::{AsMessage, Lookup, Message};
pub use messages::money::Money;
pub use messages::time::{TimeZone, UnknownTimeZone};
pub use messages::value::{Argument, Value};
pub(crate) use numbers::number::Number;
pub use rich::html::{Element, Tags, escape};
pub(crate) use rich::tree::parts;
pub use rich::tree::{Part, Tag};
pub(crate) use settings::Settings;
