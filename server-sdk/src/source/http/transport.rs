//! Sends requests with reqwest, and undoes the encodings of their bodies.

use std::io::Read;

use http::header::{ACCEPT_ENCODING, CONTENT_ENCODING};
use http::{HeaderMap, HeaderValue, Response};
use reqwest::{Body, Client};
use tokio::sync::OnceCell;
use url::Url;

use super::tls::{self, Trust};
use crate::runtime;
use crate::source::SourceError;

#[derive(Default)]
pub(in crate::source) struct Transport {
    /// The app's own.
    pub(in crate::source) client: Option<Client>,
    /// One for the app's runtimes and one for the background thread. A kept connection is driven by the runtime that
    /// opened it, and that may be the one that a blocking call holds up.
    default_clients: [OnceCell<Client>; 2],
}

impl Transport {
    pub(super) async fn get(
        &self,
        url: Url,
        mut headers: HeaderMap,
        place: &str,
    ) -> Result<Response<Body>, SourceError> {
        let default = &self.default_clients[usize::from(runtime::background::is_background())];
        let client = match &self.client {
            Some(client) => client,
            None => default.get_or_try_init(|| default_client(url.scheme() == "https")).await?,
        };
        headers.entry(ACCEPT_ENCODING).or_insert(HeaderValue::from_static("gzip, br"));
        let sent = client.get(url).headers(headers).send().await;
        sent.map(Response::from).map_err(|error| broken(place, error))
    }
}

pub(super) fn broken(place: &str, error: reqwest::Error) -> SourceError {
    SourceError::at(place, &error.without_url())
}

/// A body without its `Content-Encoding`, of at most `limit` bytes.
pub(super) async fn decoded(
    body: Vec<u8>,
    headers: &HeaderMap,
    place: String,
    limit: usize,
) -> Result<Vec<u8>, SourceError> {
    let encodings = encodings(headers);
    if encodings.is_empty() {
        return Ok(body);
    }
    let decode =
        move || encodings.iter().rev().try_fold(body, |body, name| decode(&place, name, &body, limit));
    runtime::unblock(decode).await.map_err(SourceError::new)?
}

/// Building a client reads the system's certificates from disk. Without TLS it does not matter if there are none.
async fn default_client(needs_tls: bool) -> Result<Client, SourceError> {
    let agent = concat!("server-sdk/", env!("CARGO_PKG_VERSION"));
    let builder = move || Client::builder().user_agent(agent).redirect(reqwest::redirect::Policy::none());
    let build = move || match tls::client(builder(), Trust::System) {
        Err(_) if !needs_tls => tls::client(builder(), Trust::Nobody),
        built => built,
    };
    let built = runtime::unblock(build).await.map_err(SourceError::new)?;
    built.map_err(|error| SourceError::at("cannot make an HTTP client", &*error))
}

/// In the order in which they were applied. Past the first few, the body fails to parse instead.
fn encodings(headers: &HeaderMap) -> Vec<String> {
    let lines = headers.get_all(CONTENT_ENCODING).iter().filter_map(|line| line.to_str().ok());
    let names = lines.flat_map(|line| line.split(',')).map(|name| name.trim().to_ascii_lowercase());
    names.take(4).collect()
}

fn decode(place: &str, encoding: &str, body: &[u8], limit: usize) -> Result<Vec<u8>, SourceError> {
    let reader: Box<dyn Read> = match encoding {
        "gzip" | "x-gzip" => Box::new(flate2::read::MultiGzDecoder::new(body)),
        "deflate" => Box::new(flate2::read::ZlibDecoder::new(body)),
        "br" => Box::new(brotli_decompressor::Decompressor::new(body, 4096)),
        "zstd" | "compress" => {
            let cure = "send gzip, br or no encoding";
            return Err(SourceError::new(format_args!(
                "{place}: cannot read the encoding {encoding}; {cure}"
            )));
        }
        // `identity`, or a slip such as `utf-8` in the metadata of an S3 object, which browsers pass over too.
        _ => Box::new(body),
    };
    let mut decoded = Vec::new();
    let read = reader.take((limit as u64).saturating_add(1)).read_to_end(&mut decoded);
    read.map_err(|error| SourceError::at(format_args!("{place}: this is not valid {encoding}"), &error))?;
    if decoded.len() > limit { Err(SourceError::too_large(place, limit)) } else { Ok(decoded) }
}
