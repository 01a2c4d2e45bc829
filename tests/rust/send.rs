//! The future of each public `async fn` is `Send`. Its signature does not say so, so the API guard cannot hold it.

use std::path::Path;

use http::request::Parts;
use http::{HeaderMap, Request};
use server_sdk::{
    Caller, Context, ErrorCode, Explorer, Next, PublicContext, RequestLocale, RestService, RpcService,
    ServerI18n, TimeZone, Webhook, adapter,
};

fn is_send(_: impl Future + Send) {}

/// These closures are never called. That they compile is the test.
#[test]
fn each_public_future_is_send() {
    let _ = |i18n: &ServerI18n, headers: &HeaderMap| {
        is_send(i18n.detect_locale_from_headers(headers));
        is_send(i18n.get_translator("en"));
        is_send(i18n.get_translator_for("en", ["errors"]));
        is_send(i18n.get_locales());
        is_send(i18n.get_languages());
        is_send(i18n.hreflang_links("", ""));
        is_send(i18n.preload());
        is_send(i18n.refresh());
    };
    let _ = |tenant: &server_sdk::Tenant| {
        is_send(tenant.get_translator("en"));
        is_send(tenant.check("en", "", ""));
        is_send(tenant.refresh());
    };
    let _ = |locale: &RequestLocale, parts: &mut Parts| {
        is_send(locale.locale());
        is_send(locale.translator());
        is_send(adapter::localize_request(locale.i18n(), parts));
        is_send(adapter::locale_redirect(locale.i18n(), parts));
        is_send(adapter::add_language_headers(locale, &mut parts.headers));
        is_send(adapter::problem_response(locale, ErrorCode::NotFound.into()));
        is_send(adapter::problem_body(locale, ErrorCode::NotFound.into(), (&http::Method::GET, "/")));
        is_send(adapter::read_form::<u8, _>(locale, &parts.headers, axum::body::Body::empty()));
        is_send(adapter::read_json::<u8, _>(locale, &parts.headers, axum::body::Body::empty()));
    };
    let request = || Request::new(axum::body::Body::empty());
    let _ = |service: &RpcService, rest: &RestService, webhook: &Webhook, explorer: &Explorer| {
        is_send(service.handle(request()));
        is_send(service.shutdown());
        is_send(rest.handle(request()));
        is_send(webhook.handle(request()));
        is_send(explorer.handle(request()));
    };
    let _ = |caller: &Caller| {
        is_send(caller.call::<u8>("", 0));
        is_send(caller.stream::<u8>("", 0));
    };
    let _ = |mut ctx: Context<()>, mut public: PublicContext<()>, next: Next<()>, zone: TimeZone| {
        is_send(public.set_locale("en"));
        is_send(ctx.set_locale("en"));
        is_send(ctx.set_time_zone(zone));
        is_send(ctx.set_tenant(""));
        is_send(next.run(ctx));
    };
}

#[test]
fn no_public_async_function_is_missing_above() {
    let checked = include_str!("send.rs");
    for package in ["server-sdk", "server-sdk-actix", "server-sdk-axum"] {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(package).join("src");
        for file in walkdir::WalkDir::new(source)
            .into_iter()
            .map(Result::unwrap)
            .filter(|file| file.path().extension().is_some_and(|end| end == "rs"))
        {
            let text = std::fs::read_to_string(file.path()).unwrap();
            for rest in text.lines().filter_map(|line| line.trim().strip_prefix("pub async fn ")) {
                let name = rest.split(['(', '<']).next().unwrap();
                let calls = [
                    format!(".{name}("),
                    format!(".{name}::<"),
                    format!("::{name}("),
                    format!("::{name}::<"),
                ];
                assert!(
                    calls.iter().any(|call| checked.contains(call)),
                    "{name} in {}",
                    file.path().display()
                );
            }
        }
    }
}
