//! ICU MessageFormat.

#![no_main]

use server_sdk_syntax::{DEFAULT_DEPTH, icu};

libfuzzer_sys::fuzz_target!(|text: &str| {
    fuzz::check_spans(text, icu::parse(text, DEFAULT_DEPTH));
    fuzz::check_spans(text, icu::parse_lingui(text, DEFAULT_DEPTH));
});
