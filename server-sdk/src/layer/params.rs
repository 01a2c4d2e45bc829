//! Query strings, path parameters and forms on routes that are not procedures.

use std::error::Error;

use http::HeaderMap;
use http_body::Body;

use super::problem::refused;
use super::{Rejection, media_type, read_body};
use crate::error::RpcError;
use crate::i18n::RequestLocale;
use crate::input::Input;
use crate::input::text::{decode_pairs, decode_path, query_pairs, schema_of, url_encoded_pairs};

/// Reads a query string, without its `?`, with an issue for each bad field.
///
/// ```
/// use server_sdk::adapter::read_query;
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let locale = i18n.request_locale(&http::Request::new(()).into_parts().0);
///
/// #[derive(Debug, serde::Deserialize, schemars::JsonSchema)]
/// struct Page {
///     size: u32,
/// }
///
/// assert_eq!(read_query::<Page>(&locale, "size=20")?.size, 20);
/// assert_eq!(read_query::<Page>(&locale, "size=x").unwrap_err().issues().len(), 1);
/// # Ok(()) }
/// ```
///
/// # Errors
/// If it does not decode and validate as a `T`.
pub fn read_query<T: Input>(locale: &RequestLocale, query: &str) -> Result<T, RpcError> {
    let shared = locale.i18n().shared();
    decode_pairs(query_pairs(query, schema_of::<T>()?, &shared.detector), &shared.limits)
        .map_err(refused(locale))
}

/// Reads a path's parameters, with an issue for each bad one. They are in the route's order, and percent-decoded.
///
/// # Errors
/// If they do not decode and validate as a `T`. A scalar or a tuple of the wrong length is an internal error.
pub fn read_path<T: Input>(locale: &RequestLocale, params: &[(&str, &[u8])]) -> Result<T, RpcError> {
    decode_path(params, &locale.i18n().shared().limits).map_err(refused(locale))
}

/// Reads a URL-encoded form within the limits, with an issue for each bad field.
///
/// # Errors
/// If the body is not labelled as such a form, is too large, or does not decode and validate as a `T`.
pub async fn read_form<T: Input, B>(
    locale: &RequestLocale,
    headers: &HeaderMap,
    body: B,
) -> Result<T, RpcError>
where
    B: Body<Error: Into<Box<dyn Error + Send + Sync>>>,
{
    if !media_type(headers).eq_ignore_ascii_case("application/x-www-form-urlencoded") {
        return Err(Rejection::NotForm.into());
    }
    let limits = &locale.i18n().shared().limits;
    decode_pairs(url_encoded_pairs(&read_body(headers, body, limits.body_bytes).await?), limits)
        .map_err(refused(locale))
}
