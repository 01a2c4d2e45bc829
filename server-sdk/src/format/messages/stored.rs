//! A message as data that outlives the process. This is a released format, which docs/messages.md describes.
//!
//! Each value names its type and each number is a string, so that nothing changes on a trip through JavaScript, a
//! `jsonb` column or a format that does not describe itself.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use server_sdk_catalog::Snippet;

use super::message::MAX_NESTING;
use super::time::Moment;
use super::value::Repr;
use crate::format::{Args, DefaultText, Message, Money, Value};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Message")]
struct StoredMessage {
    format: FormatVersion,
    key: String,
    args: BTreeMap<String, StoredValue>,
    default: Option<StoredDefault>,
}

#[derive(Serialize, Deserialize)]
#[serde(try_from = "u32")]
struct FormatVersion(u32);

#[derive(Serialize, Deserialize)]
struct StoredDefault {
    locale: Option<String>,
    texts: Vec<BTreeMap<String, String>>,
}

/// Some formats number the variants, so a new one goes last.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredValue {
    Nothing,
    Text(String),
    Integer(String),
    Float(String),
    Flag(bool),
    Instant(String),
    Civil(String),
    List(Vec<StoredValue>),
    Money { amount: String, currency: String },
    Message(Box<StoredMessage>),
    Label { name: String, message: Box<StoredMessage> },
}

impl Serialize for Message<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredMessage::of(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Message<'_> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        StoredMessage::deserialize(deserializer)?.restore().map_err(serde::de::Error::custom)
    }
}

impl TryFrom<u32> for FormatVersion {
    type Error = String;

    fn try_from(format: u32) -> Result<Self, String> {
        match format {
            FORMAT => Ok(Self(format)),
            _ => Err(format!(
                "this message is in format {format}, and this server-sdk reads {FORMAT}; upgrade it"
            )),
        }
    }
}

impl StoredMessage {
    fn of(message: &Message<'_>) -> Self {
        let default = |text: &DefaultText| StoredDefault {
            locale: Some(text.locale.clone()).filter(|locale| !locale.is_empty()),
            texts: text.snippets.iter().map(|Snippet(members)| members.clone()).collect(),
        };
        Self {
            format: FormatVersion(FORMAT),
            key: message.key().to_owned(),
            args: message
                .args()
                .iter()
                .map(|(name, value)| (name.to_owned(), StoredValue::of(value)))
                .collect(),
            default: message.default.as_ref().map(|carried| default(carried.text())),
        }
    }

    fn restore(self) -> Result<Message<'static>, String> {
        let argument = |(name, value): (String, StoredValue)| match value.restore() {
            Ok(value) => Ok((name.into(), value)),
            Err(fault) => Err(format!("the argument {name:?} of {:?}: {fault}", self.key)),
        };
        let args = Args::of_distinct(self.args.into_iter().map(argument).collect::<Result<_, _>>()?);
        let default = self.default.map(|StoredDefault { locale, texts }| {
            DefaultText::new(locale.unwrap_or_default(), texts.into_iter().map(Snippet).collect())
        });
        Ok(Message::restored(self.key, args, default))
    }

    /// The same for one that is another's argument.
    fn restore_inner(self) -> Result<Message<'static>, String> {
        let message = Some(self.restore()?).filter(|message| message.depth() <= MAX_NESTING);
        message.ok_or_else(|| format!("messages nest deeper than the limit of {MAX_NESTING}"))
    }
}

impl StoredValue {
    fn of(value: &Value<'_>) -> Self {
        match &value.0 {
            Repr::Nothing => Self::Nothing,
            Repr::Text(text) => Self::Text(text.to_string()),
            Repr::Integer(_) | Repr::Big(_) => Self::Integer(value.to_string()),
            Repr::Float(number) => Self::Float(format!("{number:?}")),
            Repr::Flag(flag) => Self::Flag(*flag),
            Repr::Moment(Moment::Instant { .. }) => Self::Instant(value.to_string()),
            Repr::Moment(Moment::Civil(_)) => Self::Civil(value.to_string()),
            Repr::List(items) => Self::List(items.iter().map(Self::of).collect()),
            Repr::Money(money) => {
                Self::Money { amount: money.amount().into(), currency: money.currency().into() }
            }
            Repr::Message(message) => Self::Message(Box::new(StoredMessage::of(message))),
            Repr::Label(label) => Self::Label {
                name: label.name.to_string(),
                message: Box::new(StoredMessage::of(&label.message)),
            },
        }
    }

    fn restore(self) -> Result<Value<'static>, String> {
        let read = |text: &str, what: &str, parse: fn(&str) -> Option<Value<'static>>| {
            parse(text).ok_or_else(|| format!("{:?} is not {what}", &text[..text.floor_char_boundary(64)]))
        };
        Ok(match self {
            Self::Nothing => Value(Repr::Nothing),
            Self::Text(text) => text.into(),
            Self::Integer(digits) => read(&digits, "an integer", integer)?,
            Self::Float(digits) => {
                read(&digits, "a number", |text| text.parse::<f64>().ok().map(Value::from))?
            }
            Self::Flag(flag) => flag.into(),
            Self::Instant(text) => read(&text, "a time in RFC 3339", instant)?,
            Self::Civil(text) => {
                read(&text, "a date", |text| text.parse::<jiff::civil::DateTime>().ok().map(Value::from))?
            }
            Self::List(items) => items.into_iter().map(Self::restore).collect::<Result<Vec<_>, _>>()?.into(),
            Self::Money { amount, currency } => Money::new(amount, currency).into(),
            Self::Message(message) => message.restore_inner()?.into(),
            Self::Label { name, message } => Value::label(name.into(), message.restore_inner()?),
        })
    }
}

fn integer(digits: &str) -> Option<Value<'static>> {
    digits.parse::<i128>().map(Value::from).or_else(|_| digits.parse::<u128>().map(Value::from)).ok()
}

/// A time past the year 9999 is written as `@` and its seconds.
fn instant(text: &str) -> Option<Value<'static>> {
    match text.strip_prefix('@') {
        Some(seconds) => {
            Some(Value(Repr::Moment(Moment::Instant { seconds: seconds.parse().ok()?, nanoseconds: 0 })))
        }
        None => text.parse::<jiff::Timestamp>().ok().map(Value::from),
    }
}
