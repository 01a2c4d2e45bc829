//! Amounts of money, with a currency's symbol, code or name.

use std::sync::OnceLock;

use fixed_decimal::Decimal;
use server_sdk_syntax::style::{CurrencyDisplay, NumberStyle};

use super::frame::Frame;
use super::rounding::Fraction;
use super::unit::surround;
use crate::format::cldr::{CURRENCIES, CURRENCY_NAMES, plural_form};
use crate::format::language::symbols::Symbols;
use crate::format::{Failure, Formatter};
use crate::locale::Locale;

/// What a locale says about one currency.
struct Currency {
    code: Box<str>,
    /// Its name in each plural form. The table is large, so it stays packed until a name is asked for.
    names: OnceLock<Option<&'static str>>,
    symbol: Option<&'static str>,
    narrow: Option<&'static str>,
    decimals: u8,
    /// These three are set where the currency is not written like the locale's others.
    pattern: Option<&'static str>,
    decimal: Option<&'static str>,
    group: Option<&'static str>,
}

impl Currency {
    fn new(locale: &Locale, code: &str) -> Self {
        let entries = CURRENCIES.entries(locale);
        let get = |key| entries.get(&[code, key].concat());
        Self {
            code: code.into(),
            names: OnceLock::new(),
            symbol: get(""),
            narrow: get(".narrow"),
            decimals: get(".decimals").and_then(|count| count.parse().ok()).unwrap_or(2),
            pattern: get(".pattern"),
            decimal: get(".decimal"),
            group: get(".group"),
        }
    }

    fn name(&self, locale: &Locale, category: &str) -> &str {
        let names = self.names.get_or_init(|| {
            let in_small_language = CURRENCIES.entries(locale).get(&[&self.code, ".name"].concat());
            in_small_language.or_else(|| CURRENCY_NAMES.inherited(locale).get(&self.code))
        });
        names.map_or(&self.code, |forms| plural_form(forms, category))
    }
}

impl Formatter {
    pub(super) fn write_currency(
        &self,
        out: &mut String,
        symbols: &Symbols,
        amount: Decimal,
        letters: [u8; 3],
        style: &NumberStyle,
    ) -> Result<(), Failure> {
        let code = str::from_utf8(&letters).map_err(Failure::new)?;
        let build = || Ok::<_, Failure>(Currency::new(self.locale(), code));
        self.memoized(letters, build, |currency| {
            let mut separators = symbols.currency_separators;
            separators.decimal = currency.decimal.unwrap_or(separators.decimal);
            separators.group = currency.group.unwrap_or(separators.group);
            let fraction = Fraction(currency.decimals, currency.decimals);
            let frame = Frame { separators, fraction, ..Frame::plain(symbols) };
            let symbol = match style.currency_display {
                CurrencyDisplay::Symbol => currency.symbol,
                CurrencyDisplay::Narrow => currency.narrow.or(currency.symbol),
                CurrencyDisplay::Code => None,
                CurrencyDisplay::Name => return self.write_with_name(out, frame, amount, currency, style),
            };
            let usual = symbols.currency_patterns[usize::from(style.accounting)];
            let frame = frame.with_pattern(currency.pattern.unwrap_or(usual));
            self.write_in(out, Frame { currency: Some(symbol.unwrap_or(code)), ..frame }, amount, style);
        })
    }

    fn write_with_name(
        &self,
        out: &mut String,
        frame: Frame<'_>,
        amount: Decimal,
        currency: &Currency,
        style: &NumberStyle,
    ) {
        let start = out.len();
        let shown = self.write_in(out, frame, amount, style).operands();
        let category = self.category_of(shown, false);
        let pattern = plural_form(frame.symbols.get("name").unwrap_or("{0} {1}"), category);
        surround(out, start, &pattern.replace("{1}", currency.name(self.locale(), category)));
    }
}
