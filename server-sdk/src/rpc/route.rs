//! A procedure with its types erased, its place in a server, and one call of it.

use std::any::Any;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use futures_util::future::BoxFuture;
use schemars::SchemaGenerator;
use schemars::generate::SchemaSettings;

use super::name::ProcedureName;
use super::{ProcedureKind, Reply, RequestHead};
use crate::error::{Declared, RpcError};
use crate::i18n::RequestLocale;
use crate::input::{Encoding, Raw};
use crate::schema::Schema;

/// What `create_context` made.
pub(crate) type AppState = Arc<dyn Any + Send + Sync>;

/// How many outputs a procedure has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Delivery {
    Single,
    Stream,
    TrackedStream,
}

pub(super) type Run =
    dyn Fn(AppState, Call, Raw) -> BoxFuture<'static, Result<Reply, RpcError>> + Send + Sync;

#[derive(Clone)]
pub(crate) struct Definition {
    pub(crate) kind: ProcedureKind,
    pub(crate) delivery: Delivery,
    pub(crate) input: Encoding,
    pub(crate) output: fn(&mut SchemaGenerator) -> schemars::Schema,
    pub(crate) errors: Vec<Declared>,
    pub(crate) translates: bool,
    #[cfg(feature = "rest")]
    pub(crate) rest: Rest,
    pub(crate) settings: ProcedureOptions,
    pub(super) run: Arc<Run>,
}

/// What a builder passes on to its procedures, and each can then change.
#[derive(Clone, Default)]
pub(crate) struct ProcedureOptions {
    pub(super) description: Option<String>,
    pub(super) namespaces: Option<Vec<String>>,
    pub(super) meta: Vec<Arc<dyn Any + Send + Sync>>,
    pub(crate) timeout: Option<Duration>,
    #[cfg(feature = "rest")]
    pub(crate) needs_bearer: bool,
}

/// How a procedure is reached over REST.
#[cfg(feature = "rest")]
#[derive(Clone, Default)]
pub(crate) struct Rest {
    pub(crate) routes: Vec<(http::Method, String)>,
    pub(crate) success: http::StatusCode,
}

/// A procedure under its path.
pub(crate) struct Route {
    pub(crate) path: String,
    pub(crate) definition: Definition,
    pub(super) name: Arc<ProcedureName>,
    output_schema: OnceLock<Schema>,
}

impl Route {
    pub(crate) fn new(path: String, definition: Definition) -> Self {
        Self { name: ProcedureName::new(&path), path, definition, output_schema: OnceLock::new() }
    }

    pub(crate) fn output_schema(&self) -> &Schema {
        let compile =
            || Schema::of_type(self.definition.output, SchemaSettings::draft2020_12().for_serialize());
        self.output_schema.get_or_init(compile)
    }
}

#[derive(Clone)]
pub(crate) struct Call {
    pub(crate) route: Arc<Route>,
    pub(crate) head: RequestHead,
    /// The request's own for a lone call, and a fork of it for one of several.
    pub(crate) locale: RequestLocale,
    pub(crate) last_event_id: Option<String>,
}
