//! The value of one argument, and the types that can be one.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::sync::Arc;

use serde::ser::SerializeMap;

use super::time::Moment;
use crate::format::Number;
use crate::format::{Message, Money};

/// The value of an argument: text, a number, a flag, a date, a list, [`Money`], a [`Message`] or a
/// [`Label`](crate::Label). Made with `From`.
///
/// ```
/// use server_sdk::{Args, Value};
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let german = i18n.get_translator("de").await;
///
/// // Digits in text count as a number, with no loss. That suits a decimal type.
/// let count = Value::from("12345678901234567890");
/// assert_eq!(german.t_with("files", Args::new().with("count", count)), "12.345.678.901.234.567.890 Dateien");
/// # Ok(()) }
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Value<'a>(pub(crate) Repr<'a>);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Repr<'a> {
    Nothing,
    Text(Cow<'a, str>),
    Integer(i64),
    /// The digits of an integer that `i64` cannot hold.
    Big(Box<str>),
    Float(f64),
    Flag(bool),
    Moment(Moment),
    List(Box<[Value<'a>]>),
    Money(Box<Money>),
    Message(Box<Message<'a>>),
    Label(Box<Label>),
}

/// A variant of an enum that derives `Label`: a message, with a name for a `select` to go by.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Label {
    pub(crate) name: Cow<'static, str>,
    pub(crate) message: Message<'static>,
}

impl Value<'_> {
    pub(crate) fn label(name: Cow<'static, str>, message: Message<'static>) -> Self {
        Self(Repr::Label(Box::new(Label { name, message })))
    }

    /// Copies whatever is borrowed.
    pub fn into_owned(self) -> Value<'static> {
        Value(match self.0 {
            Repr::Nothing => Repr::Nothing,
            Repr::Text(text) => Repr::Text(text.into_owned().into()),
            Repr::Integer(number) => Repr::Integer(number),
            Repr::Big(digits) => Repr::Big(digits),
            Repr::Float(number) => Repr::Float(number),
            Repr::Flag(flag) => Repr::Flag(flag),
            Repr::Moment(moment) => Repr::Moment(moment),
            Repr::List(items) => Repr::List(items.into_iter().map(Value::into_owned).collect()),
            Repr::Money(money) => Repr::Money(money),
            Repr::Message(message) => Repr::Message(Box::new(message.into_owned())),
            Repr::Label(label) => Repr::Label(label),
        })
    }

    /// The value as a `select` compares it. Unless it needs a language, `{name}` shows the same.
    pub(crate) fn plain(&self) -> Cow<'_, str> {
        match &self.0 {
            Repr::Text(text) => Cow::Borrowed(text),
            Repr::Flag(flag) => Cow::Borrowed(if *flag { "true" } else { "false" }),
            Repr::Label(label) => Cow::Borrowed(&label.name),
            _ => Cow::Owned(self.to_string()),
        }
    }

    /// Appends it and returns `true`, unless it [needs a language](Self::needs_language).
    #[inline]
    pub(crate) fn write_plain(&self, out: &mut String) -> bool {
        match &self.0 {
            Repr::Text(text) => out.push_str(text),
            Repr::Integer(number) => out.push_str(itoa::Buffer::new().format(*number)),
            _ if self.needs_language() => return false,
            _ => _ = write!(out, "{self}"),
        }
        true
    }

    /// Whether even `{name}` shows it differently in each language.
    pub(in crate::format) fn needs_language(&self) -> bool {
        match &self.0 {
            Repr::Money(_) | Repr::Message(_) | Repr::Label(_) => true,
            Repr::List(items) => items.iter().any(Self::needs_language),
            _ => false,
        }
    }

    #[inline]
    pub(crate) fn as_number(&self) -> Option<Number<'_>> {
        match &self.0 {
            Repr::Integer(number) => Some(Number::Integer(*number)),
            Repr::Float(number) => Some(Number::Float(*number)),
            Repr::Big(digits) => Some(Number::Digits(digits)),
            Repr::Text(text) => Number::parse(text.trim()),
            Repr::Money(money) => Number::parse(money.amount()),
            _ => None,
        }
    }

    /// The JSON Schema of values like this one in an error's `params`. `None` shows no type, and so allows any.
    pub(crate) fn schema(&self) -> serde_json::Value {
        match &self.0 {
            Repr::Nothing => Self::param_schema(),
            Repr::Text(_) | Repr::Moment(_) => str::param_schema(),
            Repr::Integer(_) | Repr::Big(_) | Repr::Float(_) => f64::param_schema(),
            Repr::Flag(_) => bool::param_schema(),
            Repr::Money(_) => Money::param_schema(),
            Repr::Message(_) | Repr::Label(_) => Message::param_schema(),
            Repr::List(items) => {
                let shared = items
                    .iter()
                    .map(Self::schema)
                    .reduce(|a, b| if a == b { a } else { Self::param_schema() });
                serde_json::json!({ "type": "array", "items": shared.unwrap_or_else(Self::param_schema) })
            }
        }
    }

    pub(crate) fn is_number(&self) -> bool {
        matches!(self.0, Repr::Integer(_) | Repr::Big(_) | Repr::Float(_))
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Nothing => Ok(()),
            Repr::Text(text) => f.write_str(text),
            Repr::Integer(number) => write!(f, "{number}"),
            Repr::Big(digits) => f.write_str(digits),
            // Adding zero turns -0 into 0.
            Repr::Float(number) => write!(f, "{}", number + 0.0),
            Repr::Flag(flag) => write!(f, "{flag}"),
            Repr::Moment(moment) => write!(f, "{moment}"),
            Repr::Money(money) => write!(f, "{money}"),
            Repr::Message(message) => f.write_str(message.key()),
            Repr::Label(label) => f.write_str(label.message.key()),
            Repr::List(items) => items
                .iter()
                .enumerate()
                .try_for_each(|(index, item)| write!(f, "{}{item}", if index == 0 { "" } else { ", " })),
        }
    }
}

impl serde::Serialize for Value<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Repr::Nothing => serializer.serialize_none(),
            Repr::Text(text) => serializer.serialize_str(text),
            Repr::Integer(number) => serializer.serialize_i64(*number),
            Repr::Big(digits) => match (digits.parse(), digits.parse()) {
                (Ok(positive), _) => serializer.serialize_u128(positive),
                (_, Ok(negative)) => serializer.serialize_i128(negative),
                _ => serializer.serialize_str(digits),
            },
            Repr::Float(number) => serializer.serialize_f64(*number),
            Repr::Flag(flag) => serializer.serialize_bool(*flag),
            Repr::Moment(moment) => serializer.collect_str(moment),
            Repr::List(items) => serializer.collect_seq(items),
            Repr::Money(money) => {
                serializer.collect_map([("amount", money.amount()), ("currency", money.currency())])
            }
            Repr::Message(message) => serialize_as_param(message, serializer),
            Repr::Label(label) => serialize_as_param(&label.message, serializer),
        }
    }
}

fn serialize_as_param<S: serde::Serializer>(message: &Message<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(Some(2))?;
    map.serialize_entry("key", message.key())?;
    map.serialize_entry("params", message.args())?;
    map.end()
}

/// A type that a message can take by reference and format as more than text.
///
/// [`args!`](crate::args) and the macros take any other type by its `Display`.
///
/// ```
/// use server_sdk::{Argument, Value};
///
/// struct Cents(u32);
///
/// impl Argument for Cents {
///     fn to_value(&self) -> Value<'_> {
///         Value::from(f64::from(self.0) / 100.0)
///     }
/// }
/// ```
pub trait Argument {
    /// The value that the message sees.
    fn to_value(&self) -> Value<'_>;

    /// The JSON Schema of the value in an error's `params`.
    #[doc(hidden)]
    fn param_schema() -> serde_json::Value {
        serde_json::json!({})
    }
}

impl<'a, T: Argument + ?Sized> From<&'a T> for Value<'a> {
    #[inline]
    fn from(argument: &'a T) -> Self {
        argument.to_value()
    }
}

/// Makes arguments of `Copy` types, by value and by reference.
macro_rules! copied_arguments {
    ($schema:expr, $($ty:ty),+ => |$value:ident| $repr:expr) => {$(
        impl From<$ty> for $crate::Value<'_> {
            #[inline]
            fn from($value: $ty) -> Self {
                Self($repr)
            }
        }

        impl $crate::Argument for $ty {
            #[inline]
            fn to_value(&self) -> $crate::Value<'_> {
                $crate::Value::from(*self)
            }

            fn param_schema() -> serde_json::Value {
                $schema
            }
        }
    )+};
}
pub(super) use copied_arguments;

fn of_type(name: &str) -> serde_json::Value {
    serde_json::json!({ "type": name })
}

copied_arguments!(of_type("number"), i8, i16, i32, u8, u16, u32 => |number| Repr::Integer(number.into()));
copied_arguments!(of_type("number"), i64 => |number| Repr::Integer(number));
copied_arguments!(of_type("number"), u64, usize, isize, i128, u128 => |number| {
    i64::try_from(number).map_or_else(|_| Repr::Big(number.to_string().into()), Repr::Integer)
});
copied_arguments!(of_type("number"), f64 => |number| Repr::Float(number));
// Through its digits, so that 0.1_f32 stays 0.1.
copied_arguments!(of_type("number"), f32 => |number| Repr::Float(number.to_string().parse().unwrap_or(number.into())));
copied_arguments!(of_type("boolean"), bool => |flag| Repr::Flag(flag));
copied_arguments!(of_type("string"), char => |letter| Repr::Text(letter.to_string().into()));
#[cfg(feature = "uuid")]
copied_arguments!(of_type("string"), uuid::Uuid => |id| Repr::Text(id.to_string().into()));

macro_rules! text_arguments {
    ($($ty:ty),+) => {$(
        impl Argument for $ty {
            #[inline]
            fn to_value(&self) -> Value<'_> {
                Value(Repr::Text(Cow::Borrowed(self.as_ref())))
            }

            fn param_schema() -> serde_json::Value {
                serde_json::json!({ "type": "string" })
            }
        }
    )+};
}

text_arguments!(str, String, Cow<'_, str>, crate::locale::Locale);

macro_rules! pointer_arguments {
    ($($ty:ty),+) => {$(
        impl<T: Argument + ?Sized> Argument for $ty {
            #[inline]
            fn to_value(&self) -> Value<'_> {
                (**self).to_value()
            }

            fn param_schema() -> serde_json::Value {
                T::param_schema()
            }
        }
    )+};
}

pointer_arguments!(&T, Box<T>, Arc<T>);

macro_rules! list_arguments {
    ($(<$(const $length:ident)?> $ty:ty),+) => {$(
        impl<T: Argument $(, const $length: usize)?> Argument for $ty {
            fn to_value(&self) -> Value<'_> {
                Value(Repr::List(self.iter().map(T::to_value).collect()))
            }

            fn param_schema() -> serde_json::Value {
                serde_json::json!({ "type": "array", "items": T::param_schema() })
            }
        }
    )+};
}

list_arguments!(<> [T], <> Vec<T>, <const N> [T; N]);

impl<T: Argument> Argument for Option<T> {
    fn to_value(&self) -> Value<'_> {
        self.as_ref().map_or(Value(Repr::Nothing), T::to_value)
    }

    fn param_schema() -> serde_json::Value {
        serde_json::json!({ "anyOf": [T::param_schema(), { "type": "null" }] })
    }
}

impl Argument for Value<'_> {
    fn to_value(&self) -> Value<'_> {
        match &self.0 {
            Repr::Text(text) => Value(Repr::Text(Cow::Borrowed(text))),
            _ => self.clone(),
        }
    }
}

impl Argument for serde_json::Value {
    fn to_value(&self) -> Value<'_> {
        match self {
            Self::Null => Value(Repr::Nothing),
            Self::Bool(flag) => flag.to_value(),
            Self::Number(number) => (number.as_i128().map(Value::from))
                .unwrap_or_else(|| number.as_f64().unwrap_or(f64::NAN).into()),
            Self::String(text) => text.to_value(),
            Self::Array(items) => items.to_value(),
            Self::Object(_) => self.to_string().into(),
        }
    }
}

impl From<String> for Value<'_> {
    fn from(text: String) -> Self {
        Self(Repr::Text(text.into()))
    }
}

impl<'a> From<Cow<'a, str>> for Value<'a> {
    fn from(text: Cow<'a, str>) -> Self {
        Self(Repr::Text(text))
    }
}

impl<'a, T: Into<Value<'a>>> From<Option<T>> for Value<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self(Repr::Nothing), T::into)
    }
}

impl<'a, T: Into<Value<'a>>> From<Vec<T>> for Value<'a> {
    fn from(items: Vec<T>) -> Self {
        Self(Repr::List(items.into_iter().map(T::into).collect()))
    }
}

impl<'a, T: Into<Value<'a>>, const N: usize> From<[T; N]> for Value<'a> {
    fn from(items: [T; N]) -> Self {
        Self(Repr::List(items.map(T::into).into()))
    }
}
