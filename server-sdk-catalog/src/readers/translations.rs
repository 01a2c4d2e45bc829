//! rust-i18n's version 2, in which the locales are under each key.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::dialects::evidence::Evidence;
use crate::tree::{self, Shape, Tree};
use crate::{Diagnostic, DiagnosticKind, Dialect, Document, Entry, Reading, Role};

/// The texts of a file, sorted by locale, so that one locale's document costs nothing for the others.
#[derive(Default)]
pub(crate) struct Translations {
    /// Every key and text.
    strings: String,
    /// By the locale's name as it is written.
    rows: BTreeMap<String, Vec<Row>>,
    /// The keys that are sentences, which are every locale's last resort.
    sentences: Vec<Row>,
}

struct Row {
    /// Its place in the file, which its span does not give where an alias repeats it.
    order: usize,
    key: Range<usize>,
    /// The text, or else why the value is none.
    text: Range<usize>,
    is_mistake: bool,
    span: Range<usize>,
}

impl Translations {
    pub(crate) fn of(root: &Tree<'_>, file_size: usize) -> Result<Self, Diagnostic> {
        let (mut all, mut order) = (Self::default(), 0..);
        tree::walk(root, file_size, &mut |key, tree| {
            let mut kept_key = None;
            for (name, value) in tree.members() {
                let (text, is_mistake) = match &value.shape {
                    Shape::Text(text) => (&**text, false),
                    Shape::Mistake(why) => (&**why, true),
                    Shape::Branch(_) => continue,
                };
                let is_first = kept_key.is_none();
                let kept_key = kept_key.get_or_insert_with(|| all.keep(key));
                let mut row = |text| Row {
                    order: order.next().unwrap_or_default(),
                    key: kept_key.clone(),
                    text,
                    is_mistake,
                    span: value.span.clone(),
                };
                if is_first && key.contains(' ') {
                    all.sentences.push(row(0..0));
                }
                let row = row(all.keep(text));
                match all.rows.get_mut(&**name) {
                    Some(rows) => rows.push(row),
                    None => _ = all.rows.insert(name.to_string(), vec![row]),
                }
            }
            true
        })?;
        Ok(all)
    }

    fn keep(&mut self, text: &str) -> Range<usize> {
        self.strings.push_str(text);
        self.strings.len() - text.len()..self.strings.len()
    }

    /// What stands in the place of a locale, as it is written.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.rows.keys().map(String::as_str)
    }

    pub(crate) fn document(&self, reading: &Reading<'_>) -> Document {
        /// What a row is to the locale that is read.
        #[derive(Clone, Copy)]
        enum Use<'n> {
            Sentence,
            Own,
            NoLocale(&'n str),
        }
        let mut rows = Vec::from_iter(self.sentences.iter().map(|row| (row, Use::Sentence)));
        for (name, named) in &self.rows {
            let used = match reading.locales.registered(name) {
                Some(tag) if tag == reading.locale => Use::Own,
                None if name.parse::<usize>().is_err() => Use::NoLocale(name),
                _ => continue,
            };
            rows.extend(named.iter().map(|row| (row, used)));
        }
        rows.sort_by_key(|(row, _)| row.order);

        let dialect = reading.dialect.unwrap_or(Dialect::RustI18n);
        let (mut entries, mut diagnostics) = (Vec::with_capacity(rows.len()), Vec::new());
        let mut evidence = Evidence::new(reading.locale);
        evidence.hinted = Some(Dialect::RustI18n);
        for (row, used) in rows {
            let (key, text) = (&self.strings[row.key.clone()], &self.strings[row.text.clone()]);
            let span = row.span.clone();
            match used {
                Use::Sentence => {
                    entries.push(Entry { role: Role::SourceText, ..Entry::new(key, "", span, dialect) });
                }
                Use::Own if row.is_mistake => diagnostics.push(Diagnostic::syntax(span, text).of(key)),
                Use::Own => {
                    evidence.add(key, text);
                    entries.push(Entry::new(key, text, span, dialect));
                }
                Use::NoLocale(_) if row.is_mistake || text.is_empty() => {}
                Use::NoLocale(name) => {
                    let message = format!(
                        "{name:?} is not a locale, so this text is not used; correct it, or give it an alias"
                    );
                    diagnostics.push(Diagnostic::new(DiagnosticKind::Ignored, span, message).of(key));
                }
            }
        }
        Document { entries, dialect, is_declared: true, evidence, diagnostics, ..Document::default() }
    }
}
