//! New YAML. Every text is in double quotes, where YAML reads it as JSON would.

use crate::extract::editors::outline::Additions;
use crate::portable::Nested;

/// Members of a block map, as whole lines. `step` is one level of indentation.
pub(super) fn block(members: &Additions, indent: &str, step: &str) -> String {
    let mut lines = String::new();
    for (key, nested) in members {
        lines += &match nested {
            Nested::Leaf(wanted) => {
                let comment = wanted.description.as_deref().map(|text| comment(text, indent));
                format!("{}{indent}{}: {}\n", comment.unwrap_or_default(), name(key), quoted(&wanted.text))
            }
            Nested::Branch(inner) => {
                format!("{indent}{}:\n{}", name(key), block(inner, &format!("{indent}{step}"), step))
            }
        };
    }
    lines
}

/// Members of a flow map.
pub(super) fn flow(members: &Additions) -> Vec<String> {
    (members.iter())
        .map(|(key, nested)| match nested {
            Nested::Leaf(wanted) => format!("{}: {}", name(key), quoted(&wanted.text)),
            Nested::Branch(inner) => format!("{}: {{ {} }}", name(key), flow(inner).join(", ")),
        })
        .collect()
}

pub(in crate::extract::editors) fn comment(description: &str, indent: &str) -> String {
    format!("{indent}# {}\n", description.replace(is_unprintable, " "))
}

pub(in crate::extract::editors) fn quoted(text: &str) -> String {
    let mut quoted = String::new();
    for next in serde_json::Value::from(text).to_string().chars() {
        if is_unprintable(next) {
            quoted += &format!("\\u{:04x}", u32::from(next));
        } else {
            quoted.push(next);
        }
    }
    quoted
}

/// Whether some YAML reader would refuse it, or take it for a line end.
fn is_unprintable(next: char) -> bool {
    next.is_control() || matches!(next, '\u{2028}' | '\u{2029}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
}

/// A key is quoted unless every YAML reader takes it for text.
fn name(key: &str) -> String {
    let is_word = key.starts_with(|first: char| first.is_ascii_alphabetic())
        && key.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-.".contains(letter));
    let is_keyword = ["y", "n", "yes", "no", "on", "off", "true", "false", "null"]
        .contains(&key.to_ascii_lowercase().as_str());
    if is_word && !is_keyword { key.to_owned() } else { quoted(key) }
}
