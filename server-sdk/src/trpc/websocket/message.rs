//! What a client sends on a socket.

use std::collections::BTreeMap;

use bytes::Bytes;
use serde::{Deserialize, Deserializer, de};
use serde_json::value::RawValue;

use crate::error::{Refusal, RpcError};
use crate::json::without_lone_surrogates;
use crate::limits::Limits;
use crate::rpc::ProcedureKind;
use crate::trpc::target::connection_params;

pub(super) struct Request {
    pub(super) id: Id,
    pub(super) action: Action,
    /// In bytes, as it was sent.
    pub(super) size: usize,
}

pub(super) enum Action {
    Call(CallRequest),
    /// Stops the subscription that has the request's id.
    Stop,
}

pub(super) struct CallRequest {
    pub(super) kind: ProcedureKind,
    pub(super) path: String,
    pub(super) input: Result<Bytes, RpcError>,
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

/// The requests of one message. If any is malformed, none runs. A call that does not fit within `body_bytes`,
/// together with those that fitted before it, has an error for its input: the client takes one only under an id.
pub(super) fn requests(message: &[u8], limits: &Limits) -> Result<Vec<Request>, RpcError> {
    let too_large = || Refusal::BODY_TOO_LARGE.with(limits.body_bytes);
    let json = without_lone_surrogates(message);
    let parsed = match json.trim_ascii_start().first() {
        Some(b'[') => serde_json::from_slice(&json),
        _ => serde_json::from_slice(&json).map(|one| vec![one]),
    };
    let mut requests: Vec<Request> = match parsed {
        Ok(requests) => requests,
        Err(_) if message.len() > limits.body_bytes => return Err(too_large()),
        Err(_) => return Err(Refusal::INVALID_MESSAGE.into()),
    };
    let mut room = limits.body_bytes;
    let calls = requests.iter_mut().filter_map(|request| match &mut request.action {
        Action::Call(call) => Some((request.size, call)),
        Action::Stop => None,
    });
    // Those past `batch_calls` are refused for that.
    for (size, call) in calls.take(limits.batch_calls) {
        match room.checked_sub(size) {
            Some(left) => room = left,
            None => call.input = Err(too_large()),
        }
    }
    Ok(requests)
}

impl<'de> Deserialize<'de> for Request {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        request(<&RawValue>::deserialize(deserializer)?.get())
            .ok_or_else(|| de::Error::custom("not a request"))
    }
}

fn request(json: &str) -> Option<Request> {
    let (sent, size) = (serde_json::from_str::<Sent<'_>>(json).ok()?, json.len());
    let is_id = |id: &&str| {
        id.len() <= 256 && id.starts_with(|first: char| first.is_ascii_digit() || "\"-".contains(first))
    };
    let id = Id {
        json: sent.id.map(RawValue::get).filter(is_id)?.to_owned(),
        names_version: sent.jsonrpc.is_some(),
    };
    if sent.method == "subscription.stop" {
        return Some(Request { id, action: Action::Stop, size });
    }
    let kinds = [ProcedureKind::Query, ProcedureKind::Mutation, ProcedureKind::Subscription];
    let kind = kinds.into_iter().find(|kind| kind.as_str() == sent.method)?;
    let Params { path, input, last_event_id } = sent.params?;
    let input = Ok(input.map(|input| Bytes::copy_from_slice(input.get().as_bytes())).unwrap_or_default());
    Some(Request { id, action: Action::Call(CallRequest { kind, path, input, last_event_id }), size })
}

/// The first message of a client that announced connection parameters.
pub(super) fn opening(message: &[u8], limits: &Limits) -> Result<BTreeMap<String, String>, RpcError> {
    if message.len() > limits.body_bytes {
        return Err(Refusal::BODY_TOO_LARGE.with(limits.body_bytes));
    }
    let sent = str::from_utf8(message).ok().and_then(|json| serde_json::from_str::<Sent<'_>>(json).ok());
    let sent = sent.filter(|sent| sent.method == "connectionParams");
    connection_params(sent.ok_or(Refusal::CONNECTION_PARAMS)?.data.map_or("null", RawValue::get).as_bytes())
}
