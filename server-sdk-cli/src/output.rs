//! Writing to the terminal and to files.

use std::fmt::{self, Display};
use std::fs;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Prints a result. A closed pipe is no error, so that it changes neither what a command does nor its status.
pub(crate) fn say(line: impl Display) -> io::Result<()> {
    unless_closed(writeln!(io::stdout(), "{line}"))
}

/// The outcome of printing, where a reader that has left counts as success.
pub(crate) fn unless_closed(printed: io::Result<()>) -> io::Result<()> {
    printed.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

pub(crate) fn say_json(value: &impl serde::Serialize) -> Result<()> {
    Ok(say(serde_json::to_string_pretty(value)?)?)
}

/// Prints a diagnostic.
pub(crate) fn note(line: impl Display) {
    _ = writeln!(io::stderr(), "{line}");
}

/// A catalog's text with its control characters escaped, so that it cannot command the terminal.
pub(crate) struct Clean<'a>(pub(crate) &'a str);

impl Display for Clean<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0
            .chars()
            .try_for_each(|next| if next.is_control() { next.escape_default().fmt(f) } else { next.fmt(f) })
    }
}

/// `1 key`, `2 keys`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A bar on stderr, drawn only on a terminal and gone when it is dropped.
pub(crate) fn progress(doing: &'static str, steps: usize) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{msg} {bar:30} {pos}/{len}").unwrap_or(ProgressStyle::default_bar());
    ProgressBar::new(steps as u64).with_message(doing).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// Writes beside the file and renames, so that a reader or a crash never meets half of it.
pub(crate) fn replace_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || {
        let path = &fs::canonicalize(path).unwrap_or(path.to_owned());
        let folder = path.parent().unwrap_or(Path::new(""));
        fs::create_dir_all(folder)?;
        let temporary = folder.join(format!(".server-i18n-{:016x}.part", fastrand::u64(..)));
        let mut file = fs::File::create_new(&temporary)?;
        let written = file.write_all(bytes).and_then(|()| match fs::metadata(path) {
            Ok(old) => inherit(&file, &old),
            Err(_) => Ok(()),
        });
        written
            .and_then(|()| file.sync_all())
            .and_then(|()| fs::rename(&temporary, path))
            .inspect_err(|_| _ = fs::remove_file(&temporary))
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Whether a file of this name is one that [`replace_file`] writes before it renames.
pub(crate) fn is_temporary(name: &str) -> bool {
    name.starts_with(".server-i18n-") && name.ends_with(".part")
}

/// Web servers make an ETag of a file's size and its time in whole seconds, so two versions must not share both.
fn inherit(file: &fs::File, old: &fs::Metadata) -> io::Result<()> {
    file.set_permissions(old.permissions())?;
    file.set_modified(file.metadata()?.modified()?.max(old.modified()? + std::time::Duration::from_secs(1)))
}
