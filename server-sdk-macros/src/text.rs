//! A default text that is written in the code: check it against the arguments.

use std::collections::BTreeMap;

use server_sdk_catalog::Snippet;
use server_sdk_syntax::declaration::parse_default;
use server_sdk_syntax::usage::{self, Demands, Use};
use syn::LitStr;

use crate::default::DefaultText;

/// Parses the text, which may name only the `available` arguments. `cure` says how to add one.
pub(crate) fn check(
    (key, literal, locale): (&str, &LitStr, Option<&str>),
    available: &[&str],
    cure: impl Fn(&str) -> String,
) -> syn::Result<(Demands, DefaultText)> {
    let pattern = parse_default(literal)?;
    let arguments: BTreeMap<&str, Use> = usage::arguments(&pattern);
    let swallowed = usage::swallowed(&pattern, available);
    let complaint = match (arguments.keys().find(|name| !available.contains(name)), swallowed) {
        (Some(name), _) => format!("the text uses `{{{name}}}`, which is not declared; {}", cure(name)),
        (_, Some(name)) => format!("an apostrophe turns `{{{name}}}` into plain text; write '' or ’ instead"),
        _ => {
            let mut demands = Demands::default();
            demands.add(&pattern, available);
            let (locale, snippets) =
                (locale.unwrap_or_default().into(), vec![Snippet::icu(key, &literal.value())]);
            return Ok((demands, DefaultText { key: key.into(), locale, snippets, tracked: Vec::new() }));
        }
    };
    Err(syn::Error::new(literal.span(), complaint))
}
