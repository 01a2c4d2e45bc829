//! Swagger UI, from the binary, with a choice of language.

use std::collections::HashMap;
use std::convert::Infallible;
use std::io::{Cursor, Read};
use std::sync::{Arc, LazyLock};
use std::task::{Context, Poll};

use bytes::Bytes;
use futures_util::future::BoxFuture;
use http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use http::{HeaderValue, Method, Request, Response};
use utoipa_swagger_ui_vendored::SWAGGER_UI_VENDORED;
use zip::ZipArchive;

use crate::error::{ErrorCode, Refusal};
use crate::format::escape;
use crate::i18n::{RequestLocale, ServerI18n};
use crate::layer::{ResponseBody, add_language_headers, locale_of, problem_of};
use crate::locale::Language;
use crate::runtime;

/// The browser itself keeps the page from loading or sending anything elsewhere.
const POLICY: &str = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'";

/// The files of Swagger UI's release, by their paths in it, which are also the queries that ask for them.
static FILES: LazyLock<HashMap<&str, Bytes>> = LazyLock::new(|| {
    let paths = ["dist/swagger-ui-bundle.js", "dist/swagger-ui.css", "LICENSE", "NOTICE"];
    paths.into_iter().filter_map(|path| Some((path, unpack(path)?))).collect()
});

/// A page on which people read an [OpenAPI document](crate::OpenApi), try its calls and switch language.
///
/// It is Swagger UI, under the Apache License 2.0, which adds 1.8 MB to the binary. It needs one route, and loads
/// nothing from another host. It is a tower service, and each adapter mounts it in one line.
///
/// ```
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let explorer = server_sdk::Explorer::new(server_sdk::ServerI18n::builder("en").build()?, "/openapi.json");
/// let page = explorer.handle(http::Request::get("/docs").body(())?).await;
/// assert_eq!(page.headers()["content-type"], "text/html; charset=utf-8");
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
pub struct Explorer {
    i18n: ServerI18n,
    document_url: Arc<str>,
}

impl Explorer {
    /// An explorer for the document that the app serves at `document_url`, on the same host.
    pub fn new(i18n: ServerI18n, document_url: &str) -> Self {
        Self { i18n, document_url: document_url.into() }
    }

    /// Answers one request: with the page, or with the file that its query names.
    pub async fn handle<B>(&self, request: Request<B>) -> Response<ResponseBody> {
        let (mut parts, _) = request.into_parts();
        let locale = locale_of(&self.i18n, &mut parts).await;
        locale.keep_headers(&parts.headers);
        if ![Method::GET, Method::HEAD].contains(&parts.method) {
            let error = Refusal::WRONG_METHOD.with("GET, HEAD").with_header("allow", "GET, HEAD");
            return problem_of(&locale, error, None).await;
        }
        let Some(path) = parts.uri.query().and_then(|query| query.strip_prefix("file=")) else {
            return self.page(&locale).await;
        };
        let media = match path.rsplit('.').next() {
            Some("js") => "text/javascript; charset=utf-8",
            Some("css") => "text/css; charset=utf-8",
            _ => "text/plain; charset=utf-8",
        };
        let files = runtime::unblock(|| &*FILES).await.ok();
        let own = (path == "start.js").then(|| include_str!("explorer.js").into());
        match own.or_else(|| files?.get(path).cloned()) {
            Some(bytes) => reply(bytes, media, "max-age=3600"),
            None => problem_of(&locale, ErrorCode::NotFound.into(), None).await,
        }
    }

    async fn page(&self, locale: &RequestLocale) -> Response<ResponseBody> {
        let current = locale.locale().await;
        let option = |language: &Language| {
            let (tag, name) = (language.locale(), escape(language.native_name()));
            format!(
                r#"<option value="{tag}"{}>{name}</option>"#,
                if *tag == current { " selected" } else { "" }
            )
        };
        let options: String = self.i18n.get_languages().await.iter().map(option).collect();
        let html =
            format!(include_str!("explorer.html"), options = options, url = escape(&self.document_url));
        let mut response = reply(html.into(), "text/html; charset=utf-8", "no-cache");
        response.headers_mut().insert(CONTENT_SECURITY_POLICY, HeaderValue::from_static(POLICY));
        add_language_headers(locale, response.headers_mut()).await;
        response
    }
}

fn reply(bytes: Bytes, media: &'static str, caching: &'static str) -> Response<ResponseBody> {
    let mut response = Response::new(ResponseBody::whole(bytes));
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(media));
    response.headers_mut().insert(CACHE_CONTROL, HeaderValue::from_static(caching));
    response
}

fn unpack(path: &str) -> Option<Bytes> {
    let mut archive = ZipArchive::new(Cursor::new(SWAGGER_UI_VENDORED)).ok()?;
    let folder = archive.by_index(0).ok()?.enclosed_name()?.iter().next()?.to_str()?.to_owned();
    let mut bytes = Vec::new();
    archive.by_name(&format!("{folder}/{path}")).ok()?.read_to_end(&mut bytes).ok()?;
    Some(bytes.into())
}

impl<B: Send + 'static> tower::Service<Request<B>> for Explorer {
    type Response = Response<ResponseBody>;
    type Error = Infallible;
    type Future = BoxFuture<'static, Result<Self::Response, Infallible>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        let explorer = self.clone();
        Box::pin(async move { Ok(explorer.handle(request).await) })
    }
}
