//! Reads every file of a source, through the SDK's own code.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::time::Duration;

use anyhow::{Result, bail};
use bytes::Bytes;
use futures_util::{StreamExt, stream};
use server_sdk::__private::tooling;
use server_sdk::Locale;
use server_sdk::source::{Cdn, Directory, File, ListRequest, Source};
use server_sdk_catalog::key::required_namespace;
use server_sdk_catalog::{
    Conventions, Diagnostic, DiagnosticKind, Dialect, Document, FileFormat, Index, Reading, Unreadable,
    reference_locale,
};
use server_sdk_syntax::DEFAULT_DEPTH;

use crate::options::ReadingOptions;
use crate::output::progress;
use crate::settings::Usage;

const TIMEOUT: Duration = Duration::from_secs(30);

pub(crate) struct Catalogs {
    pub(crate) files: Vec<CatalogFile>,
    /// What is wrong with a file as a whole, by its place.
    pub(crate) diagnostics: Vec<(String, Diagnostic)>,
}

pub(crate) struct CatalogFile {
    pub(crate) file: File,
    /// Its path or URL, for people.
    pub(crate) place: String,
    /// Its bytes, or why there are none.
    pub(crate) bytes: Result<Bytes, String>,
    pub(crate) document: Result<Document, Unreadable>,
    /// Whether a manifest says that it has no messages.
    pub(crate) is_declared_empty: bool,
}

/// What `--source` names.
pub(crate) enum Origin {
    Folder(Directory),
    Cdn(Box<Cdn>),
}

impl Origin {
    /// Here a folder that exists needs no `./`.
    pub(crate) fn named(name: &str, reading: &ReadingOptions) -> Result<Self> {
        Ok(match (Path::new(name).is_dir(), &reading.pattern) {
            (true, Some(pattern)) => Self::Folder(Directory::new(name).pattern(pattern)),
            (false, Some(_)) => bail!("{name} is not a folder, so --pattern cannot apply to it"),
            (false, None) if !name.contains(['/', '\\', '-']) => bail!("there is no folder {name}"),
            (false, None) if !name.starts_with('.') && !Path::new(name).has_root() => {
                Self::Cdn(Box::new(Cdn::new(name).map_err(|error| Usage(error.to_string()))?))
            }
            (_, None) => Self::Folder(Directory::new(name)),
        })
    }

    fn source(&self) -> &dyn Source {
        match self {
            Self::Folder(folder) => folder,
            Self::Cdn(cdn) => &**cdn,
        }
    }
}

pub(crate) async fn read(name: &str, default_locale: &Locale, reading: &ReadingOptions) -> Result<Catalogs> {
    let origin = Origin::named(name, reading)?;
    let (source, request) =
        (origin.source(), tooling::list_request(default_locale.clone(), &reading.aliases));
    let too_slow = |what: &str| format!("{}/{what} took longer than {TIMEOUT:?}", source.name());
    let Ok(listing) = tokio::time::timeout(TIMEOUT, source.list(&request)).await else {
        bail!(too_slow("manifest.json"))
    };
    let listing = listing?;
    let bar = progress("Reading", listing.files().len());
    let fetch = async |file: &File| {
        let contents = tokio::time::timeout(TIMEOUT, source.read(&request.read(file))).await;
        bar.inc(1);
        let contents = contents.map_err(|_| too_slow(file.path()))?.map_err(|error| error.to_string())?;
        Ok(contents.bytes().cloned().unwrap_or_default())
    };
    let fetched: Vec<Result<_, String>> =
        stream::iter(listing.files()).map(fetch).buffered(8).collect().await;

    // As in a server, a file on a CDN is read by the conventions of its counterpart in the default locale.
    let reference =
        reference_locale(default_locale.as_str(), listing.files().iter().map(|file| file.locale().as_str()));
    let mut fetched: Vec<_> = listing.files().iter().zip(fetched).enumerate().collect();
    fetched.sort_by_key(|(_, (file, _))| Some(file.locale().as_str()) != reference);
    let (mut files, mut shown) = (Vec::new(), HashMap::<_, Conventions>::new());
    for (position, (file, bytes)) in fetched {
        let (of_folder, _, is_declared_empty) = tooling::details(file);
        let conventions = of_folder.as_deref().or(shown.get(&file.namespace()));
        let whole = bytes.as_deref().unwrap_or_default();
        let document =
            parse(whole, file, &request, reading.syntax, conventions.unwrap_or(&Conventions::default()));
        if let (Ok(document), true) = (&document, Some(file.locale().as_str()) == reference) {
            shown.insert(file.namespace(), document.conventions());
        }
        let place = format!("{}/{}", source.name(), file.path());
        files.push((position, CatalogFile { file: file.clone(), place, bytes, document, is_declared_empty }));
    }
    files.sort_by_key(|(position, _)| *position);
    let placed =
        |(path, diagnostic): &(String, Diagnostic)| (format!("{}/{path}", source.name()), diagnostic.clone());
    Ok(Catalogs {
        files: files.into_iter().map(|(_, file)| file).collect(),
        diagnostics: tooling::diagnostics(&listing).iter().map(placed).collect(),
    })
}

fn parse(
    bytes: &[u8],
    file: &File,
    locales: &ListRequest,
    dialect: Option<Dialect>,
    conventions: &Conventions,
) -> Result<Document, Unreadable> {
    let format = FileFormat::of(file.path()).unwrap_or(FileFormat::Json);
    let locale = file.locale().as_str();
    let (_, is_source_text, _) = tooling::details(file);
    let reading =
        Reading { format, locale, dialect, conventions, locales, is_source_text, max_depth: DEFAULT_DEPTH };
    match tooling::parsed(file, bytes) {
        Some(parsed) => parsed.document(&reading),
        None => Document::read(bytes, &reading),
    }
}

/// Reads a published file as a server does, by the `conventions` of its counterpart in the default locale.
pub(crate) fn parse_published(
    json: &[u8],
    locale: &Locale,
    conventions: &Conventions,
) -> Result<Document, Unreadable> {
    parse(json, &File::new(locale.clone(), "published.json"), &ListRequest::default(), None, conventions)
}

impl Catalogs {
    /// Fails if a part of the source could not be opened, for a command that would pass the rest off as all of it.
    pub(crate) fn complete(self) -> Result<Self> {
        match self.diagnostics.iter().find(|(_, found)| found.kind == DiagnosticKind::Unopened) {
            Some((place, found)) => bail!("{place}: {}", found.message),
            None => Ok(self),
        }
    }

    /// The messages of `locale` and of its parents.
    pub(crate) fn index(&self, locale: &Locale) -> Index<&Document> {
        let locales: BTreeSet<Locale> = self.files.iter().map(|one| one.file.locale().clone()).collect();
        let (locales, mut index) = (Vec::from_iter(locales), Index::default());
        for parent in tooling::parents(locale, &locales) {
            for CatalogFile { file, place, document, .. } in
                self.files.iter().filter(|one| one.file.locale() == parent)
            {
                let Ok(document) = document else { continue };
                index.push(place.clone(), parent.as_str(), tooling::spelling(file), document);
            }
        }
        index
    }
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

    pub(crate) fn dialect(&self) -> Dialect {
        self.document.as_ref().map(|document| document.dialect).unwrap_or_default()
    }

    /// A key of this file as a program spells it.
    pub(crate) fn whole_key(&self, key: &str) -> String {
        required_namespace(self.file.namespace())
            .map_or_else(|| key.to_owned(), |namespace| format!("{namespace}.{key}"))
    }
}
