//! The default client's TLS: rustls on aws-lc with the `cdn` feature, and on ring with only `cdn-ring`.

use reqwest::{Client, ClientBuilder};

type Error = Box<dyn std::error::Error + Send + Sync>;

/// Whose certificates a client accepts.
pub(super) enum Trust {
    System,
    Nobody,
}

#[cfg(feature = "cdn")]
pub(super) fn client(builder: ClientBuilder, trust: Trust) -> Result<Client, Error> {
    let builder = match trust {
        Trust::System => builder,
        Trust::Nobody => builder.tls_certs_only([]),
    };
    Ok(builder.build()?)
}

/// reqwest finds ring only as the default provider of the whole process, which is for the app to choose. So it is
/// given a finished configuration.
#[cfg(not(feature = "cdn"))]
pub(super) fn client(builder: ClientBuilder, trust: Trust) -> Result<Client, Error> {
    use rustls::crypto::{CryptoProvider, ring};
    use rustls::{ClientConfig, RootCertStore};
    use rustls_platform_verifier::BuilderVerifierExt;

    #[allow(
        deprecated,
        reason = "ring has no post-quantum key exchange, which the manual says of this feature"
    )]
    let provider = CryptoProvider::get_default().cloned().unwrap_or_else(|| ring::default_provider().into());
    let config = ClientConfig::builder_with_provider(provider).with_safe_default_protocol_versions()?;
    let config = match trust {
        Trust::System => config.with_platform_verifier()?,
        Trust::Nobody => config.with_root_certificates(RootCertStore::empty()),
    };
    Ok(builder.tls_backend_preconfigured(config.with_no_client_auth()).build()?)
}
