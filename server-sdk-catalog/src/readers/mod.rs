//! Bytes become a document, by one reader for each file format.
//! JSON, YAML and TOML give a [`Tree`](crate::tree::Tree), and the others entries.

pub(super) mod decode;
mod flatten;
#[cfg(feature = "fluent")]
mod fluent;
mod json;
pub(super) mod parsed;
#[cfg(feature = "po")]
mod po;
#[cfg(feature = "po")]
mod po_flags;
pub(super) mod read;
pub(super) mod roots;
#[cfg(feature = "toml")]
mod toml;
pub(super) mod translations;
#[cfg(feature = "yaml")]
mod yaml;
#[cfg(feature = "yaml")]
mod yaml_indent;
