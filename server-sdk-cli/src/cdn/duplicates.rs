//! Keys that several namespaces define alike.
//!
//! Alike means in every locale: "File" the noun and "File" the verb are one word only in English.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use anyhow::{Context, Result};
use serde_json::json;
use server_sdk::Locale;
use server_sdk_catalog::key::split_plural;
use server_sdk_catalog::{Dialect, Suffixes};
use server_sdk_syntax::percent::symbol;

use super::name::Name;
use super::plan::Edit;
use super::session::Session;
use crate::output::{Clean, note, progress};
use crate::portable::{Portable, Text, is_form_name};

type Files = BTreeMap<Name, Portable>;

/// A key's texts in one namespace, by locale and by whole key, so that its forms go together.
type Texts<'a> = BTreeMap<(&'a Locale, &'a str), &'a Text>;

/// By key, then by namespace.
type Index<'a> = BTreeMap<&'a str, BTreeMap<&'a str, Texts<'a>>>;

struct Duplicate<'a> {
    key: &'a str,
    namespaces: Vec<&'a str>,
    texts: Texts<'a>,
}

impl<'a> Duplicate<'a> {
    /// Each key that a program may name among its texts.
    fn keys(&self) -> BTreeSet<&'a str> {
        self.texts.keys().map(|(_, key)| split_plural(key).0).collect()
    }
}

async fn published(session: &mut Session) -> Result<Files> {
    let names: Vec<Name> = session.project.manifest().names().collect();
    let mut files = Files::new();
    for name in progress("Reading", names.len()).wrap_iter(names.into_iter()) {
        files.insert(name.clone(), session.project.read(&name).await?);
    }
    Ok(files)
}

fn index(files: &Files) -> Index<'_> {
    // `friend_male` answers for `friend`, and `files.one` for `files`, so neither can move without the rest.
    let (mut with_contexts, mut tables) = (HashSet::new(), HashSet::new());
    for file in files.values() {
        if Suffixes::of(file.syntax) == Suffixes::First {
            with_contexts.extend(file.messages.keys().map(|key| split_plural(key).0));
        }
        tables.extend(
            file.messages.keys().filter_map(|key| key.strip_suffix(".one").or(key.strip_suffix(".other"))),
        );
    }
    let mut index = Index::new();
    for (name, portable) in files.iter().filter(|(_, portable)| portable.syntax != Dialect::Fluent) {
        for (key, text) in &portable.messages {
            let table =
                key.rsplit_once('.').filter(|(table, form)| tables.contains(table) && is_form_name(form));
            let mut stems = key.match_indices('_').map(|(at, _)| &key[..at]);
            let stem =
                table.map(|(table, _)| table).or_else(|| stems.find(|stem| with_contexts.contains(stem)));
            let by_namespace = index.entry(stem.unwrap_or(split_plural(key).0)).or_default();
            by_namespace.entry(&*name.namespace).or_default().insert((&name.locale, key), text);
        }
    }
    index
}

fn are_alike(a: &Texts<'_>, b: &Texts<'_>) -> bool {
    a.keys().eq(b.keys()) && a.values().zip(b.values()).all(|(a, b)| a.is_like(b))
}

/// The key that a message of Rails stands for.
fn alias(message: &Text) -> Option<&str> {
    symbol(&message.text).filter(|_| message.dialect == Dialect::Rails)
}

fn find<'a>(files: &'a Files) -> Vec<Duplicate<'a>> {
    // A reference names a key within its namespace, so neither end of one can move.
    let messages = files.values().flat_map(|portable| portable.messages.values());
    let referred: HashSet<&str> = messages.flat_map(referred_keys).collect();
    let is_tied = |(&(_, key), text): (&(&Locale, &str), &&Text)| {
        referred.contains(key) || referred_keys(text).next().is_some()
    };
    let mut found = Vec::new();
    for (key, by_namespace) in index(files).into_iter().filter(|(key, _)| !referred.contains(key)) {
        // Only those that are written alike are compared.
        let mut written: BTreeMap<Vec<&str>, Vec<Duplicate<'_>>> = BTreeMap::new();
        for (namespace, texts) in by_namespace.into_iter().filter(|(_, texts)| !texts.iter().any(is_tied)) {
            let groups = written.entry(texts.values().map(|message| &*message.text).collect()).or_default();
            match groups.iter_mut().find(|group| are_alike(&group.texts, &texts)) {
                Some(group) => group.namespaces.push(namespace),
                None => groups.push(Duplicate { key, namespaces: vec![namespace], texts }),
            }
        }
        found.extend(written.into_values().flatten().filter(|group| group.namespaces.len() > 1));
    }
    found
}

/// The keys that a message's references may mean: with or without a namespace, and with or without a suffix.
fn referred_keys(message: &Text) -> impl Iterator<Item = &str> {
    let names = message.text.split("$t(").skip(1).filter_map(|rest| rest.split([',', ')']).next());
    names.chain(alias(message)).map(|name| name.trim().trim_matches(['"', '\''])).flat_map(|name| {
        let bare = name.split_once(':').or(name.split_once('.')).map(|(_, key)| key);
        let keys = [name].into_iter().chain(bare);
        keys.flat_map(|key| std::iter::successors(Some(key), |key| Some(key.rsplit_once('_')?.0)))
    })
}

pub(super) async fn detect(session: &mut Session) -> Result<()> {
    let files = published(session).await?;
    let found = find(&files);
    let found: Vec<_> =
        found.iter().flat_map(|one| one.keys().into_iter().map(|key| (key, &one.namespaces))).collect();
    let json: Vec<_> =
        found.iter().map(|(key, namespaces)| json!({ "key": key, "namespaces": namespaces })).collect();
    let line = |(key, namespaces): &(&str, &Vec<&str>)| {
        Vec::from_iter(namespaces.iter().map(|namespace| format!("{namespace}.{}", Clean(key)))).join(" = ")
    };
    session.print(&json, found.iter().map(line).chain(found.is_empty().then(|| "no duplicates".to_owned())))
}

pub(super) async fn clean_up(session: &mut Session, target: &str, is_confirmed: bool) -> Result<()> {
    if is_confirmed {
        session.project.lock().await?;
    }
    let files = published(session).await?;
    let (index, mut moving, mut claimed) = (index(&files), find(&files), BTreeSet::new());
    moving.retain(|one| {
        let is_free = index[one.key].get(target).is_none_or(|there| are_alike(there, &one.texts))
            && claimed.insert(one.key);
        if !is_free {
            note(format_args!("skipped {}: {target} has or gets another text for it", Clean(one.key)));
        }
        is_free
    });
    let origins = |one: &Duplicate<'_>| {
        one.namespaces
            .iter()
            .filter(|namespace| **namespace != target)
            .map(|name| (*name).to_owned())
            .collect::<Vec<_>>()
    };
    let renames: Vec<(String, String)> = moving
        .iter()
        .flat_map(|one| one.keys().into_iter().map(move |key| (one, key)))
        .flat_map(|(one, key)| {
            origins(one).into_iter().map(move |origin| (format!("{origin}.{key}"), format!("{target}.{key}")))
        })
        .collect();
    let json = json!({ "applied": is_confirmed, "moves": renames.iter().map(|(from, to)| json!({ "from": from, "to": to })).collect::<Vec<_>>() });
    let lines = renames.iter().map(|(from, to)| format!("{} -> {}", Clean(from), Clean(to)));
    if !is_confirmed {
        note("Nothing was changed. Pass --yes to move these:");
        return session.print(&json, lines);
    }

    let (mut gaining, mut losing) = (Files::new(), Files::new());
    let as_published = |name: &Name| files.get(name).cloned().unwrap_or_default();
    for one in &moving {
        for &(locale, key) in one.texts.keys() {
            let name = |namespace: &str| Name { locale: locale.clone(), namespace: namespace.to_owned() };
            let file = gaining.entry(name(target)).or_insert_with_key(as_published);
            if !file.messages.contains_key(key) {
                file.absorb(files[&name(one.namespaces[0])].only(key))
                    .with_context(|| name(target).to_string())?;
            }
            for origin in origins(one) {
                losing.entry(name(&origin)).or_insert_with_key(as_published).messages.remove(key);
            }
        }
    }
    let locales: Vec<Locale> = gaining.keys().map(|name| name.locale.clone()).collect();
    // Every new key is live before any old one goes.
    for files in [gaining, losing] {
        session.publish(files.into_iter().map(|(name, file)| (name, Edit::Amend(file)))).await?;
    }
    session.conclude(locales.iter().collect(), &json, lines).await
}
