//! superjson's output: each date and big integer is annotated, where the client allows it, and nothing else is.

#![no_main]

use fuzz::server::{Service, TREE, Tree, superjson_path};
use libfuzzer_sys::arbitrary::{Result, Unstructured};
use serde_json::{Map, Value, json};

const DATE: &str = "2026-03-05T14:07:09Z";
const FORBIDDEN: [&str; 3] = ["__proto__", "constructor", "prototype"];

fn tree(source: &mut Unstructured, depth: u8) -> Result<Tree> {
    let count: u8 = source.int_in_range(0..=3)?;
    Ok(match source.int_in_range(0..=if depth < 6 { 6 } else { 4 })? {
        0 => Tree::Date(DATE.into()),
        1 => Tree::Big(source.arbitrary()?),
        2 => Tree::Small(source.arbitrary()?),
        3 => Tree::Text(DATE.into()),
        4 => Tree::Text(source.arbitrary()?),
        5 => Tree::List((0..count).map(|_| tree(source, depth + 1)).collect::<Result<_>>()?),
        _ => Tree::Map(
            (0..count).map(|_| Ok((key(source)?, tree(source, depth + 1)?))).collect::<Result<_>>()?,
        ),
    })
}

fn key(source: &mut Unstructured) -> Result<String> {
    let key = if source.ratio(1, 4)? { *source.choose(&FORBIDDEN)? } else { source.arbitrary()? };
    Ok(key.replace("serde_json", ""))
}

/// The JSON that must be sent. Its annotations go into `notes`.
fn expected(tree: &Tree, path: &[String], notes: &mut Map<String, Value>) -> Value {
    let below =
        |steps: &[&str]| Vec::from_iter(path.iter().cloned().chain(steps.iter().map(|&step| step.into())));
    let mut note = |variant: &str, kind: &str| {
        if !path.iter().any(|step| FORBIDDEN.contains(&step.as_str())) {
            notes.insert(superjson_path(&below(&[variant])), json!([kind]));
        }
    };
    match tree {
        Tree::Date(_) => {
            note("Date", "Date");
            json!(tree)
        }
        Tree::Big(number) => {
            note("Big", "bigint");
            json!({ "Big": number.to_string() })
        }
        Tree::Small(_) | Tree::Text(_) => json!(tree),
        Tree::List(items) => {
            let item = |(at, item): (usize, _)| expected(item, &below(&["List", &at.to_string()]), notes);
            json!({ "List": Value::from_iter(items.iter().enumerate().map(item)) })
        }
        Tree::Map(members) => {
            let member =
                |(key, member): (&String, _)| (key.clone(), expected(member, &below(&["Map", key]), notes));
            json!({ "Map": Map::from_iter(members.iter().map(member)) })
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(tree) = tree(&mut Unstructured::new(bytes), 0) else { return };
    let mut notes = Map::new();
    let mut wrapper = json!({ "json": expected(&tree, &[], &mut notes) });
    if !notes.is_empty() {
        wrapper["meta"] = json!({ "values": notes, "v": 1 });
    }
    *TREE.lock().unwrap() = tree;
    assert_eq!(Service::Superjson.get("/tree").body["result"]["data"], wrapper);
});
