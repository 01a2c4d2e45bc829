//! Input that arrives as names and text: a query string, a URL-encoded form or the parameters of a path. The text
//! is written as the JSON that the type's schema expects, and decoded as any other input is.

#[cfg(feature = "rest")]
pub(crate) mod merged;
mod value;

use std::borrow::Cow;
use std::collections::HashMap;

use percent_encoding::percent_decode;

use self::value::{Expected, push_string};
use super::{Encoding, Input, Raw, broken_rule};
use crate::error::{ErrorCode, PathSegment, Refusal, RpcError};
use crate::format::Args;
use crate::limits::Limits;
use crate::locale::Detector;
use crate::schema::Node;

/// A pair can be two bytes long and takes many more to hold, so the size of a body is not bound enough.
const MAX_PAIRS: usize = 10_000;

/// A name and its value, neither of them percent-encoded any more.
pub(crate) type Pair<'t> = (Cow<'t, [u8]>, Cow<'t, [u8]>);

/// The pairs of a query string or a form. Bytes that are not UTF-8 are kept, so that they can be refused.
pub(crate) fn url_encoded_pairs(encoded: &[u8]) -> impl Iterator<Item = Pair<'_>> {
    encoded.split(|&byte| byte == b'&').filter(|pair| !pair.is_empty()).map(|pair| {
        let mut halves = pair.splitn(2, |&byte| byte == b'=').map(unescape);
        (halves.next().unwrap_or_default(), halves.next().unwrap_or_default())
    })
}

/// The pairs of a query string that are input. One that names the locale is not, unless the type has such a field.
pub(crate) fn query_pairs<'t>(
    query: &'t str,
    schema: Node<'t>,
    detector: &'t Detector,
) -> impl Iterator<Item = Pair<'t>> {
    let is_locale = move |name: &str| detector.reads_parameter(name) && !schema.has_field(name);
    url_encoded_pairs(query.as_bytes()).filter(move |(name, _)| !str::from_utf8(name).is_ok_and(is_locale))
}

fn unescape(text: &[u8]) -> Cow<'_, [u8]> {
    if !text.contains(&b'+') {
        return percent_decode(text).into();
    }
    let spaced: Vec<u8> = text.iter().map(|&byte| if byte == b'+' { b' ' } else { byte }).collect();
    percent_decode(&spaced).collect()
}

/// Decodes a struct or a map from its fields.
pub(crate) fn decode_pairs<'t, T: Input>(
    pairs: impl Iterator<Item = Pair<'t>>,
    limits: &Limits,
) -> Result<T, RpcError> {
    let schema = schema_of::<T>()?;
    let (json, unreadable) = object(schema, &Fields::new(pairs)?);
    decode(or_none(json, schema), unreadable, limits)
}

/// Decodes a struct from a path's parameters by name, a tuple by position, and any other type from the only one.
/// An issue has the parameter's name in each case.
pub(crate) fn decode_path<T: Input>(params: &[(&str, &[u8])], limits: &Limits) -> Result<T, RpcError> {
    let schema = schema_of::<T>()?;
    let whole = Expected::new([schema]);
    if (whole.has("object") && !whole.has("string")) || whole.is_anything() || schema.allows_only_null() {
        let pairs = params.iter().map(|&(name, value)| (name.as_bytes().into(), value.into()));
        return decode_pairs(pairs, limits);
    }
    let is_list = whole.has("array");
    if let Some(count) = if is_list { whole.tuple_length() } else { Some(1) }
        && count != params.len()
    {
        let (name, found) = (std::any::type_name::<T>(), params.len());
        return Err(RpcError::internal(format!(
            "`{name}` takes {count} path parameters; the route has {found}"
        )));
    }
    let (mut items, mut unreadable) = (Vec::new(), None);
    for (position, &(name, value)) in params.iter().enumerate() {
        let mut json = String::new();
        let expected = if is_list { &whole.item(position) } else { &whole };
        if !expected.push(value, &mut json) {
            unreadable.get_or_insert(name.into());
        }
        items.push(json);
    }
    let json = if is_list { format!("[{}]", items.join(",")) } else { items.concat() };
    decode(json, unreadable, limits).map_err(|error| {
        if error.issues().is_empty() {
            return error;
        }
        Refusal::invalid_input(error.issues().iter().cloned().map(|mut issue| {
            let position = match issue.path[..] {
                [] if !is_list => Some(0),
                [PathSegment::Index(position), ..] => Some(position),
                _ => None,
            };
            if let Some(&(name, _)) = position.and_then(|position| params.get(position)) {
                issue.path = vec![name.into()];
            }
            issue
        }))
    })
}

/// Text has no `null`. So where an optional input has required fields, no fields at all stand for `None`.
fn or_none(object: String, schema: Node<'_>) -> String {
    if object == "{}" && schema.accepts("null") && !schema.accepts("{}") { "null".into() } else { object }
}

/// `unreadable` is a field that was not UTF-8. It fails even as a type that takes any JSON.
fn decode<T: Input>(json: String, unreadable: Option<PathSegment>, limits: &Limits) -> Result<T, RpcError> {
    let input = T::decode(Raw::json(json), limits)?;
    match unreadable {
        Some(name) => Err(not_text(name)),
        None => Ok(input),
    }
}

fn not_text(name: PathSegment) -> RpcError {
    Refusal::invalid_input([broken_rule([name], "string", Args::new())])
}

/// The values of each name, with the place where the name first came.
struct Fields<'t>(HashMap<Cow<'t, [u8]>, (usize, Values<'t>)>);

type Values<'t> = smallvec::SmallVec<[Cow<'t, [u8]>; 1]>;

impl<'t> Fields<'t> {
    fn new(pairs: impl Iterator<Item = Pair<'t>>) -> Result<Self, RpcError> {
        let mut fields = HashMap::new();
        for (place, (name, value)) in pairs.enumerate() {
            if place == MAX_PAIRS {
                return Err(ErrorCode::PayloadTooLarge.into());
            }
            fields.entry(name).or_insert_with(|| (place, Values::new())).1.push(value);
        }
        Ok(Self(fields))
    }

    /// Whether `node` is a variant whose tag is not the one that was sent.
    fn rule_out(&self, node: Node<'_>) -> bool {
        node.tags().iter().any(|(name, tag)| {
            let tags = tag.as_str().zip(self.0.get(name.as_bytes()));
            tags.is_some_and(|(tag, (_, sent))| sent.iter().all(|sent| **sent != *tag.as_bytes()))
        })
    }
}

/// The fields as a JSON object, and the first of the type's own that is not UTF-8.
fn object<'s>(schema: Node<'s>, fields: &Fields<'_>) -> (String, Option<PathSegment>) {
    let mut nodes = schema.applicable(None);
    let takes_anything =
        schema.is_anything() || nodes.iter().any(|node| node["additionalProperties"] == true);
    nodes.retain(|node| !fields.rule_out(*node));
    let mut in_order: Vec<_> = fields.0.iter().collect();
    in_order.sort_unstable_by_key(|(_, (place, _))| *place);

    let (mut json, mut unreadable) = (String::from("{"), None);
    for (sent_name, (_, values)) in in_order {
        let name = String::from_utf8_lossy(sent_name);
        let is_field = nodes.iter().any(|node| node.property(&name).is_some());
        let member = |node: &Node<'s>| if is_field { node.property(&name) } else { node.member(&name) };
        let members: Vec<Node<'_>> = nodes.iter().filter_map(member).collect();
        let is_read = takes_anything || !members.is_empty();
        let (expected, start) = (Expected::new(members), json.len());
        json.push_str(if start > 1 { "," } else { "" });
        push_string(&name, &mut json);
        json.push(':');
        let is_utf8 = expected.push_all(values, &mut json);
        if json.ends_with(':') {
            json.truncate(start);
        }
        if is_read && !(is_utf8 && matches!(name, Cow::Borrowed(_))) {
            unreadable.get_or_insert_with(|| PathSegment::from(&*name));
        }
    }
    json.push('}');
    (json, unreadable)
}

pub(crate) fn schema_of<T: Input>() -> Result<Node<'static>, RpcError> {
    match T::ENCODING {
        Encoding::Json(schema) => Ok(schema.root()),
        _ => Err(RpcError::internal(format!("`{}` cannot be read from text", std::any::type_name::<T>()))),
    }
}
