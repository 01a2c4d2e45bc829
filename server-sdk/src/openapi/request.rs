//! An input's schema as the parameters and the body of a REST request. These are still the description's schemas.

use serde_json::{Map, Value, json};

use super::components::referred;
use crate::schema::Node;

/// A type can refer to itself through its variants.
const MAX_DEPTH: usize = 8;

/// One field of an input.
pub(super) struct InputField {
    pub(super) name: String,
    /// Without `null`, which a parameter says by being absent.
    pub(super) schema: Value,
    pub(super) description: Option<Value>,
    pub(super) is_required: bool,
    /// Whether it holds structs or lists, and so is sent as JSON.
    pub(super) is_nested: bool,
}

/// The fields of an input, and of each of its variants.
pub(super) fn fields(root: Node<'_>) -> Vec<InputField> {
    let mut by_name = Vec::<(&str, Vec<Node<'_>>)>::new();
    for (name, node) in root.members(None) {
        match by_name.iter_mut().find(|(known, _)| *known == name) {
            Some((_, nodes)) if nodes.iter().any(|known| known.written() == node.written()) => {}
            Some((_, nodes)) => nodes.push(node),
            None => by_name.push((name, vec![node])),
        }
    }
    let field = |(name, nodes): (&str, Vec<Node<'_>>)| {
        let mut schema = match &nodes[..] {
            [only] => without_null(only.written()),
            several => {
                json!({ "anyOf": Vec::from_iter(several.iter().map(|node| without_null(node.written()))) })
            }
        };
        InputField {
            name: name.to_owned(),
            description: schema.as_object_mut().and_then(|schema| schema.remove("description")),
            schema,
            is_required: root.conjuncts().any(|node| node.required().any(|own| own == name)),
            is_nested: nodes.iter().any(|node| node.is_nested()),
        }
    };
    by_name.into_iter().map(field).collect()
}

fn without_null(schema: &Value) -> Value {
    let Some(mut members) = schema.as_object().cloned() else { return schema.clone() };
    members.retain(|name, value| name != "default" || !value.is_null());
    for name in ["type", "enum", "anyOf"] {
        let Some(Value::Array(choices)) = members.get_mut(name) else { continue };
        choices.retain(|choice| {
            !(choice.is_null() || choice["type"] == "null" || name == "type" && choice == "null")
        });
        match (name, &choices.clone()[..]) {
            ("type", [only]) => _ = members.insert(name.into(), only.clone()),
            ("anyOf", [Value::Object(only)]) => {
                members.remove(name);
                members = only.clone().into_iter().chain(members).collect();
            }
            _ => {}
        }
    }
    members.into()
}

/// `input` without the fields that the path gives.
pub(super) fn body(input: &Value, types: &Map<String, Value>, params: &[String]) -> Value {
    if params.is_empty() { input.clone() } else { without(input, types, params, MAX_DEPTH) }
}

fn without(schema: &Value, types: &Map<String, Value>, params: &[String], depth: usize) -> Value {
    let Some(mut members) = schema.as_object().filter(|_| depth > 0).cloned() else { return schema.clone() };
    let inner = |schema: &Value| without(schema, types, params, depth - 1);
    for (name, value) in &mut members {
        match (&**name, value) {
            ("properties", Value::Object(fields)) => fields.retain(|name, _| !params.contains(name)),
            ("required", Value::Array(names)) => {
                names.retain(|name| params.iter().all(|param| name != param))
            }
            ("allOf" | "anyOf" | "oneOf", Value::Array(parts)) => {
                parts.iter_mut().for_each(|part| *part = inner(part))
            }
            _ => {}
        }
    }
    let Some(target) = members.get("$ref").and_then(referred).and_then(|name| types.get(&name)) else {
        return members.into();
    };
    members.remove("$ref");
    if members.is_empty() { inner(target) } else { json!({ "allOf": [members, inner(target)] }) }
}
