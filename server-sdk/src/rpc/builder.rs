//! Middleware and a handler become a procedure.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::BoxFuture;
use futures_util::{Stream, StreamExt};
use schemars::{Schema, SchemaGenerator};

use super::handler::{Seal, Step, around, entry};
use super::reply::encode;
use super::route::ProcedureOptions;
use super::{
    Context, Definition, Delivery, Event, Handler, Lazy, Loaded, Mode, Next, Output, Procedure,
    ProcedureKind, Reply, Returned,
};
use crate::error::{Declared, LocalizedError, RpcError};
use crate::input::{Encoding, Input};

/// Starts a procedure that needs no translations. Its handler takes a [`PublicContext`](crate::PublicContext),
/// and nothing is loaded for it unless it fails with an error to translate.
///
/// ```
/// use server_sdk::{PublicContext, Router, RpcError, ServerI18n, public_procedure};
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let ping = async |_: PublicContext<()>| Ok::<_, RpcError>("pong");
/// let router = Router::new().route("ping", public_procedure().query(ping));
///
/// let caller = router.caller(ServerI18n::builder("en").build()?, ());
/// assert_eq!(caller.call::<String>("ping", ()).await?, "pong");
/// # Ok(()) }
/// ```
pub fn public_procedure<S>() -> ProcedureBuilder<S, S, Lazy> {
    ProcedureBuilder::new()
}

/// Starts a procedure whose handler can call [`ctx.t`](Context::t).
///
/// ```
/// use server_sdk::{Context, ErrorCode, Next, Reply, Router, RpcError, locale_procedure};
///
/// struct App;
/// struct Session {
///     user: String,
/// }
///
/// async fn signed_in(ctx: Context<App>, next: Next<Session>) -> Result<Reply, RpcError> {
///     let user = ctx.request().cookie("user").ok_or(ErrorCode::Unauthorized)?;
///     next.run(ctx.with(Session { user })).await
/// }
///
/// async fn who_am_i(ctx: Context<Session>) -> Result<String, RpcError> {
///     Ok(ctx.user.clone())
/// }
///
/// let protected = locale_procedure().middleware(signed_in);
/// let router = Router::new().route("whoAmI", protected.query(who_am_i));
/// ```
pub fn locale_procedure<S>() -> ProcedureBuilder<S, S, Loaded> {
    ProcedureBuilder::new()
}

/// The middleware that procedures share. It turns the router's state `R` into the state `S` that their
/// handlers take. Each method leaves the builder as it is, to be used again.
///
/// ```
/// use server_sdk::{Context, ErrorCode, Next, Reply, Router, RpcError, locale_procedure};
///
/// async fn signed_in(ctx: Context<()>, next: Next<String>) -> Result<Reply, RpcError> {
///     let user = ctx.request().cookie("user").ok_or(ErrorCode::Unauthorized)?;
///     next.run(ctx.with(user)).await
/// }
///
/// let protected = locale_procedure().middleware(signed_in);
/// let router = Router::new()
///     .route("name", protected.query(async |ctx: Context<String>| Ok::<_, RpcError>(ctx.to_string())))
///     .route("signOut", protected.mutation(async |_: Context<String>| Ok::<_, RpcError>(())));
/// ```
pub struct ProcedureBuilder<R, S, M> {
    wrap: Arc<Wrap<R, S, M>>,
    errors: Vec<Declared>,
    settings: ProcedureOptions,
}

/// Puts the middleware so far around what follows it.
type Wrap<R, S, M> = dyn Fn(Step<S, M>) -> Step<R, M> + Send + Sync;

impl<S, M> ProcedureBuilder<S, S, M> {
    fn new() -> Self {
        Self { wrap: Arc::new(|step| step), errors: Vec::new(), settings: ProcedureOptions::default() }
    }
}

impl<R: Send + Sync + 'static, S: Send + Sync + 'static, M: Mode> ProcedureBuilder<R, S, M> {
    /// Wraps each call in `middleware`, inside any added before it. It may pass on another state.
    pub fn middleware<T: 'static, A, F>(&self, middleware: F) -> ProcedureBuilder<R, T, M>
    where
        F: Handler<S, M, A, Input = Next<T, M>, Output = Reply, Error: LocalizedError, Future: Send>,
    {
        let (outer, middleware) = (Arc::clone(&self.wrap), Arc::new(middleware));
        let wrap = move |step: Step<T, M>| outer(around(Arc::clone(&middleware), step));
        ProcedureBuilder {
            wrap: Arc::new(wrap),
            errors: self.errors_and::<F::Error>(),
            settings: self.settings.clone(),
        }
    }

    /// Adds the cases of `E` to the TypeScript types, for a handler or a middleware that turns it into an
    /// [`RpcError`] with `?`. An error type that a function returns is added without this.
    #[must_use]
    pub fn throws<E: LocalizedError>(&self) -> Self {
        Self { errors: self.errors_and::<E>(), ..self.clone() }
    }

    /// Adds errors like `example` to the TypeScript types: those with its code, its status and its key. It is for an
    /// error that has no type of its own, such as one made from [`msg!`](crate::msg) or [`messages!`](crate::messages).
    ///
    /// The example's arguments show the types of the parameters. For one that can be absent, pass `None`.
    ///
    /// ```
    /// use server_sdk::{Context, ErrorCode, RpcError, locale_procedure, msg};
    ///
    /// fn no_user(id: u32) -> RpcError {
    ///     RpcError::localized(ErrorCode::NotFound, msg!("errors.notFound", id))
    /// }
    ///
    /// async fn get_user(_: Context<()>, id: u32) -> Result<String, RpcError> {
    ///     Err(no_user(id))
    /// }
    ///
    /// let router = server_sdk::Router::new().route("getUser", locale_procedure().throws_like(no_user(7)).query(get_user));
    /// assert!(router.typescript().to_string().contains(r#"key: "errors.notFound"; params: { id: number }"#));
    /// ```
    #[must_use]
    pub fn throws_like(&self, example: impl Into<RpcError>) -> Self {
        Self { errors: [&self.errors[..], &[Declared::Example(example.into())]].concat(), ..self.clone() }
    }

    /// Loads only these namespaces for each call, instead of the instance's.
    #[must_use]
    pub fn namespaces(&self, namespaces: impl IntoIterator<Item: Into<String>>) -> Self {
        self.with(|settings| settings.namespaces = Some(namespaces.into_iter().map(Into::into).collect()))
    }

    /// Documents its procedures in the TypeScript types, as [`Procedure::describe`] does one.
    #[must_use]
    pub fn describe(&self, description: impl Into<String>) -> Self {
        self.with(|settings| settings.description = Some(description.into()))
    }

    /// Attaches a value that middleware and handlers find by its type, with [`Context::meta`]. A later value of the
    /// same type takes its place.
    ///
    /// ```
    /// use server_sdk::{Context, ErrorCode, Next, Reply, RpcError, locale_procedure};
    ///
    /// #[derive(PartialEq, PartialOrd)]
    /// enum Role {
    ///     Member,
    ///     Admin,
    /// }
    ///
    /// async fn authorized(ctx: Context<Role>, next: Next<Role>) -> Result<Reply, RpcError> {
    ///     match ctx.meta::<Role>() {
    ///         Some(needed) if *needed > *ctx => Err(ErrorCode::Forbidden.into()),
    ///         _ => next.run(ctx).await,
    ///     }
    /// }
    ///
    /// let for_admins = locale_procedure().middleware(authorized).meta(Role::Admin);
    /// ```
    #[must_use]
    pub fn meta(&self, value: impl Send + Sync + 'static) -> Self {
        self.with(|settings| settings.meta.push(Arc::new(value)))
    }

    /// Fails a call with `TIMEOUT` if its middleware and handler take longer than `limit`.
    ///
    /// A query is dropped then. A mutation is not, since it could be left half done: it runs to its end, and only the
    /// client stops waiting. For a stream, the limit is on the time until the handler returns it.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// let prompt = server_sdk::locale_procedure::<()>().timeout(Duration::from_secs(5));
    /// ```
    #[must_use]
    pub fn timeout(&self, limit: Duration) -> Self {
        self.with(|settings| settings.timeout = Some(limit))
    }

    /// Says in the OpenAPI document that its procedures need `Authorization: Bearer …`, and can answer 401. This checks
    /// nothing: a [middleware](Self::middleware) does that.
    ///
    /// ```
    /// use server_sdk::{Context, ErrorCode, Next, Reply, RpcError, locale_procedure};
    ///
    /// async fn signed_in(ctx: Context<()>, next: Next<()>) -> Result<Reply, RpcError> {
    ///     ctx.request().header("authorization").filter(|sent| *sent == "Bearer demo").ok_or(ErrorCode::Unauthorized)?;
    ///     next.run(ctx).await
    /// }
    ///
    /// let protected = locale_procedure().middleware(signed_in).needs_bearer();
    /// ```
    #[cfg(feature = "rest")]
    #[must_use]
    pub fn needs_bearer(&self) -> Self {
        self.with(|settings| settings.needs_bearer = true)
    }

    fn with(&self, change: impl FnOnce(&mut ProcedureOptions)) -> Self {
        let mut changed = self.clone();
        change(&mut changed.settings);
        changed
    }

    /// A procedure that reads.
    pub fn query<A, H>(&self, handler: H) -> Procedure<R>
    where
        H: Handler<S, M, A, Input: Input, Output: Output, Error: LocalizedError, Future: Send>,
    {
        self.single(ProcedureKind::Query, handler)
    }

    /// A procedure that changes something. Once begun, it runs to its end even if its client leaves.
    pub fn mutation<A, H>(&self, handler: H) -> Procedure<R>
    where
        H: Handler<S, M, A, Input: Input, Output: Output, Error: LocalizedError, Future: Send>,
    {
        self.single(ProcedureKind::Mutation, handler)
    }

    /// A query whose handler returns a stream of results, for `httpBatchStreamLink`.
    pub fn streaming_query<A, H, T, E>(&self, handler: H) -> Procedure<R>
    where
        H: Handler<S, M, A, Input: Input, Error: LocalizedError, Future: Send>,
        H::Output: Stream<Item = Result<T, E>> + Send + 'static,
        T: Output + Send + 'static,
        E: LocalizedError,
    {
        self.stream(ProcedureKind::Query, handler)
    }

    /// A procedure whose handler returns a stream of events. An error ends the stream, and the stream is
    /// dropped when its client leaves.
    ///
    /// ```
    /// use futures_util::{Stream, stream};
    /// use server_sdk::{Context, RpcError, Tracked, locale_procedure};
    ///
    /// async fn count(ctx: Context<()>) -> Result<impl Stream<Item = Result<Tracked<u32>, RpcError>>, RpcError> {
    ///     let seen: u32 = ctx.last_event_id().and_then(|id| id.parse().ok()).unwrap_or(0);
    ///     Ok(stream::iter((seen..10).map(|before| Ok(Tracked::new(before + 1, before + 1)))))
    /// }
    ///
    /// let procedure = locale_procedure().subscription(count);
    /// ```
    pub fn subscription<A, H, T: Event, E: LocalizedError>(&self, handler: H) -> Procedure<R>
    where
        H: Handler<S, M, A, Input: Input, Error: LocalizedError, Future: Send>,
        H::Output: Stream<Item = Result<T, E>> + Send + 'static,
    {
        self.stream(ProcedureKind::Subscription, handler)
    }

    fn single<A, H>(&self, kind: ProcedureKind, handler: H) -> Procedure<R>
    where
        H: Handler<S, M, A, Input: Input, Output: Output, Error: LocalizedError, Future: Send>,
    {
        let schema = SchemaGenerator::subschema_for::<H::Output>;
        self.finish(kind, Delivery::Single, schema, handler, |output| encode(&output).map(Returned::Value))
    }

    fn stream<A, H, T: Event, E: LocalizedError>(&self, kind: ProcedureKind, handler: H) -> Procedure<R>
    where
        H: Handler<S, M, A, Input: Input, Error: LocalizedError, Future: Send>,
        H::Output: Stream<Item = Result<T, E>> + Send + 'static,
    {
        let delivery = if T::IS_TRACKED { Delivery::TrackedStream } else { Delivery::Stream };
        let encode = |events: H::Output| {
            Ok(Returned::Stream(events.map(|event| event.map_err(Into::into)?.encode()).boxed()))
        };
        self.throws::<E>().finish(kind, delivery, T::schema, handler, encode)
    }

    fn finish<A, H>(
        &self,
        kind: ProcedureKind,
        delivery: Delivery,
        output: fn(&mut SchemaGenerator) -> Schema,
        handler: H,
        encode: fn(H::Output) -> Result<Returned, RpcError>,
    ) -> Procedure<R>
    where
        H: Handler<S, M, A, Input: Input, Error: LocalizedError, Future: Send>,
    {
        let step: Step<S, M> = Arc::new(move |ctx: Context<S, M>, input| {
            let output = match H::Input::decode(input, &ctx.call.locale.i18n().shared().limits) {
                Ok(input) => handler.handle(ctx, input, Seal),
                Err(error) => return failed(error),
            };
            Box::pin(async move { reply(output.await, encode) })
        });
        self.define(kind, delivery, H::Input::ENCODING, output, Declared::of::<H::Error>(), step)
    }

    /// What does not depend on the handler's type, and so is not compiled again for each procedure of an app.
    fn define(
        &self,
        kind: ProcedureKind,
        delivery: Delivery,
        input: Encoding,
        output: fn(&mut SchemaGenerator) -> Schema,
        error: Declared,
        step: Step<S, M>,
    ) -> Procedure<R> {
        let definition = Definition {
            kind,
            delivery,
            input,
            output,
            errors: [&self.errors[..], &[error]].concat(),
            translates: M::TRANSLATES,
            #[cfg(feature = "rest")]
            rest: Default::default(),
            settings: self.settings.clone(),
            run: entry((self.wrap)(step)),
        };
        Procedure { definition, state: PhantomData }
    }

    fn errors_and<E: LocalizedError>(&self) -> Vec<Declared> {
        [&self.errors[..], &[Declared::of::<E>()]].concat()
    }
}

fn failed(error: RpcError) -> BoxFuture<'static, Result<Reply, RpcError>> {
    Box::pin(std::future::ready(Err(error)))
}

fn reply<T, E: Into<RpcError>>(
    result: Result<T, E>,
    encode: fn(T) -> Result<Returned, RpcError>,
) -> Result<Reply, RpcError> {
    encode(result.map_err(Into::into)?).map(Reply)
}

impl<R, S, M> Clone for ProcedureBuilder<R, S, M> {
    fn clone(&self) -> Self {
        Self { wrap: Arc::clone(&self.wrap), errors: self.errors.clone(), settings: self.settings.clone() }
    }
}

impl<R, S, M> fmt::Debug for ProcedureBuilder<R, S, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ProcedureBuilder")
            .field("namespaces", &self.settings.namespaces)
            .finish_non_exhaustive()
    }
}
