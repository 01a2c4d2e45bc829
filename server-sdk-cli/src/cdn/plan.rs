//! The writes that make some edits, and change the meaning of nothing else.
//!
//! A file that names no syntax is read by what its counterpart in the default locale shows. So an edit there can
//! change what another file means, and that file is first *pinned*: written anew with its syntax named.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use bytes::Bytes;
use server_sdk_catalog::{Conventions, Document};

use super::name::Name;
use super::project::{Project, reference_among, shown_by};
use crate::catalogs::parse_published;
use crate::portable::Portable;

pub(super) enum Edit {
    /// Every key of the file was asked for.
    Replace(Portable),
    /// The published messages, with some of them changed.
    Amend(Portable),
    Delete,
}

#[derive(Default)]
pub(super) struct Plan {
    /// Files that are not edited, and whose conventions change. They go up first.
    pub(super) pinned: Vec<(Name, Bytes)>,
    /// The edited files, each after those that are read by it.
    pub(super) written: Vec<(Name, Bytes)>,
    pub(super) deleted: Vec<Name>,
}

impl Plan {
    /// It writes nothing, so a refusal leaves the project as it is.
    pub(super) async fn new(project: &mut Project, edits: &BTreeMap<Name, Edit>) -> Result<Self> {
        let is_deleted = |name: &Name| matches!(edits.get(name), Some(Edit::Delete));
        let all = project.manifest().names().chain(edits.keys().cloned());
        let (deleted, names): (BTreeSet<Name>, BTreeSet<Name>) = all.partition(is_deleted);
        let reference = reference_among(project.manifest(), names.iter().cloned())?;
        let is_reference = |name: &Name| Some(&name.locale) == reference.as_ref();
        let has_moved = reference.as_ref() != project.reference();
        let edited: BTreeSet<&String> = edits.keys().map(|name| &name.namespace).collect();
        let mut concerned =
            Vec::from_iter(names.iter().filter(|name| has_moved || edited.contains(&name.namespace)));
        concerned.sort_by_key(|name| !is_reference(name));

        let (mut plan, none) =
            (Self { deleted: Vec::from_iter(deleted), ..Self::default() }, Conventions::default());
        let mut shown = BTreeMap::new();
        for name in concerned {
            let (was, will_be) =
                (project.conventions_for(name).await?, shown.get(&name.namespace).unwrap_or(&none));
            let encode = |new: &Portable, old: Option<&Document>| {
                new.to_json_under(&name.locale, &[&was, will_be], old)
                    .map(Bytes::from)
                    .with_context(|| name.to_string())
            };
            let (json, list) = match edits.get(name) {
                Some(Edit::Replace(new)) => (Some(encode(new, None)?), &mut plan.written),
                Some(Edit::Amend(new)) => {
                    (Some(encode(new, Some(&project.document(name).await?))?), &mut plan.written)
                }
                _ if *was == *will_be => (None, &mut plan.pinned),
                _ => (pin(project, name, &was, will_be).await?, &mut plan.pinned),
            };
            list.extend(json.clone().map(|json| (name.clone(), json)));
            if is_reference(name) {
                let json = if json.is_some() { json } else { project.bytes(name).await? };
                shown.insert(&name.namespace, shown_by(name, json.as_deref()));
            }
        }
        plan.written.sort_by_key(|(name, _)| is_reference(name) || Some(&name.locale) == project.reference());
        Ok(plan)
    }
}

/// A file as it must be to keep its meaning when its conventions change. `None` if it and its record can stay.
async fn pin(
    project: &mut Project,
    name: &Name,
    was: &Conventions,
    will_be: &Conventions,
) -> Result<Option<Bytes>> {
    let Some(json) = project.bytes(name).await? else { return Ok(None) };
    let Ok(old) = parse_published(&json, &name.locale, was) else { return Ok(None) };
    let messages = Portable::of(&old);
    if parse_published(&json, &name.locale, will_be)
        .is_ok_and(|new| messages.check_reading(&new, Some(&old)).is_ok())
    {
        // An interrupted run may have pinned it, and not told the manifest.
        return Ok(Some(json)
            .filter(|json| !project.manifest().entry(name).is_some_and(|entry| entry.describes(json))));
    }
    let pinned = messages.to_json_under(&name.locale, &[was, will_be], Some(&old));
    Ok(Some(
        pinned
            .with_context(|| format!("{name} would be read differently, and cannot be given its syntax"))?
            .into(),
    ))
}
