//! The rules of one language. Each is built when it is first needed, then kept.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use arc_swap::ArcSwap;
use icu_plurals::{PluralCategory, PluralOperands};
use server_sdk_syntax::style::NumberingSystem;

use super::plural::Plurals;
use super::symbols::Symbols;
use crate::format::Failure;
#[cfg(feature = "units")]
use crate::format::cldr::{Entries, UNITS};
use crate::locale::Locale;

/// Past this many, formatters are built for each use, so that a run-time currency cannot grow the memo.
const MEMO_SIZE: usize = 64;

pub(crate) struct Formatter {
    locale: Locale,
    cardinal: OnceLock<Option<Plurals>>,
    ordinal: OnceLock<Option<Plurals>>,
    symbols: OnceLock<Result<Box<Symbols>, Failure>>,
    #[cfg(feature = "units")]
    units: OnceLock<Entries>,
    /// Pairs of a key and a formatter, of any types.
    memo: ArcSwap<Vec<Arc<dyn Any + Send + Sync>>>,
}

impl Formatter {
    pub(crate) fn new(locale: Locale) -> Self {
        let (cardinal, ordinal, symbols, memo) = Default::default();
        Self {
            locale,
            cardinal,
            ordinal,
            symbols,
            #[cfg(feature = "units")]
            units: OnceLock::new(),
            memo,
        }
    }

    pub(crate) fn locale(&self) -> &Locale {
        &self.locale
    }

    pub(in crate::format) fn rules(&self, ordinal: bool) -> Option<&Plurals> {
        let rules = if ordinal { &self.ordinal } else { &self.cardinal };
        rules.get_or_init(|| Plurals::new(&self.locale, ordinal)).as_ref()
    }

    pub(in crate::format) fn category_of(&self, operands: PluralOperands, ordinal: bool) -> &'static str {
        self.rules(ordinal).map_or("other", |rules| category_name(rules.general.category_for(operands)))
    }

    pub(in crate::format) fn category_of_integer(&self, integer: u64, ordinal: bool) -> &'static str {
        self.rules(ordinal).map_or("other", |rules| rules.category_of_integer(integer))
    }

    #[cfg(feature = "units")]
    pub(in crate::format) fn units(&self) -> Entries {
        *self.units.get_or_init(|| UNITS.entries(&self.locale))
    }

    /// The symbols of the locale's own numbering system.
    pub(in crate::format) fn symbols(&self) -> Result<&Symbols, Failure> {
        let built = self.symbols.get_or_init(|| Symbols::new(&self.locale, None).map(Box::new));
        built.as_deref().map_err(Failure::clone)
    }

    /// Calls `apply` with the symbols of `system`, or else with the locale's own.
    pub(in crate::format) fn with_symbols(
        &self,
        system: Option<NumberingSystem>,
        apply: impl FnOnce(&Symbols) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        match system {
            None => apply(self.symbols()?),
            Some(name) => self.memoized(name, || Symbols::new(&self.locale, system), apply)?,
        }
    }

    /// Calls `apply` with the formatter kept under `key`, which `build` makes the first time.
    pub(in crate::format) fn memoized<K, F, E, R>(
        &self,
        key: K,
        build: impl FnOnce() -> Result<F, E>,
        apply: impl FnOnce(&F) -> R,
    ) -> Result<R, Failure>
    where
        K: PartialEq + Send + Sync + 'static,
        F: Send + Sync + 'static,
        E: std::fmt::Display,
    {
        let memo = self.memo.load();
        let mut pairs = memo.iter().filter_map(|pair| pair.downcast_ref::<(K, F)>());
        if let Some((_, formatter)) = pairs.find(|(known, _)| *known == key) {
            return Ok(apply(formatter));
        }
        let pair = Arc::new((key, build().map_err(Failure::new)?));
        let result = apply(&pair.1);
        if memo.len() < MEMO_SIZE {
            self.memo.store(Arc::new(memo.iter().cloned().chain([pair as _]).collect()));
        }
        Ok(result)
    }
}

fn category_name(category: PluralCategory) -> &'static str {
    match category {
        PluralCategory::Zero => "zero",
        PluralCategory::One => "one",
        PluralCategory::Two => "two",
        PluralCategory::Few => "few",
        PluralCategory::Many => "many",
        PluralCategory::Other => "other",
    }
}

#[cfg(test)]
mod tests {
    use super::Formatter;

    #[test]
    fn whole_numbers_get_the_category_that_the_general_rules_give() {
        for tag in [
            "ar", "az", "br", "cy", "en", "fil", "fr", "ga", "gd", "he", "ja", "kw", "lt", "lv", "pl", "ro",
            "ru",
        ] {
            let formatter = Formatter::new(tag.parse().unwrap());
            for (number, ordinal) in
                (0..1300).chain((1..200).map(|step| step * 20_000)).flat_map(|n: u64| [(n, false), (n, true)])
            {
                let general = formatter.category_of(number.into(), ordinal);
                assert_eq!(
                    formatter.category_of_integer(number, ordinal),
                    general,
                    "{tag} {number} {ordinal}"
                );
            }
        }
    }
}
