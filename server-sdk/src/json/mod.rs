//! JSON that is read and changed as text, with no tree built for it.

mod index;
mod patch;
mod scan;

pub(crate) use self::index::{Json, JsonIndex, JsonType, Room};
pub(crate) use self::patch::Patch;
pub(crate) use self::scan::{is_deeper_than, without_lone_surrogates};
