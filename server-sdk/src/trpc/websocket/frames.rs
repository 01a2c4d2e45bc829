//! What the server sends on a socket for one call. Each reply is a frame of its own.

use std::sync::Arc;

use futures_util::stream::{self, BoxStream};
use futures_util::{FutureExt, StreamExt};

use super::message::{CallRequest, Id};
use crate::error::{Refusal, RpcError};
use crate::i18n::RequestLocale;
use crate::input::Encoding;
use crate::rpc::{
    AppState, Delivery, Encoded, Events, Prepared, ProcedureKind, RequestHead, Returned, Route,
};
use crate::trpc::endpoint::{Allowance, Endpoint};
use crate::trpc::resume;
use crate::trpc::surround::{Surround, extend};

pub(super) struct Outgoing {
    pub(super) json: Vec<u8>,
    /// The id of the call that this frame ends.
    pub(super) ends: Option<String>,
}

#[derive(Clone)]
pub(super) struct Replies {
    pub(super) endpoint: Arc<Endpoint>,
    pub(super) locale: RequestLocale,
    pub(super) id: Id,
}

impl Replies {
    pub(super) fn run(
        self,
        request: CallRequest,
        head: &RequestHead,
        state: AppState,
        allowance: &mut Allowance,
    ) -> BoxStream<'static, Outgoing> {
        let mut prepared = self.prepare(&request, allowance);
        let CallRequest { kind, path, last_event_id, .. } = request;
        let resumable = prepared.as_mut().ok().filter(|_| kind == ProcedureKind::Subscription);
        let id = resumable.and_then(|(route, input)| resume::last_event_id(last_event_id, route, input));
        let mut call = self.endpoint.invocation(&path, prepared);
        call.last_event_id = id;
        let (call, head) = (self.endpoint.server.start(call, Ok(state), head, &self.locale), head.clone());
        let frames = async move {
            let only = match self.endpoint.server.finish(call, &head, &self.locale).await {
                Ok((route, Returned::Stream(events))) => return self.subscription(route, events),
                Ok((route, Returned::Value(json))) => self.data(&route, &Encoded { id: None, json }),
                Err(error) => self.error(error, Some(&path)).await,
            };
            stream::iter([self.last(only)]).boxed()
        };
        frames.flatten_stream().boxed()
    }

    fn prepare(&self, request: &CallRequest, allowance: &mut Allowance) -> Prepared {
        let route = self.endpoint.route(&request.path)?;
        let definition = &route.definition;
        if definition.kind != request.kind {
            Err(Refusal::PROCEDURE_NOT_FOUND.with(&request.path))
        } else if definition.kind != ProcedureKind::Subscription && definition.delivery != Delivery::Single {
            Err(Refusal::STREAM_REQUIRED.into())
        } else if !matches!(definition.input, Encoding::Json(_)) {
            Err(Refusal::CONTENT_TYPE.with(definition.input.content_type()))
        } else {
            Ok((Arc::clone(route), self.endpoint.read_input(route, request.input.clone()?, allowance)?))
        }
    }

    fn subscription(self, route: Arc<Route>, events: Events) -> BoxStream<'static, Outgoing> {
        let (started, stopped) =
            (Outgoing { json: self.status("started"), ends: None }, self.last(self.status("stopped")));
        let frames = stream::unfold((self, route, events), async |(replies, route, mut events)| {
            let json = match events.next().await? {
                Ok(event) => replies.data(&route, &event),
                Err(error) => replies.error(error, Some(&route.path)).await,
            };
            Some((Outgoing { json, ends: None }, (replies, route, events)))
        });
        stream::iter([started]).chain(frames).chain(stream::iter([stopped])).boxed()
    }

    fn last(&self, json: Vec<u8>) -> Outgoing {
        Outgoing { json, ends: Some(self.id.json.clone()) }
    }

    fn opening(&self, rest: &str) -> Vec<u8> {
        let version = if self.id.names_version { r#""jsonrpc":"2.0","# } else { "" };
        format!(r#"{{"id":{},{version}{rest}"#, self.id.json).into()
    }

    pub(super) fn status(&self, status: &str) -> Vec<u8> {
        self.opening(&format!(r#""result":{{"type":"{status}"}}}}"#))
    }

    /// A tracked id is sent twice: beside the data for resuming, and inside it for the caller.
    fn data(&self, route: &Route, event: &Encoded) -> Vec<u8> {
        let mut out = self.opening(r#""result":{"type":"data","data":"#);
        match event.id.as_deref().map(serde_json::Value::from) {
            None => self.endpoint.write_value(&mut out, route, &event.json, &Surround::NONE),
            Some(id) => {
                let surround =
                    Surround { before: &format!(r#"{{"id":{id},"data":"#), after: "}", place: "data" };
                self.endpoint.write_value(&mut out, route, &event.json, &surround);
                extend(&mut out, &[br#","id":"#, id.to_string().as_bytes()]);
            }
        }
        out.extend_from_slice(b"}}");
        out
    }

    pub(super) async fn error(&self, error: RpcError, path: Option<&str>) -> Vec<u8> {
        let mut out = self.opening(r#""error":"#);
        self.endpoint.write_error(&mut out, error, &self.locale, path, &Surround::NONE).await;
        out.push(b'}');
        out
    }
}
