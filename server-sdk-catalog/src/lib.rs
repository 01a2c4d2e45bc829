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
//! It is synchronous, and has no network. Its only locale data is what tells a language tag from a word.
//! It serves the SDK and its tools, which pin its exact
//! version, and makes no promise of a stable API: depend on `server-sdk` instead.

mod arb;
mod call;
mod compile;
mod decode;
mod diagnostic;
mod dialect;
mod document;
mod entry;
mod evidence;
mod file_format;
mod flatten;
mod folder;
mod foreign;
mod index;
mod inventory;
pub mod key;
mod layout;
mod parsed;
mod peek;
mod readers;
mod roots;
mod sign;
mod snippet;
mod spelling;
pub mod tag;
mod translations;
mod tree;
mod unread;

pub use call::{Answer, Call, Unanswered};
pub use diagnostic::{Diagnostic, DiagnosticKind, Lines};
pub use dialect::Dialect;
pub use document::{Document, Reading, Unreadable};
pub use entry::{Content, Entry, Role};
pub use evidence::{Conventions, reference_locale};
pub use file_format::FileFormat;
pub use folder::{Walk, folder_of_catalog, read_up_to, walk};
pub use index::Index;
pub use inventory::{Found, Inventory, Listed, Options};
pub use layout::{Locales, is_segment};
pub use parsed::Parsed;
pub use peek::Memo;
pub use snippet::Snippet;
pub use spelling::{Spelling, Suffixes};
