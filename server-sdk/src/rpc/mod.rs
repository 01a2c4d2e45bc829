//! Procedures, the router that names them, and the server that runs their calls. No transport.

mod builder;
mod caller;
mod context;
mod description;
mod dispatch;
mod handler;
mod head;
mod invocation;
mod kind;
mod name;
mod procedure;
mod reply;
mod route;
mod router;
mod server;
mod telemetry;

pub use builder::{ProcedureBuilder, locale_procedure, public_procedure};
pub use caller::Caller;
pub use context::{Context, Lazy, Loaded, Mode, PublicContext, Translates};
pub(crate) use description::{DescribedInput, DescribedProcedure, Description};
pub(crate) use dispatch::dispatch;
pub use handler::{Handler, Next, from_fn};
pub use head::request::RequestHead;
pub(crate) use head::response::Batching;
pub(crate) use invocation::{CallResult, Invocation, Prepared};
pub use kind::ProcedureKind;
pub use procedure::Procedure;
pub(crate) use reply::{Encoded, Events, Returned};
pub use reply::{Event, Output, Reply, Tracked};
pub(crate) use route::{AppState, Call, Definition, Delivery, Route};
pub use router::Router;
pub(crate) use server::{CreateContext, Server, Started, echo};
