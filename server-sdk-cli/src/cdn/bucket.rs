//! A prefix in an S3 bucket, and what its refusals mean.

use std::fmt;
use std::time::Duration;

use anyhow::Result;
use futures_util::StreamExt;
use object_store::aws::{AmazonS3, AmazonS3Builder, AmazonS3ConfigKey};
use object_store::path::Path;
use object_store::{
    Attribute, Attributes, Error, ObjectStore, ObjectStoreExt, PutMode, PutOptions, RetryConfig,
    UpdateVersion,
};

/// Servers keep their own copies and ask with an ETag, so an edge cache must ask too.
const CACHE_CONTROL: &str = "public, max-age=0, must-revalidate";

pub(super) struct Bucket {
    client: AmazonS3,
    name: String,
    prefix: Path,
}

impl Bucket {
    /// `location` is `bucket/prefix`. All else comes from the environment.
    pub(super) fn open(location: &str) -> Result<Self> {
        let (name, prefix) = location.split_once('/').unwrap_or((location, ""));
        let retry =
            RetryConfig { max_retries: 4, retry_timeout: Duration::from_secs(30), ..RetryConfig::default() };
        let builder = AmazonS3Builder::from_env().with_bucket_name(name).with_retry(retry);
        // In the order in which the client chooses between them.
        let endpoint = [AmazonS3ConfigKey::S3Endpoint, AmazonS3ConfigKey::Endpoint]
            .iter()
            .find_map(|key| builder.get_config_value(key));
        let is_plain = endpoint.is_some_and(|endpoint| endpoint.to_ascii_lowercase().starts_with("http://"));
        let builder = if is_plain { builder.with_allow_http(true) } else { builder };
        Ok(Self { client: builder.build()?, name: name.to_owned(), prefix: Path::parse(prefix)? })
    }

    pub(super) async fn get(&self, path: &str) -> Result<Option<(Vec<u8>, UpdateVersion)>> {
        match self.client.get(&self.object(path)?).await {
            Ok(found) => {
                let version =
                    UpdateVersion { e_tag: found.meta.e_tag.clone(), version: found.meta.version.clone() };
                Ok(Some((found.bytes().await?.into(), version)))
            }
            Err(Error::NotFound { .. }) => Ok(None),
            Err(error) if is_denied(&error) && self.denies_listing().await => {
                Err(anyhow::Error::from(error).context(format!(
                    "the credentials lack s3:ListBucket on arn:aws:s3:::{}, without which S3 answers 403 for a \
                     file that does not exist yet; grant it, beside s3:GetObject on {}",
                    self.name,
                    self.objects_arn()
                )))
            }
            Err(error) => Err(self.explain(error, "s3:GetObject")),
        }
    }

    /// Writes a file if it still has `version`, or with `None` if it does not exist. Returns its new version, or
    /// `None` if another writer came first.
    pub(super) async fn put(
        &self,
        path: &str,
        bytes: &[u8],
        version: Option<UpdateVersion>,
    ) -> Result<Option<UpdateVersion>> {
        let attributes = Attributes::from_iter([
            (Attribute::ContentType, "application/json"),
            (Attribute::CacheControl, CACHE_CONTROL),
        ]);
        let mode = version.map_or(PutMode::Create, PutMode::Update);
        let options = PutOptions { mode, attributes, ..PutOptions::default() };
        match self.client.put_opts(&self.object(path)?, bytes.to_vec().into(), options).await {
            Ok(written) => Ok(Some(written.into())),
            // The client repeats a request whose answer was lost, and then the other writer was this one.
            Err(Error::Precondition { .. } | Error::AlreadyExists { .. }) => {
                Ok(self.get(path).await?.filter(|(there, _)| there == bytes).map(|(_, version)| version))
            }
            Err(error) => Err(self.explain(error, "s3:PutObject")),
        }
    }

    pub(super) async fn delete(&self, path: &str) -> Result<()> {
        match self.client.delete(&self.object(path)?).await {
            Ok(()) | Err(Error::NotFound { .. }) => Ok(()),
            Err(error) => Err(self.explain(error, "s3:DeleteObject")),
        }
    }

    /// Either of two permissions can be behind a refused read, and asking for a list tells which.
    async fn denies_listing(&self) -> bool {
        matches!(self.client.list(None).next().await, Some(Err(error)) if is_denied(&error))
    }

    /// Adds the cure to the error of a request that needs `permission`.
    fn explain(&self, error: Error, permission: &str) -> anyhow::Error {
        let advice = if is_denied(&error) {
            format!("the credentials lack {permission} on {}; grant it", self.objects_arn())
        } else if matches!(error, Error::PermissionDenied { .. } | Error::Unauthenticated { .. }) {
            "the bucket does not accept the credentials; check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY"
                .to_owned()
        } else {
            return error.into();
        };
        anyhow::Error::from(error).context(advice)
    }

    fn object(&self, path: &str) -> Result<Path> {
        Ok(Path::parse(format!("{}/{path}", self.prefix))?)
    }

    fn objects_arn(&self) -> String {
        format!("arn:aws:s3:::{}/*", self.location())
    }

    fn location(&self) -> String {
        format!("{}/{}", self.name, self.prefix).trim_end_matches('/').to_owned()
    }
}

/// Whether a permission is missing. A wrong key gets 403 too, but with another code, and the client passes on
/// S3's code only as text.
fn is_denied(error: &Error) -> bool {
    let text = error.to_string();
    text.contains("AccessDenied") || text.contains("403 Forbidden") && !text.contains("<Code>")
}

impl fmt::Display for Bucket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "s3://{}", self.location())
    }
}
