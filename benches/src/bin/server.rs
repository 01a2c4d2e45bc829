//! `getUser` on one thread: `bare` axum, the same with language `headers`, or ours on `axum`, inside `localize`, `refreshing`, or on `actix`.

use std::net::TcpListener;
use std::time::Duration;

use axum::extract::Query;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Json, routing};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use server_sdk::{Context, LocalizedError, Router, RpcService, create_server_i18n, locale_procedure};

#[derive(Deserialize, JsonSchema)]
struct UserId {
    id: String,
}

#[derive(Serialize, JsonSchema)]
struct User {
    id: String,
    name: &'static str,
}

#[derive(Debug, thiserror::Error, LocalizedError)]
#[error("no user {id}")]
#[localized(code = NotFound, key = "errors.notFound", default = "User {id} was not found")]
struct NotFound {
    id: String,
}

fn find(UserId { id }: UserId) -> Result<User, NotFound> {
    if id == "1" { Ok(User { id, name: "admin" }) } else { Err(NotFound { id }) }
}

/// The same bodies from typed structs, in English.
mod bare {
    use super::*;

    #[derive(Deserialize)]
    pub(super) struct Call {
        input: String,
    }

    #[derive(Serialize)]
    #[serde(rename_all = "camelCase")]
    enum Body<'a> {
        Result { data: User },
        Error { message: String, code: i32, data: Data<'a> },
    }

    #[derive(Serialize)]
    #[serde(rename_all = "camelCase")]
    struct Data<'a> {
        code: &'a str,
        http_status: u16,
        path: &'a str,
        key: &'a str,
        params: Params,
        locale: &'a str,
    }

    #[derive(Serialize)]
    struct Params {
        id: String,
    }

    /// Shows what the two headers of a localized response cost by themselves.
    pub(super) async fn with_language_headers(call: Query<Call>) -> Response {
        let mut response = get_user(call).await;
        let vary = const { HeaderValue::from_static("trpc-accept, accept, accept-language") };
        response.headers_mut().insert(header::CONTENT_LANGUAGE, const { HeaderValue::from_static("en") });
        response.headers_mut().insert(header::VARY, vary);
        response
    }

    pub(super) async fn get_user(Query(call): Query<Call>) -> Response {
        match serde_json::from_str(&call.input).map(find) {
            Err(_) => StatusCode::BAD_REQUEST.into_response(),
            Ok(Ok(data)) => Json(Body::Result { data }).into_response(),
            Ok(Err(NotFound { id })) => {
                let message = format!("User {id} was not found");
                let data = Data {
                    code: "NOT_FOUND",
                    http_status: 404,
                    path: "getUser",
                    key: "errors.notFound",
                    params: Params { id },
                    locale: "en",
                };
                (StatusCode::NOT_FOUND, Json(Body::Error { message, code: -32004, data })).into_response()
            }
        }
    }
}

fn catalog(not_found: &str, version: usize) -> String {
    let mut catalog = benches::typical_catalog(2000);
    catalog["errors"] = serde_json::json!({ "notFound": not_found, "version": version });
    catalog.to_string()
}

fn main() -> anyhow::Result<()> {
    // malloc and the kernel take shortcuts in a process that has only ever had one thread, as no real server has.
    std::thread::spawn(std::thread::park);
    let mode = std::env::args().nth(1).unwrap_or_default();
    let german = |version| catalog("Benutzer {id} nicht gefunden", version);
    let folder = benches::folder(
        &mode,
        &[("en.json", &catalog("User {id} was not found", 0)), ("de.json", &german(0))],
    )?;
    let i18n = create_server_i18n(&folder, "en")?;
    let router =
        Router::new().route("getUser", locale_procedure().query(async |_: Context<()>, input| find(input)));
    let service = RpcService::with_state(router, i18n.clone(), ());

    let listener = TcpListener::bind("127.0.0.1:0")?;
    listener.set_nonblocking(true)?;
    println!("http://{}", listener.local_addr()?);
    if mode == "actix" {
        let app = move || actix_web::App::new().service(server_sdk_actix::trpc("/trpc", service.clone()));
        return Ok(actix_web::rt::System::new()
            .block_on(actix_web::HttpServer::new(app).workers(1).listen(listener)?.run())?);
    }
    let app = match mode.as_str() {
        "bare" => axum::Router::new().route("/trpc/getUser", routing::get(bare::get_user)),
        "headers" => axum::Router::new().route("/trpc/getUser", routing::get(bare::with_language_headers)),
        "localize" => server_sdk_axum::localize(i18n.clone(), server_sdk_axum::trpc("/trpc", service)),
        _ => server_sdk_axum::trpc("/trpc", service),
    };
    let versions = [german(1), german(2)];
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let publish = async {
            for version in versions.iter().cycle().take_while(|_| mode == "refreshing") {
                tokio::time::sleep(Duration::from_millis(200)).await;
                std::fs::write(folder.join("de.json"), version)?;
                i18n.refresh().await?;
            }
            anyhow::Ok(())
        };
        let serve = async {
            Ok(axum::serve(tokio::net::TcpListener::from_std(listener)?, app.into_make_service()).await?)
        };
        tokio::try_join!(publish, serve).map(drop)
    })
}
