//! A type with `#[derive(LocalizedError)]`.

use syn::ext::IdentExt;
use syn::{Attribute, Data, DeriveInput, Fields, Ident, LitInt, LitStr, Member, Type};

use super::header::Header;
use super::item::{description, is_ours, lower_camel_case};

/// An error type, as the cases that a client can tell apart.
pub struct ErrorType {
    /// One for each variant of an enum, or one for a struct.
    pub cases: Vec<ErrorCase>,
}

/// A variant of an enum, or a struct.
pub struct ErrorCase {
    /// The variant's name. `None` for a struct.
    pub variant: Option<Ident>,
    /// Its fields.
    pub fields: Vec<Field>,
    /// Its doc comment.
    pub description: Option<String>,
    /// What the client is told.
    pub outcome: Outcome,
}

/// A field of an [`ErrorCase`].
pub struct Field {
    /// Its name or index in Rust.
    pub member: Member,
    /// Its name as an argument.
    pub name: String,
    /// Its type.
    pub ty: Type,
    /// Whether it has `#[localized(param)]`.
    pub is_param: bool,
}

/// What the client is told of an [`ErrorCase`].
pub enum Outcome {
    /// A translated message.
    Message {
        /// The variant of `ErrorCode`.
        code: Ident,
        /// The HTTP status, where it is not the code's.
        status: Option<u16>,
        /// The message's key.
        key: LitStr,
        /// Its default text, unless that is in the catalog.
        text: Option<LitStr>,
        /// The language of that text, where it is declared.
        locale: Option<String>,
        /// The input's field that it is an issue on, as a dotted path.
        field: Option<String>,
        /// The headers of its response.
        headers: Vec<Header>,
    },
    /// Only that something went wrong.
    Internal,
    /// Whatever its one field says.
    Transparent,
}

#[derive(Clone, Default)]
struct Options {
    code: Option<Ident>,
    status: Option<u16>,
    key: Option<LitStr>,
    text: Option<LitStr>,
    locale: Option<String>,
    field: Option<String>,
    headers: Vec<Header>,
    internal: bool,
    transparent: bool,
    param: bool,
}

impl ErrorType {
    /// Reads the `#[localized]` attributes of a type.
    pub fn parse(input: &DeriveInput) -> syn::Result<Self> {
        let cases = match &input.data {
            Data::Struct(data) => vec![case(&input.ident, &input.attrs, &data.fields, Options::default())?],
            Data::Enum(data) => {
                let common = Options::default().read(&input.attrs)?;
                if let Some(option) = common.of_one_case() {
                    let advice = format!("put `{option}` on each variant that has it");
                    return Err(syn::Error::new(input.ident.span(), advice));
                }
                let Options { code, locale, .. } = common;
                let inherited = Options { code, locale, ..Options::default() };
                let variant_case = |variant: &syn::Variant| {
                    let case = case(&variant.ident, &variant.attrs, &variant.fields, inherited.clone())?;
                    Ok(ErrorCase { variant: Some(variant.ident.clone()), ..case })
                };
                data.variants.iter().map(variant_case).collect::<syn::Result<_>>()?
            }
            Data::Union(_) => return Err(syn::Error::new(input.ident.span(), "use an enum or a struct")),
        };
        Ok(Self { cases })
    }
}

fn case(
    name: &Ident,
    attributes: &[Attribute],
    fields: &Fields,
    inherited: Options,
) -> syn::Result<ErrorCase> {
    let refuse = |advice: &str| Err(syn::Error::new(name.span(), advice));
    let options = inherited.read(attributes)?;
    let is_alone = options.of_one_case().is_none();
    let outcome = match options {
        Options { internal: true, transparent: false, text: None, key: None, .. } if is_alone => {
            Outcome::Internal
        }
        Options { transparent: true, internal: false, text: None, key: None, .. } if is_alone => {
            match fields.len() {
                1 => Outcome::Transparent,
                _ => return refuse("`transparent` needs exactly one field: the localized error to pass on"),
            }
        }
        Options { internal: true, .. } | Options { transparent: true, .. } => {
            return refuse(
                "`internal` and `transparent` stand alone; for a 500 with your own text, write \
                 `code = InternalServerError` and a `key`",
            );
        }
        Options { code: Some(code), text, status, key, locale, field, headers, .. }
            if text.is_some() || key.is_some() =>
        {
            let key = key
                .unwrap_or_else(|| LitStr::new(&format!("errors.{}", lower_camel_case(name)), name.span()));
            Outcome::Message { code, status, key, text, locale, field, headers }
        }
        _ => {
            return refuse(
                "say what the client is told: #[localized(code = NotFound, default = \"…\")], \
                 #[localized(code = NotFound, key = \"…\")], \
                 #[localized(internal)] or #[localized(transparent)]",
            );
        }
    };
    let field = |(member, field): (Member, &syn::Field)| {
        let name = match &member {
            Member::Named(name) => name.unraw().to_string(),
            Member::Unnamed(index) => index.index.to_string(),
        };
        Ok(Field {
            member,
            name,
            ty: field.ty.clone(),
            is_param: Options::default().read(&field.attrs)?.param,
        })
    };
    let fields = fields.members().zip(fields).map(field).collect::<syn::Result<_>>()?;
    Ok(ErrorCase { variant: None, fields, description: description(attributes), outcome })
}

fn status(literal: &LitInt) -> syn::Result<u16> {
    let status = literal.base10_parse().ok().filter(|status| (400..600).contains(status));
    status.ok_or_else(|| syn::Error::new(literal.span(), "the status of an error is from 400 to 599"))
}

fn field_path(literal: &LitStr) -> syn::Result<String> {
    let advice = "name the field as the client spells it, such as \"email\" or \"address.city\"";
    let path = Some(literal.value()).filter(|path| !path.split('.').any(str::is_empty));
    path.ok_or_else(|| syn::Error::new(literal.span(), advice))
}

impl Options {
    /// The first option that is set, of those that only a case with a message can have.
    fn of_one_case(&self) -> Option<&'static str> {
        let options = [
            ("status", self.status.is_some()),
            ("field", self.field.is_some()),
            ("header", !self.headers.is_empty()),
        ];
        options.into_iter().find_map(|(name, is_set)| is_set.then_some(name))
    }

    fn read(mut self, attributes: &[Attribute]) -> syn::Result<Self> {
        for attribute in attributes.iter().filter(|attribute| is_ours(attribute)) {
            attribute.parse_nested_meta(|option| {
                match option.path.get_ident().map(Ident::to_string).as_deref() {
                    Some("code") => self.code = Some(option.value()?.parse()?),
                    Some("status") => self.status = Some(status(&option.value()?.parse()?)?),
                    Some("key") => self.key = Some(option.value()?.parse()?),
                    Some("default") => self.text = Some(option.value()?.parse()?),
                    Some("locale") => self.locale = Some(option.value()?.parse::<LitStr>()?.value()),
                    Some("field") => self.field = Some(field_path(&option.value()?.parse()?)?),
                    Some("header") => self.headers.push(option.input.parse()?),
                    Some("internal") => self.internal = true,
                    Some("transparent") => self.transparent = true,
                    Some("param") => self.param = true,
                    _ => {
                        let known =
                            "expected code, status, key, default, locale, field, header, internal, transparent or param";
                        return Err(option.error(known));
                    }
                }
                Ok(())
            })?;
        }
        Ok(self)
    }
}
