//! The shapes of the functions that an app writes.

use std::fmt;
use std::sync::Arc;

use futures_util::future::BoxFuture;

use super::{Context, Loaded, Reply};
use crate::error::{LocalizedError, RpcError};
use crate::input::Raw;

/// The rest of a call: any remaining middleware, then the handler.
pub(super) type Step<S, M> =
    Arc<dyn Fn(Context<S, M>, Raw) -> BoxFuture<'static, Result<Reply, RpcError>> + Send + Sync>;

/// An `async fn(Context<S, M>, I) -> Result<T, E>`. It is implemented for every such function.
#[diagnostic::on_unimplemented(
    message = "this function does not have the shape of a handler",
    label = "not a handler for this procedure",
    note = "write `async fn name(ctx: Context<State>, input: Input) -> Result<Output, RpcError>`; with no input, take `(): ()`",
    note = "after `public_procedure()` take `PublicContext<State>`; after a middleware, take the state that it passes on",
    note = "its future must be `Send`"
)]
pub trait Handler<S, M, I>: Send + Sync + 'static {
    /// What it returns when it succeeds.
    type Output;
    /// What it returns when it fails.
    type Error;
    #[doc(hidden)]
    type Future: Future<Output = Result<Self::Output, Self::Error>> + Send + 'static;

    #[doc(hidden)]
    fn handle(&self, ctx: Context<S, M>, input: I) -> Self::Future;
}

#[diagnostic::do_not_recommend]
impl<F, Fut, S, M, I, T, E> Handler<S, M, I> for F
where
    F: Fn(Context<S, M>, I) -> Fut + Send + Sync + 'static,
    Fut: Future<Output = Result<T, E>> + Send + 'static,
{
    type Output = T;
    type Error = E;
    type Future = Fut;

    fn handle(&self, ctx: Context<S, M>, input: I) -> Fut {
        self(ctx, input)
    }
}

/// An `async fn(Context<S, M>, Next<T, M>) -> Result<Reply, E>`. It is implemented for every such function.
#[diagnostic::on_unimplemented(
    message = "this function does not have the shape of a middleware",
    note = "write `async fn name(ctx: Context<State>, next: Next<NewState>) -> Result<Reply, RpcError>`",
    note = "after `public_procedure()` take `PublicContext<State>` and `Next<NewState, Lazy>`"
)]
pub trait Middleware<S, T, M>: Handler<S, M, Next<T, M>, Output = Reply, Error: LocalizedError> {}

#[diagnostic::do_not_recommend]
impl<F, S, T, M> Middleware<S, T, M> for F where
    F: Handler<S, M, Next<T, M>, Output = Reply, Error: LocalizedError>
{
}

/// What follows a middleware. `S` is the state that it expects.
pub struct Next<S, M = Loaded> {
    pub(super) step: Step<S, M>,
    pub(super) input: Raw,
}

impl<S, M> Next<S, M> {
    /// Runs the remaining middleware, decodes the input and runs the handler.
    ///
    /// # Errors
    /// Whatever any of those fails with.
    pub async fn run(self, ctx: Context<S, M>) -> Result<Reply, RpcError> {
        (self.step)(ctx, self.input).await
    }
}

impl<S, M> fmt::Debug for Next<S, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Next").finish_non_exhaustive()
    }
}
