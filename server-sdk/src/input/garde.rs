//! Input that is checked by the `garde` crate.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Deref;

use garde::error::Kind;
use garde::i18n::{I18n, InvalidCreditCard, InvalidEmail, InvalidPhoneNumber, InvalidUrl, IpKind};
use schemars::JsonSchema;
use serde::de::DeserializeOwned;

use super::rename::Spelling;
use super::{Form, Input, Raw, broken_rule, json};
use crate::error::{Issue, PathSegment, Refusal, RpcError};
use crate::format::{Args, Value};
use crate::limits::Limits;

/// An input that has passed its `garde` rules. Each broken rule reaches the client as a translated issue.
///
/// A custom rule names its key as its error: `Err(garde::Error::new("errors.reserved"))`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Garde<T>(pub T);

impl<T> Deref for Garde<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> Input for Garde<T>
where
    T: DeserializeOwned + JsonSchema + garde::Validate<Context: Default> + Send + 'static,
{
    const FORM: Form = Form::json::<T>();

    fn decode(raw: Raw, limits: &Limits) -> Result<Self, RpcError> {
        let input: T = json::decode(&raw, limits)?;
        let Err(report) = garde::with_i18n(Rules, || input.validate()) else { return Ok(Self(input)) };
        let mut spelling = Spelling::new::<T>(&raw);
        Err(Refusal::invalid_input(report.iter().take(limits.issues).map(|(path, error)| {
            let steps = path.__iter().rev().filter_map(|(kind, step)| match kind {
                Kind::Key => Some(step.as_str().into()),
                Kind::Index => step.parse().ok().map(PathSegment::Index),
                Kind::None => None,
            });
            issue(&mut spelling, &steps.collect::<Vec<_>>(), error.message())
        })))
    }
}

fn issue(spelling: &mut Spelling, rust_path: &[PathSegment], message: &str) -> Issue {
    let path = spelling.of(rust_path, None);
    let mut parts = message.splitn(4, '\0');
    let (Some(""), Some(rule), Some(name), Some(text)) =
        (parts.next(), parts.next(), parts.next(), parts.next())
    else {
        // Prose from a custom rule is in one language, and may quote the value.
        let is_key = !message.is_empty() && !message.contains(char::is_whitespace);
        return if is_key { Issue::new(path, message) } else { broken_rule(&path, "invalid", Args::new()) };
    };
    let value: Value<'_> = match name {
        "other" => {
            let sibling = [&rust_path[..rust_path.len().saturating_sub(1)], &[text.into()]].concat();
            spelling.of(&sibling, None).last().map(ToString::to_string).into()
        }
        "needle" => text.into(),
        _ => text
            .parse::<i128>()
            .map(Value::from)
            .or(text.parse::<f64>().map(Value::from))
            .unwrap_or(text.into()),
    };
    let rule = if spelling.sent(&path).is_string() { rule.into() } else { rule.replace("Length", "Items") };
    broken_rule(&path, &rule, if name.is_empty() { Args::new() } else { Args::new().with(name, value) })
}

/// garde's errors are only text, so each rule is written into it, to be read back by [`issue`].
struct Rules;

fn encoded(rule: &str, name: &str, value: impl Display) -> Cow<'static, str> {
    format!("\0{rule}\0{name}\0{value}").into()
}

macro_rules! rules {
    ($($method:ident($($argument:tt: $ty:ty)?) => $rule:literal $(, $name:literal = $value:ident)?;)+) => {
        impl I18n for Rules {$(
            fn $method(&self $(, $argument: $ty)?) -> Cow<'static, str> {
                encoded($rule, concat!($($name)?), format_args!(concat!("{}", $(rules!(@slot $value))?), "" $(, $value)?))
            }
        )+}
    };
    (@slot $value:ident) => { "{}" };
}

rules! {
    length_lower_than(min: usize) => "minLength", "min" = min;
    length_greater_than(max: usize) => "maxLength", "max" = max;
    range_lower_than(min: &dyn Display) => "min", "min" = min;
    range_greater_than(max: &dyn Display) => "max", "max" = max;
    contains_missing(needle: &dyn Display) => "contains", "needle" = needle;
    prefix_missing(needle: &dyn Display) => "startsWith", "needle" = needle;
    suffix_missing(needle: &dyn Display) => "endsWith", "needle" = needle;
    matches_field_mismatch(other: &dyn Display) => "mustMatch", "other" = other;
    pattern_no_match(_: &dyn Display) => "pattern";
    credit_card_invalid(_: InvalidCreditCard) => "creditCard";
    url_invalid(_: InvalidUrl) => "url";
    phone_number_invalid(_: InvalidPhoneNumber) => "phone";
    ip_invalid(_: IpKind) => "ip";
    email_invalid(_: InvalidEmail) => "email";
    ascii_invalid() => "ascii";
    alphanumeric_invalid() => "alphanumeric";
    required_not_set() => "required";
}
