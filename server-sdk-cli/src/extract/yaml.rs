//! Writes a YAML catalog. Every text is in double quotes, where YAML reads it as JSON would.

use std::collections::BTreeMap;

use serde_json::Value;
use server_sdk::__private::tooling::Document;

use super::{Edits, Wanted};
use crate::portable::{Nested, nest};

/// Edits the text in place, which keeps its comments. New keys go at the end, with their dots. Not every layout
/// survives this, so the caller reads the result back.
pub(super) fn edit(old: &Document, edits: &Edits) -> String {
    if old.entries.is_empty() && old.text.trim().is_empty() {
        return String::new();
    }
    let mut text = old.text.clone();
    let mut entries: Vec<_> = old.entries.iter().collect();
    entries.sort_by_key(|entry| std::cmp::Reverse(entry.span.start));
    let line_start = |at: usize| old.text[..at].rfind('\n').map_or(0, |newline| newline + 1);
    let mut unedited = text.len();
    for entry in entries {
        let Some(edit) = edits.get(&entry.key).filter(|_| entry.span.end <= unedited) else { continue };
        let (start, end) = (line_start(entry.span.start), entry.span.end);
        unedited = start;
        let Some(wanted) = edit else {
            text.replace_range(
                start..old.text[end..].find('\n').map_or(old.text.len(), |length| end + length + 1),
                "",
            );
            continue;
        };
        if wanted.text != entry.text {
            text.replace_range(entry.span.clone(), &Value::from(&*wanted.text).to_string());
        }
        let comment = comment(wanted, indentation(&old.text[start..]));
        if !old.text[..start].ends_with(&comment) {
            text.insert_str(start, &comment);
        }
    }
    // Under a root key that names the locale, a key is one level further in than its dots say.
    let mut roots = old.text.lines().filter(|line| line.starts_with(char::is_alphanumeric));
    let root =
        roots.next().filter(|_| roots.next().is_none()).and_then(|line| line.trim_end().strip_suffix(':'));
    let is_wrapped =
        root.is_some_and(|root| old.entries.iter().all(|entry| !entry.key.starts_with(&format!("{root}."))));
    let inner = old.text.lines().find(|line| line.starts_with(' ') && !line.trim_start().starts_with('#'));
    let indent = inner.filter(|_| is_wrapped).map_or("", indentation);
    for (key, wanted) in edits.iter().filter(|(key, _)| !old.entries.iter().any(|entry| entry.key == **key)) {
        if !text.ends_with('\n') {
            text.push('\n');
        }
        text.extend(wanted.iter().map(|wanted| line(key, wanted, indent)));
    }
    text
}

/// Writes the whole file anew, nested and sorted.
pub(super) fn write(texts: &BTreeMap<String, String>, edits: &Edits) -> String {
    let wanted = |key: &String, text: &String| {
        edits.get(key).cloned().flatten().unwrap_or(Wanted { text: text.clone(), description: None })
    };
    block(&nest(texts.iter().map(|(key, text)| (key.clone(), wanted(key, text)))), "")
}

fn block(members: &BTreeMap<String, Nested<Wanted>>, indent: &str) -> String {
    let member = |(key, nested): (&String, &Nested<Wanted>)| match nested {
        Nested::Leaf(wanted) => line(key, wanted, indent),
        Nested::Branch(inner) => format!("{indent}{}:\n{}", name(key), block(inner, &format!("{indent}  "))),
    };
    members.iter().map(member).collect()
}

fn line(key: &str, wanted: &Wanted, indent: &str) -> String {
    format!("{}{indent}{}: {}\n", comment(wanted, indent), name(key), Value::from(&*wanted.text))
}

fn comment(wanted: &Wanted, indent: &str) -> String {
    wanted.description.iter().map(|description| format!("{indent}# {description}\n")).collect()
}

fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches(' ').len()]
}

/// A key is quoted unless every YAML reader takes it for text.
fn name(key: &str) -> String {
    let is_word = key.starts_with(|first: char| first.is_ascii_alphabetic())
        && key.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-.".contains(letter));
    let is_keyword = ["y", "n", "yes", "no", "on", "off", "true", "false", "null"]
        .contains(&key.to_ascii_lowercase().as_str());
    if is_word && !is_keyword { key.to_owned() } else { Value::from(key).to_string() }
}
