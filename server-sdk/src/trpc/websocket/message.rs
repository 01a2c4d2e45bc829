//! What a client sends on a socket.

use std::collections::BTreeMap;

use bytes::Bytes;
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::error::{Refusal, RpcError};
use crate::rpc::ProcedureKind;
use crate::trpc::target::connection_params;

pub(super) struct Request {
    pub(super) id: Id,
    /// `None` stops the subscription that has this id.
    pub(super) call: Option<CallRequest>,
}

pub(super) struct CallRequest {
    pub(super) kind: ProcedureKind,
    pub(super) path: String,
    pub(super) input: Bytes,
    pub(super) last_event_id: Option<String>,
}

/// What each reply to a request starts with.
#[derive(Clone)]
pub(super) struct Id {
    /// A number or a string, as JSON.
    pub(super) json: String,
    pub(super) names_version: bool,
}

#[derive(Deserialize)]
struct Sent<'a> {
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    jsonrpc: Option<&'a str>,
    method: &'a str,
    #[serde(borrow)]
    params: Option<Params<'a>>,
    #[serde(borrow)]
    data: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Params<'a> {
    path: String,
    #[serde(borrow)]
    input: Option<&'a RawValue>,
    last_event_id: Option<String>,
}

/// The requests of one message. If any is malformed, none runs.
pub(super) fn requests(message: &Bytes) -> Result<Vec<Request>, RpcError> {
    let sent = match message.trim_ascii_start().first() {
        Some(b'[') => serde_json::from_slice(message),
        _ => serde_json::from_slice(message).map(|one| vec![one]),
    };
    let request = |sent: Sent<'_>| {
        let is_id = |id: &&str| {
            id.len() <= 256 && id.starts_with(|first: char| first.is_ascii_digit() || "\"-".contains(first))
        };
        let id = Id {
            json: sent.id.map(RawValue::get).filter(is_id)?.to_owned(),
            names_version: sent.jsonrpc.is_some(),
        };
        if sent.method == "subscription.stop" {
            return Some(Request { id, call: None });
        }
        let kinds = [ProcedureKind::Query, ProcedureKind::Mutation, ProcedureKind::Subscription];
        let kind = kinds.into_iter().find(|kind| kind.as_str() == sent.method)?;
        let Params { path, input, last_event_id } = sent.params?;
        let input = input.map(|input| Bytes::copy_from_slice(input.get().as_bytes())).unwrap_or_default();
        Some(Request { id, call: Some(CallRequest { kind, path, input, last_event_id }) })
    };
    sent.ok()
        .and_then(|sent| sent.into_iter().map(request).collect())
        .ok_or_else(|| Refusal::INVALID_MESSAGE.into())
}

/// The first message of a client that announced connection parameters.
pub(super) fn opening(message: &[u8]) -> Result<BTreeMap<String, String>, RpcError> {
    let sent =
        serde_json::from_slice::<Sent<'_>>(message).ok().filter(|sent| sent.method == "connectionParams");
    connection_params(sent.ok_or(Refusal::CONNECTION_PARAMS)?.data.map_or("null", RawValue::get).as_bytes())
}
