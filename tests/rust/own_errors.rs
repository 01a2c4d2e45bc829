//! The errors that an app has already: anyhow, its own statuses and headers, and its own envelope.

use actix_web::{App, test, web};
use anyhow::Context as _;
use http::Request;
use serde_json::{Value, json};
use server_sdk::{
    Context, ErrorCode, Issue, LocalizedError, Router, RpcError, RpcService, ServerI18n, locale_procedure,
};
use tower::ServiceExt;

use crate::project::Project;

#[derive(Debug, thiserror::Error, LocalizedError)]
enum ReportError {
    #[error("archived")]
    #[localized(code = NotFound, status = 410, key = "errors.gone", default = "{id} is archived")]
    Archived { id: u32 },

    #[error("the secret disk is full")]
    #[localized(internal)]
    Disk,
}

/// It is no `Error`, which the derive does not ask of an enum that only passes errors on.
#[derive(LocalizedError)]
enum Forwarded {
    #[localized(transparent)]
    Report(ReportError),
}

fn fail(case: &str) -> anyhow::Result<()> {
    match case {
        "typed" => Err(ReportError::Archived { id: 7 }).context("a secret step").context("another"),
        "hidden" => Err(ReportError::Disk).context("a secret step"),
        "busy" => {
            let busy = RpcError::from(ErrorCode::TooManyRequests).with_header("retry-after", 30);
            let challenged =
                busy.with_header("www-authenticate", "Basic").with_header("www-authenticate", "Bearer");
            Err(challenged.with_header("x-bad", "a\r\nb: c").with_header("content-length", 1))
                .context("a secret step")
        }
        _ => Err(anyhow::anyhow!("a secret")),
    }
}

fn project() -> Project {
    Project::with(
        &[("de.json", r#"{"errors": {"gone": "{id} ist archiviert"}, "fields": {"name": "Name"}}"#)],
        |builder| {
            builder.format_error(|sent, json| {
                json["requestId"] = sent.headers()["x-request-id"].to_str().unwrap().into()
            })
        },
    )
}

/// The status, the headers and the body, on axum and on actix-web.
async fn on_both(i18n: &ServerI18n, uri: &str) -> [(u16, Vec<String>, Value); 2] {
    let report = async |_: Context<()>, case: String| fail(&case);
    let service = RpcService::with_state(
        Router::new().route("report", locale_procedure().query(report)),
        i18n.clone(),
        (),
    );
    let line = |name: &str, value: &[u8]| format!("{name}: {}", String::from_utf8_lossy(value));

    let plain = async |axum::extract::Path(case): axum::extract::Path<String>| {
        Ok::<_, server_sdk_axum::Problem>(fail(&case)?)
    };
    let routes = axum::Router::new().route("/plain/{case}", axum::routing::get(plain));
    let app = server_sdk_axum::localize(
        i18n.clone(),
        routes.merge(server_sdk_axum::trpc("/trpc", service.clone())),
    );
    let request = Request::get(uri).header("accept-language", "de").header("x-request-id", "r1");
    let (head, body) = app.oneshot(request.body(String::new()).unwrap()).await.unwrap().into_parts();
    let headers = head.headers.iter().map(|(name, value)| line(name.as_str(), value.as_bytes())).collect();
    let body = axum::body::to_bytes(body, usize::MAX).await.unwrap();
    let axum = (head.status.as_u16(), headers, serde_json::from_slice(&body).unwrap());

    let plain = async |case: web::Path<String>| Ok::<_, server_sdk_actix::Problem>(fail(&case).map(|()| "")?);
    let app = App::new()
        .route("/plain/{case}", web::get().to(plain))
        .service(server_sdk_actix::trpc("/trpc", service));
    let app = test::init_service(app.wrap(server_sdk_actix::localize(i18n.clone()))).await;
    let request = test::TestRequest::with_uri(uri)
        .insert_header(("accept-language", "de"))
        .insert_header(("x-request-id", "r1"));
    let response = test::call_service(&app, request.to_request()).await;
    let headers =
        response.headers().iter().map(|(name, value)| line(name.as_str(), value.as_bytes())).collect();
    [axum, (response.status().as_u16(), headers, test::read_body_json(response).await)]
}

#[actix_web::test]
async fn a_localized_error_inside_anyhow_keeps_its_status_and_text_and_any_other_is_generic() {
    let project = project();
    let generic = project.translator("de").await.t("sdk.code.internalServerError");
    for (case, expected, text) in
        [("typed", 410, "7 ist archiviert"), ("hidden", 500, &generic), ("other", 500, &generic)]
    {
        for (uri, pointer) in [
            (format!("/plain/{case}"), "/detail"),
            (format!("/trpc/report?input=%22{case}%22"), "/error/message"),
        ] {
            for (status, _, body) in on_both(&project.i18n, &uri).await {
                assert_eq!((status, body.pointer(pointer)), (expected, Some(&json!(text))), "{uri}");
                assert!(!body.to_string().contains("secret"), "{body}");
            }
        }
    }
    let logged = std::error::Error::source(&RpcError::from(fail("hidden").unwrap_err())).unwrap().to_string();
    assert_eq!(logged, "a secret step: the secret disk is full");
    assert_eq!(RpcError::from(Forwarded::Report(ReportError::Archived { id: 1 })).status(), 410);
}

#[actix_web::test]
async fn an_error_brings_its_headers_and_the_hooks_see_those_of_the_request() {
    let project = project();
    for uri in [
        "/plain/busy",
        "/trpc/report?input=%22busy%22",
        "/trpc/report,report?batch=1&input=%7B%220%22:%22busy%22,%221%22:%22busy%22%7D",
    ] {
        for (status, mut headers, body) in on_both(&project.i18n, uri).await {
            headers.retain(|line| {
                ["retry", "www", "x-bad", "content-length: 1\n"]
                    .iter()
                    .any(|start| format!("{line}\n").starts_with(start))
            });
            headers.sort();
            assert_eq!(
                headers,
                ["retry-after: 30", "www-authenticate: Basic", "www-authenticate: Bearer"],
                "{uri}"
            );
            assert!(status == 429 && body.to_string().contains(r#""requestId":"r1""#), "{body}");
        }
    }
}

#[tokio::test]
async fn an_error_is_translated_outside_any_response() {
    let project = project();
    let german = project.translator("de").await.scope("elsewhere");
    let error = server_sdk_actix::Problem::from(ReportError::Archived { id: 7 }).into_inner();
    let told = german.error(&error.with_issue(Issue::new(["name"], "sdk.validation.required")));
    assert_eq!(
        (told.text(), told.key(), told.locale().as_str()),
        ("7 ist archiviert", Some("errors.gone"), "de")
    );
    let issue = json!(told.issues()[0]);
    assert_eq!((&issue["path"], &issue["key"]), (&json!(["name"]), &json!("sdk.validation.required")));
    assert!(issue["message"].as_str().unwrap().contains("Name"), "{issue}");

    assert!(!german.error(&ReportError::Disk.into()).text().contains("secret"));
    let literal = german.error(&RpcError::new(ErrorCode::Conflict, "As written"));
    assert_eq!((literal.text(), literal.key()), ("As written", None));
    assert_eq!(german.error(&RpcError::new(ErrorCode::Conflict, " ")).key(), Some("sdk.code.conflict"));
}

#[tokio::test]
async fn an_apps_text_for_a_rule_also_serves_an_input_with_no_name() {
    let project = Project::new(&[("de.json", r#"{"sdk": {"validation": {"required": "Fehlt!"}}}"#)]);
    let error =
        RpcError::from(ErrorCode::BadRequest).with_issue(Issue::new([""; 0], "sdk.validation.required"));
    assert_eq!(project.translator("de").await.error(&error).issues()[0].text(), "Fehlt!");
}

#[tokio::test]
async fn a_hook_that_replaces_the_body_makes_it_plain_json() {
    let own = ServerI18n::builder("en").format_error(|sent, json| *json = json!({ "error": sent.text() }));
    let edited = ServerI18n::builder("en").format_error(|_, json| json["id"] = 1.into());
    for (builder, expected) in [(own, "application/json"), (edited, "application/problem+json")] {
        let app = server_sdk_axum::localize(builder.build().unwrap(), axum::Router::new());
        let response = app.oneshot(Request::get("/nowhere").body(String::new()).unwrap()).await.unwrap();
        assert_eq!(
            (response.status().as_u16(), response.headers()["content-type"].to_str().unwrap()),
            (404, expected)
        );
    }
}

#[actix_web::test]
async fn an_errors_cookie_joins_those_of_a_middleware_on_actix() {
    use actix_web::dev::Service;
    use actix_web::http::header::{HeaderValue, SET_COOKIE};

    let refuse = async || {
        let error = RpcError::from(ErrorCode::Forbidden).with_header("set-cookie", "a=1");
        Err::<String, _>(server_sdk_actix::Problem::from(error))
    };
    let app = App::new().route("/", web::get().to(refuse)).wrap_fn(|request, inner| {
        let response = inner.call(request);
        async {
            let mut response = response.await?;
            response.headers_mut().append(SET_COOKIE, HeaderValue::from_static("session=1"));
            Ok(response)
        }
    });
    let app = app.wrap(server_sdk_actix::localize(ServerI18n::builder("en").build().unwrap()));
    let response =
        test::call_service(&test::init_service(app).await, test::TestRequest::get().to_request()).await;
    assert_eq!(Vec::from_iter(response.headers().get_all(SET_COOKIE)), ["a=1", "session=1"]);
}
