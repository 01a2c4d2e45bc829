//! Where translations come from: a CDN, a directory, the binary, or a [`Source`] of your own.

#[cfg(any(feature = "cdn", feature = "cdn-ring"))]
mod cdn;
mod contract;
mod directory;
mod embedded;
mod error;
mod file;
#[cfg(any(feature = "cdn", feature = "cdn-ring"))]
mod http;
mod library;
mod listing;
#[cfg(feature = "fluent-templates")]
mod loader;
#[cfg(any(feature = "cdn", feature = "cdn-ring"))]
mod manifest;
mod project;
mod request;
mod syntax;

pub use async_trait::async_trait;
#[cfg(any(feature = "cdn", feature = "cdn-ring"))]
pub use cdn::Cdn;
pub use contract::{Contents, Kind, Source};
pub use directory::Directory;
pub use embedded::Embedded;
pub use error::{ConfigError, SourceError};
pub use file::File;
pub use library::Library;
pub use listing::Listing;
#[cfg(feature = "fluent-templates")]
pub use loader::FluentLoader;
pub use project::Project;
pub use request::{ListRequest, ReadRequest};
pub use syntax::{Syntax, UnknownSyntax};

pub(crate) use self::contract::Fetched;
pub(crate) use self::file::Assurance;
pub(crate) use self::request::Bounds;
