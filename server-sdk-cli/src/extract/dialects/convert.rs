//! Puts the texts of the code, which are ICU, into the dialect of the file.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Result, anyhow};
use server_sdk_catalog::{Content, Dialect, Document, Entry, FileFormat};
use server_sdk_syntax::table::CATEGORIES;

use super::meaning::{self, OTHER, Piece};
use super::spell::{self, Lack, NO_SUCH_CHOICE};
use crate::extract::edits::{Edits, Texts, Wanted};
use crate::extract::target::Target;

/// What a declared message must say when the edited file is read back.
pub(in crate::extract) struct Expected {
    pub(in crate::extract) key: String,
    pub(in crate::extract) meaning: Vec<Piece>,
    pub(in crate::extract) origin: String,
}

pub(in crate::extract) fn apply(
    edits: &mut Edits,
    target: &Target,
    old: &Document,
    texts: &Texts,
) -> Result<Vec<Expected>> {
    if target.is_template {
        for wanted in edits.values_mut().flatten() {
            let forms =
                meaning::of_code(&std::mem::take(&mut wanted.text)).and_then(|meaning| counted(&meaning));
            wanted.plural = forms.filter(|_| old.dialect == Dialect::Gettext).map(|_| String::new());
        }
        return Ok(Vec::new());
    }
    let entries = old.entries.iter().map(|entry| (&*entry.key, entry)).collect();
    let mut converter = Converter { dialect: old.dialect, target, entries, texts };
    let converted = converter.all(edits);
    // A root key alone is a weak sign of Rails, so such a file can still become ICU.
    let is_open =
        old.dialect == Dialect::Rails && !old.is_declared && !texts.values().any(|text| text.contains('%'));
    let expected;
    (*edits, expected) = converted.or_else(|error| {
        converter.dialect = Dialect::Icu;
        if is_open { converter.all(edits) } else { Err(error) }
    })?;
    Ok(expected)
}

/// The error for a text that `dialect` cannot hold.
pub(in crate::extract) fn refusal(
    key: &str,
    origin: &str,
    place: &str,
    dialect: Dialect,
    lack: Lack,
) -> anyhow::Error {
    anyhow!(
        "{origin}: the text of {key:?} cannot go into {place}, whose syntax is {}, which has {lack}; reword it, or \
         extract to a file in ICU; nothing was written",
        dialect.name()
    )
}

/// The forms of a message that is one plural on `count`, which is the only choice that tables and gettext have.
fn counted(meaning: &[Piece]) -> Option<BTreeMap<String, Vec<Piece>>> {
    let choice = meaning::whole_forms(meaning)?;
    (choice.argument == "count" && !choice.is_ordinal).then_some(choice.arms)
}

struct Converter<'a> {
    dialect: Dialect,
    target: &'a Target,
    entries: HashMap<&'a str, &'a Entry>,
    texts: &'a Texts,
}

impl Converter<'_> {
    fn all(&self, edits: &Edits) -> Result<(Edits, Vec<Expected>)> {
        let (mut converted, mut expected) = (edits.clone(), Vec::new());
        for (key, wanted) in edits {
            let Some(wanted) = wanted.as_ref().filter(|wanted| !wanted.text.is_empty()) else { continue };
            let table =
                self.entries.get(&**key).is_some_and(|entry| matches!(entry.content, Content::Table(_)));
            if self.is_icu() && !table {
                continue;
            }
            let refuse = |lack| refusal(key, &wanted.origin, &self.target.place, self.dialect, lack);
            let meaning = meaning::of_code(&wanted.text);
            let changes = meaning
                .as_ref()
                .ok_or(NO_SUCH_CHOICE)
                .and_then(|meaning| self.one(key, wanted, meaning, table));
            match changes {
                Ok(changes) => {
                    converted.remove(key);
                    converted.extend(changes);
                }
                // The SDK knows a plural or a select of ICU among messages in these.
                Err(NO_SUCH_CHOICE) if matches!(self.dialect, Dialect::I18next | Dialect::Printf) => {}
                Err(lack) => return Err(refuse(lack)),
            }
            expected.extend(meaning.map(|meaning| Expected {
                key: key.clone(),
                meaning,
                origin: wanted.origin.clone(),
            }));
        }
        // FormatJS's place for a description would be two more keys to these libraries.
        if self.target.format.has_end()
            && (self.dialect.has_percent_braces() || self.dialect == Dialect::GoI18n)
        {
            converted.values_mut().flatten().for_each(|wanted| wanted.description = None);
        }
        Ok((converted, expected))
    }

    fn is_icu(&self) -> bool {
        self.dialect.is_like_icu() || matches!(self.dialect, Dialect::Lingui | Dialect::Flutter)
    }

    /// The edits that make `key` say `meaning`.
    fn one(&self, key: &str, wanted: &Wanted, meaning: &[Piece], is_table: bool) -> Result<Edits, Lack> {
        let with =
            |text, plural| Edits::from([(key.to_owned(), Some(Wanted { text, plural, ..wanted.clone() }))]);
        if let Some(entry) = self.entries.get(key).filter(|entry| meaning::is_said_by(entry, meaning)) {
            let plural =
                if let Content::Gettext(po) = &entry.content { po.forms.get(1).cloned() } else { None };
            return Ok(if is_table { Edits::new() } else { with(entry.text.clone(), plural) });
        }
        let spell = |message: &[Piece]| spell::text(message, self.dialect);
        let has_tables = matches!(self.dialect, Dialect::Rails | Dialect::GoI18n);
        match counted(meaning) {
            Some(arms) if self.target.format == FileFormat::Po => match (arms.get("one"), arms.get(OTHER)) {
                (Some(one), Some(other)) if arms.len() == 2 => Ok(with(spell(one)?, Some(spell(other)?))),
                _ => Err(NO_SUCH_CHOICE),
            },
            Some(arms) if has_tables || is_table => {
                self.table(key, wanted, arms.iter().map(|(label, arm)| (&**label, &**arm)))
            }
            _ if is_table => self.table(key, wanted, [(OTHER, meaning)].into_iter()),
            _ => Ok(with(spell(meaning)?, None)),
        }
    }

    /// Each form of a plural table is a key of its own.
    fn table<'m>(
        &self,
        key: &str,
        wanted: &Wanted,
        forms: impl Iterator<Item = (&'m str, &'m [Piece])>,
    ) -> Result<Edits, Lack> {
        let is_go = self.dialect == Dialect::GoI18n;
        let old = CATEGORIES.into_iter().chain(["0", "1"]).map(|name| format!("{key}.{name}"));
        let mut edits: Edits =
            old.filter(|form| self.texts.contains_key(form)).map(|form| (form, None)).collect();
        let mut description = wanted.description.clone();
        for (label, form) in forms {
            let name = match label {
                "=0" if !is_go => "zero",
                "=1" if !is_go => "1",
                _ if CATEGORIES.contains(&label) => label,
                _ => return Err(NO_SUCH_CHOICE),
            };
            let form_key = format!("{key}.{name}");
            let text = match self.entries.get(&*form_key).filter(|entry| meaning::is_said_by(entry, form)) {
                Some(entry) => entry.text.clone(),
                None if is_go => spell::text(form, self.dialect)?.replace("{{.count}}", "{{.PluralCount}}"),
                None => spell::text(form, self.dialect)?,
            };
            let description = description.take().filter(|_| !self.target.format.has_end());
            edits.insert(form_key, Some(Wanted { text, description, ..wanted.clone() }));
        }
        Ok(edits)
    }
}
