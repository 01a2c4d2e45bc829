//! Fluent: the cutting into entries, the depth check and the lowering around `fluent-syntax`.

#![no_main]

use server_sdk_syntax::{DEFAULT_DEPTH, fluent};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for definition in fluent::parse(text, DEFAULT_DEPTH) {
        assert!(text.get(definition.span).is_some());
    }
});
