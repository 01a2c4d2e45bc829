//! `manifest.json` as this tool writes it. Members that it does not know are kept.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use server_sdk::Locale;
use sha2::{Digest, Sha256};

use super::name::{Name, code, namespace};
use crate::language;

const GENERATOR: &str = "server-i18n";

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Manifest {
    generator: String,
    source_language: String,
    updated_at: String,
    languages: Vec<Language>,
    /// By the locale's code.
    files: BTreeMap<String, LocaleFiles>,
    #[serde(flatten)]
    others: Map<String, Value>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Language {
    code: String,
    #[serde(default)]
    is_source: bool,
    #[serde(default)]
    key_count: usize,
    #[serde(flatten)]
    others: Map<String, Value>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct LocaleFiles {
    size: usize,
    last_modified: String,
    namespaces: BTreeMap<String, FileEntry>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct FileEntry {
    pub(super) size: usize,
    pub(super) key_count: usize,
    pub(super) last_modified: String,
    sha256: String,
}

impl FileEntry {
    pub(super) fn describes(&self, bytes: &[u8]) -> bool {
        self.sha256 == hex::encode(Sha256::digest(bytes))
    }
}

impl Manifest {
    pub(super) fn new(default_locale: &Locale) -> Self {
        let (generator, source_language) = (GENERATOR.into(), code(default_locale));
        let mut manifest = Self {
            generator,
            source_language,
            updated_at: String::new(),
            languages: Vec::new(),
            files: BTreeMap::new(),
            others: Map::new(),
        };
        manifest.touch(default_locale, now());
        manifest
    }

    pub(super) fn parse(json: &[u8]) -> Result<Self> {
        let value: Value = serde_json::from_slice(json)?;
        ensure!(
            value["generator"] == GENERATOR,
            "another tool wrote it, so it is left alone; choose another store"
        );
        Ok(serde_json::from_value(value)?)
    }

    /// With each locale's totals brought up to date.
    pub(super) fn encode(&mut self) -> Result<Vec<u8>> {
        for language in &mut self.languages {
            if let Some(files) = self.files.get_mut(&language.code) {
                files.size = files.namespaces.values().map(|file| file.size).sum();
                language.key_count = files.namespaces.values().map(|file| file.key_count).sum();
            }
        }
        Ok((serde_json::to_string_pretty(self)? + "\n").into())
    }

    pub(super) fn default_locale(&self) -> Result<Locale> {
        Ok(self.source_language.parse()?)
    }

    /// Every published file. A name that could lead out of the store is none.
    pub(super) fn names(&self) -> impl Iterator<Item = Name> {
        self.files.iter().flat_map(|(code, files)| {
            files.namespaces.keys().filter_map(|name| {
                Some(Name { locale: code.parse().ok()?, namespace: namespace(name).ok()? })
            })
        })
    }

    pub(super) fn entry(&self, name: &Name) -> Option<&FileEntry> {
        self.files.get(&code(&name.locale))?.namespaces.get(&name.namespace)
    }

    /// Describes a file's bytes. Its date changes only if they have.
    pub(super) fn put(&mut self, name: &Name, bytes: &[u8], key_count: usize) {
        if !self.entry(name).is_some_and(|entry| entry.describes(bytes)) {
            let entry = FileEntry {
                size: bytes.len(),
                key_count,
                last_modified: now(),
                sha256: hex::encode(Sha256::digest(bytes)),
            };
            self.files
                .entry(code(&name.locale))
                .or_default()
                .namespaces
                .insert(name.namespace.clone(), entry.clone());
            self.touch(&name.locale, entry.last_modified);
        }
    }

    pub(super) fn remove(&mut self, name: &Name) {
        if self
            .files
            .get_mut(&code(&name.locale))
            .and_then(|files| files.namespaces.remove(&name.namespace))
            .is_some()
        {
            self.touch(&name.locale, now());
        }
    }

    /// Dates a locale and lists it. One with no files left is dropped, unless it is the default.
    fn touch(&mut self, locale: &Locale, time: String) {
        let (code, is_source) = (code(locale), code(locale) == self.source_language);
        let files = self.files.entry(code.clone()).or_default();
        files.last_modified.clone_from(&time);
        self.updated_at = time;
        if files.namespaces.is_empty() && !is_source {
            self.files.remove(&code);
            return self.languages.retain(|language| language.code != code);
        }
        if !self.languages.iter().any(|language| language.code == code) {
            let names = language::describe(locale)
                .map(|known| [("name", known.name().into()), ("nativeName", known.native_name().into())]);
            let others = names.into_iter().flatten().map(|(field, name)| (field.to_owned(), name));
            self.languages.push(Language { code, is_source, key_count: 0, others: others.collect() });
        }
    }
}

fn now() -> String {
    format!("{:.6}", jiff::Timestamp::now())
}
