//! A folder or a bucket, with one operation that is safe among concurrent writers.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fmt, fs, io};

use anyhow::{Context, Result, bail};
use object_store::aws::{AmazonS3, AmazonS3Builder, AmazonS3ConfigKey};
use object_store::{
    Attribute, Attributes, Error, ObjectStore, ObjectStoreExt, PutMode, PutOptions, RetryConfig,
    UpdateVersion,
};

use crate::output::replace_file;
use crate::settings::Usage;

const LOCK: &str = ".server-i18n.lock";
const ATTEMPTS: u32 = 60;
/// Servers keep their own copies and ask with an ETag, so an edge cache must ask too.
const CACHE_CONTROL: &str = "public, max-age=0, must-revalidate";

pub(super) enum Store {
    Folder(PathBuf),
    Bucket { client: AmazonS3, url: String, prefix: object_store::path::Path },
}

impl Store {
    pub(super) fn open(name: &str) -> Result<Self> {
        let Some(rest) = name.strip_prefix("s3://") else {
            let advice = format!("--store is a folder or s3://bucket/prefix, and {name} is neither");
            return if name.contains("://") {
                Err(Usage(advice).into())
            } else {
                Ok(Self::Folder(name.into()))
            };
        };
        let (bucket, prefix) = rest.split_once('/').unwrap_or((rest, ""));
        let retry =
            RetryConfig { max_retries: 4, retry_timeout: Duration::from_secs(30), ..RetryConfig::default() };
        let builder = AmazonS3Builder::from_env().with_bucket_name(bucket).with_retry(retry);
        let is_plain = builder
            .get_config_value(&AmazonS3ConfigKey::Endpoint)
            .is_some_and(|endpoint| endpoint.starts_with("http://"));
        let builder = if is_plain { builder.with_allow_http(true) } else { builder };
        Ok(Self::Bucket {
            client: builder.build()?,
            url: name.to_owned(),
            prefix: object_store::path::Path::parse(prefix)?,
        })
    }

    pub(super) async fn get(&self, path: &str) -> Result<Option<Vec<u8>>> {
        Ok(self.get_versioned(path).await?.map(|(bytes, _)| bytes))
    }

    async fn get_versioned(&self, path: &str) -> Result<Option<(Vec<u8>, UpdateVersion)>> {
        let found = match self {
            Self::Folder(root) => match fs::read(root.join(path)) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
                read => read
                    .map(|bytes| Some((bytes, UpdateVersion { e_tag: None, version: None })))
                    .map_err(anyhow::Error::from),
            },
            Self::Bucket { client, prefix, .. } => match client.get(&object(prefix, path)?).await {
                Err(Error::NotFound { .. }) => Ok(None),
                Err(error) => Err(error.into()),
                Ok(found) => {
                    let version = UpdateVersion {
                        e_tag: found.meta.e_tag.clone(),
                        version: found.meta.version.clone(),
                    };
                    found.bytes().await.map(|bytes| Some((bytes.into(), version))).map_err(Into::into)
                }
            },
        };
        found.with_context(|| format!("cannot read {self}/{path}"))
    }

    /// Replaces a file with what `change` makes of it, and loses no other writer's change: a folder is locked
    /// meanwhile, and in a bucket the write is conditional and `change` is called again if it loses.
    pub(super) async fn update(
        &self,
        path: &str,
        mut change: impl AsyncFnMut(Option<&[u8]>) -> Result<Vec<u8>>,
    ) -> Result<()> {
        let _lock = if let Self::Folder(root) = self { Some(lock(root)?) } else { None };
        for attempt in 0..ATTEMPTS {
            let (old, version) = self.get_versioned(path).await?.unzip();
            let new = change(old.as_deref()).await?;
            let (client, prefix) = match self {
                _ if old.as_ref() == Some(&new) => return Ok(()),
                Self::Folder(root) => return replace_file(&root.join(path), &new),
                Self::Bucket { client, prefix, .. } => (client, prefix),
            };
            let attributes = Attributes::from_iter([
                (Attribute::ContentType, "application/json"),
                (Attribute::CacheControl, CACHE_CONTROL),
            ]);
            let options = PutOptions {
                mode: version.map_or(PutMode::Create, PutMode::Update),
                attributes,
                ..PutOptions::default()
            };
            match client.put_opts(&object(prefix, path)?, new.into(), options).await {
                Err(Error::Precondition { .. } | Error::AlreadyExists { .. }) => {
                    tokio::time::sleep(Duration::from_millis(fastrand::u64(..20 << attempt.min(6)))).await;
                }
                put => return put.map(drop).with_context(|| format!("cannot write {self}/{path}")),
            }
        }
        bail!("{self}/{path} changed under each of {ATTEMPTS} attempts to write it; try again")
    }

    /// A file that is already gone is no error.
    pub(super) async fn delete(&self, path: &str) -> Result<()> {
        let deleted = match self {
            Self::Folder(root) => {
                let removed = fs::remove_file(root.join(path));
                if let Some((folder, _)) = path.split_once('/') {
                    _ = fs::remove_dir(root.join(folder));
                }
                removed.or_else(|error| {
                    if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error.into()) }
                })
            }
            Self::Bucket { client, prefix, .. } => match client.delete(&object(prefix, path)?).await {
                Err(Error::NotFound { .. }) => Ok(()),
                deleted => deleted.map_err(anyhow::Error::from),
            },
        };
        deleted.with_context(|| format!("cannot delete {self}/{path}"))
    }

    /// Removes what a folder needs only while it holds a project.
    pub(super) fn vacate(&self) {
        if let Self::Folder(root) = self {
            _ = fs::remove_file(root.join(LOCK));
        }
    }
}

fn object(prefix: &object_store::path::Path, path: &str) -> Result<object_store::path::Path> {
    Ok(object_store::path::Path::parse(format!("{prefix}/{path}"))?)
}

/// The system releases the lock when the process ends, however it ends.
fn lock(root: &Path) -> Result<fs::File> {
    let take = || {
        fs::create_dir_all(root)?;
        let file = fs::File::options().create(true).append(true).open(root.join(LOCK))?;
        file.lock().map(|()| file)
    };
    take().with_context(|| format!("cannot lock {}", root.display()))
}

impl fmt::Display for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Folder(root) => root.display().fmt(f),
            Self::Bucket { url, .. } => url.trim_end_matches('/').fmt(f),
        }
    }
}
