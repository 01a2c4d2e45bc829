//! What a handler can take as its input.

use schemars::JsonSchema;
use serde::de::DeserializeOwned;

use super::{Encoding, Raw, decode};
use crate::error::RpcError;
use crate::limits::Limits;

/// What a handler can take as its input. This trait is sealed.
///
/// It is implemented for every type that is `DeserializeOwned + JsonSchema`, for such a type in `Valid` or
/// `Garde`, and for [`FormData`](super::FormData) and [`Binary`](super::Binary). A handler that has no input parameter takes `()`.
///
/// Input that does not decode never reaches the handler. The client gets a `BAD_REQUEST` with an issue for each field.
///
/// ```
/// use server_sdk::{Context, Router, RpcError, ServerI18n, locale_procedure};
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let double = async |_: Context<()>, number: u8| Ok::<_, RpcError>(u32::from(number) * 2);
/// let router = Router::new().route("double", locale_procedure().query(double));
/// let caller = router.caller(ServerI18n::builder("en").build()?, ());
///
/// let error = caller.call::<u32>("double", 300).await.unwrap_err();
/// assert_eq!(error.issues()[0].message().key(), "sdk.validation.max");
/// # Ok(()) }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a request",
    note = "derive `serde::Deserialize` and `schemars::JsonSchema` for it; inside `Valid<T>`, derive `validator::Validate` too",
    note = "a type of another crate gets `JsonSchema` from a feature of schemars, such as `uuid1` or `chrono04`"
)]
pub trait Input: Sized + Send + 'static {
    #[doc(hidden)]
    const ENCODING: Encoding;

    #[doc(hidden)]
    fn decode(raw: Raw, limits: &Limits) -> Result<Self, RpcError>;
}

#[diagnostic::do_not_recommend]
impl<T: DeserializeOwned + JsonSchema + Send + 'static> Input for T {
    const ENCODING: Encoding = Encoding::json::<T>();

    fn decode(raw: Raw, limits: &Limits) -> Result<Self, RpcError> {
        decode::decode(&raw, limits)
    }
}
