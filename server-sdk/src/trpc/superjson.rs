//! superjson: `{"json": …, "meta": {"values": {"path": ["Date"]}}}`.
//!
//! JSON does not say which strings are dates, so an output is annotated from its type's schema.

use std::collections::BTreeMap;

use bytes::Bytes;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::server::{Frame, extend};
use crate::error::{Refusal, RpcError};
use crate::input::{Node, check_depth, parse};
use crate::limits::Limits;

/// JSON that is opened only along the paths that change, so that every other digit stays as it was.
#[derive(Serialize)]
#[serde(untagged)]
enum Tree<'a> {
    Closed(&'a RawValue),
    Made(Box<RawValue>),
    Object(BTreeMap<String, Tree<'a>>),
    Array(Vec<Tree<'a>>),
}

impl<'a> Tree<'a> {
    fn open(&mut self) -> Option<&mut Self> {
        if let Self::Closed(raw) = *self {
            *self = match raw.get().as_bytes().first()? {
                b'[' => Self::Array(
                    parse::<Vec<_>>(raw.get().as_bytes()).ok()?.into_iter().map(Self::Closed).collect(),
                ),
                _ => {
                    let members = parse::<BTreeMap<String, _>>(raw.get().as_bytes()).ok()?;
                    Self::Object(members.into_iter().map(|(name, raw)| (name, Self::Closed(raw))).collect())
                }
            };
        }
        Some(self)
    }

    fn at(&mut self, path: &[String]) -> Option<&mut Self> {
        path.iter().try_fold(self, |tree, step| match tree.open()? {
            Self::Object(members) => members.get_mut(step),
            Self::Array(items) => items.get_mut(step.parse::<usize>().ok()?),
            Self::Closed(_) | Self::Made(_) => None,
        })
    }

    /// A scalar without its quotes.
    fn text(&self) -> Option<String> {
        let raw = match self {
            Self::Closed(raw) => raw.get(),
            Self::Made(raw) => raw.get(),
            _ => return None,
        };
        Some(serde_json::from_str(raw).unwrap_or_else(|_| raw.to_owned()))
    }

    /// Turns what the annotations describe into the JSON that serde expects of the matching Rust type.
    fn restore(&mut self, annotations: &Value) -> Option<()> {
        let Some(by_path) = annotations.as_object() else { return self.convert(annotations) };
        for (path, annotation) in by_path {
            let path = split_path(path);
            match (path.split_last(), annotation[0] == "undefined") {
                (Some((name, parent)), true) => {
                    if let Self::Object(members) = self.at(parent)?.open()? {
                        members.remove(name);
                    }
                }
                _ => self.at(&path)?.convert(annotation)?,
            }
        }
        Some(())
    }

    fn convert(&mut self, annotation: &Value) -> Option<()> {
        if annotation[1].is_object() {
            self.restore(&annotation[1])?;
        }
        match annotation[0].as_str() {
            Some("bigint") => {
                let is_integer =
                    |text: &String| text.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
                *self = Self::Made(RawValue::from_string(self.text().filter(is_integer)?).ok()?);
            }
            Some("map") => {
                let Self::Array(pairs) = self.open()? else { return None };
                let entry = |mut pair: Self| match pair.open()? {
                    Self::Array(pair) if pair.len() == 2 => Some((pair[0].text()?, pair.pop()?)),
                    _ => None,
                };
                *self = Self::Object(pairs.drain(..).map(entry).collect::<Option<_>>()?);
            }
            _ => {}
        }
        Some(())
    }
}

fn split_path(path: &str) -> Vec<String> {
    let (mut steps, mut step, mut characters) = (Vec::new(), String::new(), path.chars());
    while let Some(character) = characters.next() {
        match character {
            '\\' => step.extend(characters.next()),
            '.' => steps.push(std::mem::take(&mut step)),
            _ => step.push(character),
        }
    }
    steps.push(step);
    steps
}

/// The plain JSON of an input. `undefined` is no bytes.
pub(super) fn unwrap(wrapped: &Bytes, limits: &Limits) -> Result<Bytes, RpcError> {
    #[derive(Deserialize)]
    struct Wrapper<'a> {
        #[serde(borrow)]
        json: &'a RawValue,
        #[serde(default)]
        meta: Value,
    }

    check_depth(wrapped, limits.json_depth.saturating_add(1))
        .map_err(|_| Refusal::TOO_DEEP.with(limits.json_depth))?;
    let Wrapper { json, meta } = parse(wrapped)
        .map_err(|error| if error.is_data() { Refusal::SUPERJSON } else { Refusal::MALFORMED_JSON })?;
    match &meta["values"] {
        Value::Null => Ok(wrapped.slice_ref(json.get().as_bytes())),
        root if root[0] == "undefined" => Ok(Bytes::new()),
        annotations => {
            let mut tree = Tree::Closed(json);
            tree.restore(annotations).ok_or(Refusal::SUPERJSON)?;
            Ok(serde_json::to_vec(&tree).map_err(RpcError::internal)?.into())
        }
    }
}

/// Appends an output in its frame, with its dates and 64-bit integers annotated.
pub(super) fn wrap_output(out: &mut Vec<u8>, json: &[u8], schema: &Value, frame: &Frame<'_>) {
    let mut found = Vec::new();
    if let Ok(value) = serde_json::from_slice(json) {
        annotate(Node::root(schema), &value, &mut Vec::new(), &mut found);
    }
    let quoted =
        parse(json).ok().filter(|_| found.iter().any(|(_, kind)| *kind == "bigint")).and_then(|raw| {
            let mut tree = Tree::Closed(raw);
            for (path, _) in found.iter().filter(|(_, kind)| *kind == "bigint") {
                let number = tree.at(path)?;
                *number = Tree::Made(serde_json::value::to_raw_value(&number.text()?).ok()?);
            }
            serde_json::to_vec(&tree).ok()
        });
    extend(
        out,
        &[br#"{"json":"#, frame.before.as_bytes(), quoted.as_deref().unwrap_or(json), frame.after.as_bytes()],
    );

    let place = |path: &[String]| {
        let escaped = path.iter().map(|step| step.replace('\\', r"\\").replace('.', r"\."));
        Some(frame.place.to_owned())
            .filter(|place| !place.is_empty())
            .into_iter()
            .chain(escaped)
            .collect::<Vec<_>>()
            .join(".")
    };
    let values = match &found[..] {
        [] => return out.push(b'}'),
        [(path, kind)] if path.is_empty() && frame.place.is_empty() => json!([kind]),
        _ => found.iter().map(|(path, kind)| (place(path), json!([kind]))).collect(),
    };
    out.extend_from_slice(format!(r#","meta":{{"values":{values},"v":1}}}}"#).as_bytes());
}

fn annotate(
    schema: Node<'_>,
    value: &Value,
    path: &mut Vec<String>,
    found: &mut Vec<(Vec<String>, &'static str)>,
) {
    let nodes = schema.applicable(Some(value));
    let has_format =
        |formats: &[&str]| nodes.iter().any(|node| formats.iter().any(|format| node["format"] == *format));
    let mut inside = |step: String, schema: Option<Node<'_>>, value| {
        path.push(step);
        schema.into_iter().for_each(|schema| annotate(schema, value, path, found));
        path.pop();
    };
    match value {
        Value::Object(members) => {
            for (name, member) in members {
                let declared = nodes.iter().find(|node| node["properties"].get(name).is_some());
                inside(
                    name.clone(),
                    declared.into_iter().chain(&nodes).find_map(|node| node.member(name)),
                    member,
                );
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                inside(index.to_string(), nodes.iter().find_map(|node| node.item(index)), item);
            }
        }
        Value::String(_) if has_format(&["date-time"]) => found.push((path.clone(), "Date")),
        Value::Number(_) if has_format(&crate::input::BIG_INTEGERS) => found.push((path.clone(), "bigint")),
        _ => {}
    }
}
