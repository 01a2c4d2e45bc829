//! The code against the catalogs.

use std::collections::HashSet;

use server_sdk::__private::tooling;

use super::finding::{Finding, Rule};
use super::messages::Messages;
use crate::catalogs::split_plural;
use crate::code::{Code, Site};

pub(super) fn check<'a>(code: &'a Code, messages: &Messages<'_>, findings: &mut Vec<Finding<'a>>) {
    let in_catalogs: HashSet<&str> =
        messages.locales.values().flat_map(|groups| groups.keys()).map(String::as_str).collect();
    let has = |key: &str| {
        let key = key.strip_prefix("translations.").or(key.strip_prefix("translation.")).unwrap_or(key);
        let spellings = [
            key.to_owned(),
            key.replacen(':', ".", 1),
            tooling::kebab_case(key),
            format!("translations.{key}"),
        ];
        let has_suffix = || {
            in_catalogs.iter().any(|known| known.strip_prefix(key).is_some_and(|rest| rest.starts_with('_')))
        };
        spellings.iter().any(|spelling| in_catalogs.contains(spelling.as_str()))
            || in_catalogs.contains(split_plural(key).0)
            || has_suffix()
    };
    let mut report = |rule, site: &Site, key: &str, message: &str| {
        let (path, text) = &code.files[site.file];
        findings
            .push(Finding::new(rule, (path, text), site.span.clone(), message.into()).about(None, Some(key)));
    };
    for literal in &code.literals {
        // A scoped translator may have come from another function.
        let is_scoped = || code.scopes.iter().any(|scope| has(&format!("{scope}.{}", literal.key)));
        if !(has(&literal.key) || tooling::is_builtin(&literal.key) || is_scoped()) {
            report(Rule::UnknownKey, &literal.site, &literal.key, "no catalog has this key");
        }
    }
    for declared in &code.declared {
        if !has(&declared.key) {
            report(
                Rule::NotExtracted,
                &declared.site,
                &declared.key,
                "translators cannot see it; run `server-i18n extract`",
            );
        }
        let is_named = code.literals.iter().any(|literal| literal.key == declared.key)
            || declared.key.starts_with("fields.");
        if declared.function.as_ref().is_some_and(|function| !code.mentions.contains(function)) && !is_named {
            report(Rule::Unused, &declared.site, &declared.key, "nothing uses this message");
        }
    }
}
