//! An `RpcService` on AWS Lambda, behind a function URL or an HTTP or REST API of API Gateway.
//!
//! `TRANSLATIONS` is the URL of a CDN, and `TTL` a number of seconds.

use std::env;
use std::time::Duration;

use lambda_http::request::RequestContext;
use lambda_http::tower::ServiceExt;
use lambda_http::{Request, RequestExt};
use server_sdk::{Context, ErrorCode, Router, RpcError, RpcService, ServerI18n, locale_procedure};

async fn get_user(_: Context<()>, id: u32) -> Result<&'static str, RpcError> {
    match id {
        1 => Ok("admin"),
        _ => Err(RpcError::localized(ErrorCode::NotFound, "errors.notFound").with_param("id", id)),
    }
}

/// Behind API Gateway, the path starts with the name of the stage: `/prod/trpc/getUser`.
fn without_stage(mut request: Request) -> Request {
    let stage = match request.request_context_ref() {
        Some(RequestContext::ApiGatewayV1(context)) => context.stage.as_deref(),
        Some(RequestContext::ApiGatewayV2(context)) => context.stage.as_deref(),
        _ => None,
    };
    let target = request.uri().path_and_query().and_then(|target| target.as_str().strip_prefix('/'));
    let rest = target.zip(stage).and_then(|(target, stage)| target.strip_prefix(stage));
    if let Some(Ok(uri)) = rest.filter(|rest| rest.starts_with("/trpc/")).map(str::parse) {
        *request.uri_mut() = uri;
    }
    request
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), lambda_http::Error> {
    let translations = env::var("TRANSLATIONS").map_err(|_| "set TRANSLATIONS to the URL of a CDN")?;
    let ttl = env::var("TTL").map_or(Ok(60), |seconds| seconds.parse())?;
    let i18n = ServerI18n::builder("en").source(translations).ttl(Duration::from_secs(ttl)).build()?;

    let router = Router::new().route("getUser", locale_procedure().query(get_user));
    let service = RpcService::with_state(router, i18n, ()).base_path("/trpc");
    lambda_http::run(service.map_request(without_stage)).await
}
