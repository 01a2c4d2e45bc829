//! An amount that knows its currency.

use std::fmt;

use serde_json::json;
use server_sdk_syntax::style::{Digits, NumberStyle, Unit};

use super::value::Repr;
use crate::format::{Argument, Failure, Formatter, Number, Value};

/// An amount of money as an argument. It is kept as decimal digits, and never becomes a float.
///
/// `{price}` shows it as the message's language writes that currency. A number style can change how it is shown, but
/// never the currency. A plural chooses by the amount. In an error's `params` it is
/// `{"amount": "9.50", "currency": "EUR"}`.
///
/// ```
/// use server_sdk::source::Embedded;
/// use server_sdk::{Money, args, create_server_i18n};
///
/// const GERMAN: &[u8] = br#"{"costs": "{price, plural, =0 {Gratis} other {Nur {price}}}"}"#;
///
/// let de = create_server_i18n(Embedded::new(&[("de.json", GERMAN)]), "en")?.get_translator_blocking("de");
/// assert_eq!(de.t_with("costs", args! { price = Money::new("9.50", "EUR") }), "Nur 9,50\u{a0}€");
/// assert_eq!(de.t_with("costs", args! { price = Money::new(0, "EUR") }), "Gratis");
/// # Ok::<(), server_sdk::ConfigError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Money {
    amount: Box<str>,
    currency: Box<str>,
}

impl Money {
    /// `amount` is anything that prints as a decimal number of whole units, such as `"9.50"`, an integer or a decimal
    /// type. `currency` is an ISO 4217 code, in either case.
    ///
    /// If the amount is no such number or the code is not three letters, a message shows both as they are, and that
    /// is [reported](crate::Builder::on_report).
    pub fn new(amount: impl fmt::Display, currency: impl AsRef<str>) -> Self {
        Self {
            amount: amount.to_string().trim().into(),
            currency: currency.as_ref().trim().to_ascii_uppercase().into(),
        }
    }

    /// The amount, as it was given.
    pub fn amount(&self) -> &str {
        &self.amount
    }

    /// The currency's code, in upper case.
    pub fn currency(&self) -> &str {
        &self.currency
    }

    /// Appends it in `style`, as far as that leaves its currency and its size alone.
    pub(in crate::format) fn write(
        &self,
        out: &mut String,
        style: &NumberStyle,
        formatter: &Formatter,
    ) -> Result<(), Failure> {
        let amount = Number::parse(&self.amount)
            .ok_or_else(|| Failure::new("an amount of money is not a decimal number such as 9.50"))?;
        let unit = Unit::currency(&self.currency)
            .map_err(|_| Failure::new("a currency is not a code of three letters such as EUR"))?;
        let style = NumberStyle { unit, scale: None, ..style.clone() };
        if cfg!(feature = "units") {
            return formatter.write_number(out, amount, &style);
        }
        // With no data on currencies, only the amount itself tells how many decimals it should have.
        let given = self.amount.split_once('.').map_or(0, |(_, decimals)| decimals.len().min(100) as u8);
        let fraction = style.fraction.or(Some(Digits { min: given, max: Some(given) }));
        formatter.write_number(out, amount, &NumberStyle { unit: Unit::None, fraction, ..style })?;
        out.extend(["\u{a0}", &self.currency]);
        Ok(())
    }
}

/// `9.50 EUR`, in no language: for logs.
impl fmt::Display for Money {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.amount, self.currency)
    }
}

impl From<Money> for Value<'_> {
    fn from(money: Money) -> Self {
        Self(Repr::Money(Box::new(money)))
    }
}

impl Argument for Money {
    fn to_value(&self) -> Value<'_> {
        self.clone().into()
    }

    fn param_schema() -> serde_json::Value {
        json!({
            "type": "object",
            "properties": { "amount": { "type": "string" }, "currency": { "type": "string" } },
            "required": ["amount", "currency"],
        })
    }
}
