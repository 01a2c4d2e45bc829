//! Two customers who have words of their own for "project". Run it with a port, or with none for 3000:
//!
//! ```sh
//! curl '127.0.0.1:3000/trpc/getProject?input=7' -H 'Authorization: Bearer acme-token'
//! curl 127.0.0.1:3000/trpc/reword -H 'Authorization: Bearer acme-token' \
//!   --json '{"locale": "en", "key": "errors.noProject", "text": "We have no case {id}."}'
//! ```

mod wording;

use std::future::ready;

use server_sdk::source::{Project, Syntax};
use server_sdk::{
    Context, ErrorCode, Issue, RequestHead, Router, RpcError, RpcService, ServerI18n, embed,
    locale_procedure, msg,
};

use self::wording::{Database, Wording};

struct Session {
    tenant: &'static str,
    database: Database,
}

/// The tenant follows from who has signed in. A client never names it.
fn sign_in(request: &RequestHead, database: Database) -> Result<Session, RpcError> {
    let tenant = match request.header("authorization") {
        Some("Bearer acme-token") => "acme",
        Some("Bearer globex-token") => "globex",
        _ => return Err(ErrorCode::Unauthorized.into()),
    };
    request.locale().set_tenant(tenant);
    Ok(Session { tenant, database })
}

async fn get_project(_: Context<Session>, id: u32) -> Result<(), RpcError> {
    Err(RpcError::localized(ErrorCode::NotFound, msg!("errors.noProject", id)))
}

#[derive(serde::Deserialize, schemars::JsonSchema)]
struct Rewording {
    locale: server_sdk::Locale,
    key: String,
    text: String,
}

/// What a settings page calls.
async fn reword(ctx: Context<Session>, Rewording { locale, key, text }: Rewording) -> Result<(), RpcError> {
    let tenant = ctx.request().locale().i18n().tenant(ctx.tenant);
    if let Err(reason) = tenant.check(&locale, &key, &text).await {
        let issue = Issue::new(["text"], msg!("errors.badWording", reason = reason.to_string()));
        return Err(RpcError::from(ErrorCode::BadRequest).with_issue(issue));
    }
    ctx.database
        .save([ctx.tenant.into(), locale.to_string(), key, text])
        .await
        .map_err(RpcError::internal)?;
    // The row is saved either way, and a failure has been reported.
    _ = tenant.refresh().await;
    Ok(())
}

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    tracing_subscriber::fmt().with_writer(std::io::stderr).init();
    let database = Database::with_samples()?;
    let table = database.clone();
    let wording = move |tenant: &str| {
        Some(Project::from(Wording { database: table.clone(), tenant: tenant.into() }).syntax(Syntax::Icu))
    };
    let i18n = ServerI18n::builder("en").source(embed!("locales")).tenants(wording).build()?;

    let router = Router::new()
        .route("getProject", locale_procedure().query(get_project))
        .route("reword", locale_procedure().mutation(reword));
    let service = RpcService::new(router, i18n, move |request| ready(sign_in(&request, database.clone())));

    let port: u16 = std::env::args().nth(1).map_or(Ok(3000), |port| port.parse())?;
    let listener = tokio::net::TcpListener::bind(("127.0.0.1", port)).await?;
    println!("Listening on http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, server_sdk_axum::trpc("/trpc", service)).await?)
}
