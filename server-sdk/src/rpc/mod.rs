//! Procedures, the router that names them, and the server that runs their calls. No transport.

mod builder;
mod cache_control;
mod caching;
mod caller;
mod context;
mod description;
mod dispatch;
mod handler;
mod head;
mod invocation;
mod procedure;
mod reply;
mod response_headers;
mod router;
mod server;
mod telemetry;

pub use builder::{ProcedureBuilder, locale_procedure, public_procedure};
pub use caller::Caller;
pub use context::{Context, Lazy, Loaded, Mode, PublicContext, Translates};
pub(crate) use description::{DescribedInput, DescribedProcedure, Description};
pub(crate) use dispatch::{AppState, Call, Route, dispatch};
pub use handler::{Handler, Next, from_fn};
pub use head::RequestHead;
pub(crate) use invocation::{Invocation, Outcome, Prepared};
pub(crate) use procedure::{Definition, Delivery};
pub use procedure::{Procedure, ProcedureKind};
pub(crate) use reply::{Encoded, Events, Returned};
pub use reply::{Event, Output, Reply, Tracked};
pub(crate) use response_headers::Contents;
pub use router::Router;
pub(crate) use server::{CreateContext, Running, Server, echo};
