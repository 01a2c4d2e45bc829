//! The body of `messages! { … }`.

use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Ident, LitStr, Token, Type, Visibility, braced, parenthesized};

use super::item::{description, is_ours, lower_camel_case};

/// A module or a message.
pub enum Item {
    /// `mod name { … }`
    Module(Module),
    /// `name(argument: Type) = "text";`
    Message(Message),
}

/// A group of messages, and one segment of their keys.
pub struct Module {
    /// Its attributes, but for ours.
    pub attributes: Vec<Attribute>,
    /// Its visibility.
    pub visibility: Visibility,
    /// Its name.
    pub name: Ident,
    /// What it holds.
    pub items: Vec<Item>,
}

/// One declared message.
pub struct Message {
    /// Its attributes, but for ours.
    pub attributes: Vec<Attribute>,
    /// The name of its function.
    pub name: Ident,
    /// Its whole key.
    pub key: String,
    /// Its doc comment.
    pub description: Option<String>,
    /// Its arguments.
    pub arguments: Vec<(Ident, Type)>,
    /// Its default text.
    pub text: LitStr,
    /// The language of that text, where it is declared.
    pub locale: Option<String>,
}

impl Item {
    /// The messages in this item, at any depth.
    pub fn messages(&self) -> Vec<&Message> {
        match self {
            Self::Module(module) => module.items.iter().flat_map(Self::messages).collect(),
            Self::Message(message) => vec![message],
        }
    }
}

/// Parses the tokens between the braces of `messages!`.
pub fn parse_messages(tokens: TokenStream) -> syn::Result<Vec<Item>> {
    (|input: ParseStream<'_>| items(input, "", None)).parse2(tokens)
}

fn items(input: ParseStream<'_>, prefix: &str, locale: Option<&str>) -> syn::Result<Vec<Item>> {
    std::iter::from_fn(|| (!input.is_empty()).then(|| item(input, prefix, locale))).collect()
}

fn item(input: ParseStream<'_>, prefix: &str, locale: Option<&str>) -> syn::Result<Item> {
    let (ours, attributes): (Vec<_>, Vec<_>) =
        input.call(Attribute::parse_outer)?.into_iter().partition(is_ours);
    let (mut key, mut locale) = (None, locale.map(str::to_owned));
    for attribute in ours {
        attribute.parse_nested_meta(|option| {
            let target = match option.path.get_ident() {
                Some(name) if name == "key" => &mut key,
                Some(name) if name == "locale" => &mut locale,
                _ => return Err(option.error("expected `key = \"…\"` or `locale = \"…\"`")),
            };
            *target = Some(option.value()?.parse::<LitStr>()?.value());
            Ok(())
        })?;
    }
    let visibility: Visibility = input.parse()?;
    let is_module = input.parse::<Option<Token![mod]>>()?.is_some();
    let name: Ident = input.parse()?;
    let key = key.unwrap_or_else(|| format!("{prefix}{}", lower_camel_case(&name)));

    if is_module {
        let body;
        braced!(body in input);
        let items = items(&body, &format!("{key}."), locale.as_deref())?;
        return Ok(Item::Module(Module { attributes, visibility, name, items }));
    }
    let mut arguments = Vec::new();
    if input.peek(syn::token::Paren) {
        let list;
        parenthesized!(list in input);
        arguments.extend(list.parse_terminated(argument, Token![,])?);
    }
    if input.parse::<Option<Token![=]>>()?.is_none() {
        return Err(input.error(format!("expected a default text: `{}(…) = \"…\";`", name.unraw())));
    }
    let text = input.parse()?;
    input.parse::<Token![;]>()?;
    Ok(Item::Message(Message {
        description: description(&attributes),
        attributes,
        name,
        key,
        arguments,
        text,
        locale,
    }))
}

fn argument(input: ParseStream<'_>) -> syn::Result<(Ident, Type)> {
    let name = input.parse()?;
    input.parse::<Token![:]>()?;
    Ok((name, input.parse()?))
}
