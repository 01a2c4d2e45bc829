//! Each locale against the default.

use std::collections::{BTreeSet, HashSet};

use serde::Serialize;
use server_sdk::__private::tooling;
use server_sdk::Locale;
use server_sdk_catalog::Dialect;
use server_sdk_syntax::ast::Kind;
use server_sdk_syntax::declaration::FIELD;
use server_sdk_syntax::usage::{self, Use};

use super::finding::{Finding, Rule};
use super::messages::{Group, Groups, Message, Messages};
use super::plurals::Plurals;

/// How many of the default locale's keys a locale or its parents have text for.
#[derive(Serialize)]
pub(super) struct Coverage<'a> {
    pub(super) locale: &'a Locale,
    pub(super) translated: usize,
    pub(super) total: usize,
}

/// A translation may add `{field}`, unless its key is known to be used only `outside_issues`.
pub(super) fn locales<'a>(
    messages: &Messages<'a>,
    outside_issues: &HashSet<&str>,
    findings: &mut Vec<Finding<'a>>,
) -> Vec<Coverage<'a>> {
    let all: Vec<Locale> = messages.locales.keys().map(|&locale| locale.clone()).collect();
    let wanted: Vec<_> = messages.reference.iter().filter(|(_, group)| !group.0[0].is_term()).collect();
    let mut coverage = Vec::new();
    for (&locale, groups) in &messages.locales {
        let (is_default, plurals) = (Some(locale) == messages.default_locale, Plurals::of(locale));
        for (key, group) in groups.iter().filter(|(_, group)| !group.0[0].is_term()) {
            plurals.check(group, findings);
            match reference_of(key, group, &messages.reference) {
                _ if is_default => group.0.iter().for_each(|message| apostrophes(message, None, findings)),
                Some(reference) if reference.has_text() => {
                    let supplied = (!outside_issues.contains(key.as_str())).then_some(FIELD);
                    translation(group, reference, &messages.reference, groups, supplied, findings)
                }
                None if messages.may_be_unread(messages.default_locale, key) => {}
                None if messages.has_reference() && !key.starts_with("sdk.") => {
                    findings.push(group.0[0].finding(
                        Rule::Stale,
                        0..0,
                        "the default locale has no such key".into(),
                    ));
                }
                _ => {}
            }
        }
        let parents =
            Vec::from_iter(tooling::parents(locale, &all).filter(|parent| *parent != locale).cloned());
        let holders: Vec<&Groups<'_>> =
            parents.iter().filter_map(|parent| messages.locales.get(parent)).chain([groups]).collect();
        let inherits_default =
            is_default || messages.default_locale.is_some_and(|default| parents.contains(default));
        let is_translated = |key: &str, reference: &Group<'_>| {
            inherits_default && reference.has_text()
                || holders.iter().any(|groups| groups.get(key).is_some_and(Group::has_text))
        };
        let untranslated: Vec<_> =
            wanted.iter().filter(|(key, reference)| !is_translated(key, reference)).collect();
        // An empty text, and a file that cannot be read, have findings of their own.
        let is_missing = |key: &str, reference: &Group<'_>| {
            let is_unread =
                parents.iter().chain([locale]).any(|holder| messages.may_be_unread(Some(holder), key));
            reference.has_text() && !groups.contains_key(key) && !is_unread
        };
        for (key, reference) in untranslated.iter().filter(|(key, reference)| is_missing(key, reference)) {
            let finding = reference.0[0].finding(Rule::Missing, 0..0, format!("{locale} has no translation"));
            findings.push(finding.about(Some(locale), Some(key)));
        }
        coverage.push(Coverage {
            locale,
            translated: wanted.len() - untranslated.len(),
            total: wanted.len(),
        });
    }
    coverage
}

/// A language may need an i18next context, such as `_female`, that the default does without.
fn reference_of<'r, 'a>(key: &str, group: &Group<'_>, reference: &'r Groups<'a>) -> Option<&'r Group<'a>> {
    let without_context = key.rsplit_once('_').filter(|_| group.0[0].file.dialect() == Dialect::I18next);
    reference.get(key).or_else(|| reference.get(without_context?.0))
}

/// The arguments of a message and of those that it refers to.
fn all_arguments<'g>(group: &'g Group<'_>, siblings: &'g Groups<'_>) -> BTreeSet<&'g str> {
    let referred = group.references().into_iter().filter_map(|key| siblings.get(&key));
    referred.chain([group]).flat_map(Group::arguments).collect()
}

fn translation<'a>(
    group: &Group<'a>,
    reference: &Group<'_>,
    references: &Groups<'_>,
    siblings: &Groups<'_>,
    supplied: Option<&str>,
    findings: &mut Vec<Finding<'a>>,
) {
    let (mut given, before) = (all_arguments(reference, references), findings.len());
    let is_counted = reference.is_counted() || group.is_counted();
    given.extend(is_counted.then_some("count"));
    for message in &group.0 {
        apostrophes(message, Some(&given), findings);
        let used = usage::arguments(message.pattern.as_deref().unwrap_or_default());
        for (name, _) in used.into_iter().filter(|&(name, usage)| {
            usage != Use::Optional && !given.contains(name) && Some(name) != supplied
        }) {
            let mut span = 0..0;
            message.visit(|node| {
                if span.is_empty() && usage::arguments(std::slice::from_ref(node)).contains_key(name) {
                    span = node.span();
                }
            });
            let known = if given.is_empty() {
                "none".into()
            } else {
                given.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
            };
            findings.push(message.finding(
                Rule::UnknownArgument,
                span,
                format!("the default locale has no argument `{name}`; it has {known}"),
            ));
        }
    }
    let Some(last) =
        group.0.iter().rfind(|message| message.pattern.is_some()).filter(|_| findings.len() == before)
    else {
        return;
    };
    let (kept, kept_tags) = (all_arguments(group, siblings), group.tags());
    for name in reference
        .arguments()
        .into_iter()
        .filter(|name| !(kept.contains(name) || is_counted && *name == "count"))
    {
        findings.push(last.finding(
            Rule::DroppedArgument,
            0..0,
            format!("the argument `{name}` is not used"),
        ));
    }
    for name in reference.tags().difference(&kept_tags) {
        findings.push(last.finding(Rule::DroppedTag, 0..0, format!("the tag <{name}> is missing")));
    }
}

/// In ICU, `l'{name}` prints `l{name}`. With no `arguments` to go by, a quote counts as meant unless it follows
/// a letter.
fn apostrophes<'a>(
    message: &Message<'a>,
    arguments: Option<&BTreeSet<&str>>,
    findings: &mut Vec<Finding<'a>>,
) {
    let is_plain = matches!(message.entry.dialect, Dialect::Unknown | Dialect::Plain);
    if !matches!(message.entry.dialect, Dialect::Icu | Dialect::Lingui)
        && (!is_plain || message.document.is_declared)
    {
        return;
    }
    message.visit(|node| {
        let Kind::Quoted(text) = &node.kind else { return };
        let follows_letter = message
            .entry
            .text
            .get(..node.span().start)
            .is_some_and(|before| before.ends_with(char::is_alphabetic));
        let mut names =
            text.split('{').skip(1).filter_map(|rest| Some(rest.split_once(['}', ','])?.0.trim()));
        // In a file with no other sign of ICU, `'{name}'` is a name in quotes and is read as that, unless the
        // message also has the argument without them.
        let is_also_bare = |name: &str| {
            let count = |before: &str| message.entry.text.matches(&format!("{before}{{{name}}}")).count();
            is_plain && count("") > count("'")
        };
        let is_lost = |name: &&str| {
            let is_meant = arguments.map_or(follows_letter && !name.is_empty(), |known| known.contains(name));
            is_meant && (follows_letter || !is_plain) || is_also_bare(name)
        };
        if let Some(name) = names.find(is_lost) {
            let (reader, other_cure) =
                if is_plain { ("to ICU, ", ", or set the syntax to `plain`") } else { ("", "") };
            let advice = format!(
                "{reader}an apostrophe turns {{{name}}} into plain text; write '' or ’ instead{other_cure}"
            );
            findings.push(message.finding(Rule::Apostrophe, node.span(), advice));
        }
    });
}
