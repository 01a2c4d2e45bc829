//! The smallest real server.

use server_sdk::{Context, Router, RpcError, RpcService, create_server_i18n, locale_procedure};

async fn text(ctx: Context<()>, key: String) -> Result<String, RpcError> {
    Ok(ctx.t(key))
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let i18n = create_server_i18n(std::env::args().nth(1).unwrap_or_default(), "en")?;
    let service =
        RpcService::with_state(Router::new().route("text", locale_procedure().query(text)), i18n.clone(), ());
    let app = server_sdk_axum::localize(i18n, server_sdk_axum::trpc("/trpc", service));
    Ok(axum::serve(tokio::net::TcpListener::bind("127.0.0.1:0").await?, app).await?)
}
