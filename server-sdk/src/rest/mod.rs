//! Procedures as REST routes: a transport beside tRPC's.

mod operation;
mod routes;
mod service;

pub(crate) use operation::{InputPlace, Operation};
pub(crate) use routes::Routes;
pub use service::RestService;
