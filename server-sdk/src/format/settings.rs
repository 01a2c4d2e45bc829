//! What an app can set about formatting.

use std::collections::HashMap;

use server_sdk_syntax::ast::Format;

use super::TimeZone;

#[derive(Debug)]
pub(crate) struct Settings {
    /// The formats that messages can ask for by name.
    pub(crate) formats: HashMap<Box<str>, Format>,
    pub(crate) time_zone: TimeZone,
    pub(crate) isolate: bool,
    pub(crate) max_depth: usize,
    pub(crate) max_length: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            formats: HashMap::new(),
            time_zone: TimeZone::UTC,
            isolate: false,
            max_depth: server_sdk_syntax::DEFAULT_DEPTH,
            max_length: 1 << 20,
        }
    }
}
