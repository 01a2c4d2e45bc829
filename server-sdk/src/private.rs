//! What the macros' output and the command line use. Nothing here is a stable API.

use std::fmt::Display;
use std::marker::PhantomData;

pub use crate::error::Shapes;
use crate::format::{Argument, Value};
pub use crate::i18n::DefaultText;

/// How the command line reads catalogs: through the SDK's own code.
pub mod tooling {
    pub use crate::catalog::{
        Content, Diagnostic, Document, Entry, Fault, FileFormat, Lines, Unreadable, kebab_case,
    };
    use crate::format::Formatter;
    pub use crate::layer::sign;
    use crate::locale::Locale;
    use crate::source::{File, ListRequest, Listing, Project, Source};

    /// The source that a name stands for.
    pub fn source(project: Project) -> Result<std::sync::Arc<dyn Source>, crate::ConfigError> {
        project.source
    }

    /// A request to list with these aliases.
    pub fn list_request(aliases: impl IntoIterator<Item = (String, Locale)>) -> ListRequest {
        let aliases = aliases.into_iter().map(|(name, locale)| (name.to_ascii_lowercase(), locale)).collect();
        ListRequest { aliases, ..ListRequest::default() }
    }

    /// Each pair of files that claim one place, in words.
    pub fn conflicts(listing: &Listing) -> &[String] {
        &listing.conflicts
    }

    /// The namespace that a file's keys start with.
    pub fn key_namespace(file: &File) -> Option<&str> {
        file.key_namespace()
    }

    /// Whether a manifest says that the file has no messages.
    pub fn is_declared_empty(file: &File) -> bool {
        file.is_empty
    }

    /// Whether a name can be a namespace on a CDN.
    #[cfg(feature = "cdn")]
    pub fn is_namespace(name: &str) -> bool {
        crate::source::is_segment(name)
    }

    /// Whether the SDK has a message of its own for `key`.
    pub fn is_builtin(key: &str) -> bool {
        crate::i18n::is_builtin(key)
    }

    /// A locale's names, as a manifest has them.
    pub fn language_names(locale: &Locale) -> [(&'static str, String); 2] {
        let language = crate::Language::new(locale, false);
        [("name", language.name().into()), ("nativeName", language.native_name().into())]
    }

    /// The plural categories of a language.
    pub fn plural_categories(locale: &Locale, ordinal: bool) -> Vec<&'static str> {
        Formatter::new(locale.clone()).categories(ordinal)
    }

    /// The plural category of each of `numbers`.
    pub fn categories_of(locale: &Locale, numbers: impl IntoIterator<Item = u32>) -> Vec<&'static str> {
        let formatter = Formatter::new(locale.clone());
        let category =
            |number: u32| formatter.category(crate::format::Number::Integer(number.into()), false, None);
        numbers.into_iter().map(category).collect()
    }

    /// The locales of `among` that answer for `locale` before the default does.
    pub fn relatives(locale: &Locale, among: &[Locale]) -> Vec<Locale> {
        crate::locale::parents(locale, among).filter(|parent| *parent != locale).cloned().collect()
    }
}

/// The name of an argument, from its token in `args!`.
pub const fn argument_name(token: &'static str) -> &'static str {
    match token.as_bytes() {
        [b'"', .., b'"'] => token.split_at(token.len() - 1).0.split_at(1).1,
        [b'r', b'#', ..] => token.split_at(2).1,
        _ => token,
    }
}

/// An argument on its way to a [`Value`]. Method lookup tries the receiver by value before it borrows it, so
/// [`TakeConverted`] wins wherever it applies and [`TakeDisplayed`] takes the rest.
#[derive(Debug)]
pub struct Owned<T>(pub Option<T>);

/// See [`Owned`].
pub trait TakeConverted<'a> {
    /// Converts the argument.
    fn take_value(self) -> Value<'a>;
}

impl<'a, T: Into<Value<'a>>> TakeConverted<'a> for Owned<T> {
    #[inline]
    fn take_value(self) -> Value<'a> {
        self.0.into()
    }
}

/// See [`Owned`].
pub trait TakeDisplayed {
    /// Prints the argument.
    fn take_value(self) -> Value<'static>;
}

impl<T: Display> TakeDisplayed for &Owned<T> {
    fn take_value(self) -> Value<'static> {
        self.0.as_ref().map(T::to_string).into()
    }
}

/// The type of a parameter on its way to TypeScript, chosen as [`Owned`] chooses its value.
#[derive(Debug)]
pub struct Typed<T: ?Sized>(pub PhantomData<T>);

/// See [`Typed`].
pub trait KindConverted {
    /// The type that the argument declares.
    fn kind(self) -> String;
}

impl<T: Argument + ?Sized> KindConverted for Typed<T> {
    fn kind(self) -> String {
        T::typescript()
    }
}

/// See [`Typed`].
pub trait KindDisplayed {
    /// A string.
    fn kind(self) -> String;
}

impl<T: ?Sized> KindDisplayed for &Typed<T> {
    fn kind(self) -> String {
        "string".into()
    }
}

/// Compiles only for a number.
pub fn assert_number<T: Number + ?Sized>(_: &T) {}

/// The types that a plural or a number format can take.
#[diagnostic::on_unimplemented(
    message = "this text uses an argument as a number, but its type is `{Self}`",
    label = "a plural or a number format in here needs a number",
    note = "declare the argument as an integer or a float, or show it plainly with `{{name}}`"
)]
pub trait Number {}

macro_rules! numbers {
    ($($ty:ty),+) => {$(
        #[diagnostic::do_not_recommend]
        impl Number for $ty {}
    )+};
}

numbers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, f32, f64, Value<'_>);

#[diagnostic::do_not_recommend]
impl<T: Number + ?Sized> Number for &T {}
