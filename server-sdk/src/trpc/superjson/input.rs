//! An input as superjson wraps it becomes the JSON that serde expects of the matching Rust type.
//!
//! The annotations are first turned into a mark on each value that they name, and then the input is written out
//! once. So no number of annotations can make one value be converted twice.

use std::collections::HashMap;

use bytes::Bytes;

use super::path::find;
use crate::error::{Refusal, RpcError};
use crate::json::{Json, JsonIndex, JsonType, is_deeper_than};
use crate::limits::Limits;

/// Shared values are written out in each place, and may grow an input this many times, plus [`SLACK`].
const MAX_GROWTH: usize = 100;
const SLACK: usize = 64 << 10;

#[derive(Clone, Copy)]
enum Mark<'j> {
    Undefined,
    /// A `bigint`, or a number that JSON has no way to write, in quotes.
    Number,
    /// A list whose items may be such numbers.
    TypedArray,
    /// A list of pairs.
    Map,
    /// With `dedupe`, a value that has been sent before is `null`.
    SameAs(Json<'j>),
}

/// The plain JSON of an input, whose size is taken from `allowance`. `undefined` is no bytes.
pub(in crate::trpc) fn unwrap(
    wrapped: &Bytes,
    limits: &Limits,
    allowance: &mut usize,
) -> Result<Bytes, RpcError> {
    if is_deeper_than(wrapped, limits.json_depth.saturating_add(1)) {
        return Err(Refusal::TOO_DEEP.with(limits.json_depth));
    }
    let index = JsonIndex::new(wrapped).ok_or(Refusal::MALFORMED_JSON)?;
    // Of two members with one name, JavaScript and serde_json keep the last.
    let (_, json) =
        index.root().members().filter(|(name, _)| name.is_str("json")).last().ok_or(Refusal::SUPERJSON)?;
    let meta = |name| index.root().get("meta")?.get(name).filter(|member| !member.is(JsonType::Null));
    let mut marks = Marks { is_legacy: meta("v").is_none(), by_value: HashMap::new() };
    meta("values").map_or(Some(()), |values| marks.annotate(json, values)).ok_or(Refusal::SUPERJSON)?;
    meta("referentialEqualities")
        .map_or(Some(()), |shared| marks.share(json, shared))
        .ok_or(Refusal::SUPERJSON)?;
    match marks.by_value.get(&json.id()) {
        Some(Mark::Undefined) => return Ok(Bytes::new()),
        _ if marks.by_value.is_empty() => return Ok(wrapped.slice(json.span())),
        _ => {}
    }
    let room = (*allowance).min(wrapped.len().saturating_mul(MAX_GROWTH) + SLACK).max(wrapped.len());
    let mut writer = Rewriter { marks: &marks.by_value, out: String::new(), skipped: 0, room, limits };
    let written = writer.value(json, 0);
    *allowance = allowance.saturating_sub(writer.out.len() + writer.skipped);
    written.map(|()| writer.out.into())
}

struct Marks<'j> {
    is_legacy: bool,
    by_value: HashMap<u32, Mark<'j>>,
}

impl<'j> Marks<'j> {
    /// An annotation is `[kind]`, `[kind, annotations inside]`, or an object of those by path.
    fn annotate(&mut self, value: Json<'j>, annotation: Json<'j>) -> Option<()> {
        for (path, annotation) in annotation.members() {
            let value = find(value, path, self.is_legacy)?;
            self.annotate(value, annotation)?;
        }
        let mut parts = annotation.items();
        let Some(kind) = parts.next() else { return Some(()) };
        let mark = match kind.items().next().unwrap_or(kind).as_str().as_deref() {
            Some("undefined") => Some(Mark::Undefined),
            Some("bigint" | "number") => Some(Mark::Number),
            Some("typed-array") => Some(Mark::TypedArray),
            Some("map") => Some(Mark::Map),
            _ => None,
        };
        self.by_value.extend(mark.map(|mark| (value.id(), mark)));
        parts.next().map_or(Some(()), |inside| self.annotate(value, inside))
    }

    /// `shared` names the other places of each value. As a list, it says that the input contains itself.
    fn share(&mut self, root: Json<'j>, shared: Json<'j>) -> Option<()> {
        shared.is(JsonType::Object).then_some(())?;
        for (path, others) in shared.members() {
            let first = find(root, path, self.is_legacy)?;
            for other in others.items() {
                let other = find(root, other, self.is_legacy)?;
                self.by_value.extend(other.is(JsonType::Null).then_some((other.id(), Mark::SameAs(first))));
            }
        }
        Some(())
    }
}

struct Rewriter<'w, 'j> {
    marks: &'w HashMap<u32, Mark<'j>>,
    out: String,
    /// Members that were left out. They cost time, so they count against the room too.
    skipped: usize,
    room: usize,
    limits: &'w Limits,
}

impl<'j> Rewriter<'_, 'j> {
    fn value(&mut self, value: Json<'j>, depth: usize) -> Result<(), RpcError> {
        if depth > self.limits.json_depth {
            return Err(Refusal::TOO_DEEP.with(self.limits.json_depth));
        }
        match (self.marks.get(&value.id()), value.json_type()) {
            (Some(&Mark::SameAs(first)), _) if !first.is(JsonType::Null) => self.value(first, depth)?,
            (Some(Mark::Number), _) => self.number(value),
            (Some(Mark::Map), JsonType::Array) => {
                self.list("{}", value.items(), |writer, pair| writer.entry(pair, depth))?
            }
            (Some(Mark::Map), _) => return Err(Refusal::SUPERJSON.into()),
            (Some(Mark::TypedArray), JsonType::Array) => self.list("[]", value.items(), |writer, item| {
                writer.number(item);
                Ok(())
            })?,
            (_, JsonType::Array) => {
                self.list("[]", value.items(), |writer, item| writer.value(item, depth + 1))?
            }
            (_, JsonType::Object) => {
                let marks = self.marks;
                let is_defined =
                    |(_, member): &(_, Json<'_>)| !matches!(marks.get(&member.id()), Some(Mark::Undefined));
                self.skipped += value.members().filter(|member| !is_defined(member)).count();
                self.list("{}", value.members().filter(is_defined), |writer, (name, member)| {
                    writer.out.extend([name.raw(), ":"]);
                    writer.value(member, depth + 1)
                })?;
            }
            _ => self.out.push_str(value.raw()),
        }
        if self.out.len() + self.skipped > self.room {
            return Err(Refusal::BODY_TOO_LARGE.with(self.room));
        }
        Ok(())
    }

    fn list<T>(
        &mut self,
        brackets: &str,
        items: impl Iterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> Result<(), RpcError>,
    ) -> Result<(), RpcError> {
        self.out.push_str(&brackets[..1]);
        for (index, item) in items.enumerate() {
            self.out.extend((index > 0).then_some(','));
            write(self, item)?;
        }
        self.out.push_str(&brackets[1..]);
        Ok(())
    }

    /// `NaN` and `Infinity` stay in their quotes, so that a number field gets an issue.
    fn number(&mut self, value: Json<'_>) {
        let bare = value.raw().trim_matches('"');
        let digits = bare.strip_prefix('-').unwrap_or(bare);
        let is_integer = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        self.out.push_str(if is_integer { bare } else { value.raw() });
    }

    fn entry(&mut self, pair: Json<'j>, depth: usize) -> Result<(), RpcError> {
        let mut parts = pair.items();
        let (Some(key), Some(value), None) = (parts.next(), parts.next(), parts.next()) else {
            return Err(Refusal::SUPERJSON.into());
        };
        let key = if let Some(&Mark::SameAs(first)) = self.marks.get(&key.id()) { first } else { key };
        match key.json_type() {
            JsonType::String if key.raw() == r#""-0""# && self.marks.contains_key(&key.id()) => {
                self.out.push_str(r#""0":"#)
            }
            JsonType::String => self.out.extend([key.raw(), ":"]),
            JsonType::Array | JsonType::Object => return Err(Refusal::SUPERJSON.into()),
            _ => self.out.extend(["\"", key.raw(), "\":"]),
        }
        self.value(value, depth + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plain(json: &str, meta: &str) -> Result<String, String> {
        let wrapped = Bytes::from(format!(r#"{{"json":{json},"meta":{{{meta}}}}}"#));
        let unwrapped = unwrap(&wrapped, &Limits::default(), &mut (2 << 20));
        unwrapped
            .map(|json| String::from_utf8_lossy(&json).into())
            .map_err(|error| error.key().unwrap().into())
    }

    #[test]
    fn annotations_become_the_json_that_serde_expects() {
        for (json, meta, expected) in [
            ("null", r#""values":["undefined"]"#, ""),
            (r#"1,"json":2"#, "", "2"),
            (
                r#"{"a":null,"b":[null]}"#,
                r#""values":{"a":["undefined"],"b.0":["undefined"]}"#,
                r#"{"b":[null]}"#,
            ),
            (
                r#"["-0","NaN","-9"]"#,
                r#""values":{"0":["number"],"1":["number"],"2":["bigint"]}"#,
                r#"[-0,"NaN",-9]"#,
            ),
            (r#"["1",2.5]"#, r#""values":[["typed-array","BigInt64Array"]]"#, "[1,2.5]"),
            (r#"[[1,"2"]]"#, r#""values":["map",{"0.1":["bigint"]}]"#, r#"{"1":2}"#),
            (r#"{"a.\\":"1"}"#, r#""values":{"a\\.\\\\":["bigint"]},"v":1"#, r#"{"a.\\":1}"#),
            (r#"{"\\\\":"1"}"#, r#""values":{"\\\\":["bigint"]}"#, r#"{"\\\\":1}"#),
            (
                r#"[["1"],null]"#,
                r#""values":{"0.0":["bigint"]},"referentialEqualities":{"0":["1"]}"#,
                "[[1],[1]]",
            ),
        ] {
            assert_eq!(plain(json, meta).as_deref(), Ok(expected), "{meta}");
        }
    }

    #[test]
    fn sharing_cannot_loop_or_multiply_without_bound() {
        assert_eq!(
            plain("[null]", r#""referentialEqualities":[["0"]]"#).unwrap_err(),
            "sdk.protocol.superjson"
        );
        assert_eq!(
            plain("[[null]]", r#""referentialEqualities":{"0":["0.0"]}"#).unwrap_err(),
            "sdk.protocol.tooDeep"
        );
        let doubling: Vec<String> =
            (1..60).map(|next| format!(r#""{}":["{next}.0","{next}.1"]"#, next - 1)).collect();
        let (json, shared) = (format!("[{}]", ["[null,null]"; 60].join(",")), doubling.join(","));
        let refused = plain(&json, &format!(r#""referentialEqualities":{{{shared}}}"#));
        assert_eq!(refused.unwrap_err(), "sdk.protocol.bodyTooLarge");
    }

    #[test]
    fn a_value_is_converted_once_however_often_it_is_named() {
        let spellings: Vec<String> =
            (1..500).map(|zeros| format!(r#""{}":["map"]"#, "0".repeat(zeros))).collect();
        let meta = format!(r#""values":{{{}}}"#, spellings.join(","));
        assert_eq!(plain(r#"[[["k",1]]]"#, &meta).as_deref(), Ok(r#"[{"k":1}]"#));
    }
}
