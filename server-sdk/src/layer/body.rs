//! The bodies of requests and responses.

use std::convert::Infallible;
use std::error::Error;
use std::fmt;
use std::pin::{Pin, pin};
use std::task::{Context, Poll};

use bytes::{Buf, BufMut, Bytes};
use futures_util::stream::BoxStream;
use futures_util::{Stream, StreamExt};
use http::HeaderMap;
use http::header::{ACCEPT_ENCODING, CONTENT_ENCODING, CONTENT_TYPE};
use http_body::{Body, Frame, SizeHint};
use http_body_util::BodyExt;

use crate::error::{Refusal, RpcError};

/// The body of a response from this crate: bytes, or a stream that is polled only as fast as it is read.
///
/// It is an `http_body::Body` that never fails.
///
/// ```
/// use http_body_util::BodyExt;
/// use server_sdk::{Router, RpcService, ServerI18n};
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let service = RpcService::with_state(Router::new(), ServerI18n::builder("en").build()?, ());
/// let response = service.handle(http::Request::get("/missing").body(String::new())?).await;
///
/// let bytes = response.into_body().collect().await?.to_bytes();
/// assert!(bytes.starts_with(br#"{"error":"#));
/// # Ok(()) }
/// ```
pub struct ResponseBody(Content);

enum Content {
    Whole(Bytes),
    Stream(BoxStream<'static, Bytes>),
}

impl ResponseBody {
    pub(crate) fn whole(bytes: impl Into<Bytes>) -> Self {
        Self(Content::Whole(bytes.into()))
    }

    pub(crate) fn stream(chunks: impl Stream<Item = Bytes> + Send + 'static) -> Self {
        Self(Content::Stream(chunks.fuse().boxed()))
    }

    /// The bytes, unless it is a stream.
    pub fn as_bytes(&self) -> Option<&Bytes> {
        if let Content::Whole(bytes) = &self.0 { Some(bytes) } else { None }
    }
}

/// An empty body.
impl Default for ResponseBody {
    fn default() -> Self {
        Self::whole(Bytes::new())
    }
}

impl Body for ResponseBody {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        let chunk = match &mut self.0 {
            Content::Whole(bytes) => {
                Poll::Ready(Some(std::mem::take(bytes)).filter(|bytes| !bytes.is_empty()))
            }
            Content::Stream(chunks) => chunks.poll_next_unpin(cx),
        };
        chunk.map(|chunk| chunk.map(|chunk| Ok(Frame::data(chunk))))
    }

    fn is_end_stream(&self) -> bool {
        self.as_bytes().is_some_and(Bytes::is_empty)
    }

    fn size_hint(&self) -> SizeHint {
        self.as_bytes().map_or_else(SizeHint::default, |bytes| SizeHint::with_exact(bytes.len() as u64))
    }
}

impl fmt::Debug for ResponseBody {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ResponseBody").field(&self.as_bytes()).finish()
    }
}

/// Reads a body of at most `limit` bytes. Nothing is decompressed here, so a body that needs it is refused.
pub(crate) async fn read_body<B>(headers: &HeaderMap, body: B, limit: usize) -> Result<Bytes, RpcError>
where
    B: Body<Error: Into<Box<dyn Error + Send + Sync>>>,
{
    let (mut body, mut bytes, mut length) = (pin!(body), Vec::new(), 0_usize);
    // A client that is still sending may never read the refusal, so a little more is read and thrown away.
    let patience = limit.saturating_mul(4).max(8 << 20);
    if body.size_hint().lower() > patience as u64 {
        return Err(Refusal::BODY_TOO_LARGE.with(limit));
    }
    while length <= patience {
        let Some(frame) = body.frame().await else { break };
        let frame = frame.map_err(|error| RpcError::from(Refusal::UNREADABLE_BODY).with_source(error))?;
        let Ok(chunk) = frame.into_data() else { continue };
        length = length.saturating_add(chunk.remaining());
        if length <= limit {
            bytes.put(chunk);
        }
    }
    if length > 0 && is_encoded(headers) {
        return Err(RpcError::from(Refusal::CONTENT_ENCODING).with_header(ACCEPT_ENCODING, "identity"));
    }
    if length > limit { Err(Refusal::BODY_TOO_LARGE.with(limit)) } else { Ok(bytes.into()) }
}

fn is_encoded(headers: &HeaderMap) -> bool {
    let lines = headers.get_all(CONTENT_ENCODING).iter();
    let mut codings =
        lines.flat_map(|line| line.as_bytes().split(|&byte| byte == b',')).map(<[u8]>::trim_ascii);
    codings.any(|coding| !coding.is_empty() && !coding.eq_ignore_ascii_case(b"identity"))
}

/// `Content-Type` without its parameters. It may be in any case.
pub(crate) fn media_type(headers: &HeaderMap) -> &str {
    let value = headers.get(CONTENT_TYPE).and_then(|value| value.to_str().ok()).unwrap_or_default();
    value[..memchr::memchr(b';', value.as_bytes()).unwrap_or(value.len())].trim_ascii()
}
