//! What lets one command at a time change a store.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use object_store::UpdateVersion;

use super::bucket::Bucket;
use crate::output::note;

pub(super) const LOCK: &str = ".server-i18n.lock";

/// The lock of a bucket that nobody holds. It is overwritten and not deleted, which takes no further permission.
const FREE: &[u8] = b"{}\n";
/// How often the holder of a lease shows that it is alive.
const RENEWAL: Duration = Duration::from_secs(1);
/// A lease that has not been renewed for this long was left by a command that died.
const ABANDONED: Duration = Duration::from_secs(10);

/// The system releases the lock when the file is closed or the process ends, however it ends.
pub(super) fn lock_folder(root: &Path) -> Result<fs::File> {
    let take = || {
        fs::create_dir_all(root)?;
        let file = fs::File::options().create(true).append(true).open(root.join(LOCK))?;
        file.lock().map(|()| file)
    };
    take().with_context(|| format!("cannot lock {}", root.display()))
}

/// The lock of a bucket: an object that its holder keeps writing anew, each time on the condition that nobody else has.
pub(super) struct Lease {
    version: UpdateVersion,
    renewed: Instant,
}

impl Lease {
    /// Waits for as long as another command is at work. Only this machine's clock counts, so no two must agree.
    pub(super) async fn take(bucket: &Bucket) -> Result<Self> {
        let (mut watched, mut since, mut has_told) = (None, Instant::now(), false);
        let start = since;
        loop {
            let (holder, version) = bucket.get(LOCK).await?.unzip();
            if holder != watched {
                (watched, since) = (holder, Instant::now());
            }
            let is_free =
                watched.as_deref().is_none_or(|holder| holder == FREE) || since.elapsed() > ABANDONED;
            if is_free && let Some(lease) = Self::write(bucket, version).await? {
                return Ok(lease);
            }
            if start.elapsed() > RENEWAL * 3 && !std::mem::replace(&mut has_told, true) {
                note(format_args!("waiting for another command that is changing {bucket}"));
            }
            tokio::time::sleep(Duration::from_millis(fastrand::u64(20..300))).await;
        }
    }

    async fn write(bucket: &Bucket, version: Option<UpdateVersion>) -> Result<Option<Self>> {
        // An ETag is a digest of the content, so no two writes may have the same.
        let (content, renewed) = (format!("{{\"held\":\"{:032x}\"}}\n", fastrand::u128(..)), Instant::now());
        Ok(bucket.put(LOCK, content.as_bytes(), version).await?.map(|version| Self { version, renewed }))
    }

    /// Makes sure that it is still held.
    pub(super) async fn renew(&mut self, bucket: &Bucket) -> Result<()> {
        if self.renewed.elapsed() > RENEWAL {
            *self = Self::write(bucket, Some(self.version.clone())).await?.with_context(|| lost(bucket))?;
        }
        Ok(())
    }

    /// Fails if it may not have been held to the end, since then another command's files may be mixed in.
    pub(super) async fn release(mut self, bucket: &Bucket) -> Result<()> {
        self.renew(bucket).await?;
        bucket.put(LOCK, FREE, Some(self.version)).await.map(drop)
    }
}

fn lost(bucket: &Bucket) -> String {
    format!("this command stalled, and another has taken {bucket} over; run it again")
}
