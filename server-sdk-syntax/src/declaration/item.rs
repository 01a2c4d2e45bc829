//! What an item's name and attributes say of its message.

use syn::{Attribute, Expr, ExprLit, Lit, Meta};

/// `not_found` and `NotFound` both give `notFound`.
pub(super) fn lower_camel_case(name: &syn::Ident) -> String {
    let name = syn::ext::IdentExt::unraw(name).to_string();
    let mut key = String::new();
    for word in name.split('_') {
        let mut letters = word.chars();
        match letters.next() {
            Some(first) if key.is_empty() => key.extend(first.to_lowercase()),
            first => key.extend(first.into_iter().flat_map(char::to_uppercase)),
        }
        key.extend(letters);
    }
    key
}

/// The doc comment among `attributes`, on one line.
pub(super) fn description(attributes: &[Attribute]) -> Option<String> {
    let lines = attributes.iter().filter_map(|attribute| match &attribute.meta {
        Meta::NameValue(pair) if pair.path.is_ident("doc") => match &pair.value {
            Expr::Lit(ExprLit { lit: Lit::Str(line), .. }) => Some(line.value()),
            _ => None,
        },
        _ => None,
    });
    let text = lines.collect::<Vec<_>>().join(" ").split_whitespace().collect::<Vec<_>>().join(" ");
    (!text.is_empty()).then_some(text)
}

/// Whether `attribute` is `#[localized(…)]`.
pub(super) fn is_ours(attribute: &Attribute) -> bool {
    attribute.path().is_ident("localized")
}
