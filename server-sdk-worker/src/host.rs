//! The platform's clock, timers, tasks and `fetch`, in the form that the SDK asks for.

use std::error::Error;
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use http::Request;
use http_body_util::BodyExt;
use server_sdk::__private::{Fetched, Host};
use worker::send::SendFuture;
use worker::{AbortController, CacheMode, Date, Delay, Fetch, Headers, RequestInit, RequestRedirect};

use crate::scope::{self, Scope};

/// JavaScript takes a longer delay for none at all.
const LONGEST_DELAY: Duration = Duration::from_millis(i32::MAX as u64);

pub(crate) struct Cloudflare;

impl Host for Cloudflare {
    fn clock(&self) -> Duration {
        Duration::from_millis(Date::now().as_millis())
    }

    fn has_request(&self) -> bool {
        scope::current().is_some()
    }

    fn sleep(&self, duration: Duration) -> BoxFuture<'static, ()> {
        SendFuture::new(Delay::from(duration.min(LONGEST_DELAY))).boxed()
    }

    fn spawn(&self, task: BoxFuture<'static, ()>) {
        if let Some(context) = scope::current() {
            context.wait_until(Scope::new(&context).run(task));
        }
    }

    fn fetch(
        &self,
        request: Request<()>,
    ) -> BoxFuture<'static, Result<Fetched, Box<dyn Error + Send + Sync>>> {
        SendFuture::new(get(request).map(|fetched| fetched.map_err(sendable))).boxed()
    }
}

async fn get(request: Request<()>) -> worker::Result<Fetched> {
    let (mut init, headers) = (RequestInit::new(), Headers::new());
    for (name, value) in request.headers() {
        headers.append(name.as_str(), &String::from_utf8_lossy(value.as_bytes()))?;
    }
    init.with_headers(headers).with_redirect(RequestRedirect::Manual);
    let url = request.uri().to_string();
    // The platform's cache would answer with old text, whatever the TTL. A Worker whose compatibility date is before
    // 2024-11-11 refuses the option.
    let request =
        worker::Request::new_with_init(&url, init.with_cache(CacheMode::NoStore)).or_else(|_| {
            init.cache = None;
            worker::Request::new_with_init(&url, &init)
        })?;
    let controller = AbortController::default();
    let (signal, mut unanswered) = (controller.signal(), AbortOnDrop(Some(controller)));
    let response = Fetch::Request(request).send_with_signal(&signal).await?;
    unanswered.0 = None;
    Ok(worker::response_from_wasm(response.into())?.map(|body| body.map_err(sendable).boxed_unsync()))
}

fn sendable(error: worker::Error) -> Box<dyn Error + Send + Sync> {
    error.to_string().into()
}

/// Frees the connection of a fetch that has run out of time.
struct AbortOnDrop(Option<AbortController>);

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.take().into_iter().for_each(AbortController::abort);
    }
}
