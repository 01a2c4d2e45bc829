//! Runs [`server-sdk`](https://docs.rs/server-sdk) on Cloudflare Workers. The crate is empty on any target but
//! `wasm32-unknown-unknown`.
//!
//! A Worker has no tokio runtime. Inside `serve` and `within`, the SDK uses the platform's timers and `fetch`
//! instead, and keeps its text fresh in `wait_until`.
//!
//! Three things differ from a server:
//!
//! - There is no WebSocket link. Build `server-sdk` without its default features, and subscribe over SSE.
//! - A panic cannot be caught. It fails its request, and can fail others that the instance has in flight.
//! - There are no files, so catalogs are embedded or come from a CDN.
#![cfg(all(target_family = "wasm", target_os = "unknown"))]

mod host;
mod scope;

use std::convert::Infallible;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{self, Poll};

use bytes::Bytes;
use http::Response;
use http::header::CONTENT_ENCODING;
use http_body::{Body, Frame, SizeHint};
use tokio::sync::oneshot;
use tower::{Service, ServiceExt};
use worker::{Context, EncodeBody, HttpRequest};

use self::scope::Scope;

/// Answers a Worker's request with a tower service: an `RpcService`, a `RestService`, or an axum router that has them.
///
/// Keep the service in a `static`, so that the instance keeps its catalogs from one request to the next. A request
/// that is not a GET or a HEAD goes on if its client leaves, for the 30 s that Cloudflare gives `wait_until`.
///
/// A response with `Content-Encoding` is sent as it is. To have the platform encode it, as one that came decoded
/// from `fetch` needs, put `worker::EncodeBody::Automatic` in its extensions.
///
/// ```no_run
/// use std::sync::LazyLock;
///
/// use server_sdk::{Router, RpcService, create_server_i18n};
/// use worker::{Context, Env, HttpRequest};
///
/// static API: LazyLock<RpcService> = LazyLock::new(|| {
///     let i18n = create_server_i18n("https://i18n.example.com/shop", "en").expect("the URL is valid");
///     RpcService::with_state(Router::new(), i18n, ()).base_path("/trpc")
/// });
///
/// #[worker::event(fetch)]
/// async fn fetch(request: HttpRequest, _: Env, context: Context) -> worker::Result<worker::web_sys::Response> {
///     server_sdk_worker::serve(API.clone(), request, context).await
/// }
/// # fn main() {}
/// ```
///
/// # Errors
/// If the platform refuses the response, as it does one with a header that is not UTF-8.
pub async fn serve<S, B>(
    service: S,
    request: HttpRequest,
    context: Context,
) -> worker::Result<worker::web_sys::Response>
where
    S: Service<HttpRequest, Response = Response<B>, Error = Infallible> + 'static,
    B: Body<Data = Bytes> + 'static,
{
    server_sdk::__private::install(&host::Cloudflare);
    let (context, is_safe) = (Rc::new(context), request.method().is_safe());
    let respond = Scope::new(&context).run(service.oneshot(request));
    let Ok(mut response) = if is_safe {
        respond.await
    } else {
        let (sender, response) = oneshot::channel();
        context.wait_until(async { _ = sender.send(respond.await) });
        response.await.map_err(|_| "the request was dropped")?
    };
    if response.headers().contains_key(CONTENT_ENCODING) {
        // The platform takes that header for an order to compress.
        response.extensions_mut().get_or_insert(EncodeBody::Manual);
    }
    worker::response_to_wasm(
        response.map(|body| ScopedBody { body: Box::pin(body), scope: Scope::new(&context) }),
    )
}

/// Runs `future` so that it can load translations, for a handler that is not a tower service.
///
/// ```no_run
/// # use std::sync::LazyLock;
/// # static I18N: LazyLock<server_sdk::ServerI18n> = LazyLock::new(|| unreachable!());
/// use worker::{Context, Env, Request, Response};
///
/// #[worker::event(fetch)]
/// async fn fetch(_: Request, _: Env, context: Context) -> worker::Result<Response> {
///     let german = server_sdk_worker::within(context, I18N.get_translator("de")).await;
///     Response::ok(german.t("greeting"))
/// }
/// # fn main() {}
/// ```
pub async fn within<F: Future>(context: Context, future: F) -> F::Output {
    server_sdk::__private::install(&host::Cloudflare);
    Scope::new(&Rc::new(context)).run(future).await
}

/// A streamed body goes on calling procedures after [`serve`] has returned.
struct ScopedBody<B> {
    body: Pin<Box<B>>,
    scope: Scope,
}

impl<B: Body> Body for ScopedBody<B> {
    type Data = B::Data;
    type Error = B::Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut task::Context<'_>,
    ) -> Poll<Option<Result<Frame<B::Data>, B::Error>>> {
        let Self { body, scope } = self.get_mut();
        scope.poll(cx, |cx| body.as_mut().poll_frame(cx))
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
