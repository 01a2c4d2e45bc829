//! What a handler is given beside its input.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use super::{Call, ProcedureKind, RequestHead};
use crate::format::{Args, TimeZone};
use crate::i18n::{AsMessage, Needs, RequestLocale, Translator};
use crate::locale::Locale;

/// The context of one call: the app's state `S`, which it derefs to, the request, and a translator.
///
/// ```
/// use server_sdk::{Context, Router, RpcError, locale_procedure, t};
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// struct Drive {
///     files: Vec<String>,
/// }
///
/// async fn summary(ctx: Context<Drive>) -> Result<String, RpcError> {
///     Ok(t!(ctx, "files", count = ctx.files.len()))
/// }
///
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let router = Router::new().route("summary", locale_procedure().query(summary));
/// let caller = router.caller(i18n, Drive { files: vec!["a.txt".into()] }).locale("de");
/// assert_eq!(caller.call::<String>("summary", ()).await?, "1 Datei");
/// # Ok(()) }
/// ```
pub struct Context<S, M = Loaded> {
    state: Arc<S>,
    pub(super) call: Call,
    mode: M,
}

/// The context of a [`public_procedure`](crate::public_procedure), for which no translations are loaded.
pub type PublicContext<S> = Context<S, Lazy>;

/// The mode of a context that has a translator.
#[derive(Clone, Debug)]
pub struct Loaded(Translator);

/// The mode of a context that has none.
#[derive(Clone, Debug)]
pub struct Lazy(());

/// [`Loaded`] or [`Lazy`]. This trait is sealed.
///
/// Be generic over it to write one middleware for both sorts of procedure.
///
/// ```
/// use server_sdk::{Context, Mode, Next, Reply, RpcError, locale_procedure, public_procedure};
///
/// async fn logged<M: Mode>(ctx: Context<(), M>, next: Next<(), M>) -> Result<Reply, RpcError> {
///     println!("{}", ctx.path());
///     next.run(ctx).await
/// }
///
/// let (translating, public) = (locale_procedure().middleware(logged), public_procedure().middleware(logged));
/// ```
pub trait Mode: sealed::Load {}

impl Mode for Loaded {}
impl Mode for Lazy {}

pub(super) mod sealed {
    use super::{Lazy, Loaded, Needs, RequestLocale};

    pub trait Load: Clone + Send + Sync + Sized + 'static {
        const TRANSLATES: bool;

        /// The mode, if there is nothing to wait for.
        fn ready(locale: &RequestLocale) -> Option<Self>;

        fn load(locale: &RequestLocale, namespaces: Option<&[String]>) -> impl Future<Output = Self> + Send;
    }

    impl Load for Loaded {
        const TRANSLATES: bool = true;

        fn ready(locale: &RequestLocale) -> Option<Self> {
            locale.whole_translator().map(Self)
        }

        async fn load(locale: &RequestLocale, namespaces: Option<&[String]>) -> Self {
            Self(locale.translator_for(namespaces.map_or(Needs::Usual, Needs::Namespaces)).await)
        }
    }

    impl Load for Lazy {
        const TRANSLATES: bool = false;

        fn ready(_: &RequestLocale) -> Option<Self> {
            Some(Self(()))
        }

        async fn load(_: &RequestLocale, _: Option<&[String]>) -> Self {
            Self(())
        }
    }
}

/// The mode in which a context can translate: [`Loaded`].
#[diagnostic::on_unimplemented(
    message = "a public procedure has no translator",
    label = "this needs translations to be loaded",
    note = "use `locale_procedure()` and `Context<_>`, or return `RpcError::localized(…)`, which is translated when it is sent"
)]
pub trait Translates: Mode {
    #[doc(hidden)]
    fn translator(&self) -> &Translator;
}

#[diagnostic::do_not_recommend]
impl Translates for Loaded {
    fn translator(&self) -> &Translator {
        &self.0
    }
}

impl<S, M: Mode> Context<S, M> {
    pub(super) fn new(state: Arc<S>, call: Call, mode: M) -> Self {
        Self { state, call, mode }
    }

    pub(super) async fn load(state: Arc<S>, call: Call) -> Self {
        let mode = M::load(&call.locale, call.route.definition.settings.namespaces.as_deref()).await;
        Self { state, call, mode }
    }

    /// The text of a key or a typed message, in the client's language.
    pub fn t(&self, message: impl AsMessage) -> String
    where
        M: Translates,
    {
        self.translator().t(message)
    }

    /// The text of a key with arguments.
    pub fn t_with(&self, key: &str, args: Args<'_>) -> String
    where
        M: Translates,
    {
        self.translator().t_with(key, args)
    }

    /// The translator, to format values or to pass down.
    pub fn translator(&self) -> &Translator
    where
        M: Translates,
    {
        self.mode.translator()
    }

    /// The client's locale.
    pub fn locale(&self) -> &Locale
    where
        M: Translates,
    {
        self.translator().locale()
    }

    /// Switches this call to the locale on offer that is closest to `tag`. Its errors follow.
    pub async fn set_locale(&mut self, tag: impl AsRef<str>) {
        self.call.locale.set_locale(tag);
        self.reload().await;
    }

    /// Shows this call's dates in `zone`.
    pub async fn set_time_zone(&mut self, zone: TimeZone) {
        self.call.locale.set_time_zone(zone);
        self.reload().await;
    }

    /// Uses the wording of this [tenant](crate::Builder::tenants) for the rest of the call, and for its error.
    ///
    /// ```
    /// use server_sdk::{Context, Next, Reply, RpcError};
    ///
    /// struct Session {
    ///     organisation: String,
    /// }
    ///
    /// async fn in_own_words(mut ctx: Context<Session>, next: Next<Session>) -> Result<Reply, RpcError> {
    ///     ctx.set_tenant(ctx.organisation.clone()).await;
    ///     next.run(ctx).await
    /// }
    /// ```
    pub async fn set_tenant(&mut self, name: impl AsRef<str>) {
        self.call.locale.set_tenant(name);
        self.reload().await;
    }

    async fn reload(&mut self) {
        self.mode =
            M::load(&self.call.locale, self.call.route.definition.settings.namespaces.as_deref()).await;
    }

    /// The same call with another state, for a middleware to pass on.
    pub fn with<T>(self, state: T) -> Context<T, M> {
        Context { state: Arc::new(state), call: self.call, mode: self.mode }
    }

    /// The state, for a narrower state or a stream to keep.
    pub fn state(&self) -> &Arc<S> {
        &self.state
    }

    /// The request, and the way to set headers and cookies on its response.
    pub fn request(&self) -> &RequestHead {
        &self.call.head
    }

    /// The procedure's path, such as `post.create`.
    pub fn path(&self) -> &str {
        &self.call.route.path
    }

    /// The procedure's kind.
    pub fn kind(&self) -> ProcedureKind {
        self.call.route.definition.kind
    }

    /// The value of this type that the procedure was given with [`meta`](crate::ProcedureBuilder::meta).
    pub fn meta<T: 'static>(&self) -> Option<&T> {
        self.call.route.definition.settings.meta.iter().rev().find_map(|value| value.downcast_ref())
    }

    /// The id of the last [tracked](crate::Tracked) event that a resuming subscriber has.
    pub fn last_event_id(&self) -> Option<&str> {
        self.call.last_event_id.as_deref()
    }
}

impl<S, M> Deref for Context<S, M> {
    type Target = S;

    fn deref(&self) -> &S {
        &self.state
    }
}

impl<S, M: Clone> Clone for Context<S, M> {
    fn clone(&self) -> Self {
        Self { state: Arc::clone(&self.state), call: self.call.clone(), mode: self.mode.clone() }
    }
}

impl<S, M> fmt::Debug for Context<S, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("path", &self.call.route.path).finish_non_exhaustive()
    }
}
