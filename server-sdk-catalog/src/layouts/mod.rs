//! Which files of a folder are catalogs, and of which locale.

pub(super) mod folder;
pub(super) mod found;
pub(super) mod inventory;
pub(super) mod layout;
pub(super) mod peek;
mod unread;
