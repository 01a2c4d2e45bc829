//! How a key in a program finds its entry.

pub(super) mod call;
pub(super) mod index;
pub mod key;
pub(super) mod spelling;
