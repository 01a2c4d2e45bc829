//! The life of one socket. It is one task, which polls queries and subscriptions only when it can send what they
//! give, and reads only while it holds little. So a client that reads slowly slows itself, and nothing piles up.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;
use std::vec;

use bytes::Bytes;
use futures_util::stream::{AbortHandle, Abortable, BoxStream, SelectAll, abortable};
use futures_util::{FutureExt, StreamExt};
use http::request::Parts;

use super::connection::Io;
use super::frames::{Outgoing, Replies};
use super::message::{self, Action, Id, Request};
use super::wire::{Incoming, Wire};
use crate::error::{ErrorCode, Refusal, RpcError};
use crate::i18n::RequestLocale;
use crate::rpc::{AppState, ProcedureKind, RequestHead};
use crate::runtime::{self, Instant, sleep, timeout};
use crate::trpc::endpoint::{Allowance, Endpoint};
use crate::trpc::target::Query;

const OPENING_TIMEOUT: Duration = Duration::from_secs(30);
/// How long calls that are already on their way are still answered when the socket is about to close.
const LINGER: Duration = Duration::from_millis(500);
/// How long a socket takes new calls after shutdown has begun.
pub(super) const GRACE: Duration = Duration::from_secs(10);
/// At shutdown, a peer that has taken nothing for this long is not waited for.
const STALL: Duration = Duration::from_secs(5);
/// A message of up to this many times `body_bytes` is read, so that each of its calls can be answered.
const OVERSIZE: usize = 4;
/// Reading pauses while the unanswered calls hold more than this, or than the largest message if that is more.
const MAX_HELD: usize = 8 << 20;

/// Where a socket is on its way to closing at shutdown.
#[derive(Clone, Copy)]
enum Phase {
    Open,
    /// The client has been told to reconnect, and goes on using this socket until it has.
    HandingOver {
        since: Instant,
    },
    /// The grace is over. New calls are refused, and only running mutations are waited for.
    Draining,
}

/// What is left to do of the latest message.
#[derive(Default)]
struct Batch {
    requests: vec::IntoIter<Request>,
    calls_taken: usize,
    allowance: Allowance,
}

/// A call's part of [`Socket::held`], until this is dropped.
struct Share(Arc<AtomicUsize>, usize);

impl Drop for Share {
    fn drop(&mut self) {
        self.0.fetch_sub(self.1, Relaxed);
    }
}

type Calls = SelectAll<Abortable<BoxStream<'static, Outgoing>>>;

struct Socket {
    endpoint: Arc<Endpoint>,
    wire: Wire,
    locale: RequestLocale,
    batch: Batch,
    /// Queries and subscriptions.
    calls: Calls,
    /// These run whether or not the peer reads, and shutdown must learn when they are over.
    mutations: Calls,
    /// The bytes of the calls that have had no reply yet.
    held: Arc<AtomicUsize>,
    max_held: usize,
    /// By id.
    live: HashMap<String, (ProcedureKind, AbortHandle)>,
    phase: Phase,
    /// When a call last began or ended, or the handover began.
    last_call: Instant,
    /// When the last ping was sent.
    pinged: Option<Instant>,
}

pub(super) async fn serve(endpoint: Arc<Endpoint>, request: Parts, locale: RequestLocale, io: Box<dyn Io>) {
    let message_limit = endpoint.server.limits().body_bytes.saturating_mul(OVERSIZE);
    let mut socket = Socket {
        wire: Wire::new(io, message_limit).await,
        endpoint,
        locale,
        batch: Batch::default(),
        calls: SelectAll::new(),
        mutations: SelectAll::new(),
        held: Arc::default(),
        max_held: message_limit.max(MAX_HELD),
        live: HashMap::new(),
        phase: Phase::Open,
        last_call: runtime::now(),
        pinged: None,
    };
    socket.run(request).await;
    drop((socket.calls, socket.mutations));
    socket.wire.close(LINGER).await;
}

impl Socket {
    async fn run(&mut self, request: Parts) {
        let (endpoint, mut params) = (Arc::clone(&self.endpoint), Ok(BTreeMap::new()));
        if Query::of(&request.uri).announces_connection_params() {
            let first =
                timeout(OPENING_TIMEOUT, endpoint.server.closing.run_until_cancelled(self.receive())).await;
            let Some(Some(Some(first))) = first else { return };
            params = message::opening(&first, endpoint.server.limits());
        }
        let (params, checked) =
            params.map_or_else(|error| (BTreeMap::new(), Err(error)), |params| (params, Ok(())));
        let head = RequestHead::new(Box::new(request), self.locale.clone(), params).already_answered();
        self.locale = head.locale().clone();
        let grace = async {
            endpoint.server.closing.cancelled().await;
            self.hand_over();
            sleep(GRACE).await;
        };
        let state = tokio::select! {
            state = async { checked?; endpoint.server.make_state(&head, true).await } => state,
            () = grace => return,
        };
        match state {
            Ok(state) => self.converse(&head, &state).await,
            Err(error) => {
                self.refuse(None, error.clone(), None).await;
                _ = timeout(LINGER, self.refuse_all(&error)).await;
            }
        }
    }

    async fn converse(&mut self, head: &RequestHead, state: &AppState) {
        // Calls may have arrived while the state was made.
        self.last_call = runtime::now();
        loop {
            // The wire reads nothing while it is backed up, so one message is finished before the next comes.
            while !self.wire.is_backed_up()
                && let Some(request) = self.batch.requests.next()
            {
                self.take(request, head, state).await;
            }
            if !self.wire.is_backed_up() {
                // A long message's list is freed.
                self.batch = Batch::default();
            }
            let Some(patience) = self.keep_time() else { return };
            let is_broken = self.wire.connection().is_broken;
            let (can_send, may_read) = (self.wire.is_flushed() && !is_broken, is_broken || !self.is_full());
            let event = tokio::select! {
                event = self.wire.next(may_read) => Some(event),
                Some(frame) = self.calls.next(), if can_send => {
                    self.forward(frame);
                    None
                }
                Some(frame) = self.mutations.next() => {
                    self.forward(frame);
                    None
                }
                () = self.endpoint.server.closing.cancelled(), if matches!(self.phase, Phase::Open) => {
                    self.hand_over();
                    None
                }
                // If this task has been held up, the peer's answer may be waiting to be read.
                () = sleep(patience) => self.wire.next(may_read).now_or_never(),
            };
            match event {
                Some(Incoming::Message(message)) if !self.answer_ping(&message) => self.begin(&message).await,
                Some(Incoming::Ended) => return,
                _ => {}
            }
        }
    }

    fn is_full(&self) -> bool {
        self.held.load(Relaxed) > self.max_held
    }

    /// Does what is due by now. Returns the time until something else is, or `None` if the socket is to close.
    fn keep_time(&mut self) -> Option<Duration> {
        Some(self.watch_peer()?.min(self.watch_shutdown()?))
    }

    /// The ping is a control frame, which a client answers unseen. A text would count as use of a lazy socket.
    fn watch_peer(&mut self) -> Option<Duration> {
        let mut heard = self.wire.connection().last_heard;
        if let Some(pinged) = self.pinged.filter(|&pinged| pinged > heard) {
            // While slow calls keep this side from reading, the answer may have come unseen.
            if !self.is_full() || self.wire.connection().blocked_since.is_some() {
                return remaining(self.endpoint.ping_timeout(), pinged);
            }
            heard = pinged;
        }
        remaining(self.endpoint.keep_alive, heard).or_else(|| {
            self.wire.ping();
            self.pinged = Some(runtime::now());
            Some(self.endpoint.keep_alive)
        })
    }

    fn watch_shutdown(&mut self) -> Option<Duration> {
        let is_running = |wanted| self.live.values().any(|(kind, _)| *kind == wanted);
        let patience = match self.phase {
            Phase::Open => return Some(Duration::MAX),
            Phase::HandingOver { since } => {
                let Some(grace) = remaining(GRACE, since) else {
                    self.phase = Phase::Draining;
                    return self.watch_shutdown();
                };
                let is_busy = is_running(ProcedureKind::Query) || is_running(ProcedureKind::Mutation);
                let linger = remaining(LINGER, self.last_call).map(|linger| linger.min(grace));
                linger.or((is_busy || !self.wire.is_flushed()).then_some(grace))?
            }
            Phase::Draining => is_running(ProcedureKind::Mutation).then_some(Duration::MAX)?,
        };
        let stall =
            self.wire.connection().blocked_since.map_or(Some(STALL), |since| remaining(STALL, since))?;
        Some(patience.min(stall))
    }

    /// Subscriptions go on until the client has resumed them elsewhere and stops them here, or the socket closes.
    fn hand_over(&mut self) {
        self.last_call = runtime::now();
        self.phase = Phase::HandingOver { since: self.last_call };
        self.wire.send(r#"{"id":null,"method":"reconnect"}"#);
    }

    async fn refuse_all(&mut self, error: &RpcError) {
        while let Some(message) = self.receive().await {
            let requests = message::requests(&message, self.endpoint.server.limits());
            for Request { id, action, .. } in requests.unwrap_or_default() {
                if let Action::Call(call) = action {
                    self.refuse(Some(id), error.clone(), Some(&call.path)).await;
                }
                if self.wire.is_backed_up() {
                    self.wire.next(false).await;
                }
            }
        }
    }

    async fn begin(&mut self, message: &[u8]) {
        let limits = self.endpoint.server.limits();
        match message::requests(message, limits) {
            Ok(requests) => {
                let allowance = self.endpoint.allowance(requests.len());
                self.batch = Batch { requests: requests.into_iter(), calls_taken: 0, allowance };
            }
            Err(error) => self.refuse(None, error, None).await,
        }
    }

    async fn take(&mut self, Request { id, action, size }: Request, head: &RequestHead, state: &AppState) {
        let Action::Call(call) = action else { return self.stop(id) };
        self.batch.calls_taken += 1;
        self.last_call = runtime::now();
        let limits = self.endpoint.server.limits();
        let refusal = if self.batch.calls_taken > limits.batch_calls {
            Refusal::BATCH_TOO_LARGE.with(limits.batch_calls)
        } else if self.live.contains_key(&id.json) {
            Refusal::DUPLICATE_ID.into()
        } else if self.live.len() >= limits.socket_calls {
            Refusal::TOO_MANY_CALLS.with(limits.socket_calls)
        } else if matches!(self.phase, Phase::Draining) && call.kind != ProcedureKind::Subscription {
            ErrorCode::ServiceUnavailable.into()
        } else {
            let (key, kind, allowance) = (id.json.clone(), call.kind, self.batch.allowance.bytes);
            let frames = self.replies(id).run(call, head, Arc::clone(state), &mut self.batch.allowance);
            let size = size.max(allowance - self.batch.allowance.bytes);
            self.held.fetch_add(size, Relaxed);
            let mut share = Some(Share(Arc::clone(&self.held), size));
            let (frames, handle) = abortable(frames.inspect(move |_| drop(share.take())).boxed());
            self.live.insert(key, (kind, handle));
            let calls = if kind == ProcedureKind::Mutation { &mut self.mutations } else { &mut self.calls };
            return calls.push(frames);
        };
        self.refuse(Some(id), refusal, Some(&call.path)).await;
    }

    /// The client also stops what has already ended, so an unknown id is no error.
    fn stop(&mut self, id: Id) {
        let Some((ProcedureKind::Subscription, call)) = self.live.get(&id.json) else { return };
        call.abort();
        self.live.remove(&id.json);
        let stopped = self.replies(id).status("stopped");
        self.wire.send(stopped);
    }

    /// The next message that is not there only to keep the socket alive.
    async fn receive(&mut self) -> Option<Bytes> {
        loop {
            match self.wire.next(true).await {
                Incoming::Message(message) if !self.answer_ping(&message) => return Some(message),
                Incoming::Ended => return None,
                _ => {}
            }
        }
    }

    /// Returns whether the message is the client's own keep-alive, which is plain text.
    fn answer_ping(&mut self, text: &Bytes) -> bool {
        if text == "PING" {
            self.wire.send("PONG");
        }
        text == "PING" || text == "PONG"
    }

    fn replies(&self, id: Id) -> Replies {
        Replies { endpoint: Arc::clone(&self.endpoint), locale: self.locale.fork(), id }
    }

    async fn refuse(&mut self, id: Option<Id>, error: RpcError, path: Option<&str>) {
        let replies = self.replies(id.unwrap_or(Id { json: "null".into(), names_version: false }));
        self.wire.send(replies.error(error, path).await);
    }

    fn forward(&mut self, frame: Outgoing) {
        if frame.ends.is_some_and(|id| self.live.remove(&id).is_some()) {
            self.last_call = runtime::now();
        }
        self.wire.send(frame.json);
    }
}

/// What is left of `allowed` since `start`, if anything.
fn remaining(allowed: Duration, start: Instant) -> Option<Duration> {
    allowed.checked_sub(runtime::now() - start).filter(|left| !left.is_zero())
}
