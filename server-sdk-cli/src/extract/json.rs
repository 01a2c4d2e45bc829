//! Edits a JSON catalog in place, so that its order, its comments and its other members stay.

use anyhow::Result;
use jsonc_parser::ParseOptions;
use jsonc_parser::cst::{CstInputValue, CstObject, CstObjectProp, CstRootNode};
use server_sdk::Locale;

use super::{Edits, Wanted};

pub(super) fn edit(text: &str, locale: &Locale, edits: &Edits) -> Result<String> {
    let file =
        CstRootNode::parse(if text.trim().is_empty() { "{}\n" } else { text }, &ParseOptions::default())?;
    let mut root = file.object_value_or_set();
    if let [only] = &root.properties()[..]
        && name(only).parse().is_ok_and(|named: Locale| named == *locale)
        && let Some(inner) = only.object_value()
    {
        root = inner;
    }
    for (key, edit) in edits {
        match (find(&root, key), edit) {
            (Some(path), Some(wanted)) => path.first().into_iter().for_each(|member| update(member, wanted)),
            (None, Some(wanted)) => add(&root, key, wanted),
            (Some(path), None) => remove(path),
            (None, None) => {}
        }
    }
    Ok(file.to_string())
}

fn name(member: &CstObjectProp) -> String {
    member.name().and_then(|name| name.decoded_value().ok()).unwrap_or_default()
}

/// The members of a group of keys. A message with a description is an object too, but no group.
fn group(member: &CstObjectProp) -> Option<CstObject> {
    member.object_value().filter(|object| object.get("defaultMessage").is_none())
}

/// The member that holds `key`, then each member around it.
fn find(object: &CstObject, key: &str) -> Option<Vec<CstObjectProp>> {
    object.properties().into_iter().find_map(|member| {
        let rest = key.strip_prefix(&name(&member))?;
        let mut path = match group(&member) {
            Some(inner) => find(&inner, rest.strip_prefix('.')?)?,
            None => rest.is_empty().then(Vec::new)?,
        };
        path.push(member);
        Some(path)
    })
}

fn value(wanted: &Wanted) -> CstInputValue {
    let member = |name: &str, text: &str| (name.to_owned(), text.into());
    match &wanted.description {
        Some(description) => CstInputValue::Object(vec![
            member("defaultMessage", &wanted.text),
            member("description", description),
        ]),
        None => wanted.text.as_str().into(),
    }
}

fn update(member: &CstObjectProp, wanted: &Wanted) {
    let holds = |member: &CstObjectProp, text: &str| {
        member
            .value()
            .and_then(|value| value.as_string_lit()?.decoded_value().ok())
            .is_some_and(|old| old == text)
    };
    let Some(descriptor) = member.object_value() else {
        if wanted.description.is_some() || !holds(member, &wanted.text) {
            member.set_value(value(wanted));
        }
        return;
    };
    for (name, text) in [("defaultMessage", &wanted.text)]
        .into_iter()
        .chain(wanted.description.iter().map(|text| ("description", text)))
    {
        match descriptor.get(name) {
            Some(member) if holds(&member, text) => {}
            Some(member) => member.set_value(text.as_str().into()),
            None => _ = descriptor.append(name, text.as_str().into()),
        }
    }
}

/// A new key is nested, unless the keys around it are dotted or its parent has text itself.
fn add(object: &CstObject, key: &str, wanted: &Wanted) {
    let is_dotted = object.properties().iter().any(|member| name(member).contains('.'));
    let split = key
        .split_once('.')
        .filter(|(first, rest)| !first.is_empty() && !rest.is_empty() && !key.contains(char::is_whitespace));
    let inner = split.and_then(|(first, rest)| match object.get(first) {
        Some(member) => Some((group(&member).filter(|inner| inner.get(rest).is_none())?, rest)),
        None if is_dotted => None,
        None => Some((object.append(first, CstInputValue::Object(Vec::new())).object_value()?, rest)),
    });
    match inner {
        Some((inner, rest)) => add(&inner, rest, wanted),
        None => _ = object.append(key, value(wanted)),
    }
}

/// Removes a member, and each group around it that it leaves empty.
fn remove(path: Vec<CstObjectProp>) {
    for member in path {
        if group(&member).is_some_and(|inner| !inner.properties().is_empty()) {
            break;
        }
        member.remove();
    }
}
