//! What the streamed forms have in common.

use std::time::Duration;

use bytes::Bytes;
use futures_util::{Stream, StreamExt, stream};

use crate::runtime;

/// Sends `ping` whenever `chunks` has been silent for `interval`. This also finds a client that has left.
pub(super) fn kept_alive(
    chunks: impl Stream<Item = Bytes> + Send + 'static,
    interval: Duration,
    ping: &'static str,
) -> impl Stream<Item = Bytes> + Send {
    stream::unfold(chunks.boxed(), move |mut chunks| async move {
        let chunk = runtime::timeout(interval, chunks.next()).await.unwrap_or(Some(ping.into()))?;
        Some((chunk, chunks))
    })
}

/// Makes what follows `start` one line. In JSON a raw line break is only white space, which a `RawValue` in an
/// output may have kept.
pub(super) fn flatten(json: &mut [u8], start: usize) {
    json[start..].iter_mut().filter(|byte| matches!(byte, b'\n' | b'\r')).for_each(|byte| *byte = b' ');
}
