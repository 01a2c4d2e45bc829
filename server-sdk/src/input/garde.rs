//! Input that is checked by the `garde` crate.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::{Deref, DerefMut};

use garde::error::Kind;
use garde::i18n::{I18n, InvalidCreditCard, InvalidEmail, InvalidPhoneNumber, InvalidUrl, IpKind};
use schemars::JsonSchema;
use serde::de::DeserializeOwned;

use super::names::{Clues, Names, Place};
use super::{Encoding, Input, Raw, broken_rule, decode};
use crate::error::{Issue, PathSegment, Refusal, RpcError};
use crate::format::{Args, Value};
use crate::json::Json;
use crate::limits::Limits;
use crate::schema::InputSchema;

/// An input that has passed its `garde` rules. Each broken rule reaches the client as a translated issue.
///
/// A custom rule names its key as its error: `Err(garde::Error::new("errors.reserved"))`.
///
/// garde's `length` counts bytes unless it is written `length(chars, …)`, and does not tell which it did. For
/// text that is not ASCII, the issue says only what is true either way.
///
/// ```
/// use server_sdk::{Context, Garde, Router, RpcError, ServerI18n, locale_procedure};
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// #[derive(serde::Deserialize, schemars::JsonSchema, garde::Validate)]
/// struct Order {
///     #[garde(range(min = 1))]
///     quantity: u32,
/// }
///
/// let order = async |_: Context<()>, Garde(order): Garde<Order>| Ok::<_, RpcError>(order.quantity);
/// let router = Router::new().route("order", locale_procedure().mutation(order));
/// let caller = router.caller(ServerI18n::builder("en").build()?, ());
///
/// let error = caller.call::<u32>("order", serde_json::json!({ "quantity": 0 })).await.unwrap_err();
/// assert_eq!(error.issues()[0].message().key(), "sdk.validation.min");
/// # Ok(()) }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Garde<T>(pub T);

impl<T> Garde<T> {
    /// The input.
    ///
    /// ```
    /// assert_eq!(server_sdk::Garde("Hello").into_inner(), "Hello");
    /// ```
    pub fn into_inner(self) -> T {
        self.0
    }
}

impl<T> Deref for Garde<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// The rules are not run again after a change.
///
/// ```
/// let mut title = server_sdk::Garde(String::from("Hello"));
/// title.push('!');
/// assert_eq!(*title, "Hello!");
/// ```
impl<T> DerefMut for Garde<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T> Input for Garde<T>
where
    T: DeserializeOwned + JsonSchema + garde::Validate<Context: Default> + Send + 'static,
{
    const ENCODING: Encoding = Encoding::json::<T>();

    fn decode(raw: Raw, limits: &Limits) -> Result<Self, RpcError> {
        let input: T = decode::decode(&raw, limits)?;
        match garde::with_i18n(Rules, || input.validate()) {
            Ok(()) => Ok(Self(input)),
            Err(report) => Err(refusal(&report, InputSchema::of::<T>(), &raw, limits)),
        }
    }
}

fn refusal(report: &garde::Report, schema: InputSchema, raw: &Raw, limits: &Limits) -> RpcError {
    let names = Names::new(schema, raw);
    let broken = report.iter().take(limits.issues);
    Refusal::invalid_input(broken.map(|(path, error)| issue(&names, path, error.message())))
}

fn issue(names: &Names<'_>, rust_path: &garde::Path, message: &str) -> Issue {
    let steps = rust_path.__iter().rev().filter_map(|(kind, step)| match kind {
        Kind::Key => Some(step.as_str().into()),
        Kind::Index => step.parse().ok().map(PathSegment::Index),
        Kind::None => None,
    });
    let rust_path: Vec<PathSegment> = steps.collect();
    let invalid = |path| broken_rule(path, "invalid", Args::new());
    let mut parts = message.splitn(4, '\0');
    let (Some(""), Some(rule), Some(param), Some(text)) =
        (parts.next(), parts.next(), parts.next(), parts.next())
    else {
        let (Ok(path) | Err(path)) = names.path(&rust_path, &Clues::default());
        return invalid(path).with_key_or_prose(message);
    };
    let place = match names.place(&rust_path, &Clues { rejected: None, rule }) {
        Ok(place) => place,
        Err(path) => return invalid(path),
    };
    let value: Value<'_> = match param {
        "" => return broken_rule(place.path, rule, Args::new()),
        "other" => {
            let sibling = [&rust_path[..rust_path.len().saturating_sub(1)], &[text.into()]].concat();
            match names.path(&sibling, &Clues::default()).ok().and_then(|mut path| path.pop()) {
                Some(other) => other.to_string().into(),
                None => return invalid(place.path),
            }
        }
        "needle" => text.into(),
        _ => text
            .parse::<i128>()
            .map(Value::from)
            .or(text.parse::<f64>().map(Value::from))
            .unwrap_or(text.into()),
    };
    let rule = text
        .parse()
        .ok()
        .filter(|_| rule.ends_with("Length"))
        .map_or(rule, |bound| length_rule(&place, rule == "maxLength", bound));
    broken_rule(place.path, rule, Args::new().with(param, value))
}

/// The SDK's name for a broken `length`, which may have counted items, characters or bytes.
fn length_rule(place: &Place<'_>, is_max: bool, bound: usize) -> &'static str {
    let is_text = !place.sent.is_some_and(Json::is_container)
        && place.schemas.iter().any(|node| node.has_type("string"));
    let text = place.sent.and_then(Json::as_str).unwrap_or_default();
    match (is_text || !text.is_empty(), is_max) {
        (false, true) => "maxItems",
        (false, false) => "minItems",
        (true, true) if text.chars().count() <= bound && !text.is_ascii() => "maxBytes",
        (true, true) => "maxLength",
        (true, false) if text.len() < bound && !text.is_ascii() => "tooShort",
        (true, false) => "minLength",
    }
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
