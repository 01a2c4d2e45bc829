//! Each call in the code against the messages that it reaches.

use std::collections::{BTreeSet, HashMap};

use server_sdk::Locale;
use server_sdk_catalog::key::{required_namespace, within};
use server_sdk_catalog::{Answer, Unanswered};
use server_sdk_syntax::declaration::FIELD;

use super::finding::{Finding, Rule};
use crate::catalogs::Catalogs;
use crate::code::{Code, InIssue, Literal};

pub(super) fn check<'a>(
    code: &'a Code,
    catalogs: &Catalogs,
    default_locale: &Locale,
    findings: &mut Vec<Finding<'a>>,
) {
    let is_reported: BTreeSet<_> = findings
        .iter()
        .filter(|one| one.rule == Rule::UnknownKey)
        .map(|one| (one.file, one.span.start))
        .collect();
    let mut report = |rule, literal: &Literal, message: String| {
        let (path, text) = &code.files[literal.site.file];
        if !is_reported.contains(&(&**path, literal.site.span.start)) {
            findings.push(
                Finding::new(rule, (path, text), literal.site.span.clone(), message)
                    .about(None, Some(&literal.key)),
            );
        }
    };
    // What a translation needs beyond the default locale is a finding in the translation.
    let (index, mut places) = (catalogs.index(default_locale), HashMap::new());
    for literal in code.literals.iter().filter(|literal| literal.is_whole || code.scopes.is_empty()) {
        let mut names = literal.arguments.names();
        if let Some(names) = names.as_mut().filter(|_| literal.in_issue != InIssue::No) {
            names.push(FIELD);
        }
        match index.answer(literal.call(names.as_deref().unwrap_or_default())) {
            Ok(answer) => {
                if let Some(lack) = lack(&answer).filter(|_| names.is_some()) {
                    report(Rule::MissingArgument, literal, lack);
                }
                places.insert((literal.site.file, literal.site.span.start), answer.place);
            }
            Err(Unanswered::Unknown) if literal.is_whole => {
                report(
                    Rule::UnknownKey,
                    literal,
                    format!("the default locale, {default_locale}, has no text for this key"),
                );
            }
            Err(_) => {}
        }
    }

    let namespace_at: HashMap<&str, &str> = (catalogs.files.iter())
        .filter_map(|one| Some((&*one.place, required_namespace(one.file.namespace())?)))
        .collect();
    for (declared, (file, body)) in code.procedures.handlers() {
        let is_inside =
            |literal: &&Literal| literal.site.file == *file && body.contains(&literal.site.span.start);
        for literal in code.literals.iter().filter(is_inside).filter(|literal| literal.is_immediate) {
            let place = places.get(&(*file, literal.site.span.start));
            let Some(namespace) = place.and_then(|place| namespace_at.get(&**place)) else { continue };
            if !declared.iter().any(|name| name == namespace || within(name, namespace).is_some()) {
                let message =
                    format!("its procedure loads only {declared:?}; add {namespace:?} to its `namespaces`");
                report(Rule::UndeclaredNamespace, literal, message);
            }
        }
    }
}

/// Says which argument a call must pass and does not.
pub(crate) fn lack(answer: &Answer) -> Option<String> {
    let name = answer.demands.missing.difference(&answer.demands.optional).next()?;
    Some(format!("{} needs the argument {name:?}, which the code does not pass", answer.place))
}
