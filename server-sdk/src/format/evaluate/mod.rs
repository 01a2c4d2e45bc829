//! The walk over a compiled message, which chooses its branches and writes its arguments.

mod choose;
pub(super) mod evaluator;
mod list;
mod options;
mod printf;
mod pseudo;
pub(super) mod segment;
pub(super) mod suffix;
