//! The dotted paths that annotations name their values by.

use crate::json::{Json, JsonType};

/// The value at `path` within `value`. Before `meta.v` was 1, a backslash escaped only a dot.
pub(super) fn find<'j>(mut value: Json<'j>, path: Json<'_>, is_legacy: bool) -> Option<Json<'j>> {
    let (path, mut step) = (path.as_str()?, String::new());
    let mut characters = path.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\\' => {
                let escaped = characters.next_if(|&next| next == '.' || next == '\\' && !is_legacy);
                step.push(escaped.unwrap_or('\\'));
            }
            '.' => value = child(value, &std::mem::take(&mut step))?,
            _ => step.push(character),
        }
    }
    child(value, &step)
}

fn child<'j>(parent: Json<'j>, step: &str) -> Option<Json<'j>> {
    if parent.is(JsonType::Array) { parent.item(step.parse().ok()?) } else { parent.get(step) }
}

/// Appends a name as one step of a path, inside a JSON string.
pub(super) fn write_step(json: &mut Vec<u8>, name: &str) {
    if name.bytes().all(|byte| byte >= b' ' && !matches!(byte, b'.' | b'\\' | b'"')) {
        return json.extend_from_slice(name.as_bytes());
    }
    let quoted = serde_json::Value::from(name.replace('\\', r"\\").replace('.', r"\.")).to_string();
    json.extend_from_slice(&quoted.as_bytes()[1..quoted.len() - 1]);
}
