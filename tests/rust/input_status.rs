//! An API that has its own status and its own envelope for invalid input.

use actix_web::web;
use axum::routing::{get, post};
use serde_json::{Value, json};
use server_sdk::{
    Builder, Context, ErrorCode, Router, RpcError, RpcService, ServerI18n, Valid, locale_procedure,
};
use {server_sdk_actix as on_actix, server_sdk_axum as on_axum};

use crate::both_adapters::Apps;

#[derive(Debug, serde::Deserialize, schemars::JsonSchema, validator::Validate)]
struct Page {
    #[validate(range(max = 100))]
    size: u32,
}

fn router() -> Router<()> {
    let list = async |_: Context<()>, _: Valid<Page>| Err::<(), _>(RpcError::from(ErrorCode::BadRequest));
    Router::new().route("list", locale_procedure().mutation(list).rest(http::Method::POST, "/list"))
}

fn apps(builder: Builder) -> Apps {
    let i18n = builder.build().unwrap();
    let service = RpcService::with_state(router(), i18n.clone(), ());
    let axum = on_axum::trpc("/trpc", service.clone())
        .merge(on_axum::rest("/api", service.rest()))
        .route("/json", post(async |_: on_axum::JsonBody<Valid<Page>>| ""))
        .route("/native", post(async |_: axum::Json<Page>| ""))
        .route("/query", get(async |_: on_axum::QueryParams<Page>| ""))
        .route("/path/{size}", get(async |_: on_axum::PathParams<Page>| ""));
    let actix = move |app: &mut web::ServiceConfig| {
        app.service(on_actix::trpc("/trpc", service.clone()))
            .service(on_actix::rest("/api", service.rest()))
            .route("/json", web::post().to(async |_: on_actix::JsonBody<Valid<Page>>| ""))
            .route("/native", web::post().to(async |_: web::Json<Page>| ""))
            .route("/query", web::get().to(async |_: on_actix::QueryParams<Page>| ""))
            .route("/path/{size}", web::get().to(async |_: on_actix::PathParams<Page>| ""));
    };
    Apps { i18n, axum, actix: Box::new(actix) }
}

fn with_422() -> Builder {
    ServerI18n::builder("en").invalid_input_status(422)
}

const JSON: &[(&str, &str)] = &[("content-type", "application/json"), ("accept-language", "de")];

#[actix_web::test]
async fn only_invalid_input_on_plain_and_rest_routes_takes_the_apps_status() {
    let apps = apps(with_422());
    for (method, uri, body, expected) in [
        ("POST", "/json", r#"{"size": 101}"#, "422 size max"),
        ("POST", "/json", "{}", "422 size required"),
        ("POST", "/native", "{}", "422 sdk.protocol.invalidInput"),
        ("GET", "/query", "", "422 size required"),
        ("GET", "/path/-1", "", "422 size min"),
        ("POST", "/api/list", r#"{"size": 101}"#, "422 size max"),
        ("POST", "/trpc/list", r#"{"size": 101}"#, "400 size max"),
        ("POST", "/json", "{", "400 sdk.protocol.malformedJson"),
        ("POST", "/api/list", r#"{"size": 1}"#, "400 sdk.code.badRequest"),
    ] {
        assert_eq!(apps.send(method, uri, JSON, body).await.outcome(), expected, "{uri} {body}");
    }
    let sent: Value = serde_json::from_str(&apps.send("POST", "/json", JSON, "{}").await.body).unwrap();
    let title = apps.i18n.get_translator("de").await.t("sdk.code.unprocessableContent");
    assert_eq!(json!([sent["status"], sent["code"], sent["title"]]), json!([422, "BAD_REQUEST", title]));

    let locale = apps.i18n.request_locale(&http::Request::new(()).into_parts().0);
    assert_eq!(server_sdk::adapter::read_query::<Page>(&locale, "").unwrap_err().status(), 422);
}

#[tokio::test]
async fn the_document_lists_invalid_input_under_that_status() {
    let document = router().openapi().to_json(&with_422().build().unwrap().get_translator("en").await);
    for (path, expected) in [("/list", "422"), ("/trpc/list", "400")] {
        let responses = document["paths"][path]["post"]["responses"].as_object().unwrap();
        let listing =
            responses.iter().filter(|(_, one)| one.to_string().contains("sdk.protocol.invalidInput"));
        assert_eq!(Vec::from_iter(listing.map(|(status, _)| status)), [expected]);
    }
}

#[test]
fn a_status_that_is_not_a_clients_fault_is_refused() {
    for status in [0, 200, 399, 500] {
        let error = ServerI18n::builder("en").invalid_input_status(status).build().unwrap_err();
        assert_eq!(error.to_string(), "invalid_input_status must be from 400 to 499");
    }
}

#[actix_web::test]
async fn a_hook_builds_its_envelope_from_the_translated_issues() {
    let apps = apps(with_422().format_error(|sent, json| {
        let [issue] = &sent.issues()[..] else { return };
        *json = json!([issue.path(), issue.params()["max"], issue.text() == json["issues"][0]["message"]]);
    }));
    let reply = apps.send("POST", "/json", JSON, r#"{"size": 101}"#).await;
    assert_eq!((reply.status, &*reply.body), (422, r#"[["size"],100,true]"#));
}
