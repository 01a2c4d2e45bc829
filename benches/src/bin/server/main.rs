//! A server on one thread. By hand it is `bare`, `wired` or `bare-actix`. Ours is on `axum`, inside `localize`, `hooked`,
//! `refreshing`, with `superjson`, on `actix`, or on that inside its `localize`: `actix-localize`.

mod api;
mod by_hand;

use std::net::TcpListener;
use std::time::Duration;

use axum::Json;
use axum::extract::Path;
use axum::routing::get;
use server_sdk::{Context, Router, RpcError, RpcService, ServerI18n, Valid, locale_procedure};
use server_sdk_axum::{Problem, localize, trpc};

use self::api::{Order, find, items};

fn router() -> Router<()> {
    let order = async |_: Context<()>, Valid(order): Valid<Order>| Ok::<_, RpcError>(order.quantity);
    Router::new()
        .route("getUser", locale_procedure().query(async |_: Context<()>, input| find(input)))
        .route("order", locale_procedure().mutation(order))
        .route("items", locale_procedure().query(async |_: Context<()>| Ok::<_, RpcError>(items())))
}

fn catalog(not_found: &str, version: usize) -> String {
    let mut catalog = benches::typical_catalog(2000);
    catalog["errors"] = serde_json::json!({ "notFound": not_found, "version": version });
    catalog.to_string()
}

fn on_actix(mode: &str, listener: TcpListener, i18n: ServerI18n, service: RpcService) -> anyhow::Result<()> {
    use actix_web::{App, HttpServer, web};

    let ours = move || App::new().service(server_sdk_actix::trpc("/trpc", service.clone()));
    let bare = || App::new().route("/trpc/getUser", web::get().to(by_hand::get_user_on_actix));
    let server = match mode {
        "bare-actix" => HttpServer::new(bare).workers(1).listen(listener)?.run(),
        "actix" => HttpServer::new(ours).workers(1).listen(listener)?.run(),
        _ => {
            let localized = move || ours().wrap(server_sdk_actix::localize(i18n.clone()));
            HttpServer::new(localized).workers(1).listen(listener)?.run()
        }
    };
    Ok(actix_web::rt::System::new().block_on(server)?)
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
    let mut builder = ServerI18n::builder("en").source(&folder);
    if mode == "hooked" {
        builder = builder.on_error(|sent| _ = std::hint::black_box(sent.headers()));
    }
    let i18n = builder.build()?;
    let service = RpcService::with_state(router(), i18n.clone(), ()).superjson(mode == "superjson");

    let listener = TcpListener::bind("127.0.0.1:0")?;
    listener.set_nonblocking(true)?;
    println!("http://{}", listener.local_addr()?);
    if mode.contains("actix") {
        return on_actix(&mode, listener, i18n, service);
    }
    let app = match mode.as_str() {
        "bare" | "wired" => by_hand::app(mode == "wired")?,
        "localize" => {
            let get_user = async |Path(id)| Ok::<_, Problem>(Json(find(id)?));
            localize(i18n.clone(), trpc("/trpc", service).route("/users/{id}", get(get_user)))
        }
        _ => trpc("/trpc", service),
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
