//! Numbers, amounts, dates, lists and distances in time, outside any message.

use server_sdk_syntax::SyntaxError;
use server_sdk_syntax::ast::Format;
use server_sdk_syntax::style::{DateStyle, ListKind, ListStyle, NumberStyle, RelativeStyle, TimeUnit, Unit};

use super::{AsMessage, Translator};
use crate::format::{Evaluator, Sink, Value};

/// A style that is not valid or not supported, or a value of the wrong type for it.
///
/// ```
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let german = i18n.get_translator("de").await;
/// assert_eq!(german.format_number(1234.5, "")?, "1.234,5");
/// assert!(german.format_number("many", "").is_err());
/// # Ok(()) }
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot format the value: {0}")]
pub struct FormatError(String);

impl FormatError {
    fn new(cause: impl ToString) -> Self {
        Self(cause.to_string())
    }
}

/// Each `style` is what ICU takes after the type in `{value, number, STYLE}`: a standard name, a `::skeleton`,
/// a format that the app has named, or nothing.
///
/// ```
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// use server_sdk::{ServerI18n, TimeUnit};
///
/// let t = ServerI18n::builder("de").build()?.get_translator("de").await;
/// assert_eq!(t.format_number(1234.5, "")?, "1.234,5");
/// assert_eq!(t.format_currency(9.5, "EUR")?, "9,50\u{a0}€");
/// assert_eq!(t.format_date("2026-03-05T14:07:00Z", "::yMMMd")?, "5. März 2026");
/// assert_eq!(t.format_list(["a", "b", "c"]), "a, b und c");
/// assert_eq!(t.format_relative_time(-3, TimeUnit::Day)?, "vor 3 Tagen");
/// # Ok(()) }
/// ```
impl Translator {
    /// A number in a style such as `integer`, `percent` or `::compact-short`.
    ///
    /// # Errors
    /// If the style is unknown or the value is not a number. The other methods here fail likewise.
    pub fn format_number<'v>(
        &self,
        number: impl Into<Value<'v>>,
        style: &str,
    ) -> Result<String, FormatError> {
        self.format(&number.into(), &self.style(style, NumberStyle::default(), NumberStyle::from_icu)?)
    }

    /// An amount in the currency that has this ISO 4217 code. A decimal string is shown exactly.
    pub fn format_currency<'v>(
        &self,
        amount: impl Into<Value<'v>>,
        code: &str,
    ) -> Result<String, FormatError> {
        let unit = Unit::currency(code).map_err(FormatError::new)?;
        self.format(&amount.into(), &NumberStyle { unit, ..NumberStyle::default() }.into())
    }

    /// A date in a style such as `short`, `full` or `::yMMMd`.
    pub fn format_date<'v>(&self, date: impl Into<Value<'v>>, style: &str) -> Result<String, FormatError> {
        self.format(&date.into(), &self.style(style, DateStyle::DATE, DateStyle::from_icu_date)?)
    }

    /// A time of day in a style such as `short`, `full` or `::Hm`.
    pub fn format_time<'v>(&self, time: impl Into<Value<'v>>, style: &str) -> Result<String, FormatError> {
        self.format(&time.into(), &self.style(style, DateStyle::TIME, DateStyle::from_icu_time)?)
    }

    /// A distance in time, into the past if it is negative.
    pub fn format_relative_time<'v>(
        &self,
        amount: impl Into<Value<'v>>,
        unit: TimeUnit,
    ) -> Result<String, FormatError> {
        self.format(&amount.into(), &Format::Relative(RelativeStyle { unit, ..RelativeStyle::default() }))
    }

    /// Items joined as `a, b and c`.
    pub fn format_list<'v>(&self, items: impl IntoIterator<Item: Into<Value<'v>>>) -> String {
        self.list(items, ListKind::And)
    }

    /// Items joined as `a, b or c`.
    pub fn format_alternatives<'v>(&self, items: impl IntoIterator<Item: Into<Value<'v>>>) -> String {
        self.list(items, ListKind::Or)
    }

    fn list<'v>(&self, items: impl IntoIterator<Item: Into<Value<'v>>>, kind: ListKind) -> String {
        let items = Value::from(Vec::from_iter(items));
        self.format(&items, &Format::List(ListStyle { kind, ..ListStyle::default() }))
            .unwrap_or_else(|_| items.to_string())
    }

    fn style<S: Into<Format>>(
        &self,
        style: &str,
        default: S,
        parse: impl Fn(&str) -> Result<Option<S>, SyntaxError>,
    ) -> Result<Format, FormatError> {
        let parsed = if style.is_empty() { Some(default) } else { parse(style).map_err(FormatError::new)? };
        (parsed.map(S::into).or_else(|| self.shared.settings.formats.get(style).cloned())).ok_or_else(|| {
            FormatError::new(format_args!("there is no style named {style:?}; a skeleton starts with ::"))
        })
    }

    fn format(&self, value: &Value<'_>, format: &Format) -> Result<String, FormatError> {
        let mut text = String::new();
        let mut out = Sink { text: &mut text, opaque: None };
        let mut evaluator = Evaluator::new(&mut out, &self.shared.settings, self.zone(), false);
        self.resolving("".lookup(), false, |_, resolver| {
            evaluator.value_in(value, format, &resolver.outside_catalogs(self.formats()))
        })
        .map_err(FormatError::new)?;
        Ok(text)
    }
}
