//! JSON input. It is decoded straight into the handler's type, and only a failure is looked into.

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde_json::Deserializer;

use super::diagnose::{self, Decode};
use super::{Budget, Encoding, JsonInput, Raw};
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
        let mut deserializer = Deserializer::from_str(json);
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
    let json = if input.text.is_empty() { "null" } else { text_of(&input.text)? };
    let has_list_for_struct = schema.may_have_list_for_struct(json.as_bytes())
        && diagnose::has_list_for_struct(schema.root(), &index_of(json)?, Budget::of(input));
    match (!has_list_for_struct).then(|| decode(json)) {
        Some(Ok(())) => Ok(()),
        failed => look_into(input, json, schema.root(), limits, decode, failed.and_then(Result::err)),
    }
}

/// `error` is serde's. There is none if it would take a list for a struct, and so was not asked.
#[cold]
fn look_into(
    input: &JsonInput,
    json: &str,
    schema: Node<'static>,
    limits: &Limits,
    decode: Decode<'_>,
    mut error: Option<serde_json::Error>,
) -> Result<(), RpcError> {
    let mut index = index_of(json)?;
    let normalized = normalized(input, &index, schema);
    if let Some(normalized) = normalized.as_deref().map(text_of).transpose()? {
        if error.is_some() {
            let Err(again) = decode(normalized) else { return Ok(()) };
            error = Some(again);
        }
        index = index_of(normalized)?;
    }
    let issues = diagnose::issues(schema, index, error.as_ref(), decode, limits.issues, Budget::of(input));
    Err(Refusal::invalid_input(issues))
}

/// The input as the client meant it, if that is not how JavaScript sent it:
///
/// - no input is a struct with no members, and any input is `null` to a handler that takes none;
/// - a struct loses the member that the client adds unasked;
/// - `-0` is 0, and half a character is U+FFFD.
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
    if memchr::memchr(b'-', root.raw().as_bytes()).is_some() {
        let is_signed_zero = |value: &Json<'_>| value.is(JsonType::Number) && value.raw() == "-0";
        index.all().filter(is_signed_zero).for_each(|zero| patch.replace(zero, "0"));
    }
    let may_differ = !patch.is_empty() || memchr::memchr(b'\\', root.raw().as_bytes()).is_some();
    let changed = may_differ.then(|| without_lone_surrogates(&patch.apply(root)).into_owned());
    changed.filter(|changed| changed != root.raw().as_bytes())
}

fn text_of(json: &[u8]) -> Result<&str, RpcError> {
    str::from_utf8(json).map_err(|_| Refusal::MALFORMED_JSON.into())
}

fn index_of(json: &str) -> Result<JsonIndex<'_>, RpcError> {
    JsonIndex::of_text(json).ok_or_else(|| Refusal::MALFORMED_JSON.into())
}
