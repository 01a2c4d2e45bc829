//! `#[derive(LocalizedError)]`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use server_sdk_syntax::declaration::{ErrorCase, ErrorType, FIELD, Field, Header, HeaderValue, Outcome};
use syn::DeriveInput;

use crate::default::argument;
use crate::{checked, text};

pub(crate) fn expand(input: &DeriveInput) -> syn::Result<TokenStream> {
    let cases = ErrorType::parse(input)?.cases;
    let expanded =
        cases.iter().map(|case| expand_case(&input.ident, case)).collect::<syn::Result<Vec<_>>>()?;
    let (arms, listed): (Vec<_>, Vec<_>) = expanded.into_iter().unzip();

    let name = &input.ident;
    let (parameters, arguments, bounds) = input.generics.split_for_impl();
    let registration =
        input.generics.params.is_empty().then(|| quote!(::server_sdk::__register_error!(#name);));
    Ok(quote! {
        #registration

        #[automatically_derived]
        impl #parameters ::core::convert::From<#name #arguments> for ::server_sdk::RpcError #bounds {
            fn from(error: #name #arguments) -> Self {
                match error { #(#arms)* }
            }
        }

        #[automatically_derived]
        impl #parameters ::server_sdk::LocalizedError for #name #arguments #bounds {
            fn list_cases(listed: &mut ::server_sdk::__private::ErrorCases) {
                #[allow(unused_imports)]
                use ::server_sdk::__private::{SchemaConverted as _, SchemaDisplayed as _};
                listed.once::<Self>(|listed| { #(#listed)* });
            }
        }
    })
}

/// The arm that converts a case, and the statement that describes it.
fn expand_case(name: &syn::Ident, case: &ErrorCase) -> syn::Result<(TokenStream, TokenStream)> {
    let path = case.variant.as_ref().map_or_else(|| quote!(#name), |variant| quote!(#name::#variant));
    match &case.outcome {
        Outcome::Internal => Ok((quote!(#path { .. } => Self::internal(error),), TokenStream::new())),
        Outcome::Transparent => {
            let Field { member, ty, .. } = &case.fields[0];
            Ok((
                quote!(#path { #member: inner } => ::core::convert::Into::into(inner),),
                quote!(<#ty as ::server_sdk::LocalizedError>::list_cases(listed);),
            ))
        }
        Outcome::Message { code, status, key, text, locale, field, headers } => {
            let mut names: Vec<&str> = case.fields.iter().map(|field| &*field.name).collect();
            if field.is_some() {
                if let Some(own) = case.fields.iter().find(|own| own.name == FIELD) {
                    let advice =
                        "with `field = \"…\"` the SDK fills in `{field}`; give this one another name";
                    return Err(syn::Error::new_spanned(&own.member, advice));
                }
                names.push(FIELD);
            }
            let cure = |name: &str| match name {
                FIELD => "say which field of the input is meant: `field = \"…\"`".to_owned(),
                _ => format!("add a field `{name}`, or correct the name"),
            };
            let (demands, mut default) = match text {
                Some(text) => text::check((&key.value(), text, locale.as_deref()), &names, cure)?,
                None => checked::check(key, &names, None, cure)
                    .map(|(answer, default)| (answer.demands, default))?,
            };
            let span = text.as_ref().unwrap_or(key).span();
            let (mut bindings, mut values, mut schemas) = (vec![], vec![], vec![]);
            for Field { member, name, ty, .. } in
                case.fields.iter().filter(|field| field.is_param || demands.read.contains(&field.name))
            {
                let variable = format_ident!("field_{name}", span = span);
                bindings.push(quote!(#member: ref #variable,));
                let value = argument(quote!(#variable), demands.numbers.contains(name).then_some(span));
                values.push((name.clone(), quote!(#value.into_owned())));
                schemas.push(quote!((#name, ::server_sdk::__private::Typed::<#ty>(::core::marker::PhantomData).schema())));
            }
            let status = status.map(|status| quote!(.with_status(#status)));
            let issue = field.as_ref().map(|field| quote!(.derived_issue(#field)));
            let header_names = headers.iter().map(|header| &header.name);
            let header_values = headers.iter().map(|header| header_value(&path, header));
            let variables: Vec<_> = (0..headers.len()).map(|at| format_ident!("header_{at}")).collect();
            let message = default.message(&values);
            default.tracked.clear();
            let bare = default.message(&[]);
            Ok((
                quote!(#path { #(#bindings)* .. } => {
                    #(let #variables = #header_values;)*
                    Self::derived(::server_sdk::ErrorCode::#code, #message, error)
                        #status #issue #(.with_header(#header_names, #variables))*
                }),
                quote!(listed.add(::server_sdk::RpcError::localized(::server_sdk::ErrorCode::#code, #bare) #status #issue, &[#(#schemas),*]);),
            ))
        }
    }
}

/// An expression for the value of a header of the case at `path`, which `error` is known to be.
fn header_value(path: &TokenStream, header: &Header) -> TokenStream {
    match &header.value {
        HeaderValue::Text(text) => quote!(#text),
        HeaderValue::Field(member) => quote!(match &error {
            #path { #member: value, .. } => ::std::string::ToString::to_string(value),
            #[allow(unreachable_patterns)]
            _ => ::std::string::String::new(),
        }),
    }
}
