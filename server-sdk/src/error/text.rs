//! The one place where an error becomes text, in a response or outside any.

use std::fmt;

use serde::Serialize;
use server_sdk_catalog::key::joined;

use super::rpc_error::Text;
use super::{Issue, PathSegment, RpcError};
use crate::i18n::{Message, Provenance, RequestLocale, Translation, Translator};
use crate::locale::Locale;

/// An error in one language, from [`Translator::error`]. It displays as its text.
///
/// ```
/// use server_sdk::{ErrorCode, RpcError, msg};
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let german = i18n.get_translator("de").await;
/// let error = RpcError::localized(ErrorCode::NotFound, msg!("errors.notFound", id = 7));
///
/// assert_eq!(format!("Job failed: {}", german.error(&error)), "Job failed: Benutzer 7 nicht gefunden");
/// # Ok(()) }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ErrorText {
    translation: Translation,
    key: Option<String>,
    issues: Vec<IssueText>,
}

/// What is wrong with one field, in the language of its [`ErrorText`]. It displays as its text, and serializes as
/// `{"path", "key", "params", "message"}`.
///
/// ```
/// use server_sdk::{ErrorCode, Issue, RpcError};
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let german = i18n.get_translator("de").await;
/// let error = RpcError::from(ErrorCode::BadRequest).with_issue(Issue::new(["name"], "sdk.validation.required"));
///
/// let json = serde_json::to_value(german.error(&error).issues())?;
/// assert_eq!(json[0]["path"][0], "name");
/// # Ok(()) }
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct IssueText {
    path: Vec<PathSegment>,
    key: String,
    params: serde_json::Value,
    #[serde(rename = "message")]
    text: String,
}

impl Translator {
    /// What a client would be told of `error`, for a mail, a job's record or the app's own envelope. An internal
    /// error gives only the generic text. Nothing is logged and no hook runs.
    ///
    /// ```
    /// use server_sdk::{ErrorCode, Issue, RpcError, ServerI18n};
    ///
    /// # #[tokio::main] async fn main() -> Result<(), server_sdk::ConfigError> {
    /// let german = ServerI18n::builder("en").build()?.get_translator("de").await;
    /// let error = RpcError::from(ErrorCode::BadRequest).with_issue(Issue::new(["name"], "sdk.validation.required"));
    ///
    /// let told = german.error(&error);
    /// assert_eq!((told.key(), told.locale().as_str()), (Some("sdk.code.badRequest"), "de"));
    /// assert!(told.issues()[0].text().contains("name"));
    /// # Ok(()) }
    /// ```
    pub fn error(&self, error: &RpcError) -> ErrorText {
        let (t, mut error) = (self.unscoped(), error.clone());
        let literal = settle_literal(&mut error, self.request());
        let literal = literal
            .map(|(text, locale)| Translation { text, locale: locale.unwrap_or_else(|| t.locale().clone()) });
        let issue = |issue: &Issue| {
            let mut issue = issue.clone();
            issue.settle_key(&t);
            IssueText::new(&issue, issue_text(&t, &issue))
        };
        ErrorText {
            translation: literal.unwrap_or_else(|| message_text(&t, &error)),
            key: error.key().map(str::to_owned),
            issues: error.issues().iter().take(t.limits().issues).map(issue).collect(),
        }
    }
}

impl ErrorText {
    /// The text.
    pub fn text(&self) -> &str {
        self.translation.text()
    }

    /// The key of the error's message, unless its text is literal.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    /// The language that the text was found in.
    pub fn locale(&self) -> &Locale {
        self.translation.locale()
    }

    /// What is wrong with the input, field by field.
    pub fn issues(&self) -> &[IssueText] {
        &self.issues
    }
}

impl IssueText {
    pub(super) fn new(issue: &Issue, text: String) -> Self {
        let (key, params) = (issue.message.key().to_owned(), serde_json::json!(issue.message.args()));
        Self { path: issue.path.clone(), key, params, text }
    }

    /// The text, which names the field.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The key of the rule that is broken.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The parameters of that rule, as the object that a client gets.
    ///
    /// ```
    /// let builder = server_sdk::ServerI18n::builder("en").on_error(|sent| {
    ///     sent.issues().iter().for_each(|issue| println!("at most {}", issue.params()["max"]));
    /// });
    /// ```
    pub fn params(&self) -> &serde_json::Value {
        &self.params
    }

    /// Where the field is in the input.
    pub fn path(&self) -> &[PathSegment] {
        &self.path
    }
}

impl fmt::Display for ErrorText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text())
    }
}

impl fmt::Display for IssueText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text())
    }
}

/// The literal text of `error`, and its language if that is not the reader's. A literal that is blank, or that is a
/// key which `t()` found nothing for, is turned into a message instead.
#[inline]
pub(super) fn settle_literal(
    error: &mut RpcError,
    request: Option<&RequestLocale>,
) -> Option<(String, Option<Locale>)> {
    let Text::Literal(text) = error.text() else { return None };
    let key = match request.and_then(|request| request.provenance(text)) {
        Some(Provenance::RawKey) => text.clone().into(),
        Some(Provenance::PerhapsRawKey) => error.code().key().into(),
        _ if text.trim().is_empty() => error.code().key().into(),
        Some(Provenance::Borrowed(locale)) => return Some((text.clone(), Some(locale))),
        None => return Some((text.clone(), None)),
    };
    error.set_text(Text::Localized(key));
    None
}

/// The text of the error's message, or else of its code.
#[inline]
pub(super) fn message_text(t: &Translator, error: &RpcError) -> Translation {
    let own = match error.issues().first().filter(|issue| issue.repeats_error) {
        Some(issue) => t.error_text(&with_field(t, issue)),
        None => error.message().and_then(|message| t.error_text(message)),
    };
    own.unwrap_or_else(|| builtin(t, &error.code().key().into()))
}

/// Every chain ends in the SDK's English, so only a limit set absurdly low leaves a built-in key without text.
fn builtin(t: &Translator, message: &Message<'_>) -> Translation {
    t.error_text(message).unwrap_or_else(|| Translation { text: "Error".into(), locale: Locale::english() })
}

fn with_field(t: &Translator, issue: &Issue) -> Message<'static> {
    let mut message = issue.message.clone();
    message.args.insert("field", field_name(t, &issue.path));
    message
}

pub(super) fn issue_text(t: &Translator, issue: &Issue) -> String {
    let mut message = with_field(t, issue);
    // In a rule, `other` names a second field. In an error it is whatever the app has put there.
    if let Some(other) = issue.message.args.get("other").filter(|_| !issue.repeats_error) {
        let sibling =
            [&issue.path[..issue.path.len().saturating_sub(1)], &[other.to_string().into()]].concat();
        message.args.insert("other", field_name(t, &sibling));
    }
    let keyed = |key: &str| Message::new(key.to_owned(), message.args.clone());
    let (key, named) = match (t.error_text(&message), &issue.fallback) {
        (Some(text), _) => (message.key(), Some(text)),
        (None, Some(key)) => (key.as_str(), t.error_text(&keyed(key))),
        (None, None) => ("", None),
    };
    let (key, named) = match named {
        Some(text) => (key, text),
        None => ("sdk.validation.invalid", builtin(t, &keyed("sdk.validation.invalid"))),
    };
    // What has no name is not a field, and has wording of its own, unless that would change the language or
    // pass over the app's text for the rule.
    let is_nameless = issue.path.iter().all(|step| matches!(step, PathSegment::Index(_)));
    let rule = key.strip_prefix("sdk.validation.").filter(|_| is_nameless && t.is_builtin(key));
    let nameless = rule.and_then(|rule| t.error_text(&keyed(&format!("sdk.value.{rule}"))));
    nameless.filter(|text| text.locale == named.locale).unwrap_or(named).text
}

/// `fields.address.city`, else `fields.city`, else the name as the client spells it. An item of a list is
/// counted from one: `tags (2)`.
fn field_name(t: &Translator, path: &[PathSegment]) -> String {
    let mut names =
        path.iter().filter_map(|step| if let PathSegment::Key(name) = step { Some(&**name) } else { None });
    let Some(last) = names.next_back() else { return builtin(t, &"sdk.validation.input".into()).text };
    let translated = |parents: &str| joined(&["fields.", parents, last], |key| t.translate(key));
    let parents: String = names.flat_map(|name| [name, "."]).collect();
    let nested = if parents.is_empty() { None } else { translated(&parents) };
    let name = nested.or_else(|| translated("")).map_or_else(|| last.to_owned(), String::from);
    match path.last() {
        Some(PathSegment::Index(index)) => format!("{name} ({})", index + 1),
        _ => name,
    }
}
