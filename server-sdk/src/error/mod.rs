//! Errors stay a code, a key and arguments until [`text`] turns them into text.

mod code;
mod envelope;
mod hooks;
mod input_status;
mod issue;
mod localized;
mod refusal;
mod rpc_error;
mod status;
mod text;
mod translated;
#[cfg(feature = "anyhow")]
mod wrapped;

pub use code::{ErrorCode, UnknownErrorCode};
pub use issue::{Issue, PathSegment};
pub(crate) use localized::{Declared, ErrorCase};
pub use localized::{ErrorCases, LocalizedError};
pub(crate) use refusal::Refusal;
pub use rpc_error::RpcError;
pub use text::{ErrorText, IssueText};
pub(crate) use translated::Site;
pub use translated::{Envelope, TranslatedError};
#[cfg(feature = "anyhow")]
pub use wrapped::{NeverWrapped, Unwrapper, Wrapped};
