//! The blog on actix-web.

use std::future::ready;

use actix_web::HttpServer;
use actix_web::http::StatusCode;
use actix_web::web::{self, Data, Html, Json, Path};
use blog::api::{App, FoundUser, NewPost, Post};
use server_sdk::{Explorer, OpenApi, Valid};
use server_sdk_actix::{I18n, JsonBody, Problem, explorer, localize, rest, trpc, webhook};

#[actix_web::main]
async fn main() -> anyhow::Result<()> {
    let Some((blog, listener)) = blog::start()? else { return Ok(()) };
    let service = blog.service.clone();
    let routes = move || {
        let metrics = blog.metrics.clone();
        let mut app = actix_web::App::new()
            .app_data(Data::new(blog.app.clone()))
            .service(web::resource("/").get(page))
            .service(web::resource("/api/users/{id}").get(get_user))
            .service(web::resource("/api/posts").post(create_post))
            .service(web::resource("/metrics").get(move || ready(metrics.render())))
            .service(web::resource("/openapi.json").app_data(Data::new(blog.openapi.clone())).get(document))
            .service(explorer("/docs", Explorer::new(blog.i18n.clone(), "/openapi.json")))
            .service(rest("/rest", blog.service.rest()))
            .service(trpc("/trpc", blog.service.clone()));
        if let Some(hook) = &blog.webhook {
            app = app.service(webhook("/webhooks/i18n", hook.clone()));
        }
        app.wrap(localize(blog.i18n.clone()))
    };

    HttpServer::new(routes)
        // A subscriber that leaves is then noticed at once, and not at the next ping.
        .h1_allow_half_closed(false)
        .tcp_nodelay(true)
        // The workers run the mutations, so they are stopped only after those are over.
        .shutdown_signal(async move {
            blog::stop_signal().await;
            service.shutdown().await;
        })
        // A client that has stopped reading holds its connection for this long.
        .shutdown_timeout(3)
        .listen(listener)?
        .run()
        .await?;
    Ok(())
}

async fn page(app: Data<App>, i18n: I18n) -> Result<Html, Problem> {
    Ok(Html::new(blog::page::render(&app, &i18n).await?))
}

async fn document(openapi: Data<OpenApi>, i18n: I18n) -> Json<serde_json::Value> {
    Json(openapi.to_json(&i18n.translator().await))
}

async fn get_user(app: Data<App>, i18n: I18n, id: Path<String>) -> Result<Json<FoundUser>, Problem> {
    Ok(Json(app.user(id.into_inner(), &i18n.locale().await)?))
}

async fn create_post(
    app: Data<App>,
    JsonBody(Valid(post)): JsonBody<Valid<NewPost>>,
) -> Result<(Json<Post>, StatusCode), Problem> {
    Ok((Json(app.publish(post).await?), StatusCode::CREATED))
}
