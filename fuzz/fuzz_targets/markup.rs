//! Tags in formatted text.

#![no_main]

use server_sdk_syntax::markup;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let opaque = text.floor_char_boundary(text.len() / 3)..text.floor_char_boundary(text.len() / 2);
    assert_eq!(markup::tokens(text, &[opaque]).iter().map(|token| token.text).collect::<String>(), text);
});
