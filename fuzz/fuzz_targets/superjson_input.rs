//! superjson's input: any bytes, and a value that is written as the client writes it and must arrive as itself.

#![no_main]

use fuzz::server::{Service, parsed, superjson_path};
use libfuzzer_sys::arbitrary::{Result, Unstructured};
use serde_json::{Map, Value, json};

/// A value as it is sent and as it must arrive. Its annotations go into `notes`.
fn value(
    source: &mut Unstructured,
    path: &[String],
    depth: u8,
    notes: &mut Map<String, Value>,
) -> Result<(Value, Value)> {
    let below = |path: &[String], step: &str| [path, &[step.to_owned()]].concat();
    let same = |value: Value| (value.clone(), value);
    Ok(match source.int_in_range(0..=if depth < 6 { 5 } else { 2 })? {
        0 => same(source.arbitrary::<Option<i32>>()?.into()),
        1 => same(source.arbitrary::<&str>()?.into()),
        2 => {
            let number: i64 = source.arbitrary()?;
            notes.insert(superjson_path(path), json!(["bigint"]));
            (number.to_string().into(), number.into())
        }
        3 => {
            let count = source.int_in_range(0..=3)?;
            let items =
                (0..count).map(|at: u8| value(source, &below(path, &at.to_string()), depth + 1, notes));
            let (sent, meant): (Vec<_>, Vec<_>) = items.collect::<Result<_>>()?;
            (sent.into(), meant.into())
        }
        4 => {
            let (mut sent, mut meant) = (Map::new(), Map::new());
            for key in keys(source)? {
                if source.ratio(1, 5)? {
                    notes.insert(superjson_path(&below(path, &key)), json!(["undefined"]));
                    sent.insert(key, Value::Null);
                } else {
                    let member = value(source, &below(path, &key), depth + 1, notes)?;
                    sent.insert(key.clone(), member.0);
                    meant.insert(key, member.1);
                }
            }
            (sent.into(), meant.into())
        }
        _ => {
            let (mut pairs, mut meant, mut inside) = (Vec::new(), Map::new(), Map::new());
            for (at, key) in keys(source)?.into_iter().enumerate() {
                let member = value(source, &[at.to_string(), "1".into()], depth + 1, &mut inside)?;
                pairs.push(json!([key, member.0]));
                meant.insert(key, member.1);
            }
            notes.insert(superjson_path(path), json!(["map", inside]));
            (pairs.into(), meant.into())
        }
    })
}

fn keys(source: &mut Unstructured) -> Result<std::collections::BTreeSet<String>> {
    let keys = (0..source.int_in_range(0..=3)?).map(|_: u8| source.arbitrary::<String>());
    keys.map(|key| Ok(key?.replace("serde_json", ""))).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let answer = Service::Superjson.post("/any", bytes);
    if let Some(wrapper) = parsed(bytes).filter(|wrapper| wrapper.get("meta").is_none()) {
        assert_eq!(answer.received.first(), wrapper.get("json"));
    }
    // Few random bytes are a whole wrapper, so they also stand for the annotations of a fixed value.
    let json = br#"{"json":{"a":[["k","1"],null],"b":null,"c.":"-0"},"meta":{"v":1,"#;
    for member in [&br#""values":"#[..], br#""referentialEqualities":"#] {
        Service::Superjson.post("/any", &[json, member, bytes, b"}}"].concat());
    }

    let mut notes = Map::new();
    let Ok((sent, meant)) = value(&mut Unstructured::new(bytes), &["0".into()], 0, &mut notes) else {
        return;
    };
    let wrapper = json!({ "json": [sent], "meta": { "values": notes, "v": 1 } });
    assert_eq!(
        Service::Superjson.post("/any", wrapper.to_string().as_bytes()).received,
        [json!([meant])],
        "{wrapper}"
    );
});
