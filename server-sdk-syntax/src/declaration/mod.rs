//! Messages declared in Rust source. The macros expand these; the command line extracts them.

#![allow(missing_debug_implementations, reason = "syn's Debug impls would slow every user's build")]

mod call;
mod errors;
mod header;
mod item;
mod labels;
mod messages;

pub use call::{Argument, Call};
pub use errors::{ErrorCase, ErrorType, Field, Outcome};
pub use header::{Header, HeaderValue};
pub use labels::{Label, parse_labels};
pub use messages::{Item, Message, Module, parse_messages};
use syn::LitStr;

use crate::ast::Pattern;
use crate::{DEFAULT_DEPTH, icu};

/// The argument that the SDK gives to the text of an issue: the name of its field.
pub const FIELD: &str = "field";

/// Parses a default text, with an error that points at it.
pub fn parse_default(text: &LitStr) -> syn::Result<Pattern> {
    let source = text.value();
    if source.trim().is_empty() {
        return Err(syn::Error::new(
            text.span(),
            "the default text is empty; write what the reader should see",
        ));
    }
    icu::parse(&source, DEFAULT_DEPTH).map_err(|error| {
        let at = source.get(error.span.clone()).unwrap_or_default();
        syn::Error::new(text.span(), format!("this is not valid ICU MessageFormat: {error} (at `{at}`)"))
    })
}
