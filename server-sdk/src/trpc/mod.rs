//! The tRPC v11 wire protocol: plain and batched HTTP, streamed batches, SSE and WebSocket.

mod calls;
mod exchange;
mod json;
mod jsonl;
mod resume;
mod server;
mod service;
mod sse;
mod stream;
mod superjson;
mod target;
#[cfg(feature = "websocket")]
mod websocket;

pub use service::RpcService;
#[cfg(feature = "websocket")]
pub use websocket::Upgrade;
