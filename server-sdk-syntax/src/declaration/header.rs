//! `header("name", value)` on a derived error.

use syn::parse::{Parse, ParseStream};
use syn::{LitStr, Member, Token, parenthesized};

/// The SDK writes the body, and so these too.
const OF_BODY: [&str; 4] = ["content-encoding", "content-length", "content-type", "transfer-encoding"];

/// A header of the response that an error is sent in.
#[derive(Clone)]
pub struct Header {
    /// Its name, in lower case.
    pub name: String,
    /// Its value.
    pub value: HeaderValue,
}

/// Where the value of a [`Header`] comes from.
#[derive(Clone)]
pub enum HeaderValue {
    /// It is written out.
    Text(String),
    /// A field of the error, as it displays.
    Field(Member),
}

impl Parse for Header {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let advice = "expected `header(\"name\", \"value\")`, or a field's name in the value's place";
        let (literal, value) = pair(input).map_err(|error| syn::Error::new(error.span(), advice))?;
        let name = literal.value().to_ascii_lowercase();
        let is_token = |byte: u8| byte.is_ascii_alphanumeric() || b"!#$%&'*+-.^_`|~".contains(&byte);
        let is_printable = |byte: u8| byte == b'\t' || (b' '..=b'~').contains(&byte);
        let complaint = match &value {
            _ if name.is_empty() || !name.bytes().all(is_token) => "this is not the name of a header",
            _ if OF_BODY.contains(&&*name) => "this header describes the body, which the SDK writes",
            HeaderValue::Text(text) if !text.bytes().all(is_printable) => {
                "the value of this header must be printable ASCII, on one line"
            }
            _ => return Ok(Self { name, value }),
        };
        Err(syn::Error::new(literal.span(), complaint))
    }
}

fn pair(input: ParseStream<'_>) -> syn::Result<(LitStr, HeaderValue)> {
    let inner;
    parenthesized!(inner in input);
    let name = inner.parse()?;
    inner.parse::<Token![,]>()?;
    let value = match inner.parse::<Option<LitStr>>()? {
        Some(text) => HeaderValue::Text(text.value()),
        None => HeaderValue::Field(inner.parse()?),
    };
    inner.parse::<Option<Token![,]>>()?;
    Ok((name, value))
}
