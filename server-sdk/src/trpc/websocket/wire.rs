//! Messages in and out through tungstenite, with a bound on what waits to be sent.

use std::future::poll_fn;
use std::task::{Poll, ready};
use std::time::Duration;

use bytes::Bytes;
use futures_util::{SinkExt, StreamExt};
use tokio::io::AsyncWriteExt;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::protocol::frame::Frame;
use tokio_tungstenite::tungstenite::protocol::frame::coding::{CloseCode, Data, OpCode};
use tokio_tungstenite::tungstenite::protocol::{CloseFrame, Role, WebSocketConfig};
use tokio_tungstenite::tungstenite::{Error, Message};

use super::connection::Connection;
use super::connection::Io;
use crate::runtime;

/// Each socket has a buffer of this size, even while it is idle.
const READ_SIZE: usize = 4096;
/// With this much unsent, nothing more is read, so a peer that only writes cannot pile up replies.
const MAX_BACKLOG: usize = 64 << 10;
/// The least that a frame adds to its payload.
const FRAME_HEAD: usize = 2;

pub(super) enum Incoming {
    Message(Bytes),
    /// All that was queued has been written, or a ping or a pong has arrived.
    Progress,
    /// The peer has closed the socket, gone, or broken the protocol.
    Ended,
}

pub(super) struct Wire {
    stream: WebSocketStream<Connection>,
    /// The bytes queued since all were last written.
    backlog: usize,
    close_code: CloseCode,
}

impl Wire {
    pub(super) async fn new(io: Box<dyn Io>, message_limit: usize) -> Self {
        let config = WebSocketConfig::default()
            .read_buffer_size(READ_SIZE)
            .max_frame_size(Some(message_limit))
            .max_message_size(Some(message_limit));
        let stream = WebSocketStream::from_raw_socket(Connection::new(io), Role::Server, Some(config)).await;
        Self { stream, backlog: 0, close_code: CloseCode::Normal }
    }

    pub(super) fn connection(&self) -> &Connection {
        self.stream.get_ref()
    }

    pub(super) fn is_flushed(&self) -> bool {
        self.backlog == 0
    }

    pub(super) fn is_backed_up(&self) -> bool {
        self.backlog > MAX_BACKLOG
    }

    pub(super) fn send(&mut self, text: impl Into<Bytes>) {
        let text = text.into();
        self.queue(text.len(), Message::Frame(Frame::message(text, OpCode::Data(Data::Text), true)));
    }

    pub(super) fn ping(&mut self) {
        self.queue(0, Message::Ping(Bytes::new()));
    }

    /// tungstenite buffers whatever it cannot write yet, and refuses a message only after a close.
    fn queue(&mut self, length: usize, message: Message) {
        self.backlog += FRAME_HEAD + length;
        _ = self.stream.start_send_unpin(message);
    }

    /// Writes what is queued and, if it may, reads, until either has news. Nothing is lost if this future is dropped.
    pub(super) async fn next(&mut self, may_read: bool) -> Incoming {
        poll_fn(|cx| {
            if !self.is_flushed() && self.stream.poll_flush_unpin(cx).is_ready() {
                self.backlog = 0;
                return Poll::Ready(Incoming::Progress);
            }
            if self.is_backed_up() || !may_read {
                return Poll::Pending;
            }
            Poll::Ready(match ready!(self.stream.poll_next_unpin(cx)) {
                Some(Ok(Message::Ping(payload))) => {
                    // tungstenite has queued the pong.
                    self.backlog += FRAME_HEAD + payload.len();
                    Incoming::Progress
                }
                Some(Ok(Message::Pong(_))) => Incoming::Progress,
                Some(Ok(Message::Close(_))) | None => Incoming::Ended,
                Some(Ok(message)) => Incoming::Message(message.into_data()),
                Some(Err(error)) => {
                    self.close_code = match error {
                        Error::Capacity(_) => CloseCode::Size,
                        Error::Utf8(_) => CloseCode::Invalid,
                        _ => CloseCode::Protocol,
                    };
                    Incoming::Ended
                }
            })
        })
        .await
    }

    /// Closing with bytes unread would reset the connection, and the client might lose the last frames.
    pub(super) async fn close(mut self, patience: Duration) {
        let farewell = async {
            _ = self.stream.close(Some(CloseFrame { code: self.close_code, reason: "".into() })).await;
            // If the peer closed first, this sends the answer that tungstenite has queued.
            _ = self.stream.flush().await;
            let connection = self.stream.get_mut();
            // actix-web stops reading when our half ends, and a message that is too large is still arriving.
            if self.close_code != CloseCode::Size {
                _ = connection.shutdown().await;
            }
            _ = tokio::io::copy(connection, &mut tokio::io::sink()).await;
        };
        _ = runtime::timeout(patience, farewell).await;
    }
}
