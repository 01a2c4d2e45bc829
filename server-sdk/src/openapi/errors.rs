//! The errors of an operation: for each status, a union on `key` and an example of each case.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value, json};

use super::components::{Components, Flow};
use crate::error::{Envelope, ErrorCase, ErrorCode, Refusal, RpcError};
use crate::format::{self, Money};
use crate::i18n::{Message, Translator};

pub(super) struct Errors<'t> {
    translator: &'t Translator,
    issue: Value,
    /// The reference to each schema so far. No case stands for the errors that have no key of their own.
    known: Vec<(Envelope, Option<ErrorCase>, Value)>,
}

impl<'t> Errors<'t> {
    pub(super) fn new(translator: &'t Translator, components: &mut Components) -> Self {
        let (text, step) = (json!({ "type": "string" }), json!({ "type": ["string", "integer"] }));
        let members = [
            ("path", json!({ "type": "array", "items": step })),
            ("key", text.clone()),
            ("params", json!({ "type": "object", "additionalProperties": true })),
            ("message", text),
        ];
        let mut issue = object(members, &[]);
        issue["description"] = "What is wrong with one field of the input.".into();
        Self { translator, issue: components.add("Issue", issue), known: Vec::new() }
    }

    /// The responses by status, and `default` for every other.
    pub(super) fn responses(
        &mut self,
        cases: &[ErrorCase],
        (envelope, procedure): (Envelope, &str),
        components: &mut Components,
    ) -> Map<String, Value> {
        let as_sent = |case: &ErrorCase| match (envelope, case.clone()) {
            (Envelope::Problem, ErrorCase { example, params }) => {
                ErrorCase { example: example.with_input_status(self.translator.extensions()), params }
            }
            (_, case) => case,
        };
        let cases: Vec<ErrorCase> = cases.iter().map(as_sent).collect();
        let mut by_status = BTreeMap::<u16, Vec<&ErrorCase>>::new();
        cases.iter().for_each(|case| by_status.entry(case.example.status().as_u16()).or_default().push(case));
        let general = self.schema(envelope, None, components);
        let media =
            if envelope == Envelope::Problem { "application/problem+json" } else { "application/json" };
        let mut responses = Map::new();
        for (status, cases) in by_status {
            let own: Vec<&ErrorCase> = cases.iter().copied().filter(|case| !is_general(case)).collect();
            let mut union: Vec<Value> =
                own.iter().map(|case| self.schema(envelope, Some(case), components)).collect();
            union.push(general.clone());
            let keys: BTreeSet<&str> = own.iter().map(|case| case.key()).collect();
            let is_exclusive =
                keys.len() == own.len() && ErrorCode::ALL.iter().all(|code| !keys.contains(code.key()));
            let schema = match union.len() {
                1 => general.clone(),
                _ if is_exclusive => json!({ "oneOf": union }),
                _ => json!({ "anyOf": union }),
            };
            let example =
                |case: &&ErrorCase| (case.key().to_owned(), self.example(case, envelope, procedure));
            let content =
                json!({ media: { "schema": schema, "examples": Map::from_iter(cases.iter().map(example)) } });
            let description = self.translator.t(cases[0].example.title_key());
            responses.insert(status.to_string(), json!({ "description": description, "content": content }));
        }
        let other = json!({ "description": "Any other error.", "content": { media: { "schema": general } } });
        responses.insert("default".into(), other);
        responses
    }

    fn schema(&mut self, envelope: Envelope, case: Option<&ErrorCase>, components: &mut Components) -> Value {
        if let Some((.., reference)) =
            self.known.iter().find(|known| known.0 == envelope && known.1.as_ref() == case)
        {
            return reference.clone();
        }
        let (text, integer) = (json!({ "type": "string" }), json!({ "type": "integer" }));
        let all = |word: fn(ErrorCode) -> &'static str| json!({ "type": "string", "enum": Vec::from_iter(ErrorCode::ALL.iter().copied().map(word)) });
        let only = |word: &str| json!({ "type": "string", "const": word });
        let (code, key) = match case {
            Some(case) => (only(case.example.code().as_str()), only(case.key())),
            None => (all(ErrorCode::as_str), all(ErrorCode::key)),
        };
        let params = case.iter().flat_map(|case| &case.params);
        let params =
            object(params.map(|(name, schema)| (&**name, components.convert(schema, Flow::Output))), &[]);
        let optional: &[&str] =
            if case.is_some() { &["issues", "path"] } else { &["issues", "path", "key", "params"] };
        let issues = json!({ "type": "array", "items": self.issue });
        let locale = json!({ "type": "string", "description": "The language of the text. Ask for one with Accept-Language." });
        let details =
            [("code", code), ("key", key), ("params", params), ("locale", locale), ("issues", issues)];
        let (stem, schema) = if envelope == Envelope::Problem {
            let own =
                [("type", text.clone()), ("title", text.clone()), ("status", integer), ("detail", text)];
            ("Problem", object(own.into_iter().chain(details), optional))
        } else {
            let data = object(
                [("httpStatus", integer.clone()), ("path", text.clone())].into_iter().chain(details),
                optional,
            );
            (
                "TrpcError",
                object([("error", object([("message", text), ("code", integer), ("data", data)], &[]))], &[]),
            )
        };
        let name = case.map_or_else(|| stem.to_owned(), |case| format!("{stem}.{}", case.key()));
        let reference = components.add(&name, schema);
        self.known.push((envelope, case.cloned(), reference.clone()));
        reference
    }

    fn example(&self, case: &ErrorCase, envelope: Envelope, procedure: &str) -> Value {
        let limits = self.translator.limits();
        let with_limits =
            [Refusal::BODY_TOO_LARGE.with(limits.body_bytes), Refusal::TOO_DEEP.with(limits.json_depth)];
        let example =
            with_limits.iter().find(|error| error.key() == Some(case.key())).unwrap_or(&case.example);
        let is_given =
            |name: &str| example.message().is_some_and(|message| message.args().get(name).is_some());
        let fill = |error: RpcError, (name, schema): &(String, Value)| {
            error.with_param(name.clone(), sample(schema, name))
        };
        let error = case.params.iter().filter(|(name, _)| !is_given(name)).fold(example.clone(), fill);
        let (told, code, status) = (self.translator.error(&error), error.code(), error.status().as_u16());
        let params = error.message().map(Message::args);
        let mut details =
            json!({ "code": code.as_str(), "key": case.key(), "params": params, "locale": told.locale() });
        if !told.issues().is_empty() {
            details["issues"] = json!(told.issues());
        }
        let value = if envelope == Envelope::Problem {
            (details["type"], details["title"]) =
                ("about:blank".into(), self.translator.t(error.title_key()).into());
            (details["status"], details["detail"]) = (status.into(), told.text().into());
            details
        } else {
            (details["httpStatus"], details["path"]) = (status.into(), procedure.into());
            json!({ "error": { "message": told.text(), "code": code.number(), "data": details } })
        };
        json!({ "summary": told.text(), "value": value })
    }
}

/// Whether it is the SDK's own text for a code, which any call can end in.
fn is_general(case: &ErrorCase) -> bool {
    case.key() == case.example.code().key() && case.params.is_empty()
}

pub(super) fn object<'n>(members: impl IntoIterator<Item = (&'n str, Value)>, optional: &[&str]) -> Value {
    let properties: Map<String, Value> =
        members.into_iter().map(|(name, schema)| (name.to_owned(), schema)).collect();
    let required: Vec<&String> =
        properties.keys().filter(|name| !optional.contains(&name.as_str())).collect();
    json!({ "type": "object", "properties": properties, "required": required })
}

/// A value for the parameter `name` that has this schema.
fn sample(schema: &Value, name: &str) -> format::Value<'static> {
    match schema["type"].as_str() {
        _ if schema["anyOf"].is_array() => sample(&schema["anyOf"][0], name),
        Some("string") if schema["examples"].is_array() => jiff::Timestamp::UNIX_EPOCH.into(),
        Some("string") => format!("<{name}>").into(),
        Some("boolean") => true.into(),
        Some("array") => [sample(&schema["items"], name)].into(),
        Some("object") if schema["properties"]["currency"].is_object() => Money::new("9.50", "EUR").into(),
        Some("object") if let Some(key) = schema["properties"]["key"]["enum"][0].as_str() => {
            Message::from(key.to_owned()).into()
        }
        Some("object") => Message::from(ErrorCode::BadRequest.key()).into(),
        _ => 3.into(),
    }
}
