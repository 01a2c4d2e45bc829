//! One editor for each file format, and what they share. Each changes a file in place, and keeps the rest of it.

pub(in crate::extract) mod all_locales;
mod braces;
pub(in crate::extract) mod fluent;
pub(in crate::extract) mod json;
mod outline;
pub(in crate::extract) mod plan;
pub(in crate::extract) mod po;
pub(in crate::extract) mod splice;
pub(in crate::extract) mod toml;
pub(in crate::extract) mod yaml;
