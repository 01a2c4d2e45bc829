//! `pull`: a copy of a CDN project, to embed.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use server_sdk::Locale;
use server_sdk_catalog::{Conventions, folder_of_catalog};

use crate::catalogs::{self, CatalogFile, parse_published};
use crate::options::ReadingOptions;
use crate::output::{Clean, counted, note, replace_file, say};
use crate::settings::{Settings, required};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The URL of a CDN, or org/project
    #[arg(long, value_name = "SOURCE")]
    source: Option<String>,

    /// The folder to write {locale}/{namespace}.json into
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(crate) async fn run(arguments: Arguments) -> Result<()> {
    let is_complete = arguments.source.is_some() && arguments.out.is_some();
    let settings = if is_complete { Settings::default() } else { Settings::here()? };
    let default_locale = settings.default_locale.as_ref().map_or("en", Locale::as_str);
    let kept = settings.out.map(|out| folder_of_catalog(&out, default_locale));
    let source = required(arguments.source.or(settings.source), "source")?;
    let out = required(arguments.out.or(kept), "out")?;
    // Bytes are copied as they are, so it does not matter which locale is the default.
    let catalogs = catalogs::read(&source, &"en".parse()?, &ReadingOptions::default()).await?.complete()?;
    let (mut written, mut failures) = (Vec::new(), 0);
    let has_text = |file: &&CatalogFile| file.readable().is_ok_and(|document| !document.is_empty());
    let translated: HashSet<&Locale> =
        catalogs.files.iter().filter(has_text).map(|file| file.file.locale()).collect();
    for file in &catalogs.files {
        let path = out.join(file.file.path());
        match copy(file, &translated, &path) {
            Ok(()) => written.push(path),
            Err(error) => {
                failures += 1;
                note(format_args!("error: {}", Clean(&format!("{error:#}"))));
            }
        }
    }
    ensure!(failures == 0, "{} could not be pulled; any old copies are kept", counted(failures, "file"));
    Ok(written.iter().try_for_each(|path| say(path.display()))?)
}

/// `translated` has the locales for which some file has text.
fn copy(file: &CatalogFile, translated: &HashSet<&Locale>, path: &Path) -> Result<()> {
    let (document, locale, old) = (file.readable()?, file.file.locale(), std::fs::read(path).ok());
    if document.is_empty() {
        let had_text = old.as_ref().is_some_and(|old| {
            parse_published(old, locale, &Conventions::default()).is_ok_and(|old| !old.entries.is_empty())
        });
        let is_believable =
            document.entries.is_empty() && (file.is_declared_empty || translated.contains(locale));
        ensure!(is_believable && !had_text, "{} is empty, which is also how a CDN fails", file.place);
    }
    let bytes = file.bytes.as_deref().unwrap_or_default();
    if old.as_deref() == Some(bytes) { Ok(()) } else { replace_file(path, bytes) }
}
