//! Gives each request its locale, and each response the headers that say so.

use std::task::{Context, Poll};

use futures_util::future::BoxFuture;
use http::header::{CONTENT_LANGUAGE, Entry, VARY};
use http::request::Parts;
use http::{HeaderMap, HeaderValue, Request, Response, Uri};
use tower::{Layer, Service};

use crate::i18n::{KeepsHeaders, RequestLocale, ServerI18n};

/// A tower layer that puts a [`RequestLocale`] in each request's extensions, strips a locale prefix from its
/// path, and adds `Content-Language` and `Vary` to its response. The adapters' `localize` does this and more.
///
/// ```
/// use std::convert::Infallible;
///
/// use server_sdk::{LocaleLayer, RequestLocale, ServerI18n};
/// use tower::{Layer, service_fn};
///
/// let service = LocaleLayer::new(ServerI18n::builder("en").build()?).layer(service_fn(|request: http::Request<()>| async move {
///     let locale = request.extensions().get::<RequestLocale>().expect("the layer adds it");
///     Ok::<_, Infallible>(http::Response::new(locale.translator().await.t("hello")))
/// }));
/// # Ok::<(), server_sdk::ConfigError>(())
/// ```
#[derive(Clone, Debug)]
pub struct LocaleLayer(ServerI18n);

impl LocaleLayer {
    /// A layer that detects as `i18n` is set to.
    pub fn new(i18n: ServerI18n) -> Self {
        Self(i18n)
    }
}

impl<S> Layer<S> for LocaleLayer {
    type Service = LocaleService<S>;

    fn layer(&self, inner: S) -> LocaleService<S> {
        LocaleService { i18n: self.0.clone(), inner }
    }
}

/// The service that a [`LocaleLayer`] makes.
#[derive(Clone, Debug)]
pub struct LocaleService<S> {
    i18n: ServerI18n,
    inner: S,
}

impl<S, B, R> Service<Request<B>> for LocaleService<S>
where
    S: Service<Request<B>, Response = Response<R>, Future: Send, Error: Send> + Clone + Send + 'static,
    B: Send + 'static,
    R: Send,
{
    type Response = Response<R>;
    type Error = S::Error;
    type Future = BoxFuture<'static, Result<Response<R>, S::Error>>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(cx)
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        // The service that was polled ready is the one to call.
        let Self { i18n, mut inner } = std::mem::replace(self, self.clone());
        Box::pin(async move {
            let (mut parts, body) = request.into_parts();
            let locale = localize_request(&i18n, &mut parts).await;
            parts.extensions.insert(locale.clone());
            let mut response = inner.call(Request::from_parts(parts, body)).await?;
            add_language_headers(&locale, response.headers_mut()).await;
            Ok(response)
        })
    }
}

/// Detects the locale of a request, and strips it from the path if the app detects it there.
pub async fn localize_request(i18n: &ServerI18n, request: &mut Parts) -> RequestLocale {
    let locale = detect(i18n, request).await;
    locale.keep_headers(&request.headers);
    locale
}

async fn detect(i18n: &ServerI18n, request: &mut Parts) -> RequestLocale {
    let locale = RequestLocale::new(i18n.clone(), i18n.shared().detector.preferences(request));
    if i18n.shared().detector.reads_path()
        && let Some(first) = request.uri.path().split('/').nth(1)
        && Box::pin(locale.is_on_offer(first)).await
    {
        request.uri = without_prefix(&request.uri, first.len() + 1).unwrap_or_else(|| request.uri.clone());
    }
    locale
}

/// The locale that an outer layer has detected for this instance, or else that which is detected now.
/// It has not been given the headers for the hooks yet.
pub(crate) async fn locale_of(i18n: &ServerI18n, request: &mut Parts) -> RequestLocale {
    match request.extensions.get::<RequestLocale>() {
        Some(locale) if locale.i18n().is(i18n) => locale.clone(),
        _ => detect(i18n, request).await,
    }
}

/// Whether [`localize_request`] or [`locale_redirect`](super::locale_redirect) can look at this header, so that an
/// adapter need not convert any other.
#[doc(hidden)]
pub fn reads_header(i18n: &ServerI18n, name: &str) -> bool {
    i18n.shared().detector.reads_header(name) || i18n.shared().extensions.get::<KeepsHeaders>().is_some()
}

fn without_prefix(uri: &Uri, length: usize) -> Option<Uri> {
    // With its slashes kept, `/de//example.com` would become an address on another host.
    let rest = uri.path_and_query()?.as_str().get(length..)?.trim_start_matches('/');
    let mut parts = uri.clone().into_parts();
    parts.path_and_query = Some(format!("/{rest}").parse().ok()?);
    Uri::from_parts(parts).ok()
}

/// Adds `Content-Language` unless the response has it, and to `Vary` each header that detection may read.
pub async fn add_language_headers(locale: &RequestLocale, headers: &mut HeaderMap) {
    if let Entry::Vacant(absent) = headers.entry(CONTENT_LANGUAGE) {
        absent.insert(locale.content_language().await.header_value().clone());
    }
    add_vary(headers, locale.i18n().shared().detector.vary());
}

pub(crate) fn add_vary(headers: &mut HeaderMap, names: &HeaderValue) {
    let ends_in_names = |line: &HeaderValue| {
        line.as_bytes().strip_suffix(names.as_bytes()).is_some_and(|rest| rest.ends_with(b" "))
    };
    match headers.entry(VARY) {
        Entry::Vacant(absent) => _ = absent.insert(names.clone()),
        Entry::Occupied(present) if ends_in_names(present.get()) => {}
        Entry::Occupied(mut present) => _ = present.insert(merged(present.iter().chain([names]))),
    }
}

/// One line with each name of `lines` once.
#[cold]
fn merged<'l>(lines: impl Iterator<Item = &'l HeaderValue>) -> HeaderValue {
    let mut all: Vec<&[u8]> = Vec::new();
    for name in lines.flat_map(|line| line.as_bytes().split(|&byte| byte == b',')).map(<[u8]>::trim_ascii) {
        if !all.iter().any(|known| known.eq_ignore_ascii_case(name)) {
            all.push(name);
        }
    }
    HeaderValue::from_bytes(&all.join(&b", "[..])).unwrap_or(HeaderValue::from_static("*"))
}
