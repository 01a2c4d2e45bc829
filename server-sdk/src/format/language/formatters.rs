//! Formatters that many share: those of tenants' catalogs, and of readers whose region is not on offer.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, PoisonError, RwLock};

use super::formatter::Formatter;
use crate::locale::Locale;

/// Clients choose the tags, so all are forgotten when this many are kept.
const MAX_KEPT: usize = 512;

#[derive(Default)]
pub(crate) struct Formatters(RwLock<HashMap<Locale, Arc<Formatter>>>);

impl Formatters {
    pub(crate) fn of(&self, locale: &Locale) -> Arc<Formatter> {
        let known = self.0.read().unwrap_or_else(PoisonError::into_inner).get(locale).cloned();
        known.unwrap_or_else(|| {
            let mut all = self.0.write().unwrap_or_else(PoisonError::into_inner);
            if all.len() >= MAX_KEPT {
                all.clear();
            }
            Arc::clone(all.entry(locale.clone()).or_insert_with(|| Arc::new(Formatter::new(locale.clone()))))
        })
    }
}

impl fmt::Debug for Formatters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Formatters").finish_non_exhaustive()
    }
}
