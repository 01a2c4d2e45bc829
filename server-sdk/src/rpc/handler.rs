//! The shapes of the functions that an app writes.

use std::fmt;
use std::sync::Arc;

use futures_util::future::BoxFuture;

use super::route::Run;
use super::{AppState, Context, Loaded, Mode, Reply};
use crate::error::{LocalizedError, RpcError};
use crate::i18n::ServerI18n;
use crate::input::{Input, Raw};

/// The rest of a call: any remaining middleware, then the handler.
pub(super) type Step<S, M> =
    Arc<dyn Fn(Context<S, M>, Raw) -> BoxFuture<'static, Result<Reply, RpcError>> + Send + Sync>;

/// An `async fn(Context<S, M>, Input) -> Result<Output, Error>`, in which the input may be left out. A
/// middleware is one whose input is [`Next`]. This trait is sealed, and `A` is always inferred.
///
/// ```
/// use server_sdk::{Context, RpcError, locale_procedure};
///
/// async fn with_input(_: Context<()>, name: String) -> Result<usize, RpcError> {
///     Ok(name.len())
/// }
///
/// let function = locale_procedure().query(with_input);
/// let closure = locale_procedure().query(async |_: Context<()>| Ok::<_, RpcError>(7));
/// ```
#[diagnostic::on_unimplemented(
    message = "this function does not have the shape of a handler or a middleware",
    label = "its parameters or its result do not fit here",
    note = "a handler is `async fn(ctx: Context<State>, input: Input) -> Result<Output, RpcError>`",
    note = "a middleware is `async fn(ctx: Context<State>, next: Next<NewState>) -> Result<Reply, RpcError>`",
    note = "an async closure that captures values goes in `from_fn(…)`",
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

/// Makes a middleware or a handler of an async closure that captures values, such as its settings. They are cloned
/// for each call, so put large ones in an `Arc`. A closure that captures nothing needs no wrapper.
///
/// ```
/// use server_sdk::{Context, ErrorCode, Loaded, Next, ProcedureBuilder, from_fn, locale_procedure};
///
/// fn with_key(key: String) -> ProcedureBuilder<(), (), Loaded> {
///     locale_procedure().middleware(from_fn(async move |ctx: Context<()>, next: Next<()>| {
///         match ctx.request().header("x-api-key") {
///             Some(sent) if sent == key => next.run(ctx).await,
///             _ => Err(ErrorCode::Unauthorized.into()),
///         }
///     }))
/// }
/// ```
pub fn from_fn<C, I, Fut>(closure: impl FnOnce(C, I) -> Fut + Clone) -> impl Fn(C, I) -> Fut + Clone {
    move |ctx, input| closure.clone()(ctx, input)
}

/// Puts `middleware` around `step`.
pub(super) fn around<S, T: 'static, M: Send + 'static, A, F>(
    middleware: Arc<F>,
    step: Step<T, M>,
) -> Step<S, M>
where
    F: Handler<S, M, A, Input = Next<T, M>, Output = Reply, Error: LocalizedError, Future: Send>,
{
    Arc::new(move |ctx, input| {
        let next = Next { step: Arc::clone(&step), input, i18n: ctx.call.locale.i18n().clone() };
        let reply = middleware.handle(ctx, next, Seal);
        Box::pin(async { reply.await.map_err(Into::into) })
    })
}

/// `step` as the start of a call: it takes the router's state, and loads what its mode needs.
pub(super) fn entry<S: Send + Sync + 'static, M: Mode>(step: Step<S, M>) -> Arc<Run> {
    Arc::new(move |state: AppState, call, input| {
        let Ok(state) = state.downcast() else {
            return Box::pin(async { Err(RpcError::internal("the state is of another router")) });
        };
        if let Some(mode) = M::ready(&call.locale) {
            return step(Context::new(state, call, mode), input);
        }
        let step = Arc::clone(&step);
        Box::pin(async move { step(Context::load(state, call).await, input).await })
    })
}

/// What follows a middleware. `S` is the state that it expects.
///
/// A middleware that returns without running it keeps the handler from running.
///
/// ```
/// use server_sdk::{Context, ErrorCode, Next, Reply, Router, RpcError, ServerI18n, locale_procedure};
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// async fn signed_in(ctx: Context<()>, next: Next<String>) -> Result<Reply, RpcError> {
///     let user = ctx.request().cookie("user").ok_or(ErrorCode::Unauthorized)?;
///     next.run(ctx.with(user)).await
/// }
///
/// let name = async |ctx: Context<String>| Ok::<_, RpcError>(ctx.to_string());
/// let router = Router::new().route("name", locale_procedure().middleware(signed_in).query(name));
/// let caller = router.caller(ServerI18n::builder("en").build()?, ());
/// assert_eq!(caller.call::<String>("name", ()).await.unwrap_err().code(), ErrorCode::Unauthorized);
/// # Ok(()) }
/// ```
pub struct Next<S, M = Loaded> {
    pub(super) step: Step<S, M>,
    pub(super) input: Raw,
    pub(super) i18n: ServerI18n,
}

impl<S, M> Next<S, M> {
    /// Decodes the call's input as a `T`, which need name only the fields that the middleware looks at. The handler
    /// still gets all of it.
    ///
    /// ```
    /// use server_sdk::{Context, ErrorCode, Next, Reply, RpcError};
    ///
    /// #[derive(serde::Deserialize, schemars::JsonSchema)]
    /// struct InTeam {
    ///     team: u32,
    /// }
    ///
    /// /// The state is the teams of the user who is signed in.
    /// async fn member(ctx: Context<Vec<u32>>, next: Next<Vec<u32>>) -> Result<Reply, RpcError> {
    ///     if !ctx.contains(&next.input::<InTeam>()?.team) {
    ///         return Err(ErrorCode::Forbidden.into());
    ///     }
    ///     next.run(ctx).await
    /// }
    /// ```
    ///
    /// # Errors
    /// The same `BAD_REQUEST`, with its issues, that a handler's input would give.
    pub fn input<T: Input>(&self) -> Result<T, RpcError> {
        T::decode(self.input.clone(), &self.i18n.shared().limits)
    }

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
