//! The ways that libraries write messages, and how a file shows which it is in.

pub(super) mod arb;
pub(super) mod dialect;
pub(super) mod evidence;
pub(super) mod sign;
