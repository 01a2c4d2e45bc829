//! A small blog: one router and one page, served by axum (`blog`) and by actix-web (`blog-actix`).

pub mod api;
mod options;
pub mod page;
mod setup;
mod store;

pub use setup::{Blog, start, stop_signal};
