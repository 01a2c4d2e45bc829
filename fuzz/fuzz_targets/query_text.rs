//! A query string, over REST and tRPC. A handler gets what `form_urlencoded` reads, or nothing.

#![no_main]

use std::collections::BTreeMap;

use fuzz::server::{Service, parsed};
use serde_json::json;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let escape = |&byte: &u8| match byte {
        b'"' | b'#' | b'<' | b'>' | ..=b' ' | 0x7f.. => format!("%{byte:02X}"),
        _ => char::from(byte).into(),
    };
    let query: String = bytes.iter().take(4096).map(escape).collect();
    let lists = Service::Rest.get(&format!("/lists?{query}"));
    let trpc = Service::Trpc.get(&format!("/any?{query}"));
    Service::Rest.get(&format!("/typed?{query}"));

    let mut pairs = BTreeMap::<String, Vec<String>>::new();
    for (name, value) in form_urlencoded::parse(query.as_bytes()).into_owned() {
        pairs.entry(name).or_default().push(value);
    }
    // `form_urlencoded` replaces what is not UTF-8, and the server refuses it.
    if percent_encoding::percent_decode_str(&query).decode_utf8().is_err() {
        return assert_eq!(lists.status, 400);
    }
    if !pairs.is_empty() {
        assert_eq!(lists.received, [json!(pairs)]);
    }
    if pairs.contains_key("batch") || pairs.contains_key("connectionParams") {
        return;
    }
    if pairs.keys().any(|name| name.starts_with("input[") || name.starts_with("input.")) {
        assert_eq!(trpc.status, 400);
    } else if let Some(input) = pairs.get("input").and_then(|inputs| parsed(inputs[0].as_bytes())) {
        assert_eq!(trpc.received, [input]);
    }
});
