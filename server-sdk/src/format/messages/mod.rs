//! What a caller passes: a message, its arguments and their values. A value can be a message, so they form a tree.

pub(in crate::format) mod args;
pub(in crate::format) mod default;
pub(in crate::format) mod message;
pub(in crate::format) mod money;
mod stored;
pub(in crate::format) mod time;
pub(in crate::format) mod value;
