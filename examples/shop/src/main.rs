//! An app that adds a library's translations. Its own `locales/de.json` overrides one of them.

use server_sdk::{ConfigError, ServerI18n, embed};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), ConfigError> {
    let i18n =
        ServerI18n::builder("en").source(embed!("locales")).library(billing::translations()).build()?;
    for locale in i18n.get_locales().await {
        println!("{}\n", billing::receipt(&i18n.get_translator(locale).await, 1200));
    }
    Ok(())
}
