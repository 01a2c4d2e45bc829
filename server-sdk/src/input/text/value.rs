//! Writes one field's text as the JSON that its schema expects. Text that does not convert is written as a string,
//! for the decoder to find fault with.

use std::borrow::Cow;

use serde_json::Value;

use crate::schema::Node;

/// Every schema that a value may have to meet.
pub(super) struct Expected<'s>(Vec<Node<'s>>);

impl<'s> Expected<'s> {
    pub(super) fn new(schemas: impl IntoIterator<Item = Node<'s>>) -> Self {
        Self(schemas.into_iter().flat_map(|schema| schema.applicable(None)).collect())
    }

    pub(super) fn has(&self, json_type: &str) -> bool {
        self.0.iter().any(|node| node.has_type(json_type))
    }

    pub(super) fn is_anything(&self) -> bool {
        self.0.iter().all(|node| node.types().next().is_none())
    }

    pub(super) fn item(&self, position: usize) -> Self {
        Self::new(self.0.iter().filter_map(|node| node.item(position)))
    }

    pub(super) fn tuple_length(&self) -> Option<usize> {
        self.0.iter().find_map(|node| node.tuple_length())
    }

    /// Whether it is a struct, a map or a list, which one value can be only as JSON.
    pub(super) fn is_nested(&self) -> bool {
        self.has("object") || self.has("array")
    }

    /// A browser sends a control that was left blank as an empty value. Only plain text takes that for a value.
    fn takes_empty(&self) -> bool {
        let is_text = |node: &Node<'_>| {
            node.has_type("string")
                && node.format().is_none()
                && node.constants().is_none_or(|allowed| allowed.iter().any(|one| one == ""))
        };
        self.is_anything() || (!self.has("null") && self.0.iter().any(is_text))
    }

    /// Writes the values of one name, or nothing if the field is blank. Returns whether they were UTF-8.
    pub(super) fn push_all(&self, values: &[Cow<'_, [u8]>], json: &mut String) -> bool {
        let is_list = self.has("array");
        match values {
            [only] if only.is_empty() && (self.has("null") || !is_list && !self.takes_empty()) => {
                return true;
            }
            [only] if !is_list || self.item(0).is_nested() && only.starts_with(b"[") => {
                return self.push(only, json);
            }
            _ => {}
        }
        let tuple: Vec<Self> = (0..self.tuple_length().unwrap_or(0)).map(|at| self.item(at)).collect();
        let (rest, mut is_utf8, mut separator) = (self.item(tuple.len()), true, "");
        let keeps_empty = !tuple.is_empty() || rest.takes_empty();
        json.push('[');
        for (position, value) in values.iter().filter(|value| keeps_empty || !value.is_empty()).enumerate() {
            json.push_str(std::mem::replace(&mut separator, ","));
            is_utf8 &= tuple.get(position).unwrap_or(&rest).push(value, json);
        }
        json.push(']');
        is_utf8
    }

    /// Writes one value. Returns whether it was UTF-8; if not, what is written is of no scalar's type.
    pub(super) fn push(&self, value: &[u8], json: &mut String) -> bool {
        let Ok(text) = str::from_utf8(value) else {
            json.push_str("{}");
            return false;
        };
        match self.number(text).or_else(|| self.boolean(text)) {
            Some(literal) => json.push_str(&literal),
            None if self.is_nested() && is_container(text) => json.push_str(text),
            None if text.is_empty() && self.has("null") => json.push_str("null"),
            None => push_string(text, json),
        }
        true
    }

    fn number(&self, text: &str) -> Option<String> {
        // A type that takes both, as a decimal does, is exact only as a string.
        let is_numeric = |node: &Node<'_>| {
            (node.has_type("integer") || node.has_type("number")) && !node.has_type("string")
        };
        if !self.0.iter().any(is_numeric) {
            return None;
        }
        let integer =
            text.parse::<i128>().map(|n| n.to_string()).or(text.parse::<u128>().map(|n| n.to_string()));
        if self.has("string") && !self.has("number") {
            // Where text is a variant too, "007" and "1.5" are text.
            return integer.ok().filter(|integer| integer == text);
        }
        let real = || text.parse().ok().and_then(serde_json::Number::from_f64).map(|real| real.to_string());
        integer.ok().or_else(real)
    }

    fn boolean(&self, text: &str) -> Option<String> {
        let value = match text {
            _ if !self.has("boolean") => return None,
            "true" | "false" => text,
            _ if self.has("string") => return None,
            // A checkbox with no value of its own sends "on".
            "on" | "1" => "true",
            "off" | "0" => "false",
            _ => return None,
        };
        Some(value.to_owned())
    }
}

fn is_container(text: &str) -> bool {
    text.starts_with(['{', '[']) && serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
}

pub(super) fn push_string(text: &str, json: &mut String) {
    json.push_str(&Value::from(text).to_string());
}
