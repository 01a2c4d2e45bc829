//! A message that is yet to be translated.

use std::borrow::Cow;
use std::sync::Arc;

use serde_json::json;

use super::value::Repr;
use crate::format::{Args, Argument, Carried, DefaultText, Value};

/// How many messages can stand inside one another. Dropping, copying and sending one all recurse.
pub(super) const MAX_NESTING: usize = 16;

static NO_ARGS: Args<'static> = Args::new();

/// A key and its arguments. [`msg!`](crate::msg) and the functions of [`messages!`](crate::messages) return one with a
/// default text.
///
/// Two are equal if their keys and arguments are, so a test need not depend on any wording.
///
/// A message can be another's argument. It is translated into the language of the text around it, and is then text
/// like any other argument. In an error's `params` it is `{"key": …, "params": {…}}`.
///
/// ```
/// use server_sdk::source::Embedded;
/// use server_sdk::{Message, args, create_server_i18n};
///
/// const GERMAN: &[u8] = br#"{"needs": "Nur mit {plan}", "plans": {"pro": "Profi"}}"#;
///
/// let de = create_server_i18n(Embedded::new(&[("de.json", GERMAN)]), "en")?.get_translator_blocking("de");
/// assert_eq!(de.t_with("needs", args! { plan = Message::new("plans.pro", args! {}) }), "Nur mit Profi");
/// # Ok::<(), server_sdk::ConfigError>(())
/// ```
///
/// # Storing one
/// It is `Serialize` and `Deserialize`, with its arguments' types and its default text, so a job or an outbox can hold
/// it until the reader's language is known. What one release has stored, every later one reads.
///
/// ```
/// use server_sdk::{Message, Money, args};
///
/// let receipt = Message::new("mail.paid", args! { total = Money::new("9.50", "EUR") });
/// let row = serde_json::to_string(&receipt)?;
/// assert_eq!(serde_json::from_str::<Message>(&row)?, receipt);
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Message<'a> {
    key: Cow<'a, str>,
    pub(crate) args: Args<'a>,
    pub(in crate::format) default: Option<Carried>,
}

impl<'a> Message<'a> {
    /// A message that only catalogs have text for.
    #[inline]
    pub fn new(key: impl Into<Cow<'a, str>>, args: Args<'a>) -> Self {
        Self { key: key.into(), args, default: None }
    }

    /// For the macros.
    #[doc(hidden)]
    #[inline]
    pub const fn with_default(key: &'static str, args: Args<'a>, packed: &'static str) -> Self {
        Self { key: Cow::Borrowed(key), args, default: Some(Carried::Packed(packed)) }
    }

    pub(super) fn restored(key: String, args: Args<'a>, default: Option<DefaultText>) -> Self {
        Self { key: key.into(), args, default: default.map(Arc::new).map(Carried::Restored) }
    }

    /// The key.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The arguments.
    pub fn args(&self) -> &Args<'a> {
        &self.args
    }

    /// Copies whatever is borrowed.
    pub fn into_owned(self) -> Message<'static> {
        Message { key: self.key.into_owned().into(), args: self.args.into_owned(), default: self.default }
    }

    /// Its key, and those of the messages among its arguments.
    pub(crate) fn keys(&self) -> Vec<&str> {
        let mut keys = vec![self.key()];
        self.for_each_inner(&mut |inner| keys.extend(inner.keys()));
        keys
    }

    pub(in crate::format) fn depth(&self) -> usize {
        let mut deepest = 0;
        self.for_each_inner(&mut |inner| deepest = deepest.max(inner.depth()));
        deepest + 1
    }

    fn for_each_inner<'s>(&'s self, visit: &mut dyn FnMut(&'s Message<'s>)) {
        fn search<'s>(value: &'s Value<'s>, visit: &mut dyn FnMut(&'s Message<'s>)) {
            match &value.0 {
                Repr::Message(message) => visit(message),
                Repr::Label(label) => visit(&label.message),
                Repr::List(items) => items.iter().for_each(|item| search(item, visit)),
                _ => {}
            }
        }
        self.args.iter().for_each(|(_, value)| search(value, visit));
    }
}

impl<'a> From<Message<'a>> for Value<'a> {
    fn from(message: Message<'a>) -> Self {
        let is_too_deep = message.depth() > MAX_NESTING;
        Self(if is_too_deep { Repr::Text(message.key) } else { Repr::Message(Box::new(message)) })
    }
}

impl Argument for Message<'_> {
    fn to_value(&self) -> Value<'_> {
        Message { key: self.key().into(), args: self.args.borrowed(), default: self.default.clone() }.into()
    }

    fn param_schema() -> serde_json::Value {
        let params = json!({ "type": "object", "additionalProperties": true });
        json!({
            "type": "object",
            "properties": { "key": { "type": "string" }, "params": params },
            "required": ["key", "params"],
        })
    }
}

impl PartialEq for Message<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key && self.args == other.args
    }
}

impl<'a> From<&'a str> for Message<'a> {
    fn from(key: &'a str) -> Self {
        Self::new(key, Args::new())
    }
}

impl From<String> for Message<'_> {
    fn from(key: String) -> Self {
        Self::new(key, Args::new())
    }
}

/// What can be translated: a key, a [`Message`] or a [`Label`](crate::Label). This trait is sealed.
///
/// ```
/// use server_sdk::{AsMessage, Translator, msg};
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let german = i18n.get_translator("de").await;
///
/// fn heading(t: &Translator, message: impl AsMessage) -> String {
///     t.t(message).to_uppercase()
/// }
///
/// assert_eq!(heading(&german, "users.admin"), "VERWALTERIN");
/// assert_eq!(heading(&german, msg!("files", count = 1)), "1 DATEI");
/// # Ok(()) }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a key or a message",
    note = "pass a string, `msg!(…)`, or the result of a function that `messages!` declared",
    note = "for an enum, derive `server_sdk::Label`"
)]
pub trait AsMessage {
    #[doc(hidden)]
    fn lookup(&self) -> Lookup<'_>;
}

/// A message by reference. Only the macros' output names this type, which seals [`AsMessage`].
#[derive(Clone, Copy, Debug)]
pub struct Lookup<'a> {
    pub(crate) key: &'a str,
    pub(crate) args: &'a Args<'a>,
    pub(crate) default: Option<&'a Carried>,
}

impl AsMessage for str {
    #[inline]
    fn lookup(&self) -> Lookup<'_> {
        Lookup { key: self, args: &NO_ARGS, default: None }
    }
}

impl AsMessage for String {
    #[inline]
    fn lookup(&self) -> Lookup<'_> {
        self.as_str().lookup()
    }
}

impl AsMessage for Message<'_> {
    #[inline]
    fn lookup(&self) -> Lookup<'_> {
        Lookup { key: &self.key, args: &self.args, default: self.default.as_ref() }
    }
}

impl<T: AsMessage + ?Sized> AsMessage for &T {
    #[inline]
    fn lookup(&self) -> Lookup<'_> {
        (**self).lookup()
    }
}
