//! The messages of one locale, by the keys that a program asks for.

use std::borrow::Borrow;
use std::collections::BTreeMap;

use super::key::{CONTEXT, kebab_case, split_plural};
use crate::{Document, Entry, Role, Snippet, Spelling, Suffixes};

/// Files in the order in which they answer. `D` is a [`Document`], or a reference to one.
#[derive(Debug)]
pub struct Index<D> {
    files: Vec<IndexedFile<D>>,
}

#[derive(Debug)]
pub(crate) struct IndexedFile<D> {
    /// Its path, for people.
    pub(crate) place: String,
    pub(crate) locale: String,
    pub(crate) spelling: Spelling,
    document: D,
    /// The positions of its entries, in the order of their keys.
    sorted: Vec<usize>,
}

/// A message that can answer for a key: that of the key itself, or one with suffixes such as `_male_one`.
pub(crate) struct Variant<'i, D> {
    pub(crate) file: &'i IndexedFile<D>,
    pub(crate) entry: &'i Entry,
    pub(crate) suffix: &'i str,
}

impl<D> Default for Index<D> {
    fn default() -> Self {
        Self { files: Vec::new() }
    }
}

impl<D: Borrow<Document>> Index<D> {
    /// Adds a file that answers after those before it.
    pub fn push(&mut self, place: String, locale: &str, mut spelling: Spelling, document: D) {
        let entries = &document.borrow().entries;
        spelling.learn(document.borrow());
        let mut sorted = Vec::from_iter(0..entries.len());
        sorted.sort_by(|&a, &b| entries[a].key.cmp(&entries[b].key));
        self.files.push(IndexedFile { place, locale: locale.to_owned(), spelling, document, sorted });
    }

    /// The paths of the files that `key` could be in.
    pub fn places(&self, key: &str) -> Vec<&str> {
        self.files.iter().filter(|file| file.spelling.local(key).is_some()).map(|file| &*file.place).collect()
    }

    /// The key that has text and is most like `key`, if any is close, with the path of its file.
    pub fn nearest(&self, key: &str) -> Option<(String, &str)> {
        let most = (key.len() / 4).clamp(1, 4);
        let last = |key: &str| key.rsplit(['.', CONTEXT]).next().unwrap_or_default().to_owned();
        let scored = self.files.iter().flat_map(|file| {
            let wanted = if file.spelling.is_fluent { kebab_case(key) } else { key.to_lowercase() };
            let wanted_last = last(key);
            file.document().entries.iter().filter_map(move |entry| {
                let has_suffixes = file.spelling.suffixes != Suffixes::Never;
                let known =
                    file.spelling.whole(if has_suffixes { split_plural(&entry.key).0 } else { &entry.key });
                let distance = (known.len().abs_diff(wanted.len()) <= most)
                    .then(|| strsim::osa_distance(&known.to_lowercase(), &wanted))
                    .filter(|distance| *distance <= most);
                // The right name in the wrong group comes after every misspelling.
                let score = distance.or_else(|| (last(&known) == wanted_last).then_some(most + 1))?;
                (known != key && Snippet::of("", entry).is_some()).then_some((score, known, &*file.place))
            })
        });
        scored.min().map(|(_, known, place)| (known, place))
    }

    /// The messages that a server could choose among for `key`. A source text counts only where no file has a text.
    pub(crate) fn variants(&self, key: &str) -> Vec<Variant<'_, D>> {
        let is_translated = |entry: &Entry| !entry.text.is_empty();
        let has_source_text =
            |entry: &Entry| entry.role == Role::SourceText || Snippet::of("", entry).is_some();
        let dotted = key.replacen(':', ".", 1);
        let unless_empty = |variants: Vec<_>| (!variants.is_empty()).then_some(variants);
        unless_empty(self.variants_where(key, &is_translated))
            .or_else(|| unless_empty(self.variants_where(&dotted, &is_translated)))
            .unwrap_or_else(|| self.variants_where(key, &has_source_text))
    }

    fn variants_where(&self, key: &str, counts: &dyn Fn(&Entry) -> bool) -> Vec<Variant<'_, D>> {
        let mut by_suffix = BTreeMap::new();
        for file in &self.files {
            let Some(local) = file.spelling.local(key) else { continue };
            for variant in file.spelling.find(local, |key| file.variants(key, counts)).into_iter().flatten() {
                by_suffix.entry(variant.suffix).or_insert(variant);
            }
            // This file has an answer for every call, so no later one is asked.
            if by_suffix.contains_key("") {
                break;
            }
        }
        by_suffix.into_values().collect()
    }
}

impl<D: Borrow<Document>> IndexedFile<D> {
    pub(crate) fn document(&self) -> &Document {
        self.document.borrow()
    }

    fn variants(&self, key: &str, counts: &dyn Fn(&Entry) -> bool) -> Option<Vec<Variant<'_, D>>> {
        let exact = self.starting_with(key).next().filter(|entry| entry.key == key && counts(entry));
        let has_suffixes = match self.spelling.suffixes {
            Suffixes::Never => false,
            Suffixes::First => true,
            Suffixes::Last => exact.is_none(),
        };
        let stem = format!("{key}_");
        let suffixed = self.starting_with(&stem).take_while(|_| has_suffixes).filter(|entry| counts(entry));
        let variant = |entry| Variant { file: self, entry, suffix: &entry.key[key.len()..] };
        Some(exact.into_iter().chain(suffixed).map(variant).collect::<Vec<_>>()).filter(|all| !all.is_empty())
    }

    fn starting_with<'s>(&'s self, start: &str) -> impl Iterator<Item = &'s Entry> {
        let entries = &self.document().entries;
        let first = self.sorted.partition_point(|&at| *entries[at].key < *start);
        self.sorted[first..]
            .iter()
            .map(|&at| &entries[at])
            .take_while(move |entry| entry.key.starts_with(start))
    }
}
