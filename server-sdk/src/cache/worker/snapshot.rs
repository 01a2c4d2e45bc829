//! Last good copies on disk, for a start while the source is down.
//!
//! A snapshot is the line `server-sdk-snapshot 1 <SHA-256 of the rest, in hex>`, one line of JSON, and for a
//! catalog the bytes that the source sent. Every later release reads this format.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};
use std::{fs, io};

use bytes::Bytes;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::cache::accepted::Accepted;
use crate::cache::cached_source::CachedSource;
use crate::cache::state::Read;
use crate::locale::Locale;
use crate::report::{Report, ReportKind};
use crate::runtime;
use crate::source::{File, Kind, Listing};

const MAGIC: &str = "server-sdk-snapshot 1";
/// A temporary file this old was left by a process that died.
const ABANDONED: Duration = Duration::from_secs(600);

#[derive(Serialize, Deserialize)]
struct StoredListing {
    files: Vec<StoredFile>,
    details: BTreeMap<Locale, BTreeMap<String, String>>,
}

#[derive(Serialize, Deserialize)]
struct StoredFile {
    locale: Locale,
    path: String,
    namespace: Option<String>,
    revision: Option<String>,
    shares_revision: bool,
    version: Option<String>,
    is_empty: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredCatalog {
    revision: Option<String>,
    etag: Option<String>,
}

/// A catalog as its snapshot has it.
pub(super) struct Stored {
    pub(super) bytes: Bytes,
    pub(super) revision: Option<String>,
    pub(super) etag: Option<String>,
    pub(super) written: SystemTime,
}

/// Names are hashed, so nothing that a manifest says becomes part of a path.
fn path_of(source: &CachedSource, file: Option<&File>) -> Option<PathBuf> {
    // Tenants come and go without bound, and their sources may share one name.
    let is_kept = source.kind == Kind::Remote && source.environment.tenant().is_none();
    let folder = source.environment.policy.snapshot_dir.as_ref().filter(|_| is_kept)?;
    let identity = format!("{}\n{}", source.name, file.map_or("", File::path));
    Some(folder.join(format!("{}.snapshot", hex::encode(&Sha256::digest(identity)[..16]))))
}

pub(super) async fn restore_listing(source: &CachedSource) -> Option<Listing> {
    let path = path_of(source, None)?;
    let restore = move || {
        sweep(path.parent()?);
        read::<StoredListing>(&path)
    };
    let (StoredListing { files, details }, _) = runtime::unblock(restore).await.ok()??;
    let file = |StoredFile { locale, path, namespace, revision, shares_revision, version, is_empty }| File {
        namespace,
        revision,
        shares_revision,
        version,
        is_empty,
        ..File::new(locale, path)
    };
    Some(Listing { details, ..Listing::new(files.into_iter().map(file)) })
}

pub(super) async fn save_listing(source: &Arc<CachedSource>, listing: &Listing) {
    let Some(path) = path_of(source, None) else { return };
    let stored = |File { locale, path, namespace, revision, shares_revision, version, is_empty, .. }| {
        StoredFile { locale, path, namespace, revision, shares_revision, version, is_empty }
    };
    let head = StoredListing {
        files: listing.files.iter().cloned().map(stored).collect(),
        details: listing.details.clone(),
    };
    let source = Arc::clone(source);
    _ = runtime::unblock(move || store(&source, &path, &head, &[])).await;
}

/// Tries the failed writes again, and forgets those of files that `listing` lacks.
pub(super) async fn retry(source: &Arc<CachedSource>, listing: Arc<Listing>) {
    let Some(of_listing) = path_of(source, None) else { return };
    let source = Arc::clone(source);
    let retry = move || {
        let mut unwritten = source.unwritten();
        if !unwritten.is_empty() {
            let of_files = listing.files.iter().filter_map(|file| path_of(&source, Some(file)));
            let listed: HashSet<PathBuf> = of_files.chain([of_listing]).collect();
            unwritten.retain(|path, snapshot| listed.contains(path) && write(path, snapshot).is_err());
        }
    };
    _ = runtime::unblock(retry).await;
}

pub(super) async fn restore(source: &CachedSource, attempt: &Read) -> Option<Stored> {
    let path = path_of(source, Some(&attempt.file)).filter(|_| attempt.tries_snapshot)?;
    let restore = move || {
        let (StoredCatalog { revision, etag }, bytes) = read(&path)?;
        let written = fs::metadata(&path).and_then(|metadata| metadata.modified()).ok()?;
        Some(Stored { bytes, revision, etag, written })
    };
    runtime::unblock(restore).await.ok()?
}

pub(super) fn save(source: &CachedSource, file: &File, copy: &Accepted, bytes: &[u8]) {
    if let Some(path) = path_of(source, Some(file)) {
        store(
            source,
            &path,
            &StoredCatalog { revision: copy.revision.clone(), etag: copy.etag.clone() },
            bytes,
        );
    }
}

fn store(source: &CachedSource, path: &Path, head: &impl Serialize, body: &[u8]) {
    let written = encode(head, body).and_then(|snapshot| {
        let mut unwritten = source.unwritten();
        unwritten.remove(path);
        write(path, &snapshot).inspect_err(|_| _ = unwritten.insert(path.to_owned(), snapshot))
    });
    if let Err(error) = written {
        let message = || format!("cannot write the snapshot {}: {error}", path.display());
        source
            .environment
            .reporter
            .once(error.kind(), || Report::new(ReportKind::LoadFailed, None, None, message()));
    }
}

fn read<T: DeserializeOwned>(path: &Path) -> Option<(T, Bytes)> {
    let bytes = Bytes::from(fs::read(path).ok()?);
    let parse = || {
        let mut parts = bytes.splitn(3, |&byte| byte == b'\n');
        let (first, head, body) = (parts.next()?, parts.next()?, parts.next()?);
        (first == first_line(&[&bytes[first.len() + 1..]]).as_bytes()).then_some(())?;
        Some((serde_json::from_slice(head).ok()?, bytes.slice_ref(body)))
    };
    parse().or_else(|| {
        tracing::warn!(path = ?path, "this snapshot is damaged or of an unknown version, and is ignored");
        None
    })
}

fn first_line(rest: &[&[u8]]) -> String {
    let digest = rest.iter().fold(Sha256::new(), Digest::chain_update).finalize();
    format!("{MAGIC} {}", hex::encode(digest))
}

fn encode(head: &impl Serialize, body: &[u8]) -> io::Result<Vec<u8>> {
    let head = serde_json::to_vec(head)?;
    let first = first_line(&[&head, b"\n", body]);
    Ok([first.as_bytes(), b"\n", &head, b"\n", body].concat())
}

/// Writes beside the target and renames, so a reader sees the old snapshot or the new one.
fn write(path: &Path, snapshot: &[u8]) -> io::Result<()> {
    let temporary = path.with_extension(format!("{:016x}.snapshot-part", fastrand::u64(..)));
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let written = fs::write(&temporary, snapshot);
    written.and_then(|()| fs::rename(&temporary, path)).inspect_err(|_| _ = fs::remove_file(&temporary))
}

fn sweep(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let age = entry
            .metadata()
            .and_then(|metadata| metadata.modified())
            .ok()
            .and_then(|time| runtime::wall_clock().duration_since(time).ok());
        if entry.path().extension().is_some_and(|extension| extension == "snapshot-part")
            && age > Some(ABANDONED)
        {
            _ = fs::remove_file(entry.path());
        }
    }
}
