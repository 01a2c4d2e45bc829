//! An instance, its translators, and the fallback chain between a key and its text.

mod builder;
mod builtin;
mod chain;
mod instance;
mod notes;
mod overrides;
mod request;
mod resolve;
mod shared;
mod tenant;
mod tenants;
mod translator;
mod values;

pub use builder::Builder;
pub(crate) use chain::Needs;
pub use instance::{ServerI18n, create_server_i18n};
pub(crate) use notes::Provenance;
pub(crate) use request::KeepsHeaders;
pub use request::RequestLocale;
pub use tenant::{Tenant, TextError};
pub use translator::{Translation, Translator};
pub use values::FormatError;

pub use crate::format::{AsMessage, Message};
