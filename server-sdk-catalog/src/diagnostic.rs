//! What is wrong in a file, and where.

use std::ops::Range;

/// One thing that is wrong in a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    /// The sort of thing.
    pub kind: DiagnosticKind,
    /// The bytes of the decoded text.
    pub span: Range<usize>,
    /// The key, where it concerns one message.
    pub key: Option<String>,
    /// The cause and, where there is one, the cure.
    pub message: String,
}

/// The sorts of [`Diagnostic`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DiagnosticKind {
    /// The file or the message does not parse.
    Syntax,
    /// The message is valid, but asks for something that is not supported.
    Unsupported,
    /// The file is in a format or a dialect that is not read, so its messages are missing or would be wrong.
    Foreign,
    /// The file looks like a catalog, but nothing says whose.
    Ignored,
    /// A folder or a file cannot be opened, so the catalogs that it may hold are not known.
    Unopened,
    /// The key is defined twice.
    Duplicate,
    /// The message has no text.
    Empty,
}

impl Diagnostic {
    pub(crate) fn new(kind: DiagnosticKind, span: Range<usize>, message: impl Into<String>) -> Self {
        Self { kind, span, key: None, message: message.into() }
    }

    pub(crate) fn syntax(span: Range<usize>, message: impl Into<String>) -> Self {
        Self::new(DiagnosticKind::Syntax, span, message)
    }

    pub(crate) fn of(self, key: &str) -> Self {
        Self { key: Some(key.to_owned()), ..self }
    }

    /// As `file:line:column: "key": message`.
    pub fn describe(&self, file: &str, lines: &Lines<'_>) -> String {
        let (line, column) = lines.position(self.span.start);
        let key = self.key.as_ref().map(|key| format!("{key:?}: ")).unwrap_or_default();
        format!("{file}:{line}:{column}: {key}{}", self.message)
    }
}

/// Finds lines and columns without reading the text from its start each time.
#[derive(Debug)]
pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    /// Indexes a text.
    pub fn new(text: &'a str) -> Self {
        Self { text, starts: [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect() }
    }

    /// The line and the column of a byte, both from 1. In a very long line the column counts bytes.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.starts.partition_point(|&start| start <= offset);
        let before = self.starts[line - 1]..offset;
        let characters = self.text.get(before.clone()).filter(|text| text.len() <= 4096);
        (line, characters.map_or(before.len(), |text| text.chars().count()) + 1)
    }
}
