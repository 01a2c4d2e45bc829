//! A file's bytes go to the reader of its format.

use std::borrow::Cow;
use std::sync::Arc;

use super::decode::decode;
use super::flatten;
use crate::tree::Tree;
use crate::{Diagnostic, Document, FileFormat, Reading, Unreadable};

impl Document {
    /// Reads a file, and recognises its dialect.
    ///
    /// # Errors
    /// If the file gives no messages at all. A fault in one message is among the document's diagnostics.
    pub fn read(bytes: &[u8], reading: &Reading<'_>) -> Result<Self, Unreadable> {
        Self::take(bytes.into(), reading)
    }

    /// [`read`](Self::read) for bytes that may be given up, which saves a copy of them.
    ///
    /// # Errors
    /// As `read`.
    pub fn take(bytes: Cow<'_, [u8]>, reading: &Reading<'_>) -> Result<Self, Unreadable> {
        let format = reading.format;
        let text = decode(bytes, format)?;
        let read = match format {
            _ if is_too_large(&text) => Err(Diagnostic::syntax(0..0, "the file is too large")),
            #[cfg(feature = "po")]
            FileFormat::Po => Ok(super::po::read(&text, reading)),
            #[cfg(feature = "fluent")]
            FileFormat::Fluent => Ok(super::fluent::read(&text, reading.max_depth)),
            _ => tree(&text, format).and_then(|root| {
                root.map_or(Ok(Self::default()), |root| flatten::document(&root, &text, reading))
            }),
        };
        Self::finish(read, Arc::new(text), format)
    }
}

/// Whether offsets into the flat form of `text` might not fit in 32 bits.
pub(crate) fn is_too_large(text: &str) -> bool {
    u32::try_from(text.len() * 8).is_err()
}

/// The data of a file whose keys nest. `None` if it holds nothing at all.
pub(crate) fn tree(text: &str, format: FileFormat) -> Result<Option<Tree<'_>>, Diagnostic> {
    match format {
        FileFormat::Json | FileFormat::Arb => super::json::read(text),
        #[cfg(feature = "yaml")]
        FileFormat::Yaml => super::yaml::read(text),
        #[cfg(feature = "toml")]
        FileFormat::Toml => super::toml::read(text).map(Some),
        _ => {
            let feature = format!("{format:?}").to_lowercase();
            Err(Diagnostic::syntax(0..0, format!("this file needs the `{feature}` feature of server-sdk")))
        }
    }
}
