//! rust-i18n's version 2, in which each key is a map from locales to texts.

use std::collections::HashSet;

use anyhow::{Result, bail};
use server_sdk::Locale;

use super::outline::{Additions, Change, Member, Node, Shape};
use super::plan::{self, Refusal};
use crate::extract::edits::{self, Edits, Texts};
use crate::extract::target::Target;
use crate::extract::usage::VERSION;
use crate::portable::Nested;

/// With this for its mark, the SDK reads such a file as plain nested keys that end in locales.
const HIDDEN_VERSION: &str = "_Version";

pub(super) fn is_outline(root: &Node) -> bool {
    root.member(VERSION)
        .is_some_and(|version| matches!(&version.value.shape, Shape::Text(text) if text == "2"))
}

/// The texts of all locales, as `key.locale`, if the file is in version 2.
pub(in crate::extract) fn translations(text: &str, target: &Target) -> Option<Texts> {
    if !target.format.has_namespaces() || !text.contains(VERSION) {
        return None;
    }
    let hidden = text.replace(VERSION, HIDDEN_VERSION);
    let texts = edits::texts(&target.read_as(hidden.as_bytes(), "zxx").ok()?);
    (texts.get(HIDDEN_VERSION)? == "2").then_some(texts)
}

/// Checks that the other locales lose only the keys that are pruned.
pub(in crate::extract) fn verify(old: &Texts, new_text: &str, edits: &Edits, target: &Target) -> Result<()> {
    let new = translations(new_text, target).unwrap_or_default();
    let pruned = edits.iter().filter(|(_, edit)| edit.is_none());
    let pruned: HashSet<String> = pruned.map(|(key, _)| key.replace(VERSION, HIDDEN_VERSION)).collect();
    let may_change = |path: &str| {
        path.rsplit_once('.').is_some_and(|(key, name)| pruned.contains(key) || names(name, &target.locale))
    };
    match old.keys().chain(new.keys()).find(|path| old.get(*path) != new.get(*path) && !may_change(path)) {
        Some(path) => bail!(
            "{}: the edit would change {path:?} too; write out any alias that it comes from, or edit the file by \
             hand; nothing was written",
            target.place
        ),
        None => Ok(()),
    }
}

/// Marks the edits in the outline of a file, whether or not it is in version 2.
pub(super) fn mark_any(
    root: &mut Node,
    locale: &Locale,
    old: &Texts,
    edits: &mut Edits,
) -> Result<(), Refusal> {
    if !is_outline(root) {
        return plan::mark(root, locale, old, edits);
    }
    mark(root, locale, edits);
    Ok(())
}

fn mark(root: &mut Node, locale: &Locale, edits: &Edits) {
    let mut present = HashSet::new();
    collect_keys(root, None, &mut present);
    let new = edits.iter().filter(|(key, _)| !present.contains(*key));
    plan::add(root, new.filter_map(|(key, edit)| Some((&**key, edit.as_ref()?))).collect(), None);
    root.added = under_locale(std::mem::take(&mut root.added), locale);
    for member in &mut root.members {
        mark_key(member, &member.name.clone(), locale, edits);
    }
}

fn collect_keys(map: &Node, parent: Option<&str>, keys: &mut HashSet<String>) {
    for member in map.members.iter().filter(|member| is_map(&member.value)) {
        let key = parent.map_or_else(|| member.name.clone(), |parent| format!("{parent}.{}", member.name));
        collect_keys(&member.value, Some(&key), keys);
        keys.insert(key);
    }
}

fn mark_key(member: &mut Member, key: &str, locale: &Locale, edits: &Edits) {
    let map = &mut member.value;
    if !is_map(map) {
        return;
    }
    map.added = under_locale(std::mem::take(&mut map.added), locale);
    for inner in &mut map.members {
        mark_key(inner, &format!("{key}.{}", inner.name), locale, edits);
    }
    let mut texts = map.members.iter_mut().filter(|inner| !is_map(&inner.value));
    match edits.get(key) {
        Some(Some(wanted)) => match texts.rfind(|text| names(&text.name, locale)) {
            Some(own) => {
                let is_same = matches!(&own.value.shape, Shape::Text(text) if *text == wanted.text);
                let text = (!is_same).then(|| wanted.text.clone());
                own.change = Change::Write { text, description: wanted.description.clone() };
            }
            None => _ = map.added.insert(locale.to_string(), Nested::Leaf(wanted.clone())),
        },
        Some(None) => texts.for_each(|text| text.change = Change::Remove),
        None => {}
    }
    if !map.members.is_empty() && map.added.is_empty() && map.members.iter().all(Member::is_removed) {
        member.change = Change::Remove;
    }
}

/// Makes each new text a map of one locale.
fn under_locale(added: Additions, locale: &Locale) -> Additions {
    let wrap = |nested| match nested {
        Nested::Branch(inner) => under_locale(inner, locale),
        leaf @ Nested::Leaf(_) => Additions::from([(locale.to_string(), leaf)]),
    };
    added.into_iter().map(|(name, nested)| (name, Nested::Branch(wrap(nested)))).collect()
}

fn is_map(node: &Node) -> bool {
    matches!(node.shape, Shape::Map | Shape::SharedMap)
}

fn names(name: &str, locale: &Locale) -> bool {
    name == locale.as_str() || name.parse().is_ok_and(|named: Locale| named == *locale)
}
