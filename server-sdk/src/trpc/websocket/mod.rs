//! Calls and subscriptions over one WebSocket, for `wsLink`.

mod connection;
mod frames;
mod handshake;
mod message;
mod socket;
mod wire;

pub use handshake::Upgrade;
pub(super) use handshake::{is_handshake, upgrade};
