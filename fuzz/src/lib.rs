//! What the fuzz targets assert beyond "no panic".

pub mod server;

use server_sdk_catalog::{Document, FileFormat, Lines, Locales, Reading};
use server_sdk_syntax::ast::Pattern;
use server_sdk_syntax::{SyntaxError, usage};

/// Every span of a parse lies within `text`, on the boundaries of characters.
pub fn check_spans(text: &str, parsed: Result<Pattern, SyntaxError>) {
    match parsed {
        Ok(pattern) => usage::walk(&pattern, &mut |node| assert!(text.get(node.span()).is_some())),
        Err(error) => assert!(text.get(error.span).is_some()),
    }
}

#[derive(Debug)]
struct NoAliases;

impl Locales for NoAliases {
    fn aliased(&self, _: &str) -> Option<String> {
        None
    }
}

/// A file reads or is refused, each entry lies within it, and each fault can be described.
pub fn check_file(bytes: &[u8], format: FileFormat) {
    let document = match Document::read(bytes, &Reading::alone(format, "de", &NoAliases)) {
        Ok(document) => document,
        Err(unreadable) => return drop(unreadable.describe("file")),
    };
    let lines = Lines::new(&document.text);
    for entry in &document.entries {
        assert!(document.text.get(entry.span.clone()).is_some());
        if let Err(diagnostic) = document.compile(entry, 32) {
            diagnostic.describe("file", &lines);
        }
    }
}
