//! What the URL and the headers of a request ask for.

use std::borrow::Cow;
use std::collections::BTreeMap;

use bytes::Bytes;
use http::header::ACCEPT;
use http::{HeaderMap, Uri};
use percent_encoding::{percent_decode, percent_decode_str};

use crate::error::{Refusal, RpcError};
use crate::json::without_lone_surrogates;
use crate::layer::after_base;

/// The parameters that the protocol defines, still encoded. Any others are the app's.
#[derive(Default)]
pub(super) struct Query<'a> {
    pub(super) is_batch: bool,
    input: &'a [u8],
    /// Whether a parameter is a piece of the input, as `input[cursor]` is.
    has_input_in_pieces: bool,
    connection_params: Option<&'a [u8]>,
    last_event_id: Option<&'a [u8]>,
}

impl<'a> Query<'a> {
    pub(super) fn of(uri: &'a Uri) -> Self {
        let mut query = Self::default();
        // In reverse, so that the first of two wins.
        let mut rest = uri.query().unwrap_or_default().as_bytes();
        while !rest.is_empty() {
            let start = memchr::memrchr(b'&', rest);
            let pair;
            (rest, pair) = start.map_or((&[][..], rest), |at| (&rest[..at], &rest[at + 1..]));
            let equals = pair.iter().position(|&byte| byte == b'=');
            let (name, value) = equals.map_or((pair, None), |at| (&pair[..at], Some(&pair[at + 1..])));
            let name: Cow<'_, [u8]> =
                if name.contains(&b'%') { percent_decode(name).into() } else { name.into() };
            match (&*name, value) {
                (name, _) if name.starts_with(b"input[") || name.starts_with(b"input.") => {
                    query.has_input_in_pieces = true
                }
                (b"batch", Some(value)) => query.is_batch = value == b"1",
                (b"input", Some(value)) => query.input = value,
                (b"connectionParams", Some(_)) => query.connection_params = value,
                (b"lastEventId" | b"Last-Event-Id", Some(_)) => query.last_event_id = value,
                _ => {}
            }
        }
        query
    }

    /// Clients that are generated from OpenAPI can send an object in pieces, which would otherwise pass for no input.
    pub(super) fn input(&self) -> Result<Bytes, RpcError> {
        if self.has_input_in_pieces {
            return Err(Refusal::INPUT_PARAMETER.into());
        }
        Ok(form_decode(self.input).into())
    }

    pub(super) fn connection_params(&self) -> Result<BTreeMap<String, String>, RpcError> {
        self.connection_params.map_or(Ok(BTreeMap::new()), |json| connection_params(&form_decode(json)))
    }

    /// On a WebSocket the parameters come in the first message, and the URL only announces them.
    #[cfg(feature = "websocket")]
    pub(super) fn announces_connection_params(&self) -> bool {
        self.connection_params == Some(b"1")
    }

    pub(super) fn last_event_id(&self) -> Option<String> {
        String::from_utf8(form_decode(self.last_event_id?)).ok()
    }
}

/// As `percent_decode`, but a `+` is a space, and it takes half the instructions on JSON, which is mostly escapes.
fn form_decode(mut text: &[u8]) -> Vec<u8> {
    static DIGITS: [Option<u8>; 256] = {
        let (mut table, mut byte) = ([None; 256], 0);
        while byte < 128 {
            if let Some(digit) = (byte as u8 as char).to_digit(16) {
                table[byte] = Some(digit as u8);
            }
            byte += 1;
        }
        table
    };
    let digit = |byte: u8| DIGITS[usize::from(byte)];
    let (mut decoded, mut length) = (text.to_vec(), 0);
    for slot in &mut decoded {
        (*slot, text) = match *text {
            [b'%', high, low, ref rest @ ..] if let (Some(high), Some(low)) = (digit(high), digit(low)) => {
                (high << 4 | low, rest)
            }
            [b'+', ref rest @ ..] => (b' ', rest),
            [byte, ref rest @ ..] => (byte, rest),
            [] => break,
        };
        length += 1;
    }
    decoded.truncate(length);
    decoded
}

pub(super) fn connection_params(json: &[u8]) -> Result<BTreeMap<String, String>, RpcError> {
    let params: Option<BTreeMap<String, Option<String>>> =
        serde_json::from_slice(&without_lone_surrogates(json)).map_err(|_| Refusal::CONNECTION_PARAMS)?;
    Ok(params.into_iter().flatten().filter_map(|(name, value)| Some((name, value?))).collect())
}

/// The name of the procedure, or in a batch the names with commas between them.
pub(super) fn procedure_path<'a>(uri: &'a Uri, base_path: &str) -> Result<Cow<'a, str>, RpcError> {
    let whole = uri.path().strip_prefix('/').unwrap_or_default();
    let path = after_base(whole, base_path).unwrap_or(uri.path());
    if !path.bytes().any(|byte| byte == b'%') {
        return Ok(path.into());
    }
    let is_escape = |rest: &str| {
        rest.get(..2).is_some_and(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))
    };
    let decoded =
        percent_decode_str(path).decode_utf8().ok().filter(|_| path.split('%').skip(1).all(is_escape));
    decoded.ok_or_else(|| Refusal::INVALID_PATH.into())
}

/// The form that the client wants the reply in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Accepts {
    Json,
    Lines,
    Events,
}

impl Accepts {
    pub(super) fn of(headers: &HeaderMap) -> Self {
        let starts = |value: Option<&http::HeaderValue>, media: &str| {
            value.is_some_and(|value| value.as_bytes().starts_with(media.as_bytes()))
        };
        let accept = headers.get(ACCEPT);
        if starts(accept, "text/event-stream") {
            Self::Events
        } else if starts(accept, "application/jsonl") || starts(headers.get(TRPC_ACCEPT), "application/jsonl")
        {
            Self::Lines
        } else {
            Self::Json
        }
    }
}

const TRPC_ACCEPT: http::HeaderName = http::HeaderName::from_static("trpc-accept");

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parameter_is_decoded_as_percent_encoding_does_it() {
        const BYTES: &[u8] = b"%%+2Bfg\xff";
        for number in 0..BYTES.len().pow(5) {
            let text: Vec<u8> = (0..5).map(|place| BYTES[number >> (3 * place) & 7]).collect();
            let spaced: Vec<u8> = text.iter().map(|&byte| if byte == b'+' { b' ' } else { byte }).collect();
            assert_eq!(form_decode(&text), Vec::from_iter(percent_decode(&spaced)), "{text:?}");
        }
    }
}
