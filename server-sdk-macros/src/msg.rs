//! `msg!("key", name = value)`.

use proc_macro2::TokenStream;
use quote::ToTokens;
use server_sdk_catalog::Answer;
use server_sdk_syntax::declaration::{Argument, Call};
use syn::spanned::Spanned;

use crate::checked::{check, listed};
use crate::default::argument;

/// The text may also use the `supplied` arguments, which the SDK adds later.
pub(crate) fn expand(call: &Call, supplied: &[&str]) -> syn::Result<TokenStream> {
    let names: Vec<&str> =
        call.arguments.iter().map(|argument| &*argument.name).chain(supplied.iter().copied()).collect();
    let cure = |name: &str| {
        let is_word = name.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
        if is_word { format!("pass `{name} = …`") } else { format!("pass `{name:?} = …`") }
    };
    let (answer, default) = check(&call.key, &names, call.context().as_deref(), cure)?;
    let value = |given: &Argument| Ok((given.name.clone(), value(given, &call.key.value(), &answer)?));
    Ok(default.message(&call.arguments.iter().map(value).collect::<syn::Result<Vec<_>>>()?))
}

fn value(given: &Argument, key: &str, answer: &Answer) -> syn::Result<TokenStream> {
    let (Argument { name, span, value }, Answer { place, demands, tolerated, .. }) = (given, answer);
    if !demands.read.contains(name) && !tolerated.contains(&&**name) {
        let used = if demands.read.is_empty() {
            "no argument".into()
        } else {
            format!("only {}", listed(&demands.read))
        };
        return Err(syn::Error::new(
            *span,
            format!("{key:?} in {place} has no use for `{name}`; it takes {used}"),
        ));
    }
    let is_number = demands.numbers.contains(name);
    if is_number && given.text().is_some() {
        return Err(syn::Error::new(
            value.span(),
            format!("{key:?} in {place} needs a number for `{name}`, not text"),
        ));
    }
    Ok(argument(value.to_token_stream(), is_number.then(|| value.span())))
}
