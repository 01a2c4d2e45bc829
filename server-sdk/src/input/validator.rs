//! Input that is checked by the `validator` crate.

use std::ops::Deref;

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde_json::Value;
use validator::{Validate, ValidationError, ValidationErrors, ValidationErrorsKind};

use super::rename::Spelling;
use super::{Form, Input, Raw, broken_rule, json};
use crate::error::{Issue, PathSegment, Refusal, RpcError};
use crate::format::{Args, Argument};
use crate::i18n::Message;
use crate::limits::Limits;

/// An input that has passed its `validator` rules. Each broken rule reaches the client as a translated issue.
///
/// A rule names its own key with `code` or `message`. Its text can use `{field}` and the rule's parameters.
///
/// ```
/// use server_sdk::{Context, RpcError, Valid};
///
/// #[derive(serde::Deserialize, schemars::JsonSchema, validator::Validate)]
/// struct NewPost {
///     #[validate(length(min = 1, max = 80))]
///     title: String,
///     #[validate(email(code = "errors.authorAddress"))]
///     author: String,
/// }
///
/// async fn create_post(_: Context<()>, Valid(post): Valid<NewPost>) -> Result<String, RpcError> {
///     Ok(post.title)
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Valid<T>(pub T);

impl<T> Deref for Valid<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: DeserializeOwned + JsonSchema + Validate + Send + 'static> Input for Valid<T> {
    const FORM: Form = Form::json::<T>();

    fn decode(raw: Raw, limits: &Limits) -> Result<Self, RpcError> {
        let input: T = json::decode(&raw, limits)?;
        let Err(errors) = input.validate() else { return Ok(Self(input)) };
        let mut found = Issues {
            spelling: Spelling::new::<T>(&raw),
            path: Vec::new(),
            all: Vec::new(),
            limit: limits.issues,
        };
        found.collect(&errors);
        Err(Refusal::invalid_input(found.all))
    }
}

struct Issues {
    spelling: Spelling,
    path: Vec<PathSegment>,
    all: Vec<Issue>,
    limit: usize,
}

impl Issues {
    fn collect(&mut self, errors: &ValidationErrors) {
        let mut fields: Vec<_> = errors.errors().iter().collect();
        fields.sort_by_key(|(name, _)| *name);
        for (name, kind) in fields {
            let depth = self.path.len();
            // These two stand for the struct itself and for a bare list.
            if !matches!(&**name, "__all__" | "_tmp_validator") {
                self.path.push(name.as_ref().into());
            }
            match kind {
                ValidationErrorsKind::Field(errors) => errors.iter().for_each(|error| self.add(error)),
                ValidationErrorsKind::Struct(inner) => self.collect(inner),
                ValidationErrorsKind::List(items) => {
                    for (&index, inner) in items.iter().take(self.limit) {
                        self.path.push(index.into());
                        self.collect(inner);
                        self.path.pop();
                    }
                }
            }
            self.path.truncate(depth);
        }
    }

    fn add(&mut self, error: &ValidationError) {
        if self.all.len() >= self.limit {
            return;
        }
        let rejected = error.params.get("value");
        let path = self.spelling.of(&self.path, rejected);
        // `value` is what was rejected and `other` is what it had to match: either may be a password.
        let is_public = |(name, value): &(&_, &Value)| {
            ["min", "max", "equal", "exclusive_min", "exclusive_max", "needle"].contains(&AsRef::as_ref(name))
                || *name != "value" && *name != "other" && Some(*value) != rejected
        };
        let mut params: Vec<_> = error.params.iter().filter(is_public).collect();
        params.sort_by_key(|(name, _)| *name);
        let mut args: Args<'_> = params
            .iter()
            .map(|(name, value)| (name.trim_start_matches("exclusive_"), value.to_value()))
            .collect();

        let twin = error.params.get("other").and_then(|other| {
            let (_, parent) = path.split_last()?;
            self.spelling
                .sent(parent)
                .as_object()?
                .iter()
                .find_map(|(name, value)| (value == other).then_some(name))
        });
        twin.into_iter().for_each(|name| args.insert("other", name));
        let rule = rule(error, twin.is_some());
        let standard = broken_rule(&path, rule.unwrap_or("invalid"), args.clone());
        let named = error
            .message
            .as_deref()
            .filter(|message| !message.is_empty() && !message.contains(char::is_whitespace));
        let is_standard = rule.is_some() || matches!(&*error.code, "length" | "range" | "must_match");
        self.all.push(match named.or((!is_standard).then_some(&error.code)) {
            Some(key) => Issue {
                fallback: Some(standard.message.key().into()),
                ..Issue::new(path, Message::new(key, args))
            },
            None => standard,
        });
    }
}

/// The SDK's name for a rule of `validator`. Of two bounds, it is the one that was broken.
fn rule(error: &ValidationError, knows_twin: bool) -> Option<&'static str> {
    let number = |name: &str| error.params.get(name).and_then(Value::as_f64);
    Some(match &*error.code {
        "length" => {
            let (size, [exact, least, most]) = match error.params.get("value")? {
                Value::String(text) => (text.chars().count(), ["exactLength", "minLength", "maxLength"]),
                other => (
                    other.as_array().map(Vec::len).or(other.as_object().map(|map| map.len()))?,
                    ["exactItems", "minItems", "maxItems"],
                ),
            };
            number("equal").map_or(if number("min") > Some(size as f64) { least } else { most }, |_| exact)
        }
        "range" => {
            let value = number("value")?;
            let bounds = [
                ("min", number("min").is_some_and(|min| value < min)),
                ("greaterThan", number("exclusive_min").is_some_and(|min| value <= min)),
                ("max", number("max").is_some_and(|max| value > max)),
                ("lessThan", number("exclusive_max").is_some_and(|max| value >= max)),
            ];
            bounds.into_iter().find(|(_, is_broken)| *is_broken)?.0
        }
        "email" => "email",
        "url" => "url",
        "ip" | "ipv4" | "ipv6" => "ip",
        "credit_card" => "creditCard",
        "regex" => "pattern",
        "contains" => "contains",
        "does_not_contain" => "notContains",
        "required" => "required",
        "non_control_character" => "controlCharacters",
        "must_match" if knows_twin => "mustMatch",
        _ => return None,
    })
}
