//! What a cache may do with a response. A batch allows only what each of its calls would allow alone.

use http::header::{AUTHORIZATION, CACHE_CONTROL, CONTENT_TYPE, ETAG, IF_NONE_MATCH};
use http::{HeaderMap, HeaderName, HeaderValue, Method, Response, StatusCode};
use http_body::Body;
use sha2::{Digest, Sha256};

use super::cache_control::{Directives, strictest};
use super::list::items;

const NO_STORE: HeaderValue = HeaderValue::from_static("no-store");

/// How the values that several calls give a header become one.
#[derive(Clone, Copy)]
enum Rule {
    /// `Cache-Control`, or one like it for CDNs: the strictest.
    Directives,
    /// The end of freshness. If the calls differ, nothing is stored.
    Expiry,
    /// It is left out unless the calls agree.
    Modified,
    Tag,
    /// All of them, with this between.
    List(&'static str),
}

fn rule(name: &HeaderName) -> Option<Rule> {
    Some(match name.as_str() {
        name if name.ends_with("cache-control") => Rule::Directives,
        "surrogate-control" | "edge-control" => Rule::Directives,
        "expires" | "x-accel-expires" => Rule::Expiry,
        "last-modified" => Rule::Modified,
        "etag" => Rule::Tag,
        "vary" | "cache-tag" => Rule::List(", "),
        "surrogate-key" => Rule::List(" "),
        _ => return None,
    })
}

pub(super) fn concerns(name: &HeaderName) -> bool {
    rule(name).is_some()
}

/// Gives `headers` what holds for a batch whose calls have all succeeded, and have said what `calls` has.
pub(super) fn combine(headers: &mut HeaderMap, calls: &[HeaderMap], request: &HeaderMap) {
    let ruled: Vec<_> = headers.keys().filter_map(|name| Some((name.clone(), rule(name)?))).collect();
    for (name, rule) in ruled {
        let values: Vec<&HeaderValue> = calls.iter().filter_map(|call| call.get(&name)).collect();
        let is_from_all = values.len() == calls.len();
        let agreed = values.first().filter(|first| is_from_all && values.iter().all(|value| value == *first));
        let combined = match (rule, agreed) {
            (_, Some(&value)) => Some(value.clone()),
            (Rule::Directives, _) if is_from_all => {
                let is_authorized = name == CACHE_CONTROL && request.contains_key(AUTHORIZATION);
                strictest(&values, is_authorized).try_into().ok().or(Some(NO_STORE))
            }
            (Rule::Directives, _) if name != CACHE_CONTROL => Some(NO_STORE),
            (Rule::Expiry, _) if name == "expires" && calls.iter().all(has_max_age) => None,
            (Rule::Directives | Rule::Expiry, _) => return forbid(headers, calls, false),
            (Rule::Tag, _) if is_from_all => joint_tag(&values),
            (Rule::Tag | Rule::Modified, _) => None,
            (Rule::List(separator), _) => {
                let lists: Vec<&[u8]> = values.iter().map(|value| value.as_bytes()).collect();
                HeaderValue::from_bytes(&lists.join(separator.as_bytes())).ok()
            }
        };
        headers.remove(&name);
        headers.extend(combined.map(|value| (name, value)));
    }
    let says_something =
        |call: &HeaderMap| call.keys().any(|name| !matches!(rule(name), Some(Rule::List(_))));
    if calls.iter().any(says_something) && !calls.iter().all(says_something) {
        forbid(headers, calls, false);
    }
}

/// With it, a cache ignores `Expires`.
fn has_max_age(call: &HeaderMap) -> bool {
    call.get(CACHE_CONTROL).is_some_and(|value| Directives::of(value).has("max-age"))
}

/// Replaces all that `headers` allow a cache with `no-store`. The restrictions in `said` stay.
pub(super) fn forbid<'h>(
    headers: &mut HeaderMap,
    said: impl IntoIterator<Item = &'h HeaderMap>,
    is_stream: bool,
) {
    let allows = |name: &&HeaderName| !matches!(rule(name), None | Some(Rule::List(_)));
    let names: Vec<HeaderName> = headers.keys().filter(allows).cloned().collect();
    if names.is_empty() {
        return;
    }
    names.iter().for_each(|name| _ = headers.remove(name));
    let least = if is_stream { HeaderValue::from_static("no-store, no-transform") } else { NO_STORE };
    let mut values: Vec<&HeaderValue> = said.into_iter().filter_map(|own| own.get(CACHE_CONTROL)).collect();
    values.push(&least);
    headers.insert(CACHE_CONTROL, strictest(&values, false).try_into().unwrap_or(NO_STORE));
}

/// A tag that changes whenever one of `tags` does. It is weak, since any of them may be.
fn joint_tag(tags: &[&HeaderValue]) -> Option<HeaderValue> {
    let hash = tags.iter().fold(Sha256::new(), |hash, tag| hash.chain_update(tag).chain_update("\n"));
    format!("W/\"{}\"", hex::encode(&hash.finalize()[..16])).try_into().ok()
}

/// Turns a result into a 304 if the client says that it holds the version with this `ETag`.
pub(super) fn omit_if_held(
    response: &mut Response<impl Body + Default>,
    method: &Method,
    request: &HeaderMap,
) {
    let Some(tag) = response.headers().get(ETAG) else { return };
    let is_match = |held: &[u8]| held == b"*" || opaque(held) == opaque(tag.as_bytes());
    let is_held = request.get_all(IF_NONE_MATCH).iter().flat_map(items).any(is_match);
    let is_result = response.status().is_success() && response.body().size_hint().exact().is_some();
    if is_held && is_result && [Method::GET, Method::HEAD].contains(method) {
        *response.status_mut() = StatusCode::NOT_MODIFIED;
        *response.body_mut() = Default::default();
        response.headers_mut().remove(CONTENT_TYPE);
    }
}

/// `If-None-Match` takes a weak tag and a strong one for the same.
fn opaque(tag: &[u8]) -> &[u8] {
    tag.strip_prefix(b"W/").unwrap_or(tag)
}
