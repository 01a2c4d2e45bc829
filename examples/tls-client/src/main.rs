//! Prints a German message from the CDN at a URL. Built alone, it has ring for TLS and no aws-lc.
//!
//! ```sh
//! cargo run -p tls-client --features cdn-ring https://i18n.example.com/shop
//! ```

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let i18n = server_sdk::create_server_i18n(std::env::args().nth(1).unwrap_or_default(), "en")?;
    i18n.preload().await?;
    println!("{}", i18n.get_translator("de").await.t("errors.notFound"));
    Ok(())
}
