//! Marks in an outline which members to write and to remove, and where new keys go.

use std::collections::{BTreeMap, HashMap};
use std::ops::Bound;

use server_sdk::Locale;

use super::outline::{Change, DEFAULT_MESSAGE, MERGE, Member, Node, Shape, names_locale};
use crate::extract::edits::{Edits, Texts, Wanted};
use crate::portable::{Nested, nest};

/// Why a file cannot take the edits, and at which byte of its text.
pub(in crate::extract) struct Refusal {
    pub(in crate::extract) at: usize,
    pub(in crate::extract) reason: String,
}

/// Takes out of `edits` the removal of items from a list that is in use, which would renumber the others.
pub(super) fn mark(root: &mut Node, locale: &Locale, old: &Texts, edits: &mut Edits) -> Result<(), Refusal> {
    let (catalog, root_locale) = match own_root(root, locale, old) {
        Some(index) => (&mut root.members[index].value, None),
        None => (root, Some(locale)),
    };
    if catalog.shape == Shape::List && edits.values().any(Option::is_some) {
        let reason = "this is a list, where a map of keys to messages is needed".to_owned();
        return Err(Refusal { at: catalog.span.start, reason });
    }
    let new = edits.iter().filter(|(key, _)| !old.contains_key(*key));
    add(catalog, new.filter_map(|(key, edit)| Some((&**key, edit.as_ref()?))).collect(), root_locale);
    let mut plan = Plan { old, edits };
    catalog.members.iter_mut().try_for_each(|member| plan.mark(member, &member.name.clone()))
}

/// Which member holds the locale's keys, if the outermost keys are locales, as in Rails.
fn own_root(root: &Node, locale: &Locale, old: &Texts) -> Option<usize> {
    let position = |is_own: &dyn Fn(&str) -> bool| {
        root.members
            .iter()
            .position(|one| matches!(one.value.shape, Shape::Map | Shape::List) && is_own(&one.name))
    };
    if root.members.len() == 1 {
        return position(&|name| names_locale(name, locale));
    }
    // Where the SDK has taken several for locales, some have texts and yet no key starts with their names.
    let is_root = |one: &Member| !one.value.members.is_empty() && keys_under(old, &one.name).next().is_none();
    let has_roots =
        root.members.iter().all(|one| one.name.parse::<Locale>().is_ok()) && root.members.iter().any(is_root);
    position(&|name| has_roots && name.parse().is_ok_and(|named: Locale| named == *locale))
}

fn keys_under<'a>(old: &'a Texts, group: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    // `/` is the character after `.`.
    let (first, end) = (format!("{group}."), format!("{group}/"));
    old.range::<str, _>((Bound::Included(&*first), Bound::Excluded(&*end))).map(|(key, _)| &**key)
}

/// Hands each key to the innermost group that its dots name. With `root_locale`, `map` is the top of the file.
pub(super) fn add(map: &mut Node, keys: Vec<(&str, &Wanted)>, root_locale: Option<&Locale>) {
    let is_open = |node: &Node| node.shape == Shape::Map && !node.is_descriptor();
    let members: HashMap<&str, Option<usize>> = (map.members.iter().enumerate())
        .map(|(index, member)| (&*member.name, is_open(&member.value).then_some(index)))
        .collect();
    // Dots are the file's habit, or else a new group could hide one that a merge brings in.
    let is_dotted = members.keys().any(|name| name.contains('.') || *name == MERGE);
    let mut inner: BTreeMap<usize, Vec<(&str, &Wanted)>> = BTreeMap::new();
    let (mut dotted, mut nested) = (Vec::new(), Vec::new());
    for (key, wanted) in keys {
        let splits = || key.match_indices('.').map(|(dot, _)| (&key[..dot], &key[dot + 1..]));
        let group = splits().find_map(|(name, rest)| {
            Some(((*members.get(name)?)?, rest)).filter(|_| !rest.is_empty() && rest != DEFAULT_MESSAGE)
        });
        let keeps_dots = splits().next().is_some_and(|(first, rest)| {
            is_dotted
                || members.contains_key(first)
                || rest.split('.').any(|name| name == DEFAULT_MESSAGE)
                || root_locale.is_some_and(|locale| names_locale(first, locale))
        });
        match group.filter(|_| !key.contains(char::is_whitespace)) {
            Some((index, rest)) => inner.entry(index).or_default().push((rest, wanted)),
            None if keeps_dots => dotted.push((key.to_owned(), Nested::Leaf(wanted.clone()))),
            None => nested.push((key.to_owned(), wanted.clone())),
        }
    }
    map.added = nest(nested);
    map.added.extend(dotted);
    for (index, keys) in inner {
        add(&mut map.members[index].value, keys, None);
    }
}

struct Plan<'a> {
    old: &'a Texts,
    edits: &'a mut Edits,
}

impl Plan<'_> {
    fn mark(&mut self, member: &mut Member, key: &str) -> Result<(), Refusal> {
        let is_message = match member.value.shape {
            Shape::Text(_) => true,
            Shape::Alias => self.old.contains_key(key),
            _ => member.value.is_descriptor(),
        };
        if is_message {
            self.mark_message(member, key);
            return Ok(());
        }
        if let Some(Some(wanted)) = self.edits.get(key).filter(|_| !self.old.contains_key(key)) {
            let reason = format!(
                "{key:?} is a group of keys here, but a message at {}; rename one of them",
                wanted.origin
            );
            return Err(Refusal { at: member.name_span.start, reason });
        }
        let group = &mut member.value;
        let is_unused = self.is_all_pruned(key);
        if group.shape == Shape::List && !is_unused {
            for item in keys_under(self.old, key) {
                if self.is_pruned(item) {
                    self.edits.remove(item);
                }
            }
        }
        for inner in &mut group.members {
            self.mark(inner, &format!("{key}.{}", inner.name))?;
        }
        // What an alias or a merge brings in has no members of its own here.
        let is_emptied = if group.shape == Shape::Alias || group.shape == Shape::List {
            is_unused
        } else {
            // Nor are the notes beside the forms of a go-i18n message keys.
            let is_note = |inner: &Member| {
                matches!(inner.value.shape, Shape::Text(_))
                    && !self.old.contains_key(&format!("{key}.{}", inner.name))
            };
            let goes =
                |inner: &Member| inner.is_removed() || is_unused && (inner.name == MERGE || is_note(inner));
            !group.members.is_empty() && group.members.iter().all(goes)
        };
        if is_emptied && group.added.is_empty() {
            member.change = Change::Remove;
        }
        Ok(())
    }

    fn mark_message(&self, member: &mut Member, key: &str) {
        match (self.edits.get(key), self.old.get(key)) {
            (Some(Some(wanted)), Some(old)) => {
                let mut text = (wanted.text != *old).then(|| wanted.text.clone());
                if let Some(inner) = member.value.members.iter_mut().rfind(|one| one.name == DEFAULT_MESSAGE)
                {
                    inner.change = Change::Write { text: text.take(), description: None };
                }
                member.change = Change::Write { text, description: wanted.description.clone() };
            }
            (Some(None), _) => {
                // A descriptor with members that FormatJS does not write is a group of keys as well.
                let is_group = self.old.contains_key(&format!("{key}.{DEFAULT_MESSAGE}"));
                if !is_group || self.is_all_pruned(key) {
                    member.change = Change::Remove;
                }
            }
            _ => {}
        }
    }

    fn is_pruned(&self, key: &str) -> bool {
        matches!(self.edits.get(key), Some(None))
    }

    fn is_all_pruned(&self, group: &str) -> bool {
        let mut keys = keys_under(self.old, group).peekable();
        keys.peek().is_some() && keys.all(|key| self.is_pruned(key))
    }
}
