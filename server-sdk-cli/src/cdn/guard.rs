//! What a publish would do to a server that runs the code.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, anyhow, bail};
use server_sdk::__private::tooling;
use server_sdk::Locale;
use server_sdk_catalog::{Conventions, Document, Index, Spelling, Unanswered};
use server_sdk_syntax::declaration::FIELD;

use super::name::Name;
use super::project::Project;
use crate::catalogs::parse_published;
use crate::check::lack;
use crate::code::{Code, InIssue, Literal, Passed};
use crate::language;
use crate::output::counted;
use crate::portable::Portable;

/// Files as a server would read them.
type Files = BTreeMap<Name, Document>;

/// Refuses `new` files that drop a key that `code` uses, or need an argument that it does not pass.
pub(super) async fn check(code: &Code, project: &mut Project, new: &BTreeMap<Name, Portable>) -> Result<()> {
    let manifest = project.manifest().clone();
    let (default, changed) =
        (manifest.default_locale()?, BTreeSet::from_iter(new.keys().map(|name| &name.locale)));
    let offered = Vec::from_iter(BTreeSet::from_iter(manifest.names().map(|name| name.locale)));
    let needed: BTreeSet<&Locale> = changed
        .iter()
        .copied()
        .chain([&default])
        .flat_map(|locale| tooling::parents(locale, &offered))
        .collect();
    let mut published = Files::new();
    for name in manifest.names().filter(|name| needed.contains(&name.locale)) {
        published.insert(name.clone(), project.document(&name).await?);
    }
    let new: Files =
        new.iter().map(|(name, file)| Ok((name.clone(), document(name, file)?))).collect::<Result<_>>()?;

    let (reference, mut faults) = (index(&default, &[&published]), BTreeSet::new());
    for locale in changed {
        let (before, after) = (index(locale, &[&published]), index(locale, &[&published, &new]));
        for literal in code.uses() {
            let passed = passed(literal, &reference);
            let names = Vec::from_iter(passed.iter().flatten().map(String::as_str));
            let fault = match (before.answer(literal.call(&names)), after.answer(literal.call(&names))) {
                // What is wrong already, in a file that stays as it is, is no reason to hold back the others.
                (Ok(old), Ok(answer)) if lack(&old) == lack(&answer) && old.snippets == answer.snippets => {
                    None
                }
                (_, Ok(answer)) => lack(&answer).filter(|_| passed.is_some()),
                (Ok(old), Err(Unanswered::Unknown)) => Some(format!("{} would lose its text", old.place)),
                (Ok(_), Err(Unanswered::Broken(fault))) => Some(fault),
                (Err(_), Err(Unanswered::Unknown)) if *locale == default && is_needed(literal, code) => {
                    let is_new = |place: &&str| new.keys().any(|name| name.to_string() == **place);
                    after
                        .places(&literal.key)
                        .into_iter()
                        .find(is_new)
                        .map(|place| format!("{place} has no text for it"))
                }
                (Err(_), Err(_)) => None,
            };
            faults
                .extend(fault.map(|fault| {
                    format!("\n  {}: {:?}: {fault}", code.describe(&literal.site), literal.key)
                }));
        }
    }
    if !faults.is_empty() {
        let (count, shown) = (counted(faults.len(), "use"), String::from_iter(faults.into_iter().take(20)));
        bail!("nothing was published, because it would break {count} in the code:{shown}");
    }
    Ok(())
}

/// Whether only a catalog can have text for the key, as it is spelt.
fn is_needed(literal: &Literal, code: &Code) -> bool {
    let has_own_text = || code.declared.iter().any(|declared| declared.literal.key == literal.key);
    (literal.is_whole || code.scopes.is_empty()) && !language::is_builtin(&literal.key) && !has_own_text()
}

/// The arguments that a running server passes. Where the source does not show them, the published text does.
fn passed(literal: &Literal, published: &Index<&Document>) -> Option<Vec<String>> {
    let named = |given: &[&str]| published.answer(literal.call(given)).ok().map(|answer| answer.demands);
    let mut names = match &literal.arguments {
        Passed::Exactly(names) => Some(names.clone()),
        Passed::AtMost(names) => {
            let read = named(&literal.arguments.names()?).map(|demands| Vec::from_iter(demands.read));
            Some(read.unwrap_or_else(|| names.clone()))
        }
        Passed::Unknown => named(&[]).map(|demands| Vec::from_iter(demands.missing)),
    }?;
    let has_field = match literal.in_issue {
        InIssue::Yes => true,
        InIssue::No => false,
        InIssue::Perhaps => named(&[FIELD]).is_some_and(|demands| demands.read.contains(FIELD)),
    };
    names.extend(has_field.then(|| FIELD.to_owned()));
    Some(names)
}

fn document(name: &Name, file: &Portable) -> Result<Document> {
    let read = parse_published(&file.to_json(&name.locale)?, &name.locale, &Conventions::default());
    read.map_err(|error| anyhow!(error.describe(&name.to_string())))
}

/// The messages of `locale` and its parents. A file in a later layer replaces that of the same name.
fn index<'f>(locale: &Locale, layers: &[&'f Files]) -> Index<&'f Document> {
    let files: BTreeMap<&Name, &Document> = layers.iter().flat_map(|layer| layer.iter()).collect();
    let (offered, mut index) =
        (Vec::from_iter(BTreeSet::from_iter(files.keys().map(|name| name.locale.clone()))), Index::default());
    for parent in tooling::parents(locale, &offered) {
        for (name, document) in files.iter().filter(|(name, _)| name.locale == *parent) {
            index.push(
                name.to_string(),
                parent.as_str(),
                Spelling::new("", Some(&name.namespace), None),
                *document,
            );
        }
    }
    index
}
