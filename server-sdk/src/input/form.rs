//! Input that is not JSON: forms with files, and plain bytes.

use bytes::Bytes;

use super::{Encoding, FormData, Input, Raw};
use crate::error::RpcError;
use crate::limits::Limits;

impl Input for FormData {
    const ENCODING: Encoding = Encoding::Multipart;

    fn decode(raw: Raw, _: &Limits) -> Result<Self, RpcError> {
        if let Raw::Multipart(form) = raw { Ok(form) } else { Err(Self::ENCODING.mismatch()) }
    }
}

/// The input of a mutation that the client calls with a `Blob`, a `File` or a `Uint8Array`.
///
/// It is held in memory, within [`Limits::body_bytes`](crate::Limits::body_bytes).
///
/// ```
/// use server_sdk::{Binary, Context, Router, RpcError, RpcService, ServerI18n, locale_procedure};
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let measure = async |_: Context<()>, Binary(bytes): Binary| Ok::<_, RpcError>(bytes.len());
/// let router = Router::new().route("measure", locale_procedure().mutation(measure));
/// let service = RpcService::with_state(router, ServerI18n::builder("en").build()?, ());
///
/// let upload = http::Request::post("/measure").header("content-type", "application/octet-stream");
/// let response = service.handle(upload.body("12345".to_owned())?).await;
/// assert_eq!(response.body().as_bytes().unwrap(), r#"{"result":{"data":5}}"#);
/// # Ok(()) }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binary(pub Bytes);

impl Input for Binary {
    const ENCODING: Encoding = Encoding::Binary;

    fn decode(raw: Raw, _: &Limits) -> Result<Self, RpcError> {
        if let Raw::Binary(bytes) = raw { Ok(Self(bytes)) } else { Err(Self::ENCODING.mismatch()) }
    }
}
