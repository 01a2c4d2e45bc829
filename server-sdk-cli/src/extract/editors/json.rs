//! Edits a JSON catalog in place, so that its order, its comments and its other members stay.

use jsonc_parser::ast::{ObjectProp, Value};
use jsonc_parser::common::Ranged;
use jsonc_parser::{CollectOptions, ParseOptions};
use server_sdk::Locale;

use super::all_locales;
use super::braces::Braces;
use super::outline::{Additions, Change, DEFAULT_MESSAGE, Member, Node, Shape};
use super::plan::Refusal;
use super::splice::{Splice, indentation_before};
use crate::extract::edits::Texts;
use crate::extract::edits::{Edits, Wanted};
use crate::portable::Nested;

const DESCRIPTION: &str = "description";

pub(in crate::extract) fn edit(
    text: &str,
    locale: &Locale,
    old: &Texts,
    edits: &mut Edits,
) -> Result<Vec<Splice>, Refusal> {
    let parsed = jsonc_parser::parse_to_ast(text, &CollectOptions::default(), &ParseOptions::default())
        .map_err(|error| Refusal { at: error.range().start, reason: error.kind().to_string() })?;
    let mut root = parsed.value.map_or(Node::new(0..0, Shape::Map, Vec::new()), outline);
    all_locales::mark_any(&mut root, locale, old, edits)?;

    let step = root.members.iter().find_map(|member| indentation_before(text, member.name_span.start));
    let mut writer = Writer { text, step: step.unwrap_or("  "), splices: Vec::new() };
    if root.span.is_empty() {
        let object = writer.object(|indent| writer.members(&root.added, indent), Some(""));
        return Ok(vec![Splice::insert_lines(text.len(), object + "\n")]);
    }
    writer.edit(&root, Some(""), None);
    Ok(writer.splices)
}

/// The SDK has read the file by now, so its depth is bounded.
fn outline(value: Value<'_>) -> Node {
    let span = value.start()..value.end();
    let member = |ObjectProp { name, value, .. }: ObjectProp<'_>| {
        Member::new(name.as_str().to_owned(), name.start()..name.end(), outline(value))
    };
    match value {
        Value::Object(object) => {
            Node::new(span, Shape::Map, object.properties.into_iter().map(member).collect())
        }
        Value::Array(array) => Node::list(span, array.elements.into_iter().map(outline)),
        Value::StringLit(string) => Node::new(span, Shape::Text(string.value.into()), Vec::new()),
        Value::NumberLit(number) => Node::new(span, Shape::Text(number.value.into()), Vec::new()),
        _ => Node::new(span, Shape::Text(String::new()), Vec::new()),
    }
}

/// Each `indent` is that of the line where a value starts, or `None` for one that shares its line.
struct Writer<'a> {
    text: &'a str,
    /// One level of indentation.
    step: &'a str,
    splices: Vec<Splice>,
}

impl Writer<'_> {
    /// `description` is for a descriptor that has none yet.
    fn edit(&mut self, node: &Node, indent: Option<&str>, description: Option<&str>) {
        for member in node.members.iter().filter(|member| !member.is_removed()) {
            self.edit_member(member);
        }
        let added = |indent: Option<&str>| match description {
            Some(description) => vec![pair(DESCRIPTION, &quoted(description))],
            None => self.members(&node.added, indent),
        };
        if node.shape != Shape::Map {
            return;
        }
        if &self.text[node.span.clone()] == "{}" && !node.added.is_empty() {
            self.splices.push(Splice::replace(node.span.clone(), self.object(added, indent)));
        } else {
            let splices = Braces { text: self.text, line_comment: "//", step: self.step }.edit(node, added);
            self.splices.extend(splices);
        }
    }

    fn edit_member(&mut self, member: &Member) {
        let (value, indent) = (&member.value, indentation_before(self.text, member.name_span.start));
        let Change::Write { text, description } = &member.change else {
            return self.edit(value, indent, None);
        };
        if value.shape != Shape::Map {
            let literal = text.as_deref().map_or_else(|| self.text[value.span.clone()].to_owned(), quoted);
            let message = self.message(literal, description.as_deref(), indent);
            return self.splices.push(Splice::replace(value.span.clone(), message));
        }
        let old = value.member(DESCRIPTION).map(|old| &old.value);
        if let Some((old, new)) = old.zip(description.as_ref())
            && old.shape != Shape::Text(new.clone())
        {
            self.splices.push(Splice::replace(old.span.clone(), quoted(new)));
        }
        self.edit(value, indent, description.as_deref().filter(|_| old.is_none()));
    }

    fn members(&self, added: &Additions, indent: Option<&str>) -> Vec<String> {
        let value = |nested: &Nested<Wanted>| match nested {
            Nested::Branch(inner) => self.object(|indent| self.members(inner, indent), indent),
            Nested::Leaf(Wanted { text, description, .. }) => {
                self.message(quoted(text), description.as_deref(), indent)
            }
        };
        added.iter().map(|(name, nested)| pair(name, &value(nested))).collect()
    }

    fn message(&self, literal: String, description: Option<&str>, indent: Option<&str>) -> String {
        let Some(description) = description else { return literal };
        self.object(
            |_| vec![pair(DEFAULT_MESSAGE, &literal), pair(DESCRIPTION, &quoted(description))],
            indent,
        )
    }

    fn object(&self, members: impl FnOnce(Option<&str>) -> Vec<String>, indent: Option<&str>) -> String {
        let inner = indent.map(|indent| format!("{indent}{}", self.step));
        let members = members(inner.as_deref());
        match indent.zip(inner) {
            _ if members.is_empty() => "{}".to_owned(),
            Some((indent, inner)) => {
                format!("{{\n{inner}{}\n{indent}}}", members.join(&format!(",\n{inner}")))
            }
            None => format!("{{ {} }}", members.join(", ")),
        }
    }
}

fn pair(name: &str, value: &str) -> String {
    format!("{}: {value}", quoted(name))
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
