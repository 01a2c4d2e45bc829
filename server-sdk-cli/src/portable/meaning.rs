//! What a message's meaning depends on beside its text: its own dialect, that of its file, and the keys around it.

use std::collections::{BTreeMap, BTreeSet};

use server_sdk_catalog::key::split_plural;
use server_sdk_catalog::{Content, Dialect, Document, Entry, Role, Suffixes};
use server_sdk_syntax::DEFAULT_DEPTH;
use server_sdk_syntax::table::CATEGORIES;

/// Whether two dialects make the same of a text.
pub(super) fn reads_alike(text: &str, a: Dialect, b: Dialect) -> bool {
    let read = |dialect| Entry::new("", text, 0..0, dialect).parse(DEFAULT_DEPTH).ok();
    match (a, b) {
        _ if a == b => true,
        // Only rust-i18n shows an empty text.
        _ if text.is_empty() => a != Dialect::RustI18n && b != Dialect::RustI18n,
        _ => read(a) == read(b),
    }
}

/// How closely messages are held to the way that their file had of finding them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Care {
    /// Any key with `_` may end in a context, as `friend_male` does.
    Kept,
    /// They were named by their keys, so only what is plainly a suffix counts.
    Added,
}

/// Whether `count` and `context` would choose the same of a file's `keys` in a file of `syntax`, which `has` keys.
pub(super) fn keeps_suffixes<'k>(
    (written_in, mut keys): (Dialect, impl Iterator<Item = &'k String>),
    syntax: Dialect,
    care: Care,
    has: impl Fn(&str) -> bool,
) -> bool {
    let (was, now) = (Suffixes::of(written_in), Suffixes::of(syntax));
    let differs = |key: &String| {
        let is_form = split_plural(key).1.is_some();
        let has_stem = key.match_indices('_').any(|(at, _)| has(&key[..at]));
        match (was, now) {
            (Suffixes::First, _) | (_, Suffixes::First) if has_stem => true,
            (Suffixes::Never, _) => is_form && care == Care::Kept,
            (_, Suffixes::Never) => is_form || key.contains('_') && care == Care::Kept,
            _ => false,
        }
    };
    was == now || !keys.any(differs)
}

/// A group that is a message too, as a plural table is, and that `new` changes although it was not meant to.
pub(super) fn disturbed_group<'d>(old: &'d Document, new: &'d Document) -> Option<&'d str> {
    let by_key = |document: &'d Document| {
        BTreeMap::from_iter(document.entries.iter().map(|entry| (&*entry.key, entry)))
    };
    let (old, new) = (by_key(old), by_key(new));
    let read = |entry: Option<&&Entry>| entry.map(|entry| entry.parse(DEFAULT_DEPTH).ok());
    let is_written =
        |key: &str| [&old, &new].iter().any(|all| all.get(key).is_some_and(|entry| entry.is_written()));
    let differs = |key: &str| match (old.get(key), new.get(key)) {
        (Some(a), Some(b)) if a.is_written() && b.is_written() => {
            a.text != b.text || !reads_alike(&a.text, a.dialect, b.dialect)
        }
        (a, b) => read(a) != read(b),
    };
    let differing: BTreeSet<&str> =
        old.keys().chain(new.keys()).copied().filter(|key| differs(key)).collect();
    differing.iter().copied().filter(|key| !is_written(key)).find(|key| {
        let prefix = format!("{key}.");
        let members = Vec::from_iter(differing.range(&*prefix..).map_while(|key| key.strip_prefix(&prefix)));
        // A lone `other`, as in a list of categories, is no plural, and its group is free to grow.
        let is_plural = old.get(key).is_some_and(|entry| {
            matches!(&entry.content, Content::Table(forms) if forms.len() > 1 || entry.role == Role::Message)
        });
        members.is_empty() || is_plural && !members.iter().all(|name| is_form_name(name))
    })
}

/// Whether a member of a group can be a form of a plural table.
pub(crate) fn is_form_name(name: &str) -> bool {
    CATEGORIES.contains(&name) || matches!(name, "0" | "1")
}
