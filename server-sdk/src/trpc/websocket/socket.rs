//! The life of one socket. It is one task, which polls its calls only when it can send what they give, so a
//! client that reads slowly slows its own streams and nothing piles up.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use futures_util::stream::{AbortHandle, Abortable, BoxStream, SelectAll, abortable};
use futures_util::{SinkExt, StreamExt};
use http::request::Parts;
use tokio::time::{sleep, timeout};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::protocol::{Role, WebSocketConfig};
use tokio_tungstenite::tungstenite::{Error, Message};

use super::frames::{Outgoing, Replies};
use super::handshake::Io;
use super::message::{self, Id, Request};
use crate::error::{Refusal, RpcError};
use crate::i18n::RequestLocale;
use crate::rpc::{ProcedureKind, RequestHead, State};
use crate::trpc::server::Server;
use crate::trpc::target::Query;

const OPENING_TIMEOUT: Duration = Duration::from_secs(30);
/// How long calls that are already on their way are still answered when the socket is about to close.
const LINGER: Duration = Duration::from_millis(500);
/// How long a socket may hold up a shutdown.
const GRACE: Duration = Duration::from_secs(10);

/// The peer has gone, or the socket is to close.
struct Ended;

struct Socket {
    server: Arc<Server>,
    stream: WebSocketStream<Box<dyn Io>>,
    locale: RequestLocale,
    calls: SelectAll<Abortable<BoxStream<'static, Outgoing>>>,
    /// By id.
    live: HashMap<String, (ProcedureKind, AbortHandle)>,
}

pub(super) async fn serve(server: Arc<Server>, request: Parts, locale: RequestLocale, io: Box<dyn Io>) {
    let limit = Some(server.i18n.shared().limits.body_bytes);
    let config = WebSocketConfig::default()
        .read_buffer_size(4096)
        .write_buffer_size(0)
        .max_message_size(limit)
        .max_frame_size(limit);
    let stream = WebSocketStream::from_raw_socket(io, Role::Server, Some(config)).await;
    let closing = server.closing.clone();
    let mut socket = Socket { server, stream, locale, calls: SelectAll::new(), live: HashMap::new() };
    tokio::select! {
        _ = socket.run(request) => {}
        () = async { closing.cancelled().await; sleep(GRACE).await } => {}
    }
    socket.close().await;
}

impl Socket {
    async fn run(&mut self, request: Parts) -> Result<(), Ended> {
        let mut params = Ok(BTreeMap::new());
        if Query::of(&request.uri).announces_connection_params() {
            let closing = self.server.closing.clone();
            let first = timeout(OPENING_TIMEOUT, closing.run_until_cancelled(self.receive())).await;
            params = message::opening(&first.ok().flatten().ok_or(Ended)??);
        }
        let head =
            RequestHead::new(Box::new(request), self.locale.clone(), params.clone().unwrap_or_default());
        self.locale = head.locale().clone();
        let state = match params {
            Ok(_) => self.server.state(&head).await,
            Err(error) => Err(error),
        };
        match state {
            Ok(state) => self.converse(&head, &state).await,
            Err(error) => {
                self.refuse(None, error.clone(), None).await?;
                timeout(LINGER, self.refuse_all(&error)).await.unwrap_or(Err(Ended))
            }
        }
    }

    async fn converse(&mut self, head: &RequestHead, state: &State) -> Result<(), Ended> {
        loop {
            tokio::select! {
                incoming = self.stream.next() => {
                    if let Some(message) = self.open(incoming).await? {
                        self.take(&message, head, state).await?;
                    }
                }
                Some(frame) = self.calls.next() => self.forward(frame).await?,
                () = sleep(self.server.keep_alive) => self.send("PING".into()).await?,
                () = self.server.closing.cancelled() => return self.hand_over().await,
            }
        }
    }

    /// Tells the client to reconnect. Its subscriptions resume there, and its other calls are finished here.
    async fn hand_over(&mut self) -> Result<(), Ended> {
        self.live
            .values()
            .filter(|(kind, _)| *kind == ProcedureKind::Subscription)
            .for_each(|(_, call)| call.abort());
        self.send(r#"{"id":null,"method":"reconnect"}"#.into()).await?;
        while let Some(frame) = self.calls.next().await {
            self.forward(frame).await?;
        }
        Ok(())
    }

    async fn refuse_all(&mut self, error: &RpcError) -> Result<(), Ended> {
        loop {
            for Request { id, call } in message::requests(&self.receive().await?).unwrap_or_default() {
                if let Some(call) = call {
                    self.refuse(Some(id), error.clone(), Some(&call.path)).await?;
                }
            }
        }
    }

    async fn take(&mut self, message: &Bytes, head: &RequestHead, state: &State) -> Result<(), Ended> {
        let requests = match message::requests(message) {
            Ok(requests) => requests,
            Err(error) => return self.refuse(None, error, None).await,
        };
        let limits = self.server.i18n.shared().limits.clone();
        let is_too_many =
            requests.iter().filter(|request| request.call.is_some()).count() > limits.batch_calls;
        for Request { id, call } in requests {
            let Some(call) = call else {
                self.stop(id).await?;
                continue;
            };
            let refusal = if is_too_many {
                Refusal::BATCH_TOO_LARGE.with(limits.batch_calls)
            } else if self.live.contains_key(&id.json) {
                Refusal::DUPLICATE_ID.into()
            } else if self.live.len() >= limits.socket_calls {
                Refusal::TOO_MANY_CALLS.with(limits.socket_calls)
            } else {
                let (key, kind) = (id.json.clone(), call.kind);
                let (frames, handle) = abortable(self.replies(id).run(call, head.clone(), Arc::clone(state)));
                self.live.insert(key, (kind, handle));
                self.calls.push(frames);
                continue;
            };
            self.refuse(Some(id), refusal, Some(&call.path)).await?;
        }
        Ok(())
    }

    /// The client also stops what has already ended, so an unknown id is no error.
    async fn stop(&mut self, id: Id) -> Result<(), Ended> {
        let Some((ProcedureKind::Subscription, call)) = self.live.get(&id.json) else { return Ok(()) };
        call.abort();
        self.live.remove(&id.json);
        self.send(self.replies(id).status("stopped")).await
    }

    async fn receive(&mut self) -> Result<Bytes, Ended> {
        loop {
            let incoming = self.stream.next().await;
            if let Some(message) = self.open(incoming).await? {
                return Ok(message);
            }
        }
    }

    /// The content of a message, unless it is only there to keep the socket alive.
    async fn open(&mut self, incoming: Option<Result<Message, Error>>) -> Result<Option<Bytes>, Ended> {
        match incoming {
            Some(Ok(message @ (Message::Text(_) | Message::Binary(_)))) => match message.into_data() {
                text if text == "PING" => self.send("PONG".into()).await.map(|()| None),
                text => Ok(Some(text).filter(|text| text != "PONG")),
            },
            Some(Err(Error::Capacity(_))) => {
                self.refuse(
                    None,
                    Refusal::BODY_TOO_LARGE.with(self.server.i18n.shared().limits.body_bytes),
                    None,
                )
                .await?;
                Err(Ended)
            }
            Some(Ok(Message::Close(_)) | Err(_)) | None => Err(Ended),
            Some(Ok(_)) => Ok(None),
        }
    }

    fn replies(&self, id: Id) -> Replies {
        Replies { server: Arc::clone(&self.server), locale: self.locale.fork(), id }
    }

    async fn refuse(&mut self, id: Option<Id>, error: RpcError, path: Option<&str>) -> Result<(), Ended> {
        let replies = self.replies(id.unwrap_or(Id { json: "null".into(), names_version: false }));
        self.send(replies.error(error, path).await).await
    }

    async fn forward(&mut self, frame: Outgoing) -> Result<(), Ended> {
        frame.ends.iter().for_each(|id| _ = self.live.remove(id));
        self.send(frame.json).await
    }

    async fn send(&mut self, json: Vec<u8>) -> Result<(), Ended> {
        self.stream.send(Message::Text(json.try_into().map_err(|_| Ended)?)).await.map_err(|_| Ended)
    }

    /// Closing with bytes unread would reset the connection, and the client might lose the last frames.
    async fn close(self) {
        let Self { mut stream, calls, .. } = self;
        drop(calls);
        let farewell = async {
            _ = stream.close(None).await;
            _ = tokio::io::AsyncWriteExt::shutdown(stream.get_mut()).await;
            _ = tokio::io::copy(stream.get_mut(), &mut tokio::io::sink()).await;
        };
        _ = timeout(LINGER, farewell).await;
    }
}
