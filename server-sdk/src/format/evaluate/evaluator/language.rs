//! Arguments that have no text without a language: money, and other messages.

use server_sdk_syntax::ast::Format;
use server_sdk_syntax::style::NumberStyle;

use super::{Bindings, Evaluator, Scope};
use crate::format::messages::value::{Repr, Value};
use crate::format::{Failure, Formatter, Message, Money, Settings};

impl Evaluator<'_, '_> {
    /// Appends a value of any type in the language of `scope`.
    pub(crate) fn value_in(
        &mut self,
        value: &Value<'_>,
        format: &Format,
        scope: &dyn Scope,
    ) -> Result<(), Failure> {
        if !value.needs_language() {
            return self.value(value, format, scope.formats());
        }
        let value = self.in_language(value, format, scope)?;
        let is_number = number_style(format, self.settings).is_some();
        let is_shown = is_number && matches!(value.0, Repr::Text(_));
        self.value(&value, if is_shown { &Format::Plain } else { format }, scope.formats())
    }

    /// The value with each message and each amount of money in it turned into text.
    #[cold]
    fn in_language(
        &mut self,
        value: &Value<'_>,
        format: &Format,
        scope: &dyn Scope,
    ) -> Result<Value<'static>, Failure> {
        Ok(match &value.0 {
            Repr::Money(money) => self.money(money, format, scope.formats()).into(),
            Repr::Message(message) => self.nested(message, scope)?.into(),
            Repr::Label(label) => self.nested(&label.message, scope)?.into(),
            Repr::List(items) => {
                let mut length = 0;
                let items = items.iter().map(|item| {
                    let item = self.in_language(item, format, scope)?;
                    length += item.plain().len();
                    if length > self.settings.max_length { Err(self.too_long()) } else { Ok(item) }
                });
                Value(Repr::List(items.collect::<Result<_, _>>()?))
            }
            _ => value.clone().into_owned(),
        })
    }

    fn money(&mut self, money: &Money, format: &Format, formatter: &Formatter) -> String {
        let (mut text, usual) = (String::new(), NumberStyle::default());
        let style = number_style(format, self.settings).unwrap_or(&usual);
        if let Err(failure) = money.write(&mut text, style, formatter) {
            self.warning = Some(failure);
            return money.to_string();
        }
        text
    }

    fn nested(&mut self, message: &Message<'_>, scope: &dyn Scope) -> Result<String, Failure> {
        let start = self.out.text.len();
        let mut text = String::new();
        let substitute = scope.nest(message, &mut |body, scope| {
            self.count_reference()?;
            let written =
                self.deeper(|this| this.body(body, Bindings { args: message.args(), scope, pound: None }));
            text = self.out.text[start..].to_owned();
            self.out.truncate(start);
            written
        });
        self.check_references()?;
        Ok(substitute.unwrap_or(text))
    }
}

fn number_style<'f>(format: &'f Format, settings: &'f Settings) -> Option<&'f NumberStyle> {
    match format {
        Format::Number(style) => Some(style),
        Format::Intl(intl) => number_style(&intl.as_written, settings),
        Format::Named(named) => number_style(settings.formats.get(&named.0).unwrap_or(&named.1), settings),
        _ => None,
    }
}
