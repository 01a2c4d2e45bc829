//! The message parsers behind `server-sdk`. Each syntax becomes the one
//! tree in [`ast`], with no I/O and no locale data.
//!
//! This crate serves the SDK, its macros and its command line, which pin its exact version. It makes no
//! promise of a stable API: depend on `server-sdk` instead.

pub mod ast;
mod conversion;
mod cursor;
#[cfg(feature = "declarations")]
pub mod declaration;
mod error;
#[cfg(feature = "fluent")]
pub mod fluent;
pub mod gettext;
pub mod go;
pub mod i18next;
pub mod icu;
mod intl_format;
pub mod markup;
pub mod percent;
mod plural_forms;
pub mod style;
pub mod table;
pub mod usage;

pub use error::{ErrorKind, SyntaxError};

/// How deep the arguments of one message may nest, unless the app says otherwise.
pub const DEFAULT_DEPTH: usize = 32;
