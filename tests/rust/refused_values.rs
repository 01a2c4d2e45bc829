//! Values that only a type's own `Deserialize` refuses, and inputs that have no name.

use std::net::Ipv4Addr;
use std::sync::atomic::{AtomicUsize, Ordering};

use actix_web::web;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};
use server_sdk::{Context, Input, Router, RpcError, RpcService, ServerI18n, locale_procedure};

use crate::both_adapters::{Apps, Reply};

/// A type whose schema says nothing of what it takes.
#[derive(Deserialize, JsonSchema)]
#[serde(try_from = "String")]
pub(crate) struct Code;

impl TryFrom<String> for Code {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, &'static str> {
        if text == "ok" { Ok(Self) } else { Err("not a code") }
    }
}

#[derive(Deserialize, JsonSchema)]
#[expect(dead_code)]
struct Pair {
    a: Code,
    b: Code,
    n: u8,
}

#[derive(Deserialize, JsonSchema)]
#[expect(dead_code)]
struct Flat {
    own: Code,
    #[serde(flatten)]
    pair: Pair,
}

#[derive(Deserialize, JsonSchema)]
#[serde(tag = "type")]
#[expect(dead_code)]
enum Tagged {
    Route { from: Ipv4Addr, name: String, to: Ipv4Addr, codes: Vec<Code> },
}

/// Sends `input` to a procedure and to a `JsonBody`, which must agree.
async fn send<T: Input>(input: &Value, language: &str) -> Reply {
    let i18n = ServerI18n::builder("en").build().unwrap();
    let procedure = locale_procedure().mutation(|_: Context<()>, _: T| async { Ok::<_, RpcError>(()) });
    let service = RpcService::with_state(Router::new().route("p", procedure), i18n.clone(), ());
    let plain = axum::routing::post(|_: server_sdk_axum::JsonBody<T>| async {});
    let axum = server_sdk_axum::trpc("/trpc", service.clone()).route("/plain", plain);
    let actix = Box::new(move |app: &mut web::ServiceConfig| {
        app.service(server_sdk_actix::trpc("/trpc", service.clone()));
        app.route("/plain", web::post().to(|_: server_sdk_actix::JsonBody<T>| async { "" }));
    });
    let (apps, body) = (Apps { i18n, axum, actix }, input.to_string());
    let headers = [("content-type", "application/json"), ("accept-language", language)];
    let reply = apps.send("POST", "/plain", &headers, &body).await;
    assert_eq!(apps.send("POST", "/trpc/p", &headers, &body).await.outcome(), reply.outcome());
    reply
}

pub(crate) async fn issues<T: Input>(input: Value) -> String {
    send::<T>(&input, "en").await.outcome()
}

#[actix_web::test]
async fn every_refused_value_is_an_issue_and_no_other_is() {
    let (bad, good) = (json!({ "a": "x", "b": "x", "n": "x" }), json!({ "a": "ok", "b": "ok", "n": 1 }));
    let route = json!({ "type": "Route", "from": "x", "name": "x", "to": "x", "codes": ["ok", "x", "x"] });
    let found = [
        issues::<Pair>(bad.clone()).await,
        issues::<Pair>(json!({ "b": "x" })).await,
        issues::<Vec<Pair>>(json!([bad, good, { "a": "ok", "b": "x", "n": 1 }])).await,
        issues::<Flat>(json!({ "own": "ok", "a": "x", "b": "x", "n": 1, "other": 1 })).await,
        issues::<Flat>(json!({ "own": "ok", "a": "ok", "b": "x", "n": "x" })).await,
        issues::<Vec<Tagged>>(json!([route])).await,
        issues::<(Code, u8, String)>(json!(["x", 1, "x"])).await,
    ];
    let expected = [
        "400 a invalid, b invalid, n integer",
        "400 a required, b invalid, n required",
        "400 0.a invalid, 0.b invalid, 0.n integer, 2.b invalid",
        "400 a invalid, b invalid",
        "400 b invalid, n integer",
        "400 0.codes.1 invalid, 0.codes.2 invalid, 0.from invalid, 0.to invalid",
        "400 0 invalid",
    ];
    assert_eq!(found, expected);
}

#[actix_web::test]
async fn a_large_input_is_decoded_a_bounded_number_of_times() {
    static DECODED: AtomicUsize = AtomicUsize::new(0);

    #[derive(Deserialize, JsonSchema)]
    #[serde(try_from = "String")]
    struct Counted;

    impl TryFrom<String> for Counted {
        type Error = &'static str;

        fn try_from(_: String) -> Result<Self, &'static str> {
            DECODED.fetch_add(1, Ordering::Relaxed);
            Err("never")
        }
    }

    let found = issues::<Vec<Counted>>(json!(vec!["x".repeat(500); 1000])).await;
    assert!(found.contains("0 invalid, 1 invalid"), "{found}");
    // That was four requests.
    assert!(DECODED.load(Ordering::Relaxed) <= 4 * 16);
}

#[actix_web::test]
async fn an_input_with_no_name_is_not_called_a_field() {
    for (language, text) in
        [("en", "The value must be a whole number."), ("de", "Die Eingabe muss eine ganze Zahl sein.")]
    {
        let reply = send::<u8>(&json!("x"), language).await;
        assert!(reply.outcome() == "400  integer" && reply.body.contains(text), "{reply:?}");
    }
}
