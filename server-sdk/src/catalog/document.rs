//! A file as a flat list of entries, each with its place in the text.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use server_sdk_syntax::SyntaxError;
use server_sdk_syntax::ast::Pattern;
use server_sdk_syntax::gettext::{Flags, PluralForms};

use super::decode::decode;
use super::{Diagnostic, Fault, Lines, Syntax};
use crate::locale::Locale;

/// The container that messages are stored in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileFormat {
    /// JSON with comments, FormatJS's extracted form and ARB.
    Json,
    /// YAML.
    Yaml,
    /// Gettext's and Lingui's PO.
    Po,
    /// Project Fluent.
    Fluent,
}

impl FileFormat {
    /// The format that a file's extension stands for.
    pub fn of(path: &str) -> Option<Self> {
        match path.rsplit_once('.')?.1.to_ascii_lowercase().as_str() {
            "json" | "jsonc" | "arb" => Some(Self::Json),
            "yml" | "yaml" => Some(Self::Yaml),
            "po" => Some(Self::Po),
            "ftl" => Some(Self::Fluent),
            _ => None,
        }
    }

    /// Whether a file's name is the first segment of its keys.
    pub fn has_namespaces(self) -> bool {
        matches!(self, Self::Json | Self::Yaml)
    }
}

/// A file that has been read, before its messages are compiled.
#[derive(Debug, Default)]
pub struct Document {
    /// The decoded text.
    pub text: String,
    /// The messages, one for each key.
    pub entries: Vec<Entry>,
    /// The syntax that the file itself declares.
    pub declared: Option<Syntax>,
    /// What is wrong with its structure.
    pub diagnostics: Vec<Diagnostic>,
}

/// One message of a [`Document`].
#[derive(Debug)]
pub struct Entry {
    /// The key, without the file's namespace.
    pub key: String,
    /// The message as written, once the file format's own escapes are undone.
    pub text: String,
    /// Where it stands in the document's text.
    pub span: Range<usize>,
    /// What else the format says of it.
    pub content: Content,
}

/// What a file format says of an [`Entry`] beyond its text.
#[derive(Debug)]
pub enum Content {
    /// Nothing.
    Text,
    /// It is already parsed.
    Parsed(Box<Result<Pattern, SyntaxError>>),
    /// It comes from a PO file.
    Gettext(Box<Gettext>),
}

/// The parts of a PO entry.
#[derive(Debug)]
pub struct Gettext {
    /// `msgid`, and `msgid_plural` if there is one.
    pub originals: Vec<String>,
    /// Each `msgstr`. A fuzzy entry has none.
    pub forms: Vec<String>,
    /// Which placeholders it has.
    pub flags: Flags,
    /// The file's `Plural-Forms`.
    pub rule: Result<Arc<PluralForms>, SyntaxError>,
}

/// A file that gives no messages at all.
#[derive(Debug)]
pub struct Unreadable {
    /// As much of the text as could be decoded.
    pub text: String,
    /// Why.
    pub diagnostic: Diagnostic,
}

impl Unreadable {
    /// As `file:line:column: message`.
    pub fn describe(&self, file: &str) -> String {
        self.diagnostic.describe(file, &Lines::new(&self.text))
    }
}

impl Document {
    /// Reads the file of `locale`.
    #[cfg_attr(not(feature = "fluent"), expect(unused_variables))]
    pub fn read(
        bytes: &[u8],
        format: FileFormat,
        locale: &Locale,
        max_depth: usize,
    ) -> Result<Self, Unreadable> {
        let text = decode(bytes, format)?;
        let read = match format {
            _ if u32::try_from(text.len() * 8).is_err() => {
                Err(Diagnostic::syntax(0..0, "the file is too large"))
            }
            FileFormat::Json => super::json::read(&text, locale),
            #[cfg(feature = "yaml")]
            FileFormat::Yaml => super::yaml::read(&text, locale),
            #[cfg(feature = "po")]
            FileFormat::Po => super::po::read(&text),
            #[cfg(feature = "fluent")]
            FileFormat::Fluent => Ok(super::fluent::read(&text, max_depth)),
            #[allow(unreachable_patterns)]
            _ => {
                let feature = format!("{format:?}").to_lowercase();
                Err(Diagnostic::syntax(
                    0..0,
                    format!("this file needs the `{feature}` feature of server-sdk"),
                ))
            }
        };
        match read {
            Ok(mut document) if document.entries.is_empty() && !document.diagnostics.is_empty() => {
                Err(Unreadable { text, diagnostic: document.diagnostics.swap_remove(0) })
            }
            Ok(document) => Ok(Self { text, ..document }.without_duplicates(format)),
            Err(diagnostic) => Err(Unreadable { text, diagnostic }),
        }
    }

    /// Whether there are no messages, or only the `{"fallback": true}` of a CDN that has none.
    pub fn is_empty(&self) -> bool {
        match &self.entries[..] {
            [only] => only.key == "fallback" && self.text.get(only.span.clone()) == Some("true"),
            entries => entries.is_empty(),
        }
    }

    /// Keeps the definition that the format's own runtime would: the last in JSON and YAML, else the first.
    fn without_duplicates(mut self, format: FileFormat) -> Self {
        let (mut kept, mut dropped) =
            (HashMap::with_capacity(self.entries.len()), vec![false; self.entries.len()]);
        let mut lines = None;
        for (index, entry) in self.entries.iter().enumerate() {
            let Some(earlier) = kept.insert(entry.key.as_str(), index) else { continue };
            let (loser, winner, which) = if format.has_namespaces() {
                (earlier, index, "this one")
            } else {
                (index, earlier, "that one")
            };
            dropped[loser] = true;
            kept.insert(&entry.key, winner);
            let lines = lines.get_or_insert_with(|| Lines::new(&self.text));
            let (line, _) = lines.position(self.entries[earlier].span.start);
            let message = format!("duplicate key, also defined on line {line}; {which} is used; remove one");
            self.diagnostics
                .push(Diagnostic::new(Fault::Duplicate, entry.span.clone(), message).of(&entry.key));
        }
        let mut dropped = dropped.into_iter();
        self.entries.retain(|_| dropped.next() == Some(false));
        self
    }
}
