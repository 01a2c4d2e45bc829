//! JSON input. What decodes is read once, straight into the handler's type; only a failure is looked into.

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use serde_json::{Deserializer, Value};
use serde_path_to_error::Segment;

use super::{Form, Node, Raw, broken_rule, diagnose};
use crate::error::{PathSegment, Refusal, RpcError};
use crate::format::Args;
use crate::limits::Limits;

/// Members that the client adds by itself: for a subscription that resumes, and for TanStack's infinite queries.
const CLIENT_EXTRAS: [&str; 2] = ["lastEventId", "direction"];

pub(super) fn decode<T: DeserializeOwned + JsonSchema>(raw: &Raw, limits: &Limits) -> Result<T, RpcError> {
    let Raw::Json(json) = raw else { return Err(Form::json::<T>().mismatch()) };
    check_depth(json, limits.json_depth)?;
    parse(if json.is_empty() { b"null" } else { json }).or_else(|_| look_into(json, limits))
}

#[cold]
fn look_into<T: DeserializeOwned + JsonSchema>(json: &[u8], limits: &Limits) -> Result<T, RpcError> {
    let schema = schema_of::<T>();
    let root = Node::root(&schema);
    let json = as_meant(json, root)?;
    let value: Value = parse(&json).map_err(|_| Refusal::MALFORMED_JSON)?;
    let takes_none = root.allows_only_null() || value.as_object().is_some_and(|members| members.is_empty());
    let mut deserializer = Deserializer::from_slice(&json);
    deserializer.disable_recursion_limit();
    let error = match serde_path_to_error::deserialize(&mut deserializer) {
        Ok(input) => return Ok(input),
        Err(error) => error,
    };
    if takes_none && let Ok(input) = parse(b"null") {
        return Ok(input);
    }
    let mut issues = diagnose::issues(root, &value, limits.issues);
    if issues.is_empty() {
        // A type's own `Deserialize` has refused. Its text is English and may quote the value.
        let path = error.path().iter().filter_map(|segment| match segment {
            Segment::Seq { index } => Some(PathSegment::Index(*index)),
            Segment::Map { key: name } | Segment::Enum { variant: name } => Some(name.as_str().into()),
            Segment::Unknown => None,
        });
        issues.push(broken_rule(&path.collect::<Vec<_>>(), "invalid", Args::new()));
    }
    Err(Refusal::invalid_input(issues))
}

/// The input without what the client added unasked. No input at all is an object with no members.
fn as_meant(json: &[u8], schema: Node<'_>) -> Result<Vec<u8>, RpcError> {
    if json.is_empty() {
        return Ok(if schema.members(None).is_empty() { b"null".to_vec() } else { b"{}".to_vec() });
    }
    let Ok(mut members) = parse::<std::collections::BTreeMap<String, &RawValue>>(json) else {
        return Ok(json.to_vec());
    };
    let (declared, count) = (schema.members(None), members.len());
    members.retain(|name, _| {
        !CLIENT_EXTRAS.contains(&name.as_str()) || declared.iter().any(|(known, _)| known == name)
    });
    if members.len() == count {
        Ok(json.to_vec())
    } else {
        serde_json::to_vec(&members).map_err(RpcError::internal)
    }
}

pub(super) fn schema_of<T: JsonSchema>() -> Value {
    SchemaSettings::draft2020_12().for_deserialize().into_generator().into_root_schema_for::<T>().to_value()
}

/// Parses JSON whose depth is already [checked](check_depth), or that is kept raw below a fixed depth.
pub(crate) fn parse<'j, T: Deserialize<'j>>(json: &'j [u8]) -> serde_json::Result<T> {
    let mut deserializer = Deserializer::from_slice(json);
    deserializer.disable_recursion_limit();
    let value = T::deserialize(&mut deserializer)?;
    deserializer.end().map(|()| value)
}

pub(crate) fn check_depth(json: &[u8], limit: usize) -> Result<(), RpcError> {
    if json.len() <= limit {
        return Ok(());
    }
    let (mut depth, mut in_string, mut bytes) = (0_usize, false, json.iter());
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' if in_string => _ = bytes.next(),
            b'[' | b'{' if !in_string && depth == limit => return Err(Refusal::TOO_DEEP.with(limit)),
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}
