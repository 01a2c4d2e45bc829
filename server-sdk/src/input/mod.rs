//! What a client sends becomes a handler's argument, or a list of issues that say why not.

mod check;
mod decode;
mod form;
#[cfg(feature = "garde")]
mod garde;
mod locate;
mod multipart;
#[cfg(any(feature = "garde", feature = "validator"))]
mod names;
mod raw;
mod search;
mod stand_in;
pub(crate) mod text;
#[cfg(feature = "validator")]
mod validator;

use schemars::JsonSchema;
use serde::de::DeserializeOwned;

pub use self::form::{Binary, FormData, FormField};
#[cfg(feature = "garde")]
pub use self::garde::Garde;
use self::raw::Budget;
pub(crate) use self::raw::{ClientExtra, JsonInput, Raw};
#[cfg(feature = "validator")]
pub use self::validator::Valid;
use crate::error::{Issue, PathSegment, Refusal, RpcError};
use crate::format::Args;
use crate::i18n::Message;
use crate::limits::Limits;
use crate::schema::InputSchema;

/// What a handler can take as its input. This trait is sealed.
///
/// It is implemented for every type that is `DeserializeOwned + JsonSchema`, for such a type in `Valid` or
/// `Garde`, and for [`FormData`] and [`Binary`]. A handler that has no input parameter takes `()`.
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

/// How an input is sent. No other crate can name this type, which seals [`Input`].
#[derive(Clone, Copy, Debug)]
pub enum Encoding {
    /// As JSON of this schema.
    Json(InputSchema),
    /// As `multipart/form-data`.
    Multipart,
    /// As `application/octet-stream`.
    Binary,
}

impl Encoding {
    const fn json<T: JsonSchema + 'static>() -> Self {
        Self::Json(InputSchema::of::<T>())
    }

    pub(crate) fn content_type(self) -> &'static str {
        match self {
            Self::Json(_) => "application/json",
            Self::Multipart => "multipart/form-data",
            Self::Binary => "application/octet-stream",
        }
    }

    fn mismatch(self) -> RpcError {
        Refusal::CONTENT_TYPE.with(self.content_type())
    }
}

#[diagnostic::do_not_recommend]
impl<T: DeserializeOwned + JsonSchema + Send + 'static> Input for T {
    const ENCODING: Encoding = Encoding::json::<T>();

    fn decode(raw: Raw, limits: &Limits) -> Result<Self, RpcError> {
        decode::decode(&raw, limits)
    }
}

/// An issue with one of the SDK's own texts.
fn broken_rule(path: impl IntoIterator<Item = PathSegment>, rule: &str, args: Args<'_>) -> Issue {
    Issue::new(path, Message::new(["sdk.validation.", rule].concat(), args))
}

/// Whether `count` paths like this one are too much to send. Each issue repeats its path, whose names are the
/// client's. Only long paths count, so that an app can raise the limit on issues.
fn is_too_much(path: &[PathSegment], count: usize) -> bool {
    let bytes: usize =
        path.iter().map(|step| if let PathSegment::Key(name) = step { name.len() + 3 } else { 3 }).sum();
    bytes > 256 && bytes * count > 32 << 10
}
