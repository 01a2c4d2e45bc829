use std::sync::{Arc, Mutex};

use serde_json::{Value, json};
use server_sdk::adapter::problem_response;
use server_sdk::{
    Context, Envelope, ErrorCode, LocalizedError, Router, RpcError, RpcService, ServerI18n, locale_procedure,
};

use crate::project::Project;

#[derive(Debug, thiserror::Error, LocalizedError)]
enum Failure {
    #[error("log text {password}")]
    #[localized(code = TooManyRequests, default = "Wait {seconds, plural, one {# second} other {# seconds}}")]
    SlowDown {
        seconds: u32,
        #[localized(param)]
        peer: std::net::Ipv4Addr,
        password: String,
    },
    #[error("tuple")]
    #[localized(code = Forbidden, key = "denied", default = "Not {0}")]
    Denied(String),
}

/// The problem details that a German client gets for `error`.
pub(crate) async fn sent(i18n: &ServerI18n, error: impl Into<RpcError>) -> Value {
    let (request, ()) =
        http::Request::get("/").header("accept-language", "de").body(()).unwrap().into_parts();
    let response = problem_response(&i18n.request_locale(&request), error.into()).await;
    serde_json::from_slice(response.body().as_bytes().unwrap()).unwrap()
}

#[tokio::test]
async fn a_derived_error_sends_only_the_fields_that_it_names() {
    let i18n = ServerI18n::builder("en").build().unwrap();
    let slow =
        sent(&i18n, Failure::SlowDown { seconds: 1, peer: [127, 0, 0, 1].into(), password: "secret".into() })
            .await;
    assert_eq!([&slow["key"], &slow["detail"], &slow["locale"]], ["errors.slowDown", "Wait 1 second", "en"]);
    assert_eq!(slow["params"], json!({ "seconds": 1, "peer": "127.0.0.1" }));
    assert!(!slow.to_string().contains("secret"));
    assert_eq!(sent(&i18n, Failure::Denied("you".into())).await["detail"], "Not you");
}

#[tokio::test]
async fn a_client_never_sees_a_key_or_a_blank() {
    let project = Project::new(&[
        ("de.json", r#"{"blank": " ", "needs": "{x}"}"#),
        ("de.po", "msgid \"a.key\"\nmsgstr \"\"\n"),
    ]);
    let expected = project.translator("de").await.t("sdk.code.conflict");
    let keyed =
        ["absent", "blank", "needs", "a.key"].map(|key| RpcError::localized(ErrorCode::Conflict, key));
    for error in keyed.into_iter().chain([RpcError::new(ErrorCode::Conflict, "")]) {
        assert_eq!(sent(&project.i18n, error).await["detail"], expected);
    }
}

#[tokio::test]
async fn hooks_see_the_cause_and_reshape_both_envelopes() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&seen);
    let i18n = ServerI18n::builder("en")
        .on_error(move |error| {
            sink.lock().unwrap().extend(
                std::error::Error::source(error.error()).map(|cause| format!("{:?} {cause}", error.path())),
            )
        })
        .format_error(|error, json| match error.envelope() {
            Envelope::Trpc => json["data"]["httpStatus"] = 503.into(),
            _ => json["help"] = error.locale().as_str().into(),
        })
        .build()
        .unwrap();
    let router = Router::new().route(
        "boom",
        locale_procedure().mutation(async |_: Context<()>, (): ()| -> Result<(), RpcError> { panic!("why") }),
    );
    let request = http::Request::post("/boom")
        .header("content-type", "Application/JSON; charset=utf-8")
        .body(String::new())
        .unwrap();
    assert_eq!(RpcService::with_state(router, i18n.clone(), ()).handle(request).await.status(), 503);
    assert_eq!(sent(&i18n, ErrorCode::NotFound).await["help"], "de");
    assert_eq!(*seen.lock().unwrap(), ["Some(\"boom\") panicked: why"]);
}
