//! `#[derive(Label)]`.

use proc_macro2::TokenStream;
use quote::quote;
use server_sdk_syntax::declaration::{Label, parse_labels};
use syn::DeriveInput;

use crate::default::DefaultText;
use crate::{checked, text};

pub(crate) fn expand(input: &DeriveInput) -> syn::Result<TokenStream> {
    let (ty, mut arms, mut keys, mut errors) = (&input.ident, Vec::new(), Vec::new(), Vec::new());
    for label in parse_labels(input)? {
        let Label { variant, name, .. } = &label;
        // A variant that fails its checks still gets an arm, so that the enum's uses add no errors of their own.
        let body = match default_text(&label) {
            Ok(default) => {
                let message = default.message(&[]);
                keys.extend((!keys.contains(&default.key)).then_some(default.key));
                quote!({
                    static MESSAGE: ::server_sdk::Message<'static> = #message;
                    (#name, &MESSAGE)
                })
            }
            Err(error) => {
                errors.push(error.into_compile_error());
                quote!(::core::unreachable!())
            }
        };
        arms.push(quote!(#ty::#variant => #body,));
    }
    Ok(quote! {
        #(#errors)*
        const _: () = {
            fn name_and_message(label: &#ty) -> (&'static str, &'static ::server_sdk::Message<'static>) {
                match *label { #(#arms)* }
            }

            #[automatically_derived]
            impl ::server_sdk::AsMessage for #ty {
                fn lookup(&self) -> ::server_sdk::__private::Lookup<'_> {
                    ::server_sdk::AsMessage::lookup(name_and_message(self).1)
                }
            }

            #[automatically_derived]
            impl ::server_sdk::Argument for #ty {
                fn to_value(&self) -> ::server_sdk::Value<'_> {
                    ::server_sdk::__private::label(name_and_message(self))
                }

                fn param_schema() -> ::server_sdk::__private::Json {
                    ::server_sdk::__private::label_schema(&[#(#keys),*])
                }
            }

            #[automatically_derived]
            impl ::core::convert::From<#ty> for ::server_sdk::Value<'_> {
                fn from(label: #ty) -> Self {
                    ::server_sdk::__private::label(name_and_message(&label))
                }
            }

            #[automatically_derived]
            impl ::core::convert::From<&#ty> for ::server_sdk::Message<'_> {
                fn from(label: &#ty) -> Self {
                    ::core::clone::Clone::clone(name_and_message(label).1)
                }
            }

            #[automatically_derived]
            impl ::core::convert::From<#ty> for ::server_sdk::Message<'_> {
                fn from(label: #ty) -> Self {
                    ::core::convert::From::from(&label)
                }
            }
        };
    })
}

fn default_text(Label { key, text, locale, .. }: &Label) -> syn::Result<DefaultText> {
    let cure = |_: &str| "a label has no arguments, so use `msg!` for this text".to_owned();
    Ok(match text {
        Some(text) => text::check((&key.value(), text, locale.as_deref()), &[], cure)?.1,
        None => checked::check(key, &[], None, cure)?.1,
    })
}
