//! A folder or a bucket, as one command sees it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use anyhow::{Context, Result};
use bytes::Bytes;
use object_store::UpdateVersion;

use super::bucket::Bucket;
use super::lock::{LOCK, Lease, lock_folder};
use crate::output::{is_temporary, replace_file};
use crate::settings::Usage;

pub(super) struct Store {
    place: Place,
    /// Each file as this command has read or written it.
    seen: HashMap<String, Seen>,
}

/// Each with its lock, while that is held.
enum Place {
    Folder(PathBuf, Option<fs::File>),
    Bucket(Bucket, Option<Lease>),
}

#[derive(Clone, Default)]
struct Seen {
    bytes: Option<Bytes>,
    version: Option<UpdateVersion>,
}

impl Store {
    pub(super) fn open(name: &str) -> Result<Self> {
        let place = match name.strip_prefix("s3://") {
            Some(location) => Place::Bucket(Bucket::open(location)?, None),
            None if name.contains("://") => {
                let message = format!("--store is a folder or s3://bucket/prefix, and {name} is neither");
                return Err(Usage(message).into());
            }
            None => Place::Folder(name.into(), None),
        };
        Ok(Self { place, seen: HashMap::new() })
    }

    /// Waits until no other command is changing the store, and keeps the others waiting until [`Self::unlock`].
    pub(super) async fn lock(&mut self) -> Result<()> {
        self.seen.clear();
        match &mut self.place {
            Place::Folder(root, lock) => {
                *lock = Some(lock_folder(root)?);
                sweep(root);
            }
            Place::Bucket(bucket, lease) => {
                *lease = Some(Lease::take(bucket).await.with_context(|| format!("cannot lock {bucket}"))?);
            }
        }
        Ok(())
    }

    /// It need not be locked.
    pub(super) async fn unlock(&mut self) -> Result<()> {
        match &mut self.place {
            Place::Folder(_, lock) => *lock = None,
            Place::Bucket(bucket, lease) => {
                if let Some(lease) = lease.take() {
                    lease.release(bucket).await?;
                }
            }
        }
        Ok(())
    }

    async fn keep_lock(&mut self) -> Result<()> {
        match &mut self.place {
            Place::Bucket(bucket, Some(lease)) => lease.renew(bucket).await,
            _ => Ok(()),
        }
    }

    pub(super) async fn get(&mut self, path: &str) -> Result<Option<Bytes>> {
        Ok(self.look(path).await?.bytes)
    }

    async fn look(&mut self, path: &str) -> Result<Seen> {
        self.keep_lock().await?;
        if let Some(seen) = self.seen.get(path) {
            return Ok(seen.clone());
        }
        let found = match &self.place {
            Place::Folder(root, _) => match fs::read(root.join(path)) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => Ok((None, None)),
                read => read.map(|bytes| (Some(bytes), None)).map_err(anyhow::Error::from),
            },
            Place::Bucket(bucket, _) => bucket.get(path).await.map(Option::unzip),
        };
        let (bytes, version) = found.with_context(|| format!("cannot read {self}/{path}"))?;
        let seen = Seen { bytes: bytes.map(Bytes::from), version };
        self.seen.insert(path.to_owned(), seen.clone());
        Ok(seen)
    }

    /// In a bucket the write is conditional, so that a command that has lost the lock replaces nothing of the next.
    pub(super) async fn put(&mut self, path: &str, bytes: Bytes) -> Result<()> {
        let old = self.look(path).await?;
        let version = match &self.place {
            _ if old.bytes.as_ref() == Some(&bytes) => return Ok(()),
            Place::Folder(root, _) => replace_file(&root.join(path), &bytes).map(|()| None)?,
            Place::Bucket(bucket, _) => {
                let written = bucket.put(path, &bytes, old.version).await.transpose();
                let written = written.context("another command has changed it meanwhile; run this one again");
                Some(written.flatten().with_context(|| format!("cannot write {self}/{path}"))?)
            }
        };
        self.seen.insert(path.to_owned(), Seen { bytes: Some(bytes), version });
        Ok(())
    }

    /// A file that is already gone is no error.
    pub(super) async fn delete(&mut self, path: &str) -> Result<()> {
        self.keep_lock().await?;
        self.seen.insert(path.to_owned(), Seen::default());
        let deleted = match &self.place {
            Place::Folder(root, _) => {
                let removed = fs::remove_file(root.join(path));
                if let Some((folder, _)) = path.split_once('/') {
                    _ = fs::remove_dir(root.join(folder));
                }
                removed.or_else(|error| {
                    if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error.into()) }
                })
            }
            Place::Bucket(bucket, _) => bucket.delete(path).await,
        };
        deleted.with_context(|| format!("cannot delete {self}/{path}"))
    }

    /// Removes the lock, which only a store that holds a project needs.
    pub(super) async fn vacate(&mut self) -> Result<()> {
        self.delete(LOCK).await?;
        if let Place::Bucket(_, lease) = &mut self.place {
            *lease = None;
        }
        Ok(())
    }
}

/// Removes the temporary files of commands that were killed. Under the lock, none is still being written.
fn sweep(root: &Path) {
    let entries = walkdir::WalkDir::new(root).max_depth(2).follow_links(true).into_iter().flatten();
    for entry in entries.filter(|entry| entry.file_name().to_str().is_some_and(is_temporary)) {
        _ = fs::remove_file(entry.path());
        if let Some(folder) = entry.path().parent().filter(|_| entry.depth() == 2) {
            _ = fs::remove_dir(folder);
        }
    }
}

impl fmt::Display for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Place::Folder(root, _) => root.display().fmt(f),
            Place::Bucket(bucket, _) => bucket.fmt(f),
        }
    }
}
