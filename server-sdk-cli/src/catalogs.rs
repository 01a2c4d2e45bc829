//! Reads every file of a source, through the SDK's own code.

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, bail};
use futures_util::{StreamExt, stream};
use server_sdk::__private::tooling::{self, Document, FileFormat, Unreadable};
use server_sdk::source::{Directory, File, Project, Syntax};
use server_sdk_syntax::DEFAULT_DEPTH;

use crate::cli::ReadingOptions;
use crate::output::progress;
use crate::settings::Usage;

const TIMEOUT: Duration = Duration::from_secs(30);

pub(crate) struct Catalogs {
    pub(crate) files: Vec<CatalogFile>,
    /// Each pair of files that claim one place, in words.
    pub(crate) conflicts: Vec<String>,
}

pub(crate) struct CatalogFile {
    pub(crate) file: File,
    /// Its path or URL, for people.
    pub(crate) place: String,
    /// Its bytes, or why there are none.
    pub(crate) bytes: Result<Vec<u8>, String>,
    pub(crate) document: Result<Document, Unreadable>,
    pub(crate) syntax: Syntax,
}

/// The source that a name stands for. Here a folder that exists needs no `./`.
pub(crate) fn project(name: &str, reading: &ReadingOptions) -> Result<Project> {
    let project: Project = match (Path::new(name).is_dir(), &reading.pattern) {
        (true, Some(pattern)) => Directory::new(name).pattern(pattern).into(),
        (true, None) => Directory::new(name).into(),
        (false, Some(_)) => bail!("{name} is not a folder, so --pattern cannot apply to it"),
        (false, None) if !name.contains(['/', '\\', '-']) => bail!("there is no folder {name}"),
        (false, None) => name.into(),
    };
    tooling::source(project.clone()).map_err(|error| Usage(error.to_string()))?;
    Ok(reading.syntax.into_iter().fold(project, Project::syntax))
}

pub(crate) async fn read(name: &str, reading: &ReadingOptions) -> Result<Catalogs> {
    let (source, request) =
        (tooling::source(project(name, reading)?)?, tooling::list_request(reading.aliases.clone()));
    let too_slow = |what: &str| format!("{}/{what} took longer than {TIMEOUT:?}", source.name());
    let Ok(listing) = tokio::time::timeout(TIMEOUT, source.list(&request)).await else {
        bail!(too_slow("manifest.json"))
    };
    let listing = listing?;
    let bar = progress("Reading", listing.files().len());
    let read = async |file: &File| {
        let bytes = match tokio::time::timeout(TIMEOUT, source.read(&request.read(file))).await {
            Ok(contents) => contents
                .map(|contents| contents.bytes().map(|bytes| bytes.to_vec()).unwrap_or_default())
                .map_err(|error| error.to_string()),
            Err(_) => Err(too_slow(file.path())),
        };
        let format = FileFormat::of(file.path()).unwrap_or(FileFormat::Json);
        let document =
            Document::read(bytes.as_deref().unwrap_or_default(), format, file.locale(), DEFAULT_DEPTH);
        bar.inc(1);
        let place = format!("{}/{}", source.name(), file.path());
        let told = reading.syntax.filter(|_| format != FileFormat::Fluent);
        let syntax = told.or_else(|| document.as_ref().ok()?.evident_syntax());
        (CatalogFile { file: file.clone(), place, bytes, document, syntax: Syntax::Icu }, syntax)
    };
    let files: Vec<_> = stream::iter(listing.files()).map(read).buffered(8).collect().await;

    // As in a server, a file that shows no syntax has that of most others.
    let lead: isize = files
        .iter()
        .filter_map(|(_, syntax)| *syntax)
        .map(|syntax| if syntax == Syntax::I18next { 1 } else { -1 })
        .sum();
    let usual = if lead > 0 { Syntax::I18next } else { Syntax::Icu };
    let files = files
        .into_iter()
        .map(|(file, syntax)| CatalogFile { syntax: syntax.unwrap_or(usual), ..file })
        .collect();
    Ok(Catalogs { files, conflicts: tooling::conflicts(&listing).to_vec() })
}

impl CatalogFile {
    /// Its document, or why it has none.
    pub(crate) fn readable(&self) -> Result<&Document> {
        match (&self.bytes, &self.document) {
            (Err(error), _) => bail!("{error}"),
            (_, Err(unreadable)) => bail!(unreadable.describe(&self.place)),
            (_, Ok(document)) => Ok(document),
        }
    }

    /// A key of this file as a program spells it.
    pub(crate) fn whole_key(&self, key: &str) -> String {
        tooling::key_namespace(&self.file)
            .map_or_else(|| key.to_owned(), |namespace| format!("{namespace}.{key}"))
    }
}

/// An i18next key without its plural suffix, and that suffix.
pub(crate) fn split_plural(key: &str) -> (&str, Option<&str>) {
    match key.rsplit_once('_') {
        Some((stem, form @ ("zero" | "one" | "two" | "few" | "many" | "other" | "plural"))) => {
            (stem.strip_suffix("_ordinal").unwrap_or(stem), Some(form))
        }
        _ => (key, None),
    }
}
