//! What the macros' output and the command line use. Nothing here is a stable API.

use std::fmt::Display;
use std::marker::PhantomData;
use std::ops::Deref;

#[cfg(feature = "anyhow")]
pub use inventory::submit;
pub use serde_json::Value as Json;
pub use server_sdk_macros::immediate_msg;

pub use crate::error::ErrorCases;
#[cfg(feature = "anyhow")]
pub use crate::error::{NeverWrapped, Unwrapper, Wrapped};
pub use crate::format::Lookup;
use crate::format::{Argument, Message, Money, Value};
use crate::i18n::{RequestLocale, ServerI18n};

/// What the command line needs to know of a source, and an app does not.
pub mod tooling {
    use std::sync::Arc;

    use server_sdk_catalog::{Conventions, Diagnostic, Parsed, Spelling};

    use crate::locale::Locale;
    pub use crate::locale::parents;
    use crate::source::{File, ListRequest, Listing};

    /// The request that a server with this default locale and these aliases lists its sources with.
    pub fn list_request(default_locale: Locale, aliases: &[(String, Locale)]) -> ListRequest {
        let aliases =
            aliases.iter().map(|(name, locale)| (name.to_ascii_lowercase(), locale.clone())).collect();
        ListRequest { aliases, default_locale, ..ListRequest::default() }
    }

    /// What is wrong with files as a whole, by their paths.
    pub fn diagnostics(listing: &Listing) -> &[(String, Diagnostic)] {
        &listing.diagnostics
    }

    /// How a program's keys find those of a file.
    pub fn spelling(file: &File) -> Spelling {
        Spelling::new("", file.namespace(), file.optional_namespace.as_deref())
    }

    /// What a file's bytes parse to, if its listing has done that already.
    pub fn parsed<'f>(file: &'f File, bytes: &[u8]) -> Option<&'f Parsed> {
        file.parsed_from(bytes)
    }

    /// The conventions of a file's folder, whether only its `msgid`s count, and whether a manifest calls it empty.
    pub fn details(file: &File) -> (Option<Arc<Conventions>>, bool, bool) {
        (file.conventions.clone(), file.is_source_text, file.is_empty)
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

/// An argument on its way to a [`Value`]. Method lookup tries a type before what it derefs to, so the conversion wins
/// wherever there is one, and [`Displayed`] takes the rest.
#[derive(Debug)]
pub struct Owned<T>(Displayed<T>);

impl<T> Owned<T> {
    /// Wraps the argument.
    #[inline]
    pub fn new(argument: T) -> Self {
        Self(Displayed(argument))
    }
}

impl<'a, T: Into<Value<'a>>> Owned<T> {
    /// Converts the argument.
    #[inline]
    pub fn take_value(self) -> Value<'a> {
        self.0.0.into()
    }
}

impl<T> Deref for Owned<T> {
    type Target = Displayed<T>;

    fn deref(&self) -> &Displayed<T> {
        &self.0
    }
}

/// See [`Owned`].
#[derive(Debug)]
pub struct Displayed<T>(T);

impl<T> Displayed<T> {
    /// Prints the argument.
    pub fn take_value(&self) -> Value<'static>
    where
        T: ArgumentText,
    {
        self.0.print().into()
    }
}

/// `Display`, with better advice for a type that lacks it: an enum that is printed would never be translated.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be an argument of a message; for an enum, derive `Label`",
    label = "this is not text, a number, a date, a list or a message",
    note = "`server_sdk::Label` gives each variant a key, so that it is translated",
    note = "any other type needs `server_sdk::Argument`, or `Display` if it reads the same in every language"
)]
pub trait ArgumentText {
    /// Its text.
    fn print(&self) -> String;
}

#[diagnostic::do_not_recommend]
impl<T: Display> ArgumentText for T {
    fn print(&self) -> String {
        self.to_string()
    }
}

/// A variant of a derived label as an argument.
pub fn label((name, message): (&'static str, &Message<'static>)) -> Value<'static> {
    Value::label(name.into(), message.clone())
}

/// The schema of a message that has one of these keys.
pub fn label_schema(keys: &[&str]) -> Json {
    let mut schema = Message::param_schema();
    schema["properties"]["key"]["enum"] = keys.into();
    schema
}

/// Nothing implements this. It words the error for `t` on a type that only hands out translators.
#[diagnostic::on_unimplemented(
    message = "this needs a `Translator`, which has to be awaited first",
    label = "no catalog is loaded yet to translate this",
    note = "in a handler, write `let t = i18n.translator().await;` and then `t!(t, …)`",
    note = "outside a request, write `let t = i18n.get_translator(locale).await;`"
)]
pub trait NeedsTranslator {
    /// Never called.
    fn text(self) -> String;
}

macro_rules! advise_translator {
    ($($ty:ty),+) => {$(
        impl $ty {
            /// Only gives advice. Method lookup tries `&mut self` last, so an app's own `t` still wins.
            #[doc(hidden)]
            pub fn t(&mut self, message: impl NeedsTranslator) -> String {
                message.text()
            }
        }
    )+};
}

advise_translator!(RequestLocale, ServerI18n);

/// The type of a parameter on its way to a schema, chosen as [`Owned`] chooses its value: method lookup tries the
/// receiver by value before it borrows it.
#[derive(Debug)]
pub struct Typed<T: ?Sized>(pub PhantomData<T>);

/// See [`Typed`].
pub trait SchemaConverted {
    /// The type that the argument declares.
    fn schema(self) -> serde_json::Value;
}

impl<T: Argument + ?Sized> SchemaConverted for Typed<T> {
    fn schema(self) -> serde_json::Value {
        T::param_schema()
    }
}

/// See [`Typed`].
pub trait SchemaDisplayed {
    /// A string.
    fn schema(self) -> serde_json::Value;
}

impl<T: ?Sized> SchemaDisplayed for &Typed<T> {
    fn schema(self) -> serde_json::Value {
        serde_json::json!({ "type": "string" })
    }
}

/// Compiles only for a number.
#[inline]
pub fn number<T: Number>(argument: T) -> T {
    argument
}

/// The types that a plural or a number format can take.
#[diagnostic::on_unimplemented(
    message = "the text uses this argument as a number, but its type is `{Self}`",
    label = "a plural or a number format needs a number",
    note = "pass an integer, a float or `Money`; for a decimal type, pass `Value::from(amount.to_string())`"
)]
pub trait Number {}

macro_rules! numbers {
    ($($ty:ty),+) => {$(
        #[diagnostic::do_not_recommend]
        impl Number for $ty {}
    )+};
}

numbers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, f32, f64, Money, Value<'_>);

#[diagnostic::do_not_recommend]
impl<T: Number + ?Sized> Number for &T {}

/// Lets a derived error be found inside an `anyhow::Error`.
#[cfg(feature = "anyhow")]
#[doc(hidden)]
#[macro_export]
macro_rules! __register_error {
    ($error:ty) => {
        $crate::__private::submit!($crate::__private::Unwrapper(|error| {
            #[allow(unused_imports)]
            use $crate::__private::{NeverWrapped as _, Wrapped as _};
            (&::core::marker::PhantomData::<$error>).take_from(error)
        }));
    };
}

#[cfg(not(feature = "anyhow"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __register_error {
    ($error:ty) => {};
}

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub use crate::runtime::platform::{Fetched, Host, install};
