//! What each named type is called. A Rust type can read and write different JSON, so it may become two.

use std::collections::{BTreeMap, HashSet};

use serde_json::{Map, Value};

/// The names that the generated file, or TypeScript itself, already uses.
const TAKEN: [&str; 24] = [
    "AppRouter",
    "AppError",
    "SdkError",
    "ErrorCode",
    "ErrorShape",
    "InputIssue",
    "Array",
    "Record",
    "Date",
    "Blob",
    "File",
    "FormData",
    "Uint8Array",
    "AsyncIterable",
    "string",
    "number",
    "boolean",
    "object",
    "unknown",
    "never",
    "any",
    "null",
    "void",
    "bigint",
];

pub(super) type Definitions = Map<String, Value>;

/// From a key of `$defs` to a TypeScript name.
pub(super) type Names = BTreeMap<String, String>;

/// The names of the output types and of the input types. An input shares the name of an output that is the same.
pub(super) fn assign(outputs: &Definitions, inputs: &Definitions, is_transformed: bool) -> (Names, Names) {
    let mut same: HashSet<&String> =
        inputs.iter().filter(|&(key, schema)| outputs.get(key) == Some(schema)).map(|(key, _)| key).collect();
    // With a transformer a big integer is read from a `number` too, and types that hold a differing one differ.
    let differs = |schema: &Value, same: &HashSet<&String>| {
        any(schema, &|name, value| match (name, value.as_str()) {
            ("$ref", Some(reference)) => !same.contains(&key_of(reference)),
            ("format", Some(format)) => is_transformed && crate::schema::BIG_INTEGERS.contains(&format),
            _ => false,
        })
    };
    while let Some(key) = same.iter().copied().find(|key| differs(&inputs[*key], &same)) {
        same.remove(key);
    }

    let mut taken: HashSet<String> = TAKEN.map(String::from).into();
    let mut claim = |key: &str, suffix: &str| {
        let word: String =
            key.chars().map(|letter| if letter.is_alphanumeric() { letter } else { '_' }).collect();
        let word =
            if word.starts_with(char::is_alphabetic) { word + suffix } else { format!("_{word}{suffix}") };
        let numbered = (2..).map(|number| format!("{word}{number}"));
        [word.clone()]
            .into_iter()
            .chain(numbered)
            .find(|name| taken.insert(name.clone()))
            .unwrap_or(word.clone())
    };
    let output_names: Names = sorted(outputs).map(|(key, _)| (key.clone(), claim(key, ""))).collect();
    let input_names = sorted(inputs).map(|(key, _)| match output_names.get(key) {
        Some(name) if same.contains(key) => (key.clone(), name.clone()),
        shared => (key.clone(), claim(key, if shared.is_some() { "Input" } else { "" })),
    });
    let input_names = input_names.collect();
    (output_names, input_names)
}

/// By key, whether or not another crate has made serde_json keep the order of insertion.
pub(super) fn sorted(members: &Map<String, Value>) -> impl Iterator<Item = (&String, &Value)> {
    members.iter().collect::<BTreeMap<_, _>>().into_iter()
}

/// The key of `$defs` that a reference points at.
pub(super) fn key_of(reference: &str) -> String {
    let last = reference.rsplit('/').next().unwrap_or_default();
    percent_encoding::percent_decode_str(last).decode_utf8_lossy().replace("~1", "/").replace("~0", "~")
}

fn any(schema: &Value, test: &dyn Fn(&str, &Value) -> bool) -> bool {
    match schema {
        Value::Object(members) => members.iter().any(|(name, value)| test(name, value) || any(value, test)),
        Value::Array(items) => items.iter().any(|item| any(item, test)),
        _ => false,
    }
}
