//! The shapes of the functions that an app writes.

use std::fmt;
use std::sync::Arc;

use futures_util::future::BoxFuture;

use super::{Context, Loaded, Reply};
use crate::error::RpcError;
use crate::input::Raw;

/// The rest of a call: any remaining middleware, then the handler.
pub(super) type Step<S, M> =
    Arc<dyn Fn(Context<S, M>, Raw) -> BoxFuture<'static, Result<Reply, RpcError>> + Send + Sync>;

/// An `async fn(Context<S, M>, Input) -> Result<Output, Error>`, in which the input may be left out. A
/// middleware is one whose input is [`Next`]. This trait is sealed, and `A` is always inferred.
#[diagnostic::on_unimplemented(
    message = "this function does not have the shape of a handler or a middleware",
    label = "its parameters or its result do not fit here",
    note = "a handler is `async fn(ctx: Context<State>, input: Input) -> Result<Output, RpcError>`",
    note = "a middleware is `async fn(ctx: Context<State>, next: Next<NewState>) -> Result<Reply, RpcError>`",
    note = "after a middleware, take the state that it passes on",
    note = "after `public_procedure()`, take `PublicContext<State>` and `Next<NewState, Lazy>`"
)]
pub trait Handler<S, M, A>: Send + Sync + 'static {
    /// What it takes beside the context.
    type Input;
    /// What it returns when it succeeds.
    type Output: 'static;
    /// What it returns when it fails.
    type Error;
    /// Its future. Each use asks for `Send` by itself, so that the compiler shows which value is not.
    type Future: Future<Output = Result<Self::Output, Self::Error>> + 'static;

    #[doc(hidden)]
    fn handle(&self, ctx: Context<S, M>, input: Self::Input, _: Seal) -> Self::Future;
}

/// No other crate can name this type, which seals [`Handler`].
#[derive(Debug)]
pub struct Seal;

#[diagnostic::do_not_recommend]
impl<F, Fut, S, M, I, T, E> Handler<S, M, (I,)> for F
where
    F: Fn(Context<S, M>, I) -> Fut + Send + Sync + 'static,
    Fut: Future<Output = Result<T, E>> + 'static,
    T: 'static,
{
    type Input = I;
    type Output = T;
    type Error = E;
    type Future = Fut;

    fn handle(&self, ctx: Context<S, M>, input: I, _: Seal) -> Fut {
        self(ctx, input)
    }
}

#[diagnostic::do_not_recommend]
impl<F, Fut, S, M, T, E> Handler<S, M, ()> for F
where
    F: Fn(Context<S, M>) -> Fut + Send + Sync + 'static,
    Fut: Future<Output = Result<T, E>> + 'static,
    T: 'static,
{
    type Input = ();
    type Output = T;
    type Error = E;
    type Future = Fut;

    fn handle(&self, ctx: Context<S, M>, (): (), _: Seal) -> Fut {
        self(ctx)
    }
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
