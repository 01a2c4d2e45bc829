//! The SDK's own messages, under the prefix `sdk`. They are small, so each compiles where it is first needed.

use std::sync::{Arc, LazyLock, OnceLock};

use server_sdk_syntax::DEFAULT_DEPTH;

use crate::catalog::{Catalog, Document, FileFormat, Syntax};
use crate::locale::Locale;
use crate::source::Embedded;

const FILES: Embedded = crate::embed!("lang");

static LOCALES: LazyLock<Vec<Locale>> = LazyLock::new(|| {
    FILES.files.iter().filter_map(|(path, _)| path.strip_suffix(".json")?.parse().ok()).collect()
});

static CATALOGS: [OnceLock<Arc<Catalog>>; FILES.files.len()] = [const { OnceLock::new() }; _];

pub(super) fn locales() -> &'static [Locale] {
    &LOCALES
}

pub(crate) fn is_builtin(key: &str) -> bool {
    catalog(&Locale::english()).is_some_and(|english| english.find_any(key).is_some())
}

pub(super) fn catalog(locale: &Locale) -> Option<Arc<Catalog>> {
    let index = LOCALES.iter().position(|known| known == locale)?;
    Some(Arc::clone(CATALOGS[index].get_or_init(|| {
        let mut catalog = Catalog::new(locale.clone(), "sdk", None);
        if let Ok(document) = Document::read(FILES.files[index].1, FileFormat::Json, locale, DEFAULT_DEPTH) {
            catalog.fill(&document, Some(Syntax::Icu), DEFAULT_DEPTH);
        }
        Arc::new(catalog)
    })))
}
