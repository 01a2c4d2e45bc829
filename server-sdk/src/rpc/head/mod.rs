//! The head of a request, the headers that its calls set on the response, and what those allow a cache to do.

mod cache_control;
mod caching;
mod list;
pub(super) mod request;
pub(super) mod response;
