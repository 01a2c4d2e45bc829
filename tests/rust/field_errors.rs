//! What a derived error can bring beside its text: an issue on a field, and headers.

use actix_web::web;
use serde_json::{Value, json};
use server_sdk::{
    Context, ErrorCode, Issue, LocalizedError, Router, RpcError, RpcService, args, locale_procedure, msg,
};

use crate::both_adapters::Apps;
use crate::project::Project;

#[derive(Debug, thiserror::Error, LocalizedError)]
enum AccountError {
    #[error("duplicate")]
    #[localized(code = Conflict, key = "errors.taken", field = "email")]
    Taken,

    #[error("clash")]
    #[localized(code = Conflict, default = "{field} clashes with {other}", field = "team.tags.1")]
    Clash { other: String },

    #[error("no token")]
    #[localized(code = Unauthorized, default = "Sign in", header("WWW-Authenticate", "Basic"))]
    #[localized(header("www-authenticate", "Bearer realm=\"api\""))]
    SignedOut,

    #[error("busy")]
    #[localized(code = TooManyRequests, default = "Wait {0} s", header("retry-after", 0), header("x-zone", 1))]
    Busy(u32, String),
}

fn project() -> Project {
    Project::new(&[
        ("de/errors.json", r#"{"taken": "{field} ist vergeben."}"#),
        ("de/fields.json", r#"{"email": "E-Mail"}"#),
    ])
}

#[actix_web::test]
async fn an_error_on_a_field_is_an_issue_there_and_both_texts_name_the_field() {
    let project = project();
    let save = locale_procedure().query(async |_: Context<()>| Err::<(), _>(AccountError::Taken));
    let router = Router::new().route("save", save.rest(http::Method::GET, "/save"));
    let openapi = router.openapi();
    let service = RpcService::with_state(router, project.i18n.clone(), ());
    let on_axum = async || Err::<(), _>(server_sdk_axum::Problem::from(AccountError::Taken));
    let on_actix = async || Err::<String, _>(server_sdk_actix::Problem::from(AccountError::Taken));
    let apps = Apps {
        i18n: project.i18n.clone(),
        axum: server_sdk_axum::trpc("/trpc", service.clone()).route("/plain", axum::routing::get(on_axum)),
        actix: Box::new(move |app| {
            app.service(server_sdk_actix::trpc("/trpc", service.clone()))
                .route("/plain", web::get().to(on_actix));
        }),
    };
    let text = "E-Mail ist vergeben.";
    let issues = json!([{ "path": ["email"], "key": "errors.taken", "params": {}, "message": text }]);
    for (uri, text_at, issues_at) in
        [("/plain", "/detail", "/issues"), ("/trpc/save", "/error/message", "/error/data/issues")]
    {
        let reply = apps.send("GET", uri, &[("accept-language", "de")], "").await;
        let body: Value = serde_json::from_str(&reply.body).unwrap();
        assert_eq!(
            (reply.status, body.pointer(text_at), body.pointer(issues_at)),
            (409, Some(&json!(text)), Some(&issues))
        );
    }
    let document = openapi.to_json(&project.translator("de").await);
    let conflict =
        &document["paths"]["/save"]["get"]["responses"]["409"]["content"]["application/problem+json"];
    assert_eq!(conflict["examples"]["errors.taken"]["value"]["issues"], issues);
    assert_eq!(project.reports(), [""; 0]);
}

#[tokio::test]
async fn the_issue_has_a_nested_path_and_the_errors_arguments() {
    let project = project();
    let error = RpcError::from(AccountError::Clash { other: "email".into() }).with_param("id", 7);
    let told = project.translator("de").await.error(&error);
    let text = "tags (2) clashes with email";
    let params = json!({ "other": "email", "id": 7 });
    assert_eq!(told.text(), text);
    assert_eq!(
        json!(told.issues()),
        json!([{ "path": ["team", "tags", 1], "key": "errors.clash", "params": params, "message": text }])
    );
}

#[tokio::test]
async fn a_checked_message_leaves_the_field_to_its_issue() {
    let project = project();
    let error = RpcError::from(ErrorCode::Conflict).with_issue(Issue::new(["email"], msg!("errors.taken")));
    let de = project.translator("de").await;
    assert_eq!(de.error(&error).issues()[0].text(), "E-Mail ist vergeben.");
    assert_eq!(de.t(msg!("errors.taken", field = "Name")), "Name ist vergeben.");
}

#[test]
fn a_derived_error_has_its_headers_and_no_field_can_forge_one() {
    let basic_and_bearer = ["www-authenticate: Basic", "www-authenticate: Bearer realm=\"api\""];
    for (error, expected) in [
        (AccountError::SignedOut, &basic_and_bearer[..]),
        (AccountError::Busy(30, "eu".into()), &["retry-after: 30", "x-zone: eu"]),
        (AccountError::Busy(30, "eu\r\nx-admin: 1".into()), &["retry-after: 30"]),
    ] {
        let error = RpcError::from(error);
        let lines =
            error.headers().iter().map(|(name, value)| format!("{name}: {}", value.to_str().unwrap()));
        assert_eq!(Vec::from_iter(lines), expected);
        assert!(error.message().unwrap().args().get("1").is_none());
    }
}

#[test]
fn a_parameter_can_be_whatever_a_checked_message_takes() {
    let (id, address) = (uuid::Uuid::from_u128(7), std::net::Ipv4Addr::LOCALHOST);
    let error = || RpcError::localized(ErrorCode::NotFound, "errors.notFound");
    assert_eq!(error().with_param("id", id).message(), Some(&msg!("errors.notFound", id = id.to_string())));
    assert_eq!(
        error().with_params(args! { id = address }).message(),
        Some(&msg!("errors.notFound", id = address))
    );
    assert_eq!(error().with_params(args! { id = 7 }).message(), Some(&msg!("errors.notFound", id = 7)));
}
