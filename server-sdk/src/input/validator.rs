//! Input that is checked by the `validator` crate.

use std::ops::{ControlFlow, Deref, DerefMut};

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde_json::Value;
use validator::{Validate, ValidationError, ValidationErrors, ValidationErrorsKind};

use super::names::{Clues, Names};
use super::{Encoding, Input, Raw, broken_rule, decode};
use crate::error::{Issue, PathSegment, Refusal, RpcError};
use crate::format::{Args, Argument};
use crate::limits::Limits;
use crate::schema::InputSchema;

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

impl<T> Valid<T> {
    /// The input.
    ///
    /// ```
    /// assert_eq!(server_sdk::Valid("Hello").into_inner(), "Hello");
    /// ```
    pub fn into_inner(self) -> T {
        self.0
    }
}

impl<T> Deref for Valid<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// The rules are not run again after a change.
///
/// ```
/// let mut title = server_sdk::Valid(String::from("Hello"));
/// title.push('!');
/// assert_eq!(*title, "Hello!");
/// ```
impl<T> DerefMut for Valid<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T: DeserializeOwned + JsonSchema + Validate + Send + 'static> Input for Valid<T> {
    const ENCODING: Encoding = Encoding::json::<T>();

    fn decode(raw: Raw, limits: &Limits) -> Result<Self, RpcError> {
        let input: T = decode::decode(&raw, limits)?;
        match input.validate() {
            Ok(()) => Ok(Self(input)),
            Err(errors) => Err(refusal(&errors, InputSchema::of::<T>(), &raw, limits)),
        }
    }
}

fn refusal(errors: &ValidationErrors, schema: InputSchema, raw: &Raw, limits: &Limits) -> RpcError {
    let (names, mut issues) = (Names::new(schema, raw), Vec::new());
    _ = walk(errors, &mut Vec::new(), &mut |rust_path, error| {
        if issues.len() >= limits.issues {
            return ControlFlow::Break(());
        }
        issues.push(issue(&names, rust_path, error));
        ControlFlow::Continue(())
    });
    Refusal::invalid_input(issues)
}

/// Visits each error with its Rust path, in order of path.
fn walk(
    errors: &ValidationErrors,
    path: &mut Vec<PathSegment>,
    visit: &mut impl FnMut(&[PathSegment], &ValidationError) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let mut fields: Vec<_> = errors.errors().iter().collect();
    fields.sort_by_key(|(name, _)| *name);
    for (name, kind) in fields {
        let depth = path.len();
        // These two stand for the struct itself and for a bare list.
        if !matches!(&**name, "__all__" | "_tmp_validator") {
            path.push(name.as_ref().into());
        }
        match kind {
            ValidationErrorsKind::Field(errors) => errors.iter().try_for_each(|error| visit(path, error))?,
            ValidationErrorsKind::Struct(inner) => walk(inner, path, visit)?,
            ValidationErrorsKind::List(items) => {
                for (&index, inner) in items {
                    path.push(index.into());
                    walk(inner, path, visit)?;
                    path.pop();
                }
            }
        }
        path.truncate(depth);
    }
    ControlFlow::Continue(())
}

fn issue(names: &Names<'_>, rust_path: &[PathSegment], error: &ValidationError) -> Issue {
    let rejected = param(error, "value");
    // `value` is what was rejected and `other` is what it had to match: either may be a password.
    let is_public = |(name, value): &(&_, &Value)| {
        ["min", "max", "equal", "exclusive_min", "exclusive_max", "needle"].contains(&AsRef::as_ref(name))
            || *name != "value" && *name != "other" && Some(*value) != rejected
    };
    let mut params: Vec<_> = error.params.iter().filter(is_public).collect();
    params.sort_by_key(|(name, _)| *name);
    let mut args: Args<'_> = params
        .iter()
        .map(|(name, value)| (name.strip_prefix("exclusive_").unwrap_or(name), value.to_value()))
        .collect();

    let rule = rule(error);
    let path = names.path(rust_path, &Clues { rejected, rule: rule.unwrap_or_default() });
    let other = param(error, "other").and_then(|value| other_field(names, path.as_ref().ok()?, value));
    other.iter().for_each(|name| args.insert("other", name.to_string()));
    let is_known = path.is_ok() && (rule != Some("mustMatch") || other.is_some());
    let (Ok(path) | Err(path)) = path;

    let mut issue = broken_rule(path, rule.filter(|_| is_known).unwrap_or("invalid"), args);
    if rule.is_none() && !matches!(&*error.code, "length" | "range") {
        issue = issue.with_key(&error.code);
    }
    issue.with_key_or_prose(error.message.as_deref().unwrap_or_default())
}

/// The field that the one at `path` had to match. `validator` tells only its value, so it is known if no other has that.
fn other_field(names: &Names<'_>, path: &[PathSegment], value: &Value) -> Option<PathSegment> {
    let parent = names.place(path.split_last()?.1, &Clues::default()).ok()?;
    let mut holders = parent.fields().filter(|field| field.path != path && field.holds(value));
    holders.next().filter(|_| holders.next().is_none())?.path.pop()
}

/// An error has so few that looking through them is quicker than hashing a name.
fn param<'e>(error: &'e ValidationError, wanted: &str) -> Option<&'e Value> {
    error.params.iter().find_map(|(name, value)| (name == wanted).then_some(value))
}

/// The SDK's name for a rule of `validator`. Of two bounds, it is the one that was broken.
fn rule(error: &ValidationError) -> Option<&'static str> {
    let number = |name: &str| param(error, name).and_then(Value::as_f64);
    Some(match &*error.code {
        "length" => {
            let (size, [exact, least, most]) = match param(error, "value")? {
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
        "must_match" => "mustMatch",
        _ => return None,
    })
}
