//! The tRPC service on hyper alone. With no source of its own, it speaks the SDK's built-in languages.
//!
//! ```sh
//! cargo run -p bare-hyper
//! curl -H 'Accept-Language: ja' http://127.0.0.1:3000/trpc/secret
//! ```

use hyper::server::conn::http1;
use hyper_util::rt::TokioIo;
use hyper_util::service::TowerToHyperService;
use server_sdk::{ErrorCode, PublicContext, Router, RpcService, ServerI18n, public_procedure};
use tokio::net::TcpListener;

async fn secret(_: PublicContext<()>) -> Result<String, ErrorCode> {
    Err(ErrorCode::Forbidden)
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let router = Router::new().route("secret", public_procedure().query(secret));
    let service = RpcService::with_state(router, ServerI18n::builder("en").build()?, ()).base_path("/trpc");

    let port = std::env::args().nth(1).map_or(Ok(3000), |port| port.parse())?;
    let listener = TcpListener::bind(("127.0.0.1", port)).await?;
    println!("http://{}", listener.local_addr()?);
    loop {
        let (stream, _) = listener.accept().await?;
        let service = TowerToHyperService::new(service.clone());
        tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(stream), service).with_upgrades());
    }
}
