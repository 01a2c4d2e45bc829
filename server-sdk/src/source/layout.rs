//! Which files of a folder are catalogs, and what their names say.

use std::collections::HashMap;

use super::{File, ListRequest, Listing, SourceError};
use crate::catalog::FileFormat;
use crate::locale::Locale;

/// Lists the catalogs among `paths`, each given with its revision. `place` names the folder.
pub(super) fn listing(
    place: &str,
    mut paths: Vec<(String, Option<String>)>,
    pattern: Option<&str>,
    request: &ListRequest,
) -> Result<Listing, SourceError> {
    if let Some(pattern) = pattern.filter(|pattern| !pattern.contains("{locale}")) {
        return Err(SourceError::new(format_args!("the pattern {pattern:?} lacks {{locale}}")));
    }
    paths.sort();
    let (mut listing, mut claims) = (Listing::default(), HashMap::new());
    for (path, revision) in paths {
        let Some(format) = FileFormat::of(&path).filter(|_| !is_litter(&path)) else { continue };
        let Some((locale, name)) = recognise(&path, pattern, request) else { continue };
        if let Some(other) = claims.insert((locale.clone(), name.clone()), path.clone()) {
            listing.conflicts.push(format!(
                "{place}/{path}:1:1: {other} holds the messages of {locale} too, and answers first; keep one file"
            ));
        }
        let namespace = name.filter(|_| format.has_namespaces()).map(|name| name.replace('/', "."));
        listing.files.push(File { namespace, revision, ..File::new(locale, path) });
    }
    if listing.files.is_empty() {
        let expected =
            pattern.unwrap_or("{locale}.json or {locale}/{namespace}.json; other names need a pattern");
        return Err(SourceError::new(format_args!("{place} holds no catalog: expected {expected}")));
    }
    Ok(listing)
}

/// What editors, file managers and merges leave behind.
fn is_litter(path: &str) -> bool {
    let stem = path.rsplit_once('.').map_or(path, |(stem, _)| stem).to_ascii_lowercase();
    path.split('/')
        .any(|part| part.starts_with(['.', '#', '~']) || part == "node_modules" || part == "__MACOSX")
        || [".bak", ".orig", ".old", ".tmp", "~", " copy", ")"].iter().any(|end| stem.ends_with(end))
}

/// The locale of a file, and its name within the locale.
fn recognise(path: &str, pattern: Option<&str>, request: &ListRequest) -> Option<(Locale, Option<String>)> {
    let parse = if pattern.is_some() { Locale::registered } else { Locale::likely };
    let locale = |name: &str| request.alias(name).or_else(|| parse(name));
    if let Some(pattern) = pattern {
        let mut found = Captures::default();
        let matched = found.matches(pattern, path, &|name| locale(name).is_some());
        return Some((locale(found.locale).filter(|_| matched)?, found.namespace.map(Into::into)));
    }
    let (stem, extension) = path.rsplit_once('.')?;
    match stem.split_once('/') {
        Some((folder, name)) => {
            let name = name.strip_prefix("LC_MESSAGES/").unwrap_or(name);
            Some((locale(folder)?, Some(name.into())))
        }
        // Flutter's `app_de.arb`.
        None if extension.eq_ignore_ascii_case("arb") => {
            let after_name = || locale(stem.split_once('_')?.1);
            Some((locale(stem).or_else(after_name)?, None))
        }
        None => Some((locale(stem)?, None)),
    }
}

#[derive(Default)]
struct Captures<'a> {
    locale: &'a str,
    namespace: Option<&'a str>,
}

impl<'a> Captures<'a> {
    /// A placeholder stands for part of one segment. The rest is compared without case.
    fn matches(&mut self, pattern: &str, path: &'a str, is_locale: &dyn Fn(&str) -> bool) -> bool {
        let placeholder =
            ["{locale}", "{namespace}", "{domain}"].into_iter().find(|name| pattern.starts_with(name));
        let Some(placeholder) = placeholder else {
            let (mut expected, mut found) = (pattern.chars(), path.chars());
            return match (expected.next(), found.next()) {
                (Some(a), Some(b)) => {
                    a.eq_ignore_ascii_case(&b) && self.matches(expected.as_str(), found.as_str(), is_locale)
                }
                (a, b) => a == b,
            };
        };
        let segment = path.find('/').unwrap_or(path.len());
        (1..=segment).rev().filter_map(|end| path.split_at_checked(end)).any(|(taken, rest)| {
            let fits = self.matches(&pattern[placeholder.len()..], rest, is_locale);
            if placeholder == "{locale}" {
                self.locale = taken;
                fits && is_locale(taken)
            } else {
                self.namespace = Some(taken);
                fits
            }
        })
    }
}
