//! PO files, from their bytes to compiled messages.

#![no_main]

use server_sdk::__private::tooling::{Document, FileFormat, Lines};
use server_sdk::source::Syntax;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Document::read(bytes, FileFormat::Po, &"de".parse().expect("a tag"), 32) {
        Err(unreadable) => _ = unreadable.describe("de.po"),
        Ok(document) => {
            let syntax = document.evident_syntax().unwrap_or(Syntax::Gettext);
            for entry in &document.entries {
                assert!(document.text.get(entry.span.clone()).is_some());
                if let Err(diagnostic) = document.compile(entry, syntax, 32) {
                    diagnostic.describe("de.po", &Lines::new(&document.text));
                }
            }
        }
    }
});
