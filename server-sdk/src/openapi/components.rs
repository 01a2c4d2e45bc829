//! The named schemas of a document. A type that is read and written alike has one, and any other two.

use std::collections::{BTreeMap, BTreeSet};

use percent_encoding::percent_decode_str;
use schemars::Schema;
use schemars::transform::{RecursiveTransform, ReplaceBoolSchemas, Transform};
use serde_json::{Map, Value, json};

use crate::rpc::Description;

const PREFIX: &str = "#/components/schemas/";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Flow {
    Input,
    Output,
}

pub(super) struct Components {
    schemas: BTreeMap<String, Value>,
    /// The name of each type here, by its name in the description.
    renamed: BTreeMap<(Flow, String), String>,
    names: UniqueNames,
}

/// Names that must differ from one another.
pub(super) struct UniqueNames(pub(super) BTreeSet<String>);

impl UniqueNames {
    /// `wanted` in the letters that OpenAPI allows, with a number after it if it is taken.
    pub(super) fn take(&mut self, wanted: &str) -> String {
        let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || "._-".contains(letter);
        let stem = wanted.replace(|letter| !is_allowed(letter), "_");
        let numbered = (2_usize..).map(|number| format!("{stem}{number}"));
        [stem.clone()]
            .into_iter()
            .chain(numbered)
            .find(|name| self.0.insert(name.clone()))
            .unwrap_or_default()
    }
}

impl Components {
    /// No name is one that the app's `own` document has.
    pub(super) fn new(described: &Description<'_>, own: &Value) -> Self {
        let taken = own["components"]["schemas"].as_object().into_iter().flat_map(Map::keys).cloned();
        let mut all =
            Self { schemas: BTreeMap::new(), renamed: BTreeMap::new(), names: UniqueNames(taken.collect()) };
        let (inputs, outputs) = (&described.input_types, &described.output_types);
        let split = differing(inputs, outputs);
        let sides = [(Flow::Input, inputs, "Input"), (Flow::Output, outputs, "Output")];
        for (direction, types, suffix) in sides {
            for name in types.keys() {
                let shared = all.renamed.get(&(Flow::Input, name.clone())).cloned();
                let own = match split.contains(name) {
                    true => all.names.take(&format!("{name}{suffix}")),
                    false => shared.unwrap_or_else(|| all.names.take(name)),
                };
                all.renamed.insert((direction, name.clone()), own);
            }
        }
        for (direction, types, _) in sides {
            for (name, schema) in types {
                all.schemas
                    .insert(all.renamed[&(direction, name.clone())].clone(), all.convert(schema, direction));
            }
        }
        all
    }

    /// A schema of the description as it stands in the document.
    pub(super) fn convert(&self, schema: &Value, direction: Flow) -> Value {
        let mut schema = Schema::try_from(schema.clone()).unwrap_or_default();
        // Some generators reject the schema `true`.
        let mut no_flags = ReplaceBoolSchemas::default();
        no_flags.skip_additional_properties = true;
        no_flags.transform(&mut schema);
        let convert = |schema: &mut Schema| {
            let name =
                schema.get("$ref").and_then(referred).and_then(|name| self.renamed.get(&(direction, name)));
            if let Some(name) = name {
                schema.insert("$ref".into(), format!("{PREFIX}{name}").into());
            }
            bound_integers(schema);
        };
        RecursiveTransform(convert).transform(&mut schema);
        schema.to_value()
    }

    /// A reference to `schema`, under a name like `wanted`.
    pub(super) fn add(&mut self, wanted: &str, schema: Value) -> Value {
        let name = self.names.take(wanted);
        let reference = json!({ "$ref": format!("{PREFIX}{name}") });
        self.schemas.insert(name, schema);
        reference
    }

    /// Those that `paths` can reach. An input that has become parameters needs none of its own.
    pub(super) fn used_by(mut self, paths: &Value) -> BTreeMap<String, Value> {
        let (mut used, mut pending) = (BTreeMap::new(), references(paths));
        while let Some(reference) = pending.pop() {
            let name = reference.as_str().and_then(|target| target.strip_prefix(PREFIX));
            if let Some((name, schema)) = name.and_then(|name| self.schemas.remove_entry(name)) {
                pending.extend(references(&schema));
                used.insert(name, schema);
            }
        }
        used
    }
}

/// The types that are on both sides and differ, or that refer to one that does.
fn differing<'d>(inputs: &'d Map<String, Value>, outputs: &Map<String, Value>) -> BTreeSet<&'d String> {
    let mut split = BTreeSet::new();
    loop {
        let differs = |(name, schema): &(&String, &Value)| {
            let refers_to_split =
                || references(schema).iter().filter_map(referred).any(|inner| split.contains(&inner));
            !split.contains(name)
                && outputs.get(*name).is_some_and(|other| other != *schema || refers_to_split())
        };
        let more: Vec<&String> = inputs.iter().filter(differs).map(|(name, _)| name).collect();
        if more.is_empty() {
            return split;
        }
        split.extend(more);
    }
}

/// The name in a `$ref` of the description.
pub(super) fn referred(reference: &Value) -> Option<String> {
    let name = percent_decode_str(reference.as_str()?.strip_prefix("#/$defs/")?).decode_utf8_lossy();
    Some(name.replace("~1", "/").replace("~0", "~"))
}

fn references(value: &Value) -> Vec<Value> {
    match value {
        Value::Object(members) => {
            let own = members.get("$ref").filter(|target| target.is_string()).cloned();
            own.into_iter().chain(members.values().flat_map(references)).collect()
        }
        Value::Array(items) => items.iter().flat_map(references).collect(),
        _ => Vec::new(),
    }
}

/// schemars leaves the range of a wide integer to its `format`, which a validator ignores and a generator may not know.
fn bound_integers(schema: &mut Schema) {
    let (format, bounds): (&str, &[(&str, i64)]) = match schema.get("format").and_then(Value::as_str) {
        Some("int8" | "uint8" | "int16" | "uint16") => ("int32", &[]),
        Some("int32") => ("int32", &[("minimum", i32::MIN as i64), ("maximum", i32::MAX as i64)]),
        Some("uint32") => ("int64", &[("maximum", u32::MAX as i64)]),
        Some("int") => ("int64", &[]),
        Some("uint") => ("uint64", &[]),
        _ => return,
    };
    schema.insert("format".into(), format.into());
    for (name, bound) in bounds {
        schema.ensure_object().entry(*name).or_insert((*bound).into());
    }
}
