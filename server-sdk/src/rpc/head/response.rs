//! The headers that the calls of a request set, until they leave with its response.

use std::collections::BTreeMap;

use http::header::SET_COOKIE;
use http::{HeaderMap, HeaderName, HeaderValue};

use super::caching;

/// What a response holds, which decides whose word on caching counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Batching {
    OneCall,
    Batch,
    /// Its headers leave before its calls have ended.
    StreamedBatch,
}

#[derive(Debug, Default)]
pub(super) struct ResponseHeaders {
    calls: usize,
    pub(super) has_failure: bool,
    have_left: bool,
    /// Most requests set none.
    set: Option<Box<Set>>,
}

#[derive(Debug, Default)]
struct Set {
    /// Every cookie, and the latest value of each other header.
    all: HeaderMap,
    /// The headers for caches again, by who set them.
    for_caches: BTreeMap<Author, HeaderMap>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Author {
    /// `create_context`, which speaks for each call that does not.
    Context,
    Call(usize),
    /// Some call, through the head that `create_context` was given.
    Unknown,
    Error,
}

impl ResponseHeaders {
    /// Counts a call, and returns its number.
    pub(super) fn begin_call(&mut self) -> usize {
        self.calls += 1;
        self.calls - 1
    }

    /// Returns whether it came in time.
    pub(super) fn set(&mut self, call: Option<usize>, name: &HeaderName, value: HeaderValue) -> bool {
        let of_request = if self.calls == 0 { Author::Context } else { Author::Unknown };
        self.put(call.map_or(of_request, Author::Call), name, &[value])
    }

    /// Counts a failure, and sets the headers of its error. Returns whether they came in time.
    pub(super) fn fail(&mut self, headers: &HeaderMap) -> bool {
        self.has_failure = true;
        for name in headers.keys() {
            let values = values_of(headers, name);
            // An error of `create_context` is that of every call in a batch.
            let is_repeated = name == SET_COOKIE
                && self.set.as_ref().is_some_and(|set| values_of(&set.all, name).ends_with(&values));
            if !is_repeated {
                self.put(Author::Error, name, &values);
            }
        }
        !self.have_left
    }

    fn put(&mut self, author: Author, name: &HeaderName, values: &[HeaderValue]) -> bool {
        if self.have_left {
            return false;
        }
        let put_in = |headers: &mut HeaderMap| {
            if name != SET_COOKIE {
                headers.remove(name);
            }
            values.iter().for_each(|value| _ = headers.try_append(name, value.clone()));
        };
        let set = self.set.get_or_insert_default();
        put_in(&mut set.all);
        if caching::concerns(name) {
            put_in(set.for_caches.entry(author).or_default());
        }
        true
    }

    /// The headers to send in answer to `request`. Any that are set after this come too late.
    pub(super) fn take(&mut self, batching: Batching, request: &HeaderMap) -> Option<HeaderMap> {
        self.have_left = true;
        let Set { mut all, for_caches } = *self.set.take()?;
        let has_only_results = !self.has_failure && batching != Batching::StreamedBatch;
        if for_caches.is_empty() || has_only_results && self.calls == 1 {
            return Some(all);
        }
        if has_only_results && !for_caches.contains_key(&Author::Unknown) {
            let as_if_alone = |call| {
                let said = [Author::Context, Author::Call(call)].map(|author| for_caches.get(&author));
                said.into_iter().flatten().fold(HeaderMap::new(), |mut headers, own| {
                    headers.extend(own.clone());
                    headers
                })
            };
            caching::combine(&mut all, &Vec::from_iter((0..self.calls).map(as_if_alone)), request);
            return Some(all);
        }
        caching::forbid(&mut all, for_caches.values(), batching == Batching::StreamedBatch);
        // An error that is the whole response can say how long it holds.
        if let (Batching::OneCall, Some(own)) = (batching, for_caches.get(&Author::Error)) {
            all.extend(own.clone());
        }
        Some(all)
    }
}

fn values_of(headers: &HeaderMap, name: &HeaderName) -> Vec<HeaderValue> {
    headers.get_all(name).iter().cloned().collect()
}
