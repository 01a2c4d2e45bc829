//! Request bodies with a `Content-Encoding`.

use axum::routing::post;
use server_sdk::{Binary, Method, PublicContext, Router, RpcError, RpcService, ServerI18n, public_procedure};
use {server_sdk_actix as on_actix, server_sdk_axum as on_axum};

use crate::both_adapters::Apps;

#[derive(serde::Deserialize, schemars::JsonSchema)]
struct Note {
    n: u8,
}

#[tokio::test]
async fn a_body_in_an_encoding_that_is_not_decoded_is_refused_for_that() {
    let i18n = ServerI18n::builder("en").build().unwrap();
    let note = async |_: PublicContext<()>, note: Note| Ok::<_, RpcError>(note.n);
    let bytes = async |_: PublicContext<()>, Binary(bytes): Binary| Ok::<_, RpcError>(bytes.len());
    let router = Router::new()
        .route("note", public_procedure().mutation(note).rest(Method::POST, "/notes"))
        .route("bytes", public_procedure().mutation(bytes));
    let service = RpcService::with_state(router, i18n.clone(), ());
    let axum = axum::Router::new()
        .route("/json", post(async |body: on_axum::JsonBody<Note>| body.0.n.to_string()))
        .route("/form", post(async |body: on_axum::FormBody<Note>| body.0.n.to_string()))
        .merge(on_axum::trpc("/trpc", service.clone()))
        .merge(on_axum::rest("/rest", service.rest()));
    let actix = Box::new(move |config: &mut actix_web::web::ServiceConfig| {
        use actix_web::web::post;
        config
            .route("/json", post().to(async |body: on_actix::JsonBody<Note>| body.0.n.to_string()))
            .route("/form", post().to(async |body: on_actix::FormBody<Note>| body.0.n.to_string()))
            .service(on_actix::trpc("/trpc", service.clone()))
            .service(on_actix::rest("/rest", service.rest()));
    });
    let apps = Apps { i18n, axum, actix };
    for (uri, label, body) in [
        ("/trpc/note", "application/json", r#"{"n":1}"#),
        ("/trpc/note?batch=1", "application/json", r#"{"0":{"n":1}}"#),
        ("/trpc/bytes", "application/octet-stream", "1"),
        ("/rest/notes", "application/json", r#"{"n":1}"#),
        ("/json", "application/json", r#"{"n":1}"#),
        ("/form", "application/x-www-form-urlencoded", "n=1"),
    ] {
        for (encoding, status) in
            [("gzip", 415), ("BR", 415), ("identity, zstd", 415), ("Identity", 200), ("", 200)]
        {
            let reply = apps
                .send("POST", uri, &[("content-type", label), ("content-encoding", encoding)], body)
                .await;
            let names_cause = reply.body.contains("sdk.protocol.contentEncoding");
            assert_eq!((reply.status, names_cause), (status, status == 415), "{uri} {encoding}: {reply:?}");
        }
    }
}
