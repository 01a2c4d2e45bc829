//! The macros of `server-sdk`. Use them through that crate, which documents them.

mod catalog;
mod checked;
mod default;
mod embed;
mod label;
mod localized_error;
mod messages;
mod msg;
mod settings;
mod text;

use proc_macro::TokenStream;
use server_sdk_syntax::declaration::FIELD;

/// Expands to one function for each message.
#[proc_macro]
pub fn messages(input: TokenStream) -> TokenStream {
    messages::expand(input.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Expands to a `Message`.
#[proc_macro]
pub fn msg(input: TokenStream) -> TokenStream {
    let expanded = syn::parse(input).and_then(|call| msg::expand(&call, &[FIELD]));
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// The same for `t!`. Its message cannot become an issue, so nothing supplies `{field}`.
#[doc(hidden)]
#[proc_macro]
pub fn immediate_msg(input: TokenStream) -> TokenStream {
    let expanded = syn::parse(input).and_then(|call| msg::expand(&call, &[]));
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Expands to `impl AsMessage`, `impl Argument`, and conversions into `Message` and `Value`.
#[proc_macro_derive(Label, attributes(localized))]
pub fn label(input: TokenStream) -> TokenStream {
    let expanded = syn::parse(input).and_then(|input| label::expand(&input));
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Expands to `impl LocalizedError` and a conversion into `RpcError`.
#[proc_macro_derive(LocalizedError, attributes(localized))]
pub fn localized_error(input: TokenStream) -> TokenStream {
    let expanded = syn::parse(input).and_then(|input| localized_error::expand(&input));
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Expands to an `Embedded` source.
#[proc_macro]
pub fn embed(input: TokenStream) -> TokenStream {
    let expanded = syn::parse(input).and_then(|folder| embed::expand(&folder));
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}
