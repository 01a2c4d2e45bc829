//! A JSON body, alone, as a batch and merged with a path. A handler gets what serde_json reads, or nothing.

#![no_main]

use fuzz::server::{Service, parsed};
use serde::de::IgnoredAny;
use serde_json::Value;

libfuzzer_sys::fuzz_target!(|json: &[u8]| {
    let alone = Service::Trpc.post("/any", json);
    let batch = Service::Trpc.post("/any,any?batch=1", json);
    let merged = Service::Rest.post("/any/x", json);
    let typed = Service::Trpc.post("/typed", json);

    let is_json = str::from_utf8(json).is_ok() && serde_json::from_slice::<IgnoredAny>(json).is_ok();
    if !is_json && !json.is_empty() {
        assert_eq!([alone.status, batch.status, merged.status, typed.status], [400; 4]);
    }
    let Some(value) = parsed(json) else { return };
    assert_eq!(alone.received, std::slice::from_ref(&value));
    let in_batch = Service::Trpc.post("/any?batch=1", &[br#"{"1":[],"0":"#, json, br#","2":{}}"#].concat());
    assert_eq!(in_batch.received, alone.received);
    assert!(typed.status == 200 || typed.body["error"]["data"]["issues"][0].is_object(), "{typed:?}");

    let Value::Object(mut members) = value else { return assert_eq!(batch.status, 400) };
    assert_eq!(batch.received, ["0", "1"].map(|call| members.get(call).cloned().unwrap_or_default()));
    members.insert("id".into(), "x".into());
    assert_eq!(merged.received, [Value::Object(members)]);
});
