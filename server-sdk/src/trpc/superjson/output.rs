//! An output gets superjson's wrapper. JSON does not say which strings are dates, so its type's schema does.

use super::path::push_step;
use crate::json::{Json, JsonIndex, JsonType, Patch};
use crate::schema::{BIG_INTEGERS, Node, Schema};
use crate::trpc::surround::{Surround, extend};

/// The largest integer that a JavaScript number holds exactly.
const MAX_SAFE_INTEGER: f64 = 9_007_199_254_740_991.0;

/// The client throws at an annotation whose path has one of these, to guard against prototype pollution.
const FORBIDDEN_KEYS: [&str; 3] = ["__proto__", "constructor", "prototype"];

/// Appends an output in its surround, with its dates and 64-bit integers annotated.
pub(in crate::trpc) fn wrap_output(out: &mut Vec<u8>, json: &[u8], schema: &Schema, surround: &Surround<'_>) {
    let path = (!surround.place.is_empty()).then(|| surround.place.to_owned());
    let mut found =
        Annotations { path, values: String::new(), big_integers: Patch::default(), is_forbidden: false };
    let is_annotated = |format: &str| format == "date-time" || BIG_INTEGERS.contains(&format);
    let has_annotations = schema.all().filter_map(Node::format).any(is_annotated);
    extend(out, &[br#"{"json":"#, surround.before.as_bytes()]);
    match has_annotations.then(|| JsonIndex::new(json)).flatten() {
        Some(index) => {
            found.visit(schema.root(), index.root());
            std::mem::take(&mut found.big_integers).write(index.root(), out);
        }
        None => out.extend_from_slice(json),
    }
    out.extend_from_slice(surround.after.as_bytes());
    match found.values.strip_prefix(',') {
        Some(members) => extend(out, &[br#","meta":{"values":{"#, members.as_bytes(), br#"},"v":1}"#]),
        None if found.values.is_empty() => {}
        None => extend(out, &[br#","meta":{"values":"#, found.values.as_bytes(), br#","v":1}"#]),
    }
    out.push(b'}');
}

struct Annotations {
    /// `None` at the root of what the wrapper holds.
    path: Option<String>,
    /// The root's annotation, or each path and its annotation after a comma.
    values: String,
    big_integers: Patch<'static>,
    /// Whether the path has a forbidden key. A value there stays the text that stands for it, which loses no digit.
    is_forbidden: bool,
}

impl Annotations {
    fn visit(&mut self, schema: Node<'_>, value: Json<'_>) {
        match value.json_type() {
            JsonType::Object => {
                let nodes = schema.applicable(Some(value));
                for (name, member) in value.members() {
                    let name = name.as_str().unwrap_or_default();
                    self.enter(&name, Node::member_of_any(&nodes, &name), member);
                }
            }
            JsonType::Array => {
                let nodes = schema.applicable(Some(value));
                for (index, item) in value.items().enumerate() {
                    self.enter(
                        itoa::Buffer::new().format(index),
                        nodes.iter().find_map(|node| node.item(index)),
                        item,
                    );
                }
            }
            JsonType::String if is_date(schema, value) => self.note("Date"),
            JsonType::Number if is_big_integer(schema, value) => {
                self.big_integers.quote(value);
                self.note("bigint");
            }
            _ => {}
        }
    }

    fn enter(&mut self, step: &str, schema: Option<Node<'_>>, value: Json<'_>) {
        let Some(schema) = schema.filter(|schema| schema.format().is_some() || !schema.plainly_takes(value))
        else {
            return;
        };
        let length = self.path.as_ref().map(String::len);
        let path = self.path.get_or_insert_default();
        path.extend(length.map(|_| '.'));
        push_step(path, step);
        let was_forbidden = self.is_forbidden;
        self.is_forbidden |= FORBIDDEN_KEYS.contains(&step);
        self.visit(schema, value);
        self.is_forbidden = was_forbidden;
        match (length, &mut self.path) {
            (Some(length), Some(path)) => path.truncate(length),
            _ => self.path = None,
        }
    }

    fn note(&mut self, kind: &str) {
        if self.is_forbidden {
            return;
        }
        if let Some(path) = self.path.as_ref().and_then(|path| serde_json::to_string(path).ok()) {
            self.values.extend([",", &path, ":"]);
        }
        self.values.extend([r#"[""#, kind, r#""]"#]);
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
    let is_safe = value.as_f64().is_some_and(|number| number.abs() <= MAX_SAFE_INTEGER);
    let nodes = schema.applicable(is_safe.then_some(value));
    value.is_integer()
        && nodes.iter().any(|node| node.format().is_some_and(|format| BIG_INTEGERS.contains(&format)))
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
