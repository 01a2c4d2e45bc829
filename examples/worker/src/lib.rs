//! A Cloudflare Worker with tRPC under `/trpc` and REST under `/v1`. `examples/worker/serve` runs it on workerd.
#![cfg(target_family = "wasm")]

mod api;

use std::sync::OnceLock;
use std::time::Duration;

use server_sdk::{RestService, RpcService, ServerI18n, embed};
use server_sdk_worker::serve;
use tower_http::compression::Compression;
use worker::web_sys::Response;
use worker::{Context, Env, HttpRequest};

/// Built by the instance's first request, since only a request sees the variables.
static SERVICES: OnceLock<Result<(RpcService, RestService), String>> = OnceLock::new();

fn services(env: &Env) -> Result<(RpcService, RestService), Box<dyn std::error::Error>> {
    let variable = |name| env.var(name).map(|value| value.to_string()).ok().filter(|value| !value.is_empty());
    let mut builder = match variable("TRANSLATIONS") {
        Some(url) => ServerI18n::builder("en").source(url),
        None => ServerI18n::builder("en").source(embed!("locales")),
    };
    // Each namespace costs a cold request one fetch for each locale, and the free plan allows 50.
    builder = builder.namespaces(["errors", "waved"]);
    if let Some(seconds) = variable("TTL") {
        builder = builder.ttl(Duration::try_from_secs_f64(seconds.parse()?)?);
    }
    let trpc =
        RpcService::with_state(api::router(), builder.build()?, api::App::default()).base_path("/trpc");
    let rest = trpc.rest().base_path("/v1");
    Ok((trpc, rest))
}

#[worker::event(fetch)]
async fn fetch(request: HttpRequest, env: Env, context: Context) -> worker::Result<Response> {
    let (trpc, rest) = SERVICES.get_or_init(|| services(&env).map_err(|error| error.to_string())).clone()?;
    match request.uri().path().starts_with("/v1/") {
        // A service can have tower layers around it.
        true => serve(Compression::new(rest), request, context).await,
        false => serve(trpc, request, context).await,
    }
}
