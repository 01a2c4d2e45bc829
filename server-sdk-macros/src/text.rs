//! What both macros do with a default text: check it against the arguments, and compile it in.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use server_sdk_syntax::ast::Kind;
use server_sdk_syntax::declaration::parse_default;
use server_sdk_syntax::usage::{self, Use};
use syn::LitStr;

pub(crate) struct DefaultText<'a> {
    literal: &'a LitStr,
    arguments: BTreeMap<String, Use>,
}

impl<'a> DefaultText<'a> {
    /// Parses the text, which may name only the `available` arguments. `cure` says how to add one.
    pub(crate) fn check(
        literal: &'a LitStr,
        available: &[String],
        cure: impl Fn(&str) -> String,
    ) -> syn::Result<Self> {
        let pattern = parse_default(literal)?;
        let arguments: BTreeMap<String, Use> =
            usage::arguments(&pattern).into_iter().map(|(name, usage)| (name.to_owned(), usage)).collect();
        let mut swallowed = None;
        usage::walk(&pattern, &mut |node| {
            if let Kind::Quoted(text) = &node.kind {
                let is_hidden =
                    |name: &&String| !arguments.contains_key(*name) && text.contains(&format!("{{{name}}}"));
                swallowed = swallowed.or(available.iter().find(is_hidden));
            }
        });
        let complaint = match (arguments.keys().find(|name| !available.contains(name)), swallowed) {
            (Some(name), _) => format!("the text uses `{{{name}}}`, which is not declared; {}", cure(name)),
            (_, Some(name)) => {
                format!("an apostrophe turns `{{{name}}}` into plain text; write '' or ’ instead")
            }
            _ => return Ok(Self { literal, arguments }),
        };
        Err(syn::Error::new(literal.span(), complaint))
    }

    pub(crate) fn uses(&self, name: &str) -> bool {
        self.arguments.contains_key(name)
    }

    /// A statement that compiles only if `reference` points at what the text needs `name` to be.
    pub(crate) fn type_check(&self, name: &str, reference: &TokenStream) -> TokenStream {
        if self.arguments.get(name) != Some(&Use::Number) {
            return TokenStream::new();
        }
        // The tokens keep their hygiene but move to the text, so that the error points there.
        let span = self.literal.span();
        let reference = reference.clone().into_iter().map(|mut token| {
            token.set_span(token.span().located_at(span));
            token
        });
        quote_spanned!(span=> ::server_sdk::__private::assert_number(#(#reference)*);)
    }

    /// An expression for the `Message`, from expressions for its arguments' values.
    pub(crate) fn message(
        &self,
        key: &str,
        locale: Option<&str>,
        values: &[(String, TokenStream)],
    ) -> TokenStream {
        let (text, locale) = (self.literal, locale.unwrap_or_default());
        let values = values.iter().map(|(name, value)| quote!(.with(#name, #value)));
        quote!({
            static DEFAULT: ::server_sdk::__private::DefaultText =
                ::server_sdk::__private::DefaultText::new(#text, #locale);
            DEFAULT.message(#key, ::server_sdk::Args::new() #(#values)*)
        })
    }
}
