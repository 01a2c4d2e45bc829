//! Messages of any format as the JSON that a CDN serves, with their meaning intact.

mod gettext;
mod nest;

use std::collections::BTreeMap;

use anyhow::{Context, Result, anyhow, bail, ensure};
use server_sdk::__private::tooling::{Document, FileFormat};
use server_sdk::Locale;
use server_sdk::source::Syntax;
use server_sdk_syntax::DEFAULT_DEPTH;

pub(crate) use self::nest::{Nested, nest};
use crate::catalogs::CatalogFile;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Portable {
    pub(crate) syntax: Syntax,
    pub(crate) messages: BTreeMap<String, String>,
}

impl Default for Portable {
    fn default() -> Self {
        Self { syntax: Syntax::Icu, messages: BTreeMap::new() }
    }
}

impl Portable {
    /// Empty messages are left out, since they fall back either way. In the default locale a `msgid` is the text.
    pub(crate) fn convert(file: &CatalogFile, is_default: bool) -> Result<Self> {
        let (document, mut messages) = (file.readable()?, BTreeMap::new());
        for entry in &document.entries {
            let (text, pattern) = match entry.original(file.syntax, DEFAULT_DEPTH).filter(|_| is_default) {
                _ if !entry.text.is_empty() => {
                    (&*entry.text, entry.parse(file.syntax, DEFAULT_DEPTH).map_err(anyhow::Error::from))
                }
                Some((text, pattern)) => (text, Ok(pattern)),
                None => continue,
            };
            let text = pattern.and_then(|pattern| match file.syntax {
                Syntax::Gettext => gettext::to_icu(&pattern, file.file.locale()),
                _ => Ok(text.to_owned()),
            });
            messages.insert(
                entry.key.clone(),
                text.with_context(|| format!("{}: {:?} cannot be written as JSON", file.place, entry.key))?,
            );
        }
        Ok(Self { syntax: if file.syntax == Syntax::Gettext { Syntax::Icu } else { file.syntax }, messages })
    }

    pub(crate) fn from_json(json: &[u8], locale: &Locale, place: &str) -> Result<Self> {
        let document = Document::read(json, FileFormat::Json, locale, DEFAULT_DEPTH)
            .map_err(|error| anyhow!(error.describe(place)))?;
        let syntax = document.evident_syntax().unwrap_or(Syntax::Icu);
        Ok(Self {
            syntax,
            messages: document.entries.into_iter().map(|entry| (entry.key, entry.text)).collect(),
        })
    }

    /// Nested keys where that reads back the same. Any syntax but ICU is named in the member `@@syntax`.
    pub(crate) fn to_json(&self, locale: &Locale) -> Result<Vec<u8>> {
        if self.messages.is_empty() {
            return Ok(b"{}\n".to_vec());
        }
        let leaves = || self.messages.iter().map(|(key, text)| (key.clone(), text.clone()));
        let flat: BTreeMap<_, _> = leaves().map(|(key, text)| (key, Nested::Leaf(text))).collect();
        for (mut members, names_syntax) in [(nest(leaves()), self.syntax != Syntax::Icu), (flat, true)] {
            members.extend(names_syntax.then(|| ("@@syntax".to_owned(), Nested::Leaf(name(self.syntax)))));
            let json = (serde_json::to_string_pretty(&members)? + "\n").into_bytes();
            if Self::from_json(&json, locale, "").is_ok_and(|read| read == *self) {
                return Ok(json);
            }
        }
        bail!("a key that starts with @@ or is named defaultMessage would be read back as something else")
    }

    /// Adds or replaces messages. One file has one syntax, so the two must agree unless it cannot matter.
    pub(crate) fn absorb(&mut self, other: Self) -> Result<()> {
        if self.syntax != other.syntax && !other.is_plain() {
            let mut kept = self.clone();
            kept.messages.retain(|key, _| !other.messages.contains_key(key));
            ensure!(
                kept.is_plain(),
                "{} messages cannot share a file with {} ones",
                name(other.syntax),
                name(self.syntax)
            );
            self.syntax = other.syntax;
        } else if self.messages.is_empty() {
            self.syntax = other.syntax;
        }
        self.messages.extend(other.messages);
        Ok(())
    }

    /// Whether its messages mean the same in ICU and in i18next.
    fn is_plain(&self) -> bool {
        let is_plain = |(key, text): (&String, &String)| {
            crate::catalogs::split_plural(key).1.is_none()
                && !["{", "}", "''", "'<", "'>", "$t("].iter().any(|special| text.contains(special))
        };
        self.messages.is_empty() || self.syntax != Syntax::Fluent && self.messages.iter().all(is_plain)
    }
}

fn name(syntax: Syntax) -> String {
    format!("{syntax:?}").to_lowercase()
}
