//! An enum with `#[derive(Label)]`.

use syn::{Attribute, Data, DeriveInput, Ident, LitStr, Variant};

use super::item::{description, is_ours, lower_camel_case};

/// One variant.
pub struct Label {
    /// Its name in Rust.
    pub variant: Ident,
    /// Its name in a `select`.
    pub name: String,
    /// Its whole key.
    pub key: LitStr,
    /// Its default text, unless that is in the catalog.
    pub text: Option<LitStr>,
    /// The language of that text, where it is declared.
    pub locale: Option<String>,
    /// Its doc comment.
    pub description: Option<String>,
}

/// Reads the variants of an enum, and its `#[localized]` attributes.
pub fn parse_labels(input: &DeriveInput) -> syn::Result<Vec<Label>> {
    let refuse = |advice: &str| syn::Error::new(input.ident.span(), advice);
    let Data::Enum(data) = &input.data else {
        return Err(refuse("a label is a variant of an enum; for any other text, use `msg!`"));
    };
    let [prefix, locale] = options(&input.attrs, ["prefix", "locale"])?;
    let prefix =
        prefix.ok_or_else(|| refuse("say where its keys are: #[localized(prefix = \"status\")]"))?.value();
    let prefix = if prefix.is_empty() || prefix.ends_with(['.', ':']) { prefix } else { prefix + "." };
    let label = |variant: &Variant| {
        let (name, span) = (lower_camel_case(&variant.ident), variant.ident.span());
        if !variant.fields.is_empty() {
            return Err(syn::Error::new(
                span,
                "a label has no fields; for a text with arguments, use `msg!`",
            ));
        }
        let [key, text] = options(&variant.attrs, ["key", "default"])?;
        Ok(Label {
            variant: variant.ident.clone(),
            key: key.unwrap_or_else(|| LitStr::new(&format!("{prefix}{name}"), span)),
            name,
            text,
            locale: locale.as_ref().map(LitStr::value),
            description: description(&variant.attrs),
        })
    };
    data.variants.iter().map(label).collect()
}

/// The values of the two options that are allowed here.
fn options(attributes: &[Attribute], names: [&str; 2]) -> syn::Result<[Option<LitStr>; 2]> {
    let mut values = [None, None];
    for attribute in attributes.iter().filter(|attribute| is_ours(attribute)) {
        attribute.parse_nested_meta(|option| {
            let known = names.iter().position(|name| option.path.is_ident(name));
            let at = known.ok_or_else(|| option.error(format!("expected {}", names.join(" or "))))?;
            values[at] = Some(option.value()?.parse()?);
            Ok(())
        })?;
    }
    Ok(values)
}
