//! Translation files become messages. The server, the macros and the command line all read through this crate, so
//! they cannot disagree about a folder.
//!
//! | Step | From | To |
//! | --- | --- | --- |
//! | [`Inventory::take`] | the paths in a folder | which are catalogs, of which locale, and their [`Conventions`] |
//! | [`Document::read`] | the bytes of one file | its [`Dialect`] and its entries |
//! | [`Document::compile`] | an entry | a pattern of `server-sdk-syntax` |
//! | [`Index::answer`] | a key and the names of its arguments | what its messages read, for tools that check code |
//!
//! The folders follow those steps: `layouts`, then `readers` and `dialects`, then `documents`, then `keys`.
//!
//! It is synchronous, and has no network. Its only locale data is what tells a language tag from a word.
//! It serves the SDK and its tools, which pin its exact
//! version, and makes no promise of a stable API: depend on `server-sdk` instead.

mod diagnostic;
mod dialects;
mod documents;
mod file_format;
mod keys;
mod layouts;
mod readers;
pub mod tag;
mod tree;

pub use diagnostic::{Diagnostic, DiagnosticKind, Lines};
pub use dialects::dialect::Dialect;
pub use dialects::evidence::{Conventions, reference_locale};
pub use documents::document::{Document, Reading, Unreadable};
pub use documents::entry::{Content, Entry, Role};
pub use documents::snippet::Snippet;
pub use file_format::FileFormat;
pub use keys::call::{Answer, Call, Unanswered};
pub use keys::index::Index;
pub use keys::key;
pub use keys::spelling::{Spelling, Suffixes};
pub use layouts::folder::{Walk, folder_of_catalog, read_up_to, walk};
pub use layouts::found::Found;
pub use layouts::inventory::{Inventory, Listed, Options};
pub use layouts::layout::is_segment;
pub use layouts::peek::Memo;
pub use readers::parsed::Parsed;
pub use tag::Locales;
