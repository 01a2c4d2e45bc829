//! An HTTP request becomes its calls, each ready to run or already refused.

use std::sync::Arc;

use bytes::Bytes;
use http::Method;
use http::header::CONTENT_TYPE;

use super::endpoint::Endpoint;
use crate::error::{Refusal, RpcError};
use crate::input::{Encoding, FormData, Raw};
use crate::json::{JsonIndex, JsonType};
use crate::layer::media_type;
use crate::rpc::{Prepared, ProcedureKind, RequestHead, Route};

pub(super) fn is_of_kind(prepared: &Prepared, kind: ProcedureKind) -> bool {
    prepared.as_ref().is_ok_and(|(route, _)| route.definition.kind == kind)
}

/// Refuses a request that has a body of no type that tRPC sends, which includes what a plain HTML form can.
pub(super) fn check_label(head: &RequestHead, is_batch: bool) -> Result<(), RpcError> {
    let known = ["application/json", "multipart/form-data", "application/octet-stream"];
    let is_known = || known[..if is_batch { 1 } else { 3 }].iter().any(|known| is_labelled(head, known));
    if head.method() != Method::POST || is_known() {
        Ok(())
    } else {
        Err(Refusal::CONTENT_TYPE.with(known[0]))
    }
}

pub(super) fn prepare_one(
    endpoint: &Endpoint,
    head: &RequestHead,
    path: &str,
    input: Result<Bytes, RpcError>,
) -> Prepared {
    let route = checked_route(endpoint, head, path)?;
    let input = match route.definition.input {
        Encoding::Json(_) => endpoint.read_input(route, input?, &mut endpoint.allowance(1))?,
        Encoding::Binary => Raw::Binary(input?),
        Encoding::Multipart => {
            let label =
                head.headers().get(CONTENT_TYPE).and_then(|label| label.to_str().ok()).unwrap_or_default();
            Raw::Multipart(FormData::parse(label, &input?)?)
        }
    };
    Ok((Arc::clone(route), input))
}

/// An error here is that of the whole request.
pub(super) fn prepare_batch<'p>(
    endpoint: &Endpoint,
    head: &RequestHead,
    paths: &'p str,
    input: Result<Bytes, RpcError>,
) -> Result<Vec<(&'p str, Prepared)>, RpcError> {
    let limit = endpoint.server.limits().batch_calls;
    let paths: Vec<&str> = paths.split(',').take(limit.saturating_add(1)).collect();
    if paths.len() > limit {
        return Err(Refusal::BATCH_TOO_LARGE.with(limit));
    }
    if endpoint.names_any(&paths, ProcedureKind::Mutation) && endpoint.names_any(&paths, ProcedureKind::Query)
    {
        return Err(Refusal::MIXED_BATCH.into());
    }
    let count = paths.len();
    let (inputs, mut allowance) = (input.and_then(|json| split(&json, count)), endpoint.allowance(count));
    let prepare = |(index, path): (usize, &'p str)| {
        let prepared = checked_route(endpoint, head, path).and_then(|route| {
            if route.definition.kind == ProcedureKind::Subscription {
                return Err(Refusal::SUBSCRIPTION_IN_BATCH.into());
            }
            let json = inputs.as_ref().map_err(RpcError::clone)?[index].clone();
            Ok((Arc::clone(route), endpoint.read_input(route, json, &mut allowance)?))
        });
        (path, prepared)
    };
    Ok(paths.into_iter().enumerate().map(prepare).collect())
}

/// The route, if the request has the method and the type of body that it takes.
fn checked_route<'e>(
    endpoint: &'e Endpoint,
    head: &RequestHead,
    path: &str,
) -> Result<&'e Arc<Route>, RpcError> {
    let route = endpoint.route(path)?;
    let (is_mutation, expected) =
        (route.definition.kind == ProcedureKind::Mutation, route.definition.input.content_type());
    match *head.method() {
        Method::GET if !is_mutation => Ok(route),
        Method::POST if is_mutation || endpoint.allows_method_override => {
            if is_labelled(head, expected) {
                Ok(route)
            } else {
                Err(Refusal::CONTENT_TYPE.with(expected))
            }
        }
        _ => Err(Refusal::WRONG_METHOD.with(endpoint.allowed_methods(route))),
    }
}

fn is_labelled(head: &RequestHead, media: &str) -> bool {
    media_type(head.headers()).eq_ignore_ascii_case(media)
}

/// The input of each of a batch's `count` calls. They share the bytes of the whole.
fn split(json: &Bytes, count: usize) -> Result<Vec<Bytes>, RpcError> {
    let mut inputs = vec![Bytes::new(); count];
    if json.is_empty() {
        return Ok(inputs);
    }
    let index = JsonIndex::new(json).ok_or(Refusal::MALFORMED_JSON)?;
    if !index.root().is(JsonType::Object) {
        return Err(Refusal::BATCH_INPUT.into());
    }
    for (name, value) in index.root().members() {
        // Rust also reads "01" and "+1" as numbers, but they name no call.
        let name = name.as_str().filter(|name| name == "0" || !name.starts_with(['0', '+']));
        if let Some(input) = name.and_then(|name| inputs.get_mut(name.parse::<usize>().ok()?)) {
            *input = json.slice(value.span());
        }
    }
    Ok(inputs)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_batch_gives_each_call_the_member_at_its_index() {
        for (json, expected) in [
            ("", Ok(["", "", ""])),
            (
                r#"{"2": [1], "0": {"a": "}"}, "3": 0, "01": 0, "+1": 0, "x": 0}"#,
                Ok([r#"{"a": "}"}"#, "", "[1]"]),
            ),
            ("[1, 2, 3]", Err("sdk.protocol.batchInput")),
            (r#"{"0": "#, Err("sdk.protocol.malformedJson")),
        ] {
            let inputs = split(&json.into(), 3);
            let found = inputs.map_err(|error| error.key().unwrap().to_owned());
            assert_eq!(
                found,
                expected.map(|inputs| inputs.map(Bytes::from).to_vec()).map_err(str::to_owned),
                "{json}"
            );
        }
    }
}
