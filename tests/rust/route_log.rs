//! What the log says of a plain route that fails.

use std::sync::Arc;

use actix_web::{App, test, web};
use server_sdk::{RpcError, ServerI18n};
use tower::ServiceExt;

fn fail(case: &str) -> Result<String, RpcError> {
    assert!(case != "panic", "disk full");
    Err(RpcError::internal("disk full"))
}

#[actix_web::test]
async fn an_internal_error_is_logged_with_the_method_and_the_path_but_not_the_query() {
    let log = tempfile::NamedTempFile::new().unwrap();
    let subscriber = tracing_subscriber::fmt().with_ansi(false).with_max_level(tracing::Level::ERROR);
    // With one subscriber alone, tracing lets a thread that has none switch an event off for all.
    let _second = tracing::Dispatch::new(tracing_subscriber::registry());
    let _tracing =
        tracing::subscriber::set_default(subscriber.with_writer(Arc::new(log.reopen().unwrap())).finish());
    let i18n = ServerI18n::builder("en").build().unwrap();

    let handler = async |case: axum::extract::Path<String>| Ok::<_, server_sdk_axum::Problem>(fail(&case)?);
    let routes = axum::Router::new().route("/files/{case}", axum::routing::put(handler));
    let on_axum = server_sdk_axum::localize(i18n.clone(), routes);
    let handler = async |case: web::Path<String>| Ok::<_, server_sdk_actix::Problem>(fail(&case)?);
    let routes = App::new().route("/files/{case}", web::put().to(handler));
    let on_actix = test::init_service(routes.wrap(server_sdk_actix::localize(i18n))).await;

    for case in ["error", "panic"] {
        let uri = format!("/files/{case}?token=secret");
        on_axum.clone().oneshot(http::Request::put(&uri).body(String::new()).unwrap()).await.unwrap();
        _ = test::try_call_service(&on_actix, test::TestRequest::put().uri(&uri).to_request()).await;
        let (log, ending) =
            (std::fs::read_to_string(&log).unwrap(), format!("method=PUT path=\"/files/{case}\""));
        assert_eq!(
            log.lines().filter(|line| line.ends_with(&format!("disk full {ending}"))).count(),
            2,
            "{log}"
        );
    }
}
