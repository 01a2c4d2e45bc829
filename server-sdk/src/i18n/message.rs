//! A message that is yet to be translated.

use std::borrow::Cow;
use std::sync::OnceLock;

use server_sdk_syntax::ast::Pattern;
use server_sdk_syntax::{DEFAULT_DEPTH, icu};

use crate::format::{Args, Formatter};

static NO_ARGS: Args<'static> = Args::new();

/// A key and its arguments. The functions of [`messages!`](crate::messages) return one with a default text.
///
/// Two are equal if their keys and arguments are, so a test need not depend on any wording.
#[derive(Clone, Debug)]
pub struct Message<'a> {
    key: Cow<'a, str>,
    pub(crate) args: Args<'a>,
    default: Option<&'static DefaultText>,
}

impl<'a> Message<'a> {
    /// A message that only catalogs have text for.
    #[inline]
    pub fn new(key: impl Into<Cow<'a, str>>, args: Args<'a>) -> Self {
        Self { key: key.into(), args, default: None }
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

/// What can be translated: a key, or a [`Message`]. This trait is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a key or a message",
    note = "pass a string, or call a function that `messages!` declared: `posts::saved(…)`"
)]
pub trait AsMessage {
    #[doc(hidden)]
    fn lookup(&self) -> Lookup<'_>;
}

/// A message by reference. No other crate can name this type, which seals [`AsMessage`].
#[derive(Clone, Copy, Debug)]
pub struct Lookup<'a> {
    pub(crate) key: &'a str,
    pub(crate) args: &'a Args<'a>,
    pub(crate) default: Option<&'static DefaultText>,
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
        Lookup { key: &self.key, args: &self.args, default: self.default }
    }
}

impl<T: AsMessage + ?Sized> AsMessage for &T {
    #[inline]
    fn lookup(&self) -> Lookup<'_> {
        (**self).lookup()
    }
}

/// The text that a macro compiles into a message. The macro has checked that it parses.
pub struct DefaultText {
    pub(super) text: &'static str,
    /// Empty if the text is in the app's default locale.
    locale: &'static str,
    compiled: OnceLock<(Pattern, Option<Formatter>)>,
}

impl DefaultText {
    /// For a `static`.
    pub const fn new(text: &'static str, locale: &'static str) -> Self {
        Self { text, locale, compiled: OnceLock::new() }
    }

    /// A message that falls back on this text.
    #[inline]
    pub fn message<'a>(&'static self, key: &'static str, args: Args<'a>) -> Message<'a> {
        Message { key: key.into(), args, default: Some(self) }
    }

    pub(super) fn compiled(&self) -> &(Pattern, Option<Formatter>) {
        self.compiled.get_or_init(|| {
            (
                icu::parse(self.text, DEFAULT_DEPTH).unwrap_or_default(),
                self.locale.parse().ok().map(Formatter::new),
            )
        })
    }
}

impl std::fmt::Debug for DefaultText {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.text.fmt(f)
    }
}
