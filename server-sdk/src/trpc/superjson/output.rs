//! An output gets superjson's wrapper. JSON does not say which strings are dates, so its type's schema does.

use std::borrow::Cow;

use super::path::write_step;
use crate::json::{Json, JsonIndex, JsonType, Patch};
use crate::schema::{BIG_INTEGERS, Node, Schema};
use crate::trpc::surround::{Surround, extend};

/// The largest integer that a JavaScript number holds exactly.
const MAX_SAFE_INTEGER: f64 = 9_007_199_254_740_991.0;

/// The client throws at an annotation whose path has one of these, to guard against prototype pollution.
const FORBIDDEN_KEYS: [&str; 3] = ["__proto__", "constructor", "prototype"];

/// Appends an output in its surround, with its dates and 64-bit integers annotated.
pub(in crate::trpc) fn wrap_output(out: &mut Vec<u8>, json: &[u8], schema: &Schema, surround: &Surround<'_>) {
    let text = schema.root().has_rich_values().then(|| str::from_utf8(json).ok()).flatten();
    let index = text.and_then(JsonIndex::of_well_formed);
    let mut found = Annotations {
        place: surround.place,
        path: Vec::new(),
        values: Vec::new(),
        big_integers: Patch::default(),
    };
    extend(out, &[br#"{"json":"#, surround.before.as_bytes()]);
    match &index {
        Some(index) => {
            found.visit(schema.root(), index.root());
            out.reserve(json.len() + json.len() / 16 + found.values.len() + 64);
            found.big_integers.write(index.root(), out);
        }
        None => out.extend_from_slice(json),
    }
    out.extend_from_slice(surround.after.as_bytes());
    match &found.values[..] {
        [] => {}
        [b',', members @ ..] => extend(out, &[br#","meta":{"values":{"#, members, br#"},"v":1}"#]),
        of_root => extend(out, &[br#","meta":{"values":"#, of_root, br#","v":1}"#]),
    }
    out.push(b'}');
}

enum Step<'j> {
    Name(Cow<'j, str>),
    Index(usize),
}

struct Annotations<'a> {
    /// The path of the output within what the wrapper holds.
    place: &'a str,
    /// From the output to the value that is being visited.
    path: Vec<Step<'a>>,
    /// The root's annotation, or each path and its annotation after a comma.
    values: Vec<u8>,
    big_integers: Patch<'static>,
}

impl<'a> Annotations<'a> {
    fn visit(&mut self, schema: Node<'_>, value: Json<'a>) {
        match value.json_type() {
            JsonType::Object | JsonType::Array => match schema.sole() {
                Some(sole) => self.children(&[sole], value),
                None => self.children(&schema.applicable(Some(value)), value),
            },
            JsonType::String if is_date(schema, value) => self.note("Date"),
            JsonType::Number if is_big_integer(schema, value) => {
                self.big_integers.quote(value);
                self.note("bigint");
            }
            _ => {}
        }
    }

    fn children(&mut self, schemas: &[Node<'_>], parent: Json<'a>) {
        for (name, member) in parent.members() {
            let name = name.as_str().unwrap_or_default();
            let schema = if let [sole] = schemas {
                sole.rich_member(&name)
            } else {
                Node::member_of_any(schemas, &name)
            };
            self.enter(schema, Step::Name(name), member);
        }
        for (index, item) in parent.items().enumerate() {
            self.enter(schemas.iter().find_map(|node| node.item(index)), Step::Index(index), item);
        }
    }

    #[inline]
    fn enter(&mut self, schema: Option<Node<'_>>, step: Step<'a>, value: Json<'a>) {
        if let Some(schema) = schema.filter(|schema| schema.has_rich_values()) {
            self.path.push(step);
            self.visit(schema, value);
            self.path.pop();
        }
    }

    /// A value under a forbidden key gets no annotation. It stays the text that stands for it, which loses no digit.
    fn note(&mut self, kind: &str) {
        if self.path.iter().any(|step| matches!(step, Step::Name(name) if FORBIDDEN_KEYS.contains(&&**name)))
        {
            return;
        }
        let out = &mut self.values;
        if !self.place.is_empty() || !self.path.is_empty() {
            extend(out, &[b",\"", self.place.as_bytes()]);
            for (depth, step) in self.path.iter().enumerate() {
                out.extend((depth > 0 || !self.place.is_empty()).then_some(b'.'));
                match step {
                    Step::Name(name) => write_step(out, name),
                    Step::Index(index) => {
                        out.extend_from_slice(itoa::Buffer::new().format(*index).as_bytes())
                    }
                }
            }
            out.extend_from_slice(b"\":");
        }
        extend(out, &[b"[\"", kind.as_bytes(), b"\"]"]);
    }
}

/// Where a type allows a date or other text, only the text itself can tell.
fn is_date(schema: Node<'_>, value: Json<'_>) -> bool {
    let is_timestamp =
        |text: &str| text.contains('T') && !text.contains('[') && text.parse::<jiff::Timestamp>().is_ok();
    schema.applicable(None).iter().any(|node| node.format() == Some("date-time"))
        && value.as_str().is_some_and(|text| is_timestamp(&text) || is_far_date(&text))
}

/// A year of more than four digits, as chrono can write it and JavaScript can read it.
fn is_far_date(text: &str) -> bool {
    let mut shape = text.bytes().map(|byte| if byte.is_ascii_digit() { b'0' } else { byte }).skip(1);
    text.starts_with(['+', '-']) && shape.by_ref().take(16).eq(*b"000000-00-00T00:")
}

/// Where a type allows a small integer or a big one, one that would be rounded is big.
fn is_big_integer(schema: Node<'_>, value: Json<'_>) -> bool {
    let is_big = |node: &Node<'_>| node.format().is_some_and(|format| BIG_INTEGERS.contains(&format));
    let in_variants = || {
        let is_safe = value.as_f64().is_some_and(|number| number.abs() <= MAX_SAFE_INTEGER);
        schema.applicable(is_safe.then_some(value)).iter().any(is_big)
    };
    value.is_integer() && schema.sole().map_or_else(in_variants, |sole| is_big(&sole))
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn a_union_is_annotated_by_what_the_value_is() {
        let (date, text) = (json!({ "type": "string", "format": "date-time" }), json!({ "type": "string" }));
        let [small, big] = ["int32", "uint64"].map(|format| json!({ "type": "integer", "format": format }));
        for (branches, json, expected) in [
            ([&date, &text], r#""soon""#, json!({ "json": "soon" })),
            ([&date, &text], r#""2026""#, json!({ "json": "2026" })),
            (
                [&text, &date],
                r#""2026-03-05T14:07:00Z""#,
                json!({ "json": "2026-03-05T14:07:00Z", "meta": { "values": ["Date"], "v": 1 } }),
            ),
            ([&small, &big], "7", json!({ "json": 7 })),
            (
                [&small, &big],
                "9007199254740993",
                json!({ "json": "9007199254740993", "meta": { "values": ["bigint"], "v": 1 } }),
            ),
        ] {
            let mut out = Vec::new();
            wrap_output(
                &mut out,
                json.as_bytes(),
                &Schema::new(&json!({ "anyOf": branches })),
                &Surround::NONE,
            );
            assert_eq!(serde_json::from_slice::<Value>(&out).unwrap(), expected);
        }
    }
}
