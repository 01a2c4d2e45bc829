//! A server as tRPC reaches it: the protocol's options, and how inputs, outputs and errors are written under them.

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use foldhash::HashMap;
use http::{HeaderValue, StatusCode};

use super::superjson;
use super::surround::{Surround, extend};
use crate::error::{Envelope, RpcError, Site, TranslatedError};
use crate::i18n::RequestLocale;
use crate::input::{ClientExtra, JsonInput, Raw};
use crate::rpc::{Invocation, Prepared, ProcedureKind, Route, Server, echo};

#[derive(Clone)]
pub(super) struct Endpoint {
    pub(super) server: Arc<Server>,
    /// The routes by their paths with another separator than the dot.
    pub(super) respelt: HashMap<String, Arc<Route>>,
    pub(super) vary: HeaderValue,
    /// Without a slash at either end.
    pub(super) base_path: String,
    pub(super) uses_superjson: bool,
    pub(super) allows_method_override: bool,
    pub(super) allowed_origins: Vec<String>,
    pub(super) keep_alive: Duration,
}

/// What the inputs of one request share.
#[derive(Default)]
pub(super) struct Allowance {
    /// What they may still expand to.
    pub(super) bytes: usize,
    calls: u32,
}

impl Endpoint {
    pub(super) fn new(server: Arc<Server>) -> Self {
        let vary = [b"trpc-accept, accept, ", server.i18n.shared().detector.vary().as_bytes()].concat();
        Self {
            server,
            respelt: HashMap::default(),
            vary: HeaderValue::from_bytes(&vary).unwrap_or(HeaderValue::from_static("*")),
            base_path: String::new(),
            uses_superjson: false,
            allows_method_override: false,
            allowed_origins: Vec::new(),
            keep_alive: Duration::from_secs(15),
        }
    }

    pub(super) fn route(&self, path: &str) -> Result<&Arc<Route>, RpcError> {
        self.server.route(path).or_else(|unknown| self.respelt.get(path).ok_or(unknown))
    }

    pub(super) fn invocation(&self, path: &str, prepared: Prepared) -> Invocation {
        self.server.invocation(path, prepared, Envelope::Trpc)
    }

    /// Whether any of `paths` is a procedure of this kind.
    pub(super) fn names_any(&self, paths: &[&str], kind: ProcedureKind) -> bool {
        let mut routes =
            paths.iter().filter_map(|&path| self.server.routes.get(path).or_else(|| self.respelt.get(path)));
        routes.any(|route| route.definition.kind == kind)
    }

    pub(super) fn allowed_methods(&self, route: &Route) -> &'static str {
        match route.definition.kind {
            ProcedureKind::Mutation => "POST",
            _ if self.allows_method_override => "GET, POST",
            _ => "GET",
        }
    }

    /// How long a ping may go unanswered, or be late, before its connection counts as dead.
    pub(super) fn ping_timeout(&self) -> Duration {
        self.keep_alive.max(Duration::from_secs(2))
    }

    /// The input of one call of `route`, as plain JSON.
    pub(super) fn read_input(
        &self,
        route: &Route,
        json: Bytes,
        allowance: &mut Allowance,
    ) -> Result<Raw, RpcError> {
        let text = match self.uses_superjson && !json.is_empty() {
            true => superjson::unwrap(&json, self.server.limits(), &mut allowance.bytes)?,
            false => json,
        };
        let client_extra = match route.definition.kind {
            ProcedureKind::Query => Some(ClientExtra::Direction),
            ProcedureKind::Subscription => Some(ClientExtra::LastEventId),
            ProcedureKind::Mutation => None,
        };
        Ok(Raw::Json(JsonInput { text, calls: allowance.calls, client_extra }))
    }

    /// For a request, or a message on a socket, that has this many calls.
    pub(super) fn allowance(&self, calls: usize) -> Allowance {
        Allowance { bytes: self.server.limits().body_bytes, calls: calls.try_into().unwrap_or(u32::MAX) }
    }

    /// Appends an output of `route` in its surround. With superjson, the surround is inside the wrapper.
    pub(super) fn write_value(&self, out: &mut Vec<u8>, route: &Route, json: &[u8], surround: &Surround<'_>) {
        if self.uses_superjson {
            superjson::wrap_output(out, json, route.output_schema(), surround);
        } else {
            extend(out, &[surround.before.as_bytes(), json, surround.after.as_bytes()]);
        }
    }

    /// Appends what `write` writes, which holds no output, as the transformer wants it.
    pub(super) fn write_plain<T>(&self, out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>) -> T) -> T {
        let (open, close) = if self.uses_superjson { (r#"{"json":"#, "}") } else { ("", "") };
        out.extend_from_slice(open.as_bytes());
        let written = write(out);
        out.extend_from_slice(close.as_bytes());
        written
    }

    /// Appends the shape of an error in its surround, and returns its HTTP status.
    pub(super) async fn write_error(
        &self,
        out: &mut Vec<u8>,
        error: RpcError,
        locale: &RequestLocale,
        path: Option<&str>,
        surround: &Surround<'_>,
    ) -> StatusCode {
        let translated =
            TranslatedError::new(error, locale, Envelope::Trpc, Site::Procedure(path.map(echo))).await;
        self.write_plain(out, |out| {
            out.extend_from_slice(surround.before.as_bytes());
            let status = translated.write_trpc(out);
            out.extend_from_slice(surround.after.as_bytes());
            status
        })
    }
}
