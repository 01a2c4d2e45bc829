//! The bytes under a socket, watched for signs that the peer is alive.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

use crate::runtime::{self, Instant};

pub(super) trait Io: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> Io for T {}

pub(super) struct Connection {
    io: Box<dyn Io>,
    /// When the peer last sent bytes or made room for ours. A whole message can take long on a slow link.
    pub(super) last_heard: Instant,
    /// Since when the peer has taken none of the bytes that wait for it.
    pub(super) blocked_since: Option<Instant>,
    /// A write has failed. That is not passed on, since reading must go on: the peer may have sent mutations
    /// before it left.
    pub(super) is_broken: bool,
}

impl Connection {
    pub(super) fn new(io: Box<dyn Io>) -> Self {
        Self { io, last_heard: runtime::now(), blocked_since: None, is_broken: false }
    }

    /// Notes how a write went. One that failed counts as `done`.
    fn note<T>(&mut self, written: Poll<io::Result<T>>, done: T) -> Poll<io::Result<T>> {
        if written.is_pending() {
            self.blocked_since.get_or_insert_with(runtime::now);
        } else if self.blocked_since.take().is_some() {
            self.last_heard = runtime::now();
        }
        self.is_broken |= matches!(written, Poll::Ready(Err(_)));
        written.map(|written| written.or(Ok(done)))
    }
}

impl AsyncRead for Connection {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        into: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        ready!(Pin::new(&mut self.io).poll_read(cx, into))?;
        self.last_heard = runtime::now();
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Connection {
    fn poll_write(mut self: Pin<&mut Self>, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.io).poll_write(cx, bytes);
        self.note(written, bytes.len())
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let flushed = Pin::new(&mut self.io).poll_flush(cx);
        self.note(flushed, ())
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.io).poll_shutdown(cx)
    }
}
