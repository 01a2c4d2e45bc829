//! A file once it is read: its entries, and how each is compiled.

mod compile;
pub(super) mod document;
pub(super) mod entry;
pub(super) mod foreign;
pub(super) mod snippet;
