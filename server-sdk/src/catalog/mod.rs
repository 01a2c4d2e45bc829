//! The bytes of a file become a [`Document`], and that becomes a [`Catalog`].

mod compile;
mod decode;
mod diagnostic;
mod document;
#[cfg(feature = "fluent")]
mod fluent;
mod json;
mod lookup;
#[cfg(feature = "po")]
mod po;
mod syntax;
mod table;
mod tree;
#[cfg(feature = "yaml")]
mod yaml;

pub use diagnostic::{Diagnostic, Fault, Lines};
pub use document::{Content, Document, Entry, FileFormat, Unreadable};
pub use lookup::kebab_case;
pub(crate) use lookup::{Catalog, Foreign, is_default_namespace};
pub use syntax::{Syntax, UnknownSyntax};
pub(crate) use table::Found;
