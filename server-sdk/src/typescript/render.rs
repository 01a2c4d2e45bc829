//! A JSON Schema as a TypeScript type.

use serde_json::Value;

use super::names::{Definitions, Names, key_of, sorted};
use super::parts;
use crate::schema::BIG_INTEGERS;

/// An object of which nothing is said, so that it can have the members of other types.
const NO_MEMBERS: &str = "Record<never, never>";

pub(super) struct Renderer<'a> {
    pub(super) definitions: &'a Definitions,
    pub(super) names: &'a Names,
    pub(super) is_input: bool,
    /// Whether superjson carries dates and big integers.
    pub(super) is_transformed: bool,
}

impl Renderer<'_> {
    pub(super) fn render(&self, schema: &Value) -> String {
        self.members(&parts::restated(schema, self.definitions)).join(" | ")
    }

    /// The members of the union that a schema is. Most are a union of one.
    fn members(&self, schema: &Value) -> Vec<String> {
        if *schema == false || schema["not"] == serde_json::json!({}) {
            return vec!["never".into()];
        }
        let list = |keyword: &str| schema[keyword].as_array().into_iter().flatten();
        let reference = schema["$ref"].as_str().and_then(|reference| self.names.get(&key_of(reference)));
        let mut factors: Vec<Vec<String>> = vec![reference.cloned().into_iter().collect(), self.own(schema)];
        factors.extend(list("allOf").map(|part| self.members(part)));
        factors.extend(
            ["oneOf", "anyOf"].map(|keyword| list(keyword).flat_map(|branch| self.members(branch)).collect()),
        );
        factors.retain(|factor| !factor.is_empty());
        if factors.iter().any(|factor| *factor != [NO_MEMBERS]) {
            factors.retain(|factor| *factor != [NO_MEMBERS]);
        }
        match factors.len() {
            0 => vec!["unknown".into()],
            1 => factors.remove(0),
            _ => {
                let grouped = |union: &Vec<String>| {
                    if union.len() > 1 { format!("({})", union.join(" | ")) } else { union.concat() }
                };
                vec![factors.iter().map(grouped).collect::<Vec<_>>().join(" & ")]
            }
        }
    }

    /// What the schema says without its references and alternatives.
    fn own(&self, schema: &Value) -> Vec<String> {
        if let Some(constants) =
            schema.get("const").map(std::slice::from_ref).or(schema["enum"].as_array().map(Vec::as_slice))
        {
            return constants.iter().map(Value::to_string).collect();
        }
        let format = schema["format"].as_str().filter(|_| self.is_transformed).unwrap_or_default();
        let types = schema["type"].as_array().map_or(std::slice::from_ref(&schema["type"]), Vec::as_slice);
        let of_type = |name: &Value| match name.as_str() {
            Some("string") if format == "date-time" => vec!["Date".into()],
            Some("integer") if BIG_INTEGERS.contains(&format) => {
                ["bigint"].into_iter().chain(self.is_input.then_some("number")).map(String::from).collect()
            }
            Some("integer") => vec!["number".into()],
            Some("array") => vec![self.array(schema)],
            Some("object") => self.object(schema).into_iter().collect(),
            Some(plain) => vec![plain.into()],
            None => schema.get("properties").and_then(|_| self.object(schema)).into_iter().collect(),
        };
        types.iter().flat_map(of_type).collect()
    }

    fn array(&self, schema: &Value) -> String {
        let items: Vec<String> = match (schema["prefixItems"].as_array(), schema["maxItems"].as_u64()) {
            (Some(items), _) => items.iter().map(|item| self.render(item)).collect(),
            (None, Some(length @ ..=8)) if schema["minItems"] == length => {
                vec![self.render(&schema["items"]); length as usize]
            }
            (None, _) => return format!("Array<{}>", self.render(&schema["items"])),
        };
        format!("[{}]", items.join(", "))
    }

    /// `None` for an object that only its other parts say anything of.
    fn object(&self, schema: &Value) -> Option<String> {
        let is_required = |name: &str| {
            schema["required"].as_array().is_some_and(|names| names.iter().any(|one| one == name))
        };
        let mut lines: Vec<String> = (schema["properties"].as_object().into_iter().flat_map(sorted))
            .map(|(name, member)| {
                let mark = if is_required(name) { "" } else { "?" };
                format!(
                    "{}{}{mark}: {};",
                    comment(member["description"].as_str()),
                    property(name),
                    self.render(member)
                )
            })
            .collect();
        let patterned = schema["patternProperties"].as_object().and_then(|patterns| patterns.values().next());
        let mut others = patterned
            .into_iter()
            .chain(["additionalProperties", "unevaluatedProperties"].map(|keyword| &schema[keyword]));
        match others.find(|entry| entry.is_object() || **entry == true) {
            Some(entry) if lines.is_empty() => {
                return Some(format!("{{ [key: string]: {} }}", self.render(entry)));
            }
            // An index signature must cover the named members too.
            Some(_) => lines.push("[key: string]: unknown;".into()),
            None if lines.is_empty() && schema["properties"].is_object() => return Some(NO_MEMBERS.into()),
            None if lines.is_empty() => {
                let has_parts =
                    ["$ref", "allOf", "oneOf", "anyOf"].iter().any(|keyword| schema.get(keyword).is_some());
                return (!has_parts).then(|| "Record<string, never>".into());
            }
            None => {}
        }
        Some(block(&lines))
    }
}

pub(super) fn block(lines: &[String]) -> String {
    let inner: String =
        lines.iter().flat_map(|entry| entry.lines()).map(|line| format!("  {line}\n")).collect();
    format!("{{\n{inner}}}")
}

pub(super) fn property(name: &str) -> String {
    let is_word = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_$".contains(letter));
    if is_word { name.to_owned() } else { Value::from(name).to_string() }
}

/// A doc comment with its line break, or nothing.
pub(super) fn comment(text: Option<&str>) -> String {
    let text = text.unwrap_or_default().trim().replace("*/", r"*\/");
    match text.lines().count() {
        0 => String::new(),
        1 => format!("/** {text} */\n"),
        _ => format!(
            "/**\n{} */\n",
            text.lines().map(|line| format!(" * {line}").trim_end().to_owned() + "\n").collect::<String>()
        ),
    }
}
