//! The files under a folder on disk.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::{fs, io};

use walkdir::WalkDir;

use super::layout;
use crate::{FileFormat, tag};

/// What is under a folder. Each path starts there, and has `/` between its parts.
#[derive(Debug, Default)]
pub struct Walk {
    /// The files, at any depth.
    pub files: Vec<(String, Option<fs::Metadata>)>,
    /// The folders and links that could not be opened, so that nothing is known of what they hold.
    pub unopened: Vec<(String, io::Error)>,
}

/// Finds the files under `root`, except in folders that are hidden or that tools leave behind.
///
/// # Errors
/// If `root` itself cannot be read, or something under it that the system does not name.
pub fn walk(root: &Path) -> io::Result<Walk> {
    let relative = |path: &Path| {
        let parts: Option<Vec<&str>> =
            path.strip_prefix(root).ok()?.iter().map(|part| part.to_str()).collect();
        Some(parts?.join("/"))
    };
    let is_wanted = |path: &Path| {
        path == root || !path.file_name().is_some_and(|name| layout::is_litter_name(&name.to_string_lossy()))
    };
    fs::read_dir(root)?;
    let mut walk = Walk::default();
    for entry in
        WalkDir::new(root).follow_links(true).into_iter().filter_entry(|entry| is_wanted(entry.path()))
    {
        match entry {
            Ok(entry) if entry.depth() > 0 && entry.file_type().is_file() => {
                walk.files.extend(relative(entry.path()).map(|path| (path, entry.metadata().ok())));
            }
            Ok(_) => {}
            Err(error) => {
                let path = error.path().filter(|path| *path != root).map(Path::to_owned);
                // A link to a folder above it has no cause, and leads to nothing new.
                let Some(cause) = error.into_io_error() else { continue };
                let Some(path) = path else { return Err(cause) };
                let is_gone = cause.kind() == io::ErrorKind::NotFound && !is_link_to_catalogs(&path);
                if is_wanted(&path) && !is_gone {
                    walk.unopened.extend(relative(&path).map(|path| (path, cause)));
                }
            }
        }
    }
    Ok(walk)
}

/// Whether `path` is a link that is named like a catalog or a locale.
fn is_link_to_catalogs(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    path.is_symlink() && (FileFormat::of(&name).is_some() || tag::likely(&name).is_some())
}

/// The bytes of a file. If it has more than `limit`, one more than that are read.
///
/// # Errors
/// If the file cannot be read.
pub fn read_up_to(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let file = fs::File::open(path)?;
    let most = (limit as u64).saturating_add(1);
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(most) as usize);
    file.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The folder of catalogs that `path` is, or that holds the default locale's file at `path`.
pub fn folder_of_catalog(path: &Path, default_locale: &str) -> PathBuf {
    if path.to_str().and_then(FileFormat::of).is_none() {
        return path.to_owned();
    }
    let is_of_locale = |folder: &&Path| {
        let name = folder.file_name().and_then(|name| name.to_str());
        name.and_then(tag::parse).is_some_and(|id| id.normalizing_eq(default_locale))
    };
    // `en/errors.json` and `en/LC_MESSAGES/app.po`.
    let inner = path.ancestors().skip(1).take(2).find(is_of_locale).unwrap_or(path);
    inner.parent().unwrap_or(inner).to_owned()
}
