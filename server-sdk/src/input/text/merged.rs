//! One input from a path's parameters, a query string and a JSON body.

use std::borrow::Cow;
use std::collections::HashSet;

use bytes::Bytes;
use percent_encoding::percent_decode_str;

use super::{Expected, Fields, Pair, not_text, object, or_none};
use crate::error::{Refusal, RpcError};
use crate::format::Args;
use crate::input::broken_rule;
use crate::json::{JsonIndex, JsonType, Patch};
use crate::schema::Node;

/// A path's parameter: its name, and its value as it was sent.
type Param<'p> = (&'p str, &'p str);

/// Whether the input is a struct, a map or any JSON.
pub(crate) fn has_fields(schema: Node<'_>) -> bool {
    schema.can_be_object() || schema.is_anything()
}

pub(crate) fn takes_field(schema: Node<'_>, name: &str) -> bool {
    let has_it = |node: &Node<'_>| node.member(name).is_some() || node["additionalProperties"] == true;
    schema.applicable(None).iter().any(has_it) || schema.is_anything()
}

/// The values of a path's parameter. A list has commas between its items, as in OpenAPI's `simple` style, and a
/// comma inside an item is percent-encoded.
fn values<'p>(schema: Option<Node<'_>>, sent: &'p str) -> impl Iterator<Item = Cow<'p, [u8]>> + use<'p> {
    let is_list = schema.is_some_and(|schema| Expected::new([schema]).has("array") && !schema.is_nested());
    sent.split(move |letter| is_list && letter == ',').map(|value| percent_decode_str(value).into())
}

/// The JSON of an input that is one parameter.
pub(crate) fn single(schema: Node<'_>, (name, value): Param<'_>) -> Result<Bytes, RpcError> {
    let mut json = String::new();
    let is_text = Expected::new([schema]).push_all(&Vec::from_iter(values(Some(schema), value)), &mut json);
    if is_text { Ok(json.into()) } else { Err(not_text(name.into())) }
}

/// The JSON of an input that [has fields](has_fields). Of those with one name, the path's wins, and then the body's.
pub(crate) fn merged<'t>(
    schema: Node<'_>,
    path: &[Param<'t>],
    query: impl Iterator<Item = Pair<'t>>,
    body: Bytes,
) -> Result<Bytes, RpcError> {
    let mut query = query.peekable();
    if path.is_empty() && query.peek().is_none() {
        return Ok(body);
    }
    let index =
        JsonIndex::new(if body.is_empty() { b"null" } else { &body }).ok_or(Refusal::MALFORMED_JSON)?;
    let sent = index.root();
    match sent.json_type() {
        JsonType::Object | JsonType::Null => {}
        // An enum's variant can be a bare string.
        _ if path.is_empty() => return Ok(body.clone()),
        _ => return Err(Refusal::invalid_input([broken_rule([], "object", Args::new())])),
    }
    let is_in_path = |name: &[u8]| path.iter().any(|(own, _)| own.as_bytes() == name);
    let in_body: HashSet<_> = sent.members().filter_map(|(name, _)| name.as_str()).collect();
    let of_query =
        query.filter(|(name, _)| !is_in_path(name) && !in_body.contains(&String::from_utf8_lossy(name)));
    let parts = schema.applicable(None);
    let of_path = path.iter().flat_map(|&(name, value)| {
        values(Node::member_of_any(&parts, name), value).map(move |value| (name.as_bytes().into(), value))
    });
    let (of_text, unreadable) = object(schema, &Fields::new(of_path.chain(of_query))?);
    if let Some(name) = unreadable {
        return Err(not_text(name));
    }
    if sent.is(JsonType::Null) {
        return Ok(or_none(of_text, schema).into());
    }
    let (of_text, mut patch) =
        (JsonIndex::new(of_text.as_bytes()).ok_or(Refusal::MALFORMED_JSON)?, Patch::default());
    let overridden = sent.members().filter(|(name, _)| path.iter().any(|(own, _)| name.is_str(own)));
    overridden.for_each(|(_, value)| patch.remove(value));
    for (name, value) in of_text.root().members() {
        patch.append(sent, &name.as_str().unwrap_or_default(), value.raw());
    }
    Ok(patch.apply(sent).into())
}
