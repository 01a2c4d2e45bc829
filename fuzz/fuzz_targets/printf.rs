//! Gettext's placeholders.

#![no_main]

use server_sdk_syntax::gettext::{self, Flags};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for bits in 0..8 {
        let flags = Flags { printf: bits & 1 > 0, braces: bits & 2 > 0, counted: bits & 4 > 0 };
        fuzz::check_spans(text, gettext::parse(text, flags));
    }
});
