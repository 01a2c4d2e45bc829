//! A finished procedure, and what can still be said of it.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;
use std::time::Duration;

use super::Definition;
use crate::error::{Declared, LocalizedError, RpcError};

/// A query, a mutation or a subscription, ready for a [`Router`](crate::Router) whose state is `S`.
///
/// ```
/// use std::time::Duration;
///
/// use server_sdk::{Context, Procedure, RpcError, locale_procedure};
///
/// async fn export(_: Context<()>) -> Result<String, RpcError> {
///     Ok("a,b".into())
/// }
///
/// let procedure: Procedure<()> =
///     locale_procedure().query(export).describe("All rows, as CSV.").meta("reports").timeout(Duration::from_secs(30));
/// ```
pub struct Procedure<S> {
    pub(super) definition: Definition,
    pub(super) state: PhantomData<fn(S)>,
}

impl<S> Procedure<S> {
    /// Documents it in the TypeScript types and in the OpenAPI document.
    #[must_use]
    pub fn describe(mut self, description: impl Into<String>) -> Self {
        self.definition.settings.description = Some(description.into());
        self
    }

    /// Like [`ProcedureBuilder::throws`](crate::ProcedureBuilder::throws), for this procedure alone.
    #[must_use]
    pub fn throws<E: LocalizedError>(mut self) -> Self {
        self.definition.errors.push(Declared::of::<E>());
        self
    }

    /// Like [`ProcedureBuilder::throws_like`](crate::ProcedureBuilder::throws_like), for this procedure alone.
    #[must_use]
    pub fn throws_like(mut self, example: impl Into<RpcError>) -> Self {
        self.definition.errors.push(Declared::Example(example.into()));
        self
    }

    /// Like [`ProcedureBuilder::meta`](crate::ProcedureBuilder::meta), for this procedure alone.
    #[must_use]
    pub fn meta(mut self, value: impl Send + Sync + 'static) -> Self {
        self.definition.settings.meta.push(Arc::new(value));
        self
    }

    /// Like [`ProcedureBuilder::timeout`](crate::ProcedureBuilder::timeout), for this procedure alone.
    #[must_use]
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.definition.settings.timeout = Some(limit);
        self
    }
}

#[cfg(feature = "rest")]
impl<S> Procedure<S> {
    /// Also serves it at `method` and `path`, through [`RpcService::rest`](crate::RpcService::rest).
    ///
    /// The path's parameters, the query string and a JSON body merge into its input, and the path wins. An input that
    /// is no struct, such as a bare id, is the path's only parameter or else the whole body.
    ///
    /// ```
    /// use server_sdk::{Context, Method, RpcError, locale_procedure};
    ///
    /// #[derive(serde::Deserialize, schemars::JsonSchema)]
    /// struct Rename {
    ///     id: u32,
    ///     title: String,
    /// }
    ///
    /// async fn rename(_: Context<()>, input: Rename) -> Result<(), RpcError> {
    ///     Ok(())
    /// }
    ///
    /// let procedure = locale_procedure().mutation(rename).rest(Method::PATCH, "/posts/{id}").success_status(204);
    /// ```
    ///
    /// `RpcService::rest` and [`Router::openapi`](crate::Router::openapi) panic on a route that clashes with another,
    /// a parameter that the input lacks, a mutation on GET, and a stream.
    #[must_use]
    pub fn rest(mut self, method: http::Method, path: impl Into<String>) -> Self {
        self.definition.rest.routes.push((method, path.into()));
        self
    }

    /// Answers a success on its REST routes with this status in place of 200. With 204 or 205 the output is not sent.
    ///
    /// # Panics
    /// If the status is not from 200 to 299.
    #[must_use]
    #[track_caller]
    pub fn success_status(mut self, status: impl TryInto<http::StatusCode>) -> Self {
        let Some(status) = status.try_into().ok().filter(http::StatusCode::is_success) else {
            panic!("the status of a success is from 200 to 299");
        };
        self.definition.rest.success = status;
        self
    }

    /// Like [`ProcedureBuilder::needs_bearer`](crate::ProcedureBuilder::needs_bearer), for this procedure alone.
    #[must_use]
    pub fn needs_bearer(mut self) -> Self {
        self.definition.settings.needs_bearer = true;
        self
    }
}

impl<S> Clone for Procedure<S> {
    fn clone(&self) -> Self {
        Self { definition: self.definition.clone(), state: PhantomData }
    }
}

impl<S> fmt::Debug for Procedure<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Procedure").field("kind", &self.definition.kind).finish_non_exhaustive()
    }
}
