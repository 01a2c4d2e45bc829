//! Messages of any format as the JSON that a CDN serves, with their meaning intact.

mod gettext;
mod json;
mod meaning;
mod nest;

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use server_sdk_catalog::{Content, Dialect, Document, Role};
use server_sdk_syntax::DEFAULT_DEPTH;

pub(crate) use self::meaning::is_form_name;
use self::meaning::{Care, keeps_suffixes, reads_alike};
pub(crate) use self::nest::{Nested, nest};
use crate::catalogs::CatalogFile;

#[derive(Clone, Debug)]
pub(crate) struct Portable {
    /// The dialect of the file, which says how a key finds a message.
    pub(crate) syntax: Dialect,
    pub(crate) messages: BTreeMap<String, Text>,
}

/// A message, with the dialect that it is read in whichever file it goes to.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Text {
    pub(crate) text: String,
    pub(crate) dialect: Dialect,
}

impl Text {
    /// Whether the two are written alike, and mean the same.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.text == other.text && reads_alike(&self.text, self.dialect, other.dialect)
    }

    /// Whether it needs its dialect, or one of the same family, to be understood.
    fn is_marked(&self) -> bool {
        [Dialect::Icu, Dialect::I18next]
            .into_iter()
            .any(|other| !reads_alike(&self.text, self.dialect, other))
    }
}

impl Default for Portable {
    fn default() -> Self {
        Self { syntax: Dialect::Icu, messages: BTreeMap::new() }
    }
}

impl Portable {
    /// Empty messages are left out, since they fall back either way. In the default locale a `msgid` is the text.
    pub(crate) fn convert(file: &CatalogFile, is_default: bool) -> Result<Self> {
        let (document, mut messages) = (file.readable()?, BTreeMap::new());
        let is_gettext = document.dialect == Dialect::Gettext;
        for entry in
            document.entries.iter().filter(|entry| entry.is_written() || entry.role == Role::SourceText)
        {
            let (text, pattern) = match entry.original(DEFAULT_DEPTH).filter(|_| is_default) {
                _ if !entry.text.is_empty() => {
                    (entry.whole_text(), entry.parse(DEFAULT_DEPTH).map_err(anyhow::Error::from))
                }
                Some((text, pattern)) => (text, Ok(pattern)),
                None => continue,
            };
            let has_forms = matches!(&entry.content, Content::Gettext(po) if po.originals.len() > 1);
            if is_gettext
                && pattern.as_ref().is_ok_and(|pattern| gettext::needs_optional_braces(text, pattern))
            {
                messages.insert(
                    entry.key.clone(),
                    Text { text: text.to_owned(), dialect: Dialect::OptionalBraces },
                );
                continue;
            }
            let text = pattern.and_then(|pattern| match is_gettext || has_forms {
                true => gettext::to_icu(&pattern, file.file.locale()),
                false => Ok(text.to_owned()),
            });
            let text =
                text.with_context(|| format!("{}: {:?} cannot be written as JSON", file.place, entry.key))?;
            let dialect = if is_gettext { Dialect::Icu } else { entry.dialect };
            messages.insert(entry.key.clone(), Text { text, dialect });
        }
        Ok(Self { syntax: if is_gettext { Dialect::Icu } else { document.dialect }, messages })
    }

    /// The messages of a published file.
    pub(crate) fn of(document: &Document) -> Self {
        let written = document.entries.iter().filter(|entry| entry.is_written());
        let messages = written
            .map(|entry| (entry.key.clone(), Text { text: entry.text.clone(), dialect: entry.dialect }));
        Self { syntax: document.dialect, messages: messages.collect() }
    }

    /// One of its messages.
    pub(crate) fn only(&self, key: &str) -> Self {
        let message = self.messages.get_key_value(key).map(|(key, text)| (key.clone(), text.clone()));
        Self { syntax: self.syntax, messages: message.into_iter().collect() }
    }

    /// The same messages under other keys.
    pub(crate) fn rekeyed(self, rekey: impl Fn(&str) -> String) -> Self {
        let messages = self.messages.into_iter().map(|(key, text)| (rekey(&key), text)).collect();
        Self { syntax: self.syntax, messages }
    }

    /// Adds or replaces messages, and leaves the meaning of the others as it is.
    pub(crate) fn absorb(&mut self, other: Self) -> Result<()> {
        other.messages.keys().for_each(|key| _ = self.messages.remove(key));
        if self.messages.is_empty() {
            self.syntax = other.syntax;
        } else if self.syntax != other.syntax && !other.messages.is_empty() {
            self.syntax = self.syntax_with(&other)?;
        }
        self.messages.extend(other.messages);
        Ok(())
    }

    /// The dialect for a file that holds these messages and `other`'s.
    fn syntax_with(&self, other: &Self) -> Result<Dialect> {
        let is_family = |a: Dialect, b: Dialect| a == b || a.is_like_icu() && b.is_like_icu();
        let is_marked = |file: &Self| {
            file.syntax == Dialect::Fluent
                || file.messages.values().any(|text| is_family(text.dialect, file.syntax) && text.is_marked())
        };
        let refusal =
            format!("{} messages cannot share a file with {} ones", other.syntax.name(), self.syntax.name());
        // Front ends read these files too, and know one syntax for each.
        let candidates = match (is_marked(self), is_marked(other)) {
            (true, true) => {
                ensure!(is_family(self.syntax, other.syntax), refusal);
                vec![self.syntax, other.syntax]
            }
            _ if self.syntax == Dialect::Fluent => vec![self.syntax],
            _ if other.syntax == Dialect::Fluent => vec![other.syntax],
            (false, true) => vec![other.syntax, self.syntax],
            (_, false) => vec![self.syntax, other.syntax],
        };
        let has = |key: &str| self.messages.contains_key(key) || other.messages.contains_key(key);
        let fits = |&(syntax, care): &(Dialect, Care)| {
            keeps_suffixes((self.syntax, self.messages.keys()), syntax, Care::Kept, has)
                && keeps_suffixes((other.syntax, other.messages.keys()), syntax, care, has)
        };
        let mut choices = [Care::Kept, Care::Added]
            .into_iter()
            .flat_map(|care| candidates.iter().map(move |syntax| (*syntax, care)));
        let (syntax, _) = choices.find(fits).with_context(|| {
            format!("{refusal}, since only one of them takes the end of a key such as item_one for a suffix")
        })?;
        Ok(syntax)
    }
}
