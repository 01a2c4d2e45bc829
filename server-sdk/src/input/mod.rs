//! What a client sends becomes a handler's argument, or a list of issues that say why not.

mod contract;
mod decode;
mod diagnose;
mod encoding;
mod form;
mod form_data;
#[cfg(feature = "garde")]
mod garde;
mod issue;
mod multipart;
#[cfg(any(feature = "garde", feature = "validator"))]
mod names;
mod raw;
pub(crate) mod text;
#[cfg(feature = "validator")]
mod validator;

pub use self::contract::Input;
pub(crate) use self::encoding::Encoding;
pub use self::form::Binary;
pub use self::form_data::{FormData, FormField};
#[cfg(feature = "garde")]
pub use self::garde::Garde;
use self::issue::{broken_rule, is_too_much};
use self::raw::Budget;
pub(crate) use self::raw::{ClientExtra, JsonInput, Raw};
#[cfg(feature = "validator")]
pub use self::validator::Valid;
