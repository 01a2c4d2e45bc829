//! A procedure's path, as logs and metrics give it.

use std::sync::{Arc, LazyLock, OnceLock};

use metrics::{Key, Label};

use crate::error::ErrorCode;

pub(super) const DURATION: &str = "rpc.server.call.duration";
pub(super) const SYSTEM: &str = "trpc";

/// Stands for every path that the router lacks, so that a client cannot make up labels.
pub(super) static UNKNOWN: LazyLock<Arc<ProcedureName>> = LazyLock::new(|| ProcedureName::new("_OTHER"));

pub(super) struct ProcedureName {
    pub(super) path: String,
    /// The histogram's key for success and for each code, so that recording allocates nothing.
    keys: Box<[OnceLock<Key>]>,
}

impl ProcedureName {
    pub(super) fn new(path: &str) -> Arc<Self> {
        Arc::new(Self {
            path: path.to_owned(),
            keys: (0..=ErrorCode::ALL.len()).map(|_| OnceLock::new()).collect(),
        })
    }

    pub(super) fn key(&self, failure: Option<ErrorCode>) -> &Key {
        self.keys[failure.map_or(0, |code| code as usize + 1)].get_or_init(|| {
            let status = failure.map_or("OK", ErrorCode::as_str);
            let mut labels = vec![
                Label::new("rpc.system.name", SYSTEM),
                Label::new("rpc.method", self.path.clone()),
                Label::new("rpc.status_code", status),
                Label::new("rpc.response.status_code", status),
            ];
            labels.extend(failure.map(|_| Label::new("error.type", status)));
            Key::from_parts(DURATION, labels)
        })
    }
}
