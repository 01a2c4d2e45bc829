//! Catalogs in a folder on disk.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, UNIX_EPOCH};
use std::{fs, io};

use async_trait::async_trait;
use bytes::Bytes;
use server_sdk_catalog::{
    Diagnostic, DiagnosticKind, FileFormat, Found, Memo, Parsed, Walk, read_up_to, walk,
};

use super::{Contents, Kind, ListRequest, Listing, ReadRequest, Source, SourceError};
use crate::runtime;

const COARSEST_TICK: Duration = Duration::from_secs(2);

/// A folder of catalogs. Edits are picked up within about a second.
///
/// It recognises `{locale}.ext`, `{locale}/{namespace}.ext` and `{locale}/LC_MESSAGES/{domain}.po`.
///
/// ```
/// use server_sdk::source::Directory;
///
/// let i18n = server_sdk::create_server_i18n(Directory::new("lang").pattern("ui.{locale}.json"), "en")?;
/// # Ok::<(), server_sdk::ConfigError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Directory {
    root: PathBuf,
    pattern: Option<String>,
    known: Arc<Mutex<Known>>,
}

/// What the last listing found.
#[derive(Debug, Default)]
struct Known {
    found: Vec<Found>,
    memo: Memo,
}

impl Directory {
    /// The folder at `path`, which is not looked at yet.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { root: path.into(), pattern: None, known: Arc::default() }
    }

    /// Takes only the files that match a pattern with `{locale}` and perhaps `{namespace}`.
    #[must_use]
    pub fn pattern(self, pattern: impl Into<String>) -> Self {
        Self { pattern: Some(pattern.into()), ..Self::new(self.root) }
    }

    pub(super) fn scan(&self, request: &ListRequest) -> Result<Listing, SourceError> {
        let unreadable =
            |error| SourceError::at(format_args!("cannot read the folder {}", self.name()), &error);
        let Walk { files, mut unopened } = walk(&self.root).map_err(unreadable)?;
        let depth = |path: &str| path.matches('/').count();
        let pattern = self.pattern.as_deref();
        unopened.retain(|(path, _)| {
            pattern.is_none_or(|pattern| depth(path) < depth(pattern) || FileFormat::of(path).is_some())
        });
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let Known { found, memo } = &mut *known;
        // What cannot be opened has not been deleted. It keeps the files that it had, and they keep their text.
        found.retain(|file| unopened.iter().any(|(path, _)| Path::new(&file.path).starts_with(path)));
        let listed =
            |(path, metadata): (_, Option<_>)| Found { path, revision: metadata.as_ref().and_then(revision) };
        found.extend(files.into_iter().map(listed));

        let unread = RefCell::new(BTreeMap::new());
        let read = |path: &str| {
            let bytes = read_up_to(&self.root.join(path), request.bounds.size);
            bytes.map_err(|error| unread.borrow_mut().insert(path.to_owned(), error)).ok().map(Into::into)
        };
        let listing = Listing::of_folder(&self.name(), found.clone(), (pattern, request), read, memo);
        // The failure of a file that is listed shows when it is read.
        let mut unread = unread.into_inner();
        listing.iter().flat_map(Listing::files).for_each(|file| _ = unread.remove(file.path()));
        unopened.extend(unread.into_iter().filter(|(_, error)| error.kind() != io::ErrorKind::NotFound));

        let mut listing = listing.map_err(|error| match unopened.first() {
            Some((path, cause)) => SourceError::at(format_args!("cannot open {}/{path}", self.name()), cause),
            None => error,
        })?;
        for (path, cause) in unopened {
            let (kind, message) = (DiagnosticKind::Unopened, format!("it cannot be opened: {cause}"));
            listing.diagnostics.retain(|(other, _)| *other != path);
            listing.diagnostics.push((path, Diagnostic { kind, span: 0..0, key: None, message }));
        }
        Ok(listing)
    }
}

/// The bytes of a file that holds several locales, which are not read or copied for each.
struct SharedBytes(Arc<Parsed>);

impl AsRef<[u8]> for SharedBytes {
    fn as_ref(&self) -> &[u8] {
        self.0.bytes()
    }
}

fn revision(metadata: &fs::Metadata) -> Option<String> {
    // Reproducible builds give every file one date, but cannot set the time of its last change. Two copies of a
    // folder can share even that, and differ only in their inodes.
    #[cfg(unix)]
    let identity = {
        use std::os::unix::fs::MetadataExt;
        (metadata.ctime(), metadata.ctime_nsec(), metadata.dev(), metadata.ino())
    };
    #[cfg(not(unix))]
    let identity = metadata.created().ok();
    let modified = metadata.modified().ok()?;
    // A file can be written again within one tick of its file system's clock, so a new one is read once more later.
    let is_new = runtime::wall_clock().duration_since(modified).is_ok_and(|age| age < COARSEST_TICK);
    Some(format!("{:?} {identity:?} {} {is_new}", modified.duration_since(UNIX_EPOCH).ok()?, metadata.len()))
}

#[async_trait]
impl Source for Directory {
    fn name(&self) -> String {
        self.root.components().as_path().display().to_string()
    }

    fn kind(&self) -> Kind {
        Kind::Local
    }

    async fn list(&self, request: &ListRequest) -> Result<Listing, SourceError> {
        let (directory, request) = (self.clone(), request.clone());
        runtime::unblock(move || directory.scan(&request)).await.map_err(SourceError::new)?
    }

    async fn read(&self, request: &ReadRequest) -> Result<Contents, SourceError> {
        let (path, limit) = (self.root.join(request.file().path()), request.size_limit());
        if let Some(parsed) = request.file().parsed.clone().filter(|parsed| parsed.bytes().len() <= limit) {
            return Ok(Contents::new(Bytes::from_owner(SharedBytes(parsed))));
        }
        let read = move || match read_up_to(&path, limit) {
            Ok(bytes) if bytes.len() > limit => Err(SourceError::too_large(path.display(), limit)),
            Ok(bytes) => Ok(Contents::new(bytes)),
            Err(error) => Err(SourceError::at(path.display(), &error)),
        };
        runtime::unblock(read).await.map_err(SourceError::new)?
    }
}
