//! tRPC's wire protocol, through `RpcService::handle` and the fixture's procedures.

mod batches;
mod calls;
mod client;
mod headers;
mod jsonl;
#[path = "../../fixture/procedures.rs"]
mod procedures;
mod refusals;
mod sse;
mod superjson;
mod uploads;
