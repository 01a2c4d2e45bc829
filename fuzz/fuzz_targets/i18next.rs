//! i18next's interpolation and nesting.

#![no_main]

use server_sdk_syntax::i18next;

libfuzzer_sys::fuzz_target!(|text: &str| {
    fuzz::check_spans(text, i18next::parse(text));
});
