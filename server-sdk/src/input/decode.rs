//! JSON input. What decodes is read once, straight into the handler's type. Only a failure is looked into.

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde_json::Deserializer;

use super::check::{Extent, findings};
use super::locate::{Decode, Decoder};
use super::{Budget, Encoding, JsonInput, Raw, search};
use crate::error::{Refusal, RpcError};
use crate::json::{Json, JsonIndex, JsonType, Patch, is_deeper_than, without_lone_surrogates};
use crate::limits::Limits;
use crate::schema::{InputSchema, Node};

/// This is compiled in the app's crate for each of its input types, so it does no more than call serde.
pub(super) fn decode<T>(raw: &Raw, limits: &Limits) -> Result<T, RpcError>
where
    T: DeserializeOwned + JsonSchema + 'static,
{
    let mut decoded = None;
    decode_with(raw, InputSchema::of::<T>(), limits, &mut |json| {
        let mut deserializer = Deserializer::from_slice(json);
        // The depth is checked beforehand, against the app's own limit.
        deserializer.disable_recursion_limit();
        decoded = Some(T::deserialize(&mut deserializer)?);
        deserializer.end()
    })?;
    decoded.ok_or_else(|| Refusal::INVALID_INPUT.into())
}

/// If this succeeds, so did the last call of `decode`, and that was of the input as the client meant it.
fn decode_with(raw: &Raw, schema: InputSchema, limits: &Limits, decode: Decode<'_>) -> Result<(), RpcError> {
    let Raw::Json(input) = raw else { return Err(Encoding::Json(schema).mismatch()) };
    if is_deeper_than(&input.text, limits.json_depth) {
        return Err(Refusal::TOO_DEEP.with(limits.json_depth));
    }
    let json: &[u8] = if input.text.is_empty() { b"null" } else { &input.text };
    let has_list_for_struct = schema.may_have_list_for_struct(json)
        && !findings(schema.root(), &index_of(json)?, Extent::ListsAsStructs, 1, Budget::of(input))
            .is_empty();
    if !has_list_for_struct && decode(json).is_ok() {
        return Ok(());
    }
    look_into(input, json, schema.root(), limits, decode, has_list_for_struct)
}

#[cold]
fn look_into(
    input: &JsonInput,
    json: &[u8],
    schema: Node<'static>,
    limits: &Limits,
    decode: Decode<'_>,
    has_list_for_struct: bool,
) -> Result<(), RpcError> {
    let mut index = index_of(json)?;
    let normalized = normalized(input, &index, schema);
    if let Some(normalized) = &normalized {
        if !has_list_for_struct && decode(normalized).is_ok() {
            return Ok(());
        }
        index = index_of(normalized)?;
    }
    let found = findings(schema, &index, Extent::Everything, limits.issues, Budget::of(input));
    let decoder = Decoder::new(decode, Budget::of(input));
    Err(Refusal::invalid_input(search::issues(found, schema, index.root(), decoder, limits.issues)))
}

/// The input without what is only JavaScript's way of sending it, if it has any of that: a member that the client
/// adds unasked, half a character, or a zero with a sign.
fn normalized(input: &JsonInput, index: &JsonIndex<'_>, schema: Node<'_>) -> Option<Vec<u8>> {
    let root = index.root();
    if input.text.is_empty() {
        return schema.is_struct().then(|| "{}".into());
    }
    let extra = input.client_extra.and_then(|extra| extra.within(root, schema));
    // The client makes an object for its member where there was no input.
    let was_absent = || root.members().count() == 1 && !schema.accepts("{}") && schema.accepts("null");
    if schema.allows_only_null() || extra.is_some() && was_absent() {
        return Some("null".into());
    }
    let mut patch = Patch::default();
    extra.filter(|_| schema.is_struct()).into_iter().for_each(|extra| patch.remove(extra));
    if root.raw().contains("-0") {
        let is_signed_zero = |value: &Json<'_>| value.is(JsonType::Number) && value.raw() == "-0";
        index.all().filter(is_signed_zero).for_each(|zero| patch.replace(zero, "0"));
    }
    let may_differ = !patch.is_empty() || root.raw().contains('\\');
    let changed = may_differ.then(|| without_lone_surrogates(&patch.apply(root)).into_owned());
    changed.filter(|changed| changed != root.raw().as_bytes())
}

fn index_of(json: &[u8]) -> Result<JsonIndex<'_>, RpcError> {
    JsonIndex::new(json).ok_or_else(|| Refusal::MALFORMED_JSON.into())
}
