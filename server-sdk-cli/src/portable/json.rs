//! Writes messages as JSON. A reader recognises a dialect from a whole file, so each way of writing them is read
//! back before it is used.

use std::collections::BTreeMap;

use anyhow::{Result, anyhow, bail, ensure};
use server_sdk::Locale;
use server_sdk_catalog::{Conventions, Dialect, Document};

use super::meaning::{Care, disturbed_group, keeps_suffixes, reads_alike};
use super::{Nested, Portable, nest};
use crate::catalogs::parse_published;

const MISREAD: &str =
    "a key that starts with @@ or is named defaultMessage would be read back as something else";

impl Portable {
    /// As a file that stands by itself.
    pub(crate) fn to_json(&self, locale: &Locale) -> Result<Vec<u8>> {
        self.to_json_under(locale, &[], None)
    }

    /// As a file that means the same by itself and under each of `conventions`. If it amends the file `old`, that
    /// file's plural tables stay too.
    ///
    /// Keys nest where they can. `@@syntax` names the dialect wherever a reader could take it for another, and
    /// `@@syntaxes` that of each exception.
    pub(crate) fn to_json_under(
        &self,
        locale: &Locale,
        conventions: &[&Conventions],
        old: Option<&Document>,
    ) -> Result<Vec<u8>> {
        if self.messages.is_empty() {
            return Ok(b"{}\n".to_vec());
        }
        let none = Conventions::default();
        let mut readers = [&[&none], conventions].concat();
        readers.dedup();
        let leaves = || self.messages.iter().map(|(key, message)| (key.clone(), message.text.clone()));
        let is_evident = self.syntax.is_like_icu()
            && self.messages.values().all(|one| one.dialect.is_like_icu() && !depends_on_dialect(&one.text));
        let mut fault = anyhow!(MISREAD);
        for (is_nested, is_named) in [(true, false), (true, true), (false, true)] {
            let mut members = match is_nested {
                _ if !is_named && !is_evident => continue,
                true => nest(leaves()),
                false => leaves().map(|(key, text)| (key, Nested::Leaf(text))).collect(),
            };
            if is_named {
                self.declare(&mut members);
            }
            let json = (serde_json::to_string_pretty(&members)? + "\n").into_bytes();
            let read_back = |conventions: &&Conventions| match parse_published(&json, locale, conventions) {
                Ok(read) => self.check_reading(&read, old),
                Err(_) => Err(anyhow!(MISREAD)),
            };
            match readers.iter().try_for_each(read_back) {
                Ok(()) => return Ok(json),
                Err(error) if is_nested => fault = error,
                Err(_) => {}
            }
        }
        Err(fault)
    }

    /// Fails unless `read` has exactly these messages, they mean the same there, and so do the tables of `old`.
    pub(crate) fn check_reading(&self, read: &Document, old: Option<&Document>) -> Result<()> {
        let Self { syntax, messages } = Self::of(read);
        let is_same = self.is_found_alike_in(syntax)
            && self.messages.keys().eq(messages.keys())
            && self.messages.values().zip(messages.values()).all(|(own, read)| own.is_like(read));
        ensure!(is_same, MISREAD);
        match old.and_then(|old| disturbed_group(old, read)) {
            Some(key) => {
                bail!("this would change the plural {key:?}, whose forms are a group; upload the whole file")
            }
            None => Ok(()),
        }
    }

    fn is_found_alike_in(&self, syntax: Dialect) -> bool {
        (self.syntax == Dialect::Fluent) == (syntax == Dialect::Fluent)
            && keeps_suffixes((self.syntax, self.messages.keys()), syntax, Care::Kept, |key| {
                self.messages.contains_key(key)
            })
    }

    fn declare(&self, members: &mut BTreeMap<String, Nested<String>>) {
        let is_icu = || {
            self.messages
                .values()
                .all(|one| !one.dialect.is_like_icu() || reads_alike(&one.text, one.dialect, Dialect::Icu))
        };
        let syntax = match self.syntax {
            // Plain `{name}` files are ICU wherever that reads the same, as it nearly always does.
            Dialect::Unknown | Dialect::Plain if self.is_found_alike_in(Dialect::Icu) && is_icu() => {
                Dialect::Icu
            }
            Dialect::Unknown if self.is_found_alike_in(Dialect::Plain) => Dialect::Plain,
            // A file that shows no dialect has no name for that, and its suffixes are i18next's.
            Dialect::Unknown => Dialect::I18next,
            named => named,
        };
        let name = |dialect: Dialect| Nested::Leaf(dialect.name().to_owned());
        let differing = self.messages.iter().filter(|(_, one)| !reads_alike(&one.text, one.dialect, syntax));
        let exceptions: BTreeMap<_, _> =
            differing.map(|(key, one)| (key.clone(), name(one.dialect))).collect();
        members.insert("@@syntax".to_owned(), name(syntax));
        members
            .extend((!exceptions.is_empty()).then(|| ("@@syntaxes".to_owned(), Nested::Branch(exceptions))));
    }
}

/// Whether a reader that has to recognise the dialect could take this text for something else than ICU does.
fn depends_on_dialect(text: &str) -> bool {
    ["'{", "%{", "{}", "{\""].iter().any(|special| text.contains(special))
}
