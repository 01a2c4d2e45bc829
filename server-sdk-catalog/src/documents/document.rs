//! A file as a flat list of entries, each with its place in the text.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use crate::dialects::evidence::Evidence;
use crate::{Conventions, Diagnostic, DiagnosticKind, Dialect, Entry, FileFormat, Lines, Locales, Role};

/// What is known of a file before it is read.
#[derive(Clone, Copy, Debug)]
pub struct Reading<'r> {
    /// Its format.
    pub format: FileFormat,
    /// The canonical tag of the locale whose messages are wanted.
    pub locale: &'r str,
    /// The dialect, if the app names one.
    pub dialect: Option<Dialect>,
    /// What the rest of its source shows.
    pub conventions: &'r Conventions,
    /// How names are read as locales.
    pub locales: &'r dyn Locales,
    /// Whether a PO file is read only for its `msgid`s, which are the text of a default locale that has no file.
    pub is_source_text: bool,
    /// How deep a message may nest.
    pub max_depth: usize,
}

impl<'r> Reading<'r> {
    /// For a file that stands by itself.
    pub fn alone(format: FileFormat, locale: &'r str, locales: &'r dyn Locales) -> Self {
        static NONE: LazyLock<Conventions> = LazyLock::new(Conventions::default);
        let max_depth = server_sdk_syntax::DEFAULT_DEPTH;
        Self { format, locale, dialect: None, conventions: &NONE, locales, is_source_text: false, max_depth }
    }
}

/// A file that has been read, before its messages are compiled.
#[derive(Debug, Default)]
pub struct Document {
    /// The decoded text, which the documents of a file's locales share.
    pub text: Arc<String>,
    /// The messages, one for each key.
    pub entries: Vec<Entry>,
    /// The dialect of its messages.
    pub dialect: Dialect,
    /// Whether the file or the app names that dialect.
    pub is_declared: bool,
    /// What the file shows by itself.
    pub(crate) evidence: Evidence,
    /// What is wrong with its structure.
    pub diagnostics: Vec<Diagnostic>,
}

/// A file that gives no messages at all.
#[derive(Debug)]
pub struct Unreadable {
    /// As much of the text as could be decoded.
    pub text: Arc<String>,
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
    /// What follows the reading of `text`, in any format.
    pub(crate) fn finish(
        read: Result<Self, Diagnostic>,
        text: Arc<String>,
        format: FileFormat,
    ) -> Result<Self, Unreadable> {
        match read {
            Ok(mut document) if document.entries.is_empty() && !document.diagnostics.is_empty() => {
                Err(Unreadable { text, diagnostic: document.diagnostics.swap_remove(0) })
            }
            Ok(document) => {
                let mut document = Self { text, ..document }.without_duplicates(format);
                if document.dialect == Dialect::I18next {
                    document.diagnostics.extend(document.numbered_plurals());
                }
                Ok(document)
            }
            Err(diagnostic) => Err(Unreadable { text, diagnostic }),
        }
    }

    /// What this file shows of how its source is written, if it is one of the default locale's.
    pub fn conventions(&self) -> Conventions {
        Conventions::of([&self.evidence].into_iter(), None)
    }

    /// Whether there are no messages, or only the `{"fallback": true}` of a CDN that has none.
    pub fn is_empty(&self) -> bool {
        match &self.entries[..] {
            [only] => only.key == "fallback" && self.text.get(only.span.clone()) == Some("true"),
            entries => entries.is_empty(),
        }
    }

    /// Whether every key starts with the group `prefix`, as those that `extract` writes for a library do.
    pub fn is_under(&self, prefix: &str) -> bool {
        self.entries
            .iter()
            .all(|entry| entry.key.strip_prefix(prefix).is_some_and(|rest| rest.starts_with('.')))
    }

    /// Keeps the definition that the format's own runtime would: the last where keys nest, else the first.
    fn without_duplicates(mut self, format: FileFormat) -> Self {
        let (mut kept, mut dropped) =
            (HashMap::with_capacity(self.entries.len()), vec![false; self.entries.len()]);
        let mut lines = None;
        for (index, entry) in self.entries.iter().enumerate() {
            let Some(earlier) = kept.insert(entry.key.as_str(), index) else { continue };
            // What is only implied yields to what is written, and is no mistake.
            let is_implied = |entry: &Entry| matches!(entry.role, Role::Implied | Role::SourceText);
            if is_implied(entry) || is_implied(&self.entries[earlier]) {
                let (loser, winner) = if is_implied(entry) { (index, earlier) } else { (earlier, index) };
                dropped[loser] = true;
                kept.insert(&entry.key, winner);
                continue;
            }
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
                .push(Diagnostic::new(DiagnosticKind::Duplicate, entry.span.clone(), message).of(&entry.key));
        }
        let mut dropped = dropped.into_iter();
        self.entries.retain(|_| dropped.next() == Some(false));
        self
    }
}
