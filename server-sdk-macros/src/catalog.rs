//! The default locale's messages of the crate that is being compiled, read once and kept while they are current.

use std::collections::BTreeMap;
use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use server_sdk_catalog::key::required_namespace;
use server_sdk_catalog::tag::{self, Lineage};
use server_sdk_catalog::{
    Document, FileFormat, Found, Index, Inventory, Listed, Memo, Options, Reading, Spelling, Walk,
    reference_locale, walk,
};

use crate::settings::Settings;

/// The uses in one build follow each other faster than this, and a person's edits do not.
const TRUSTED_FOR: Duration = Duration::from_millis(100);

/// By the folder of each package. An editor keeps one process for all of them, for hours.
static KEPT: Mutex<BTreeMap<PathBuf, Kept>> = Mutex::new(BTreeMap::new());

pub(crate) struct Catalog {
    pub(crate) settings: Settings,
    pub(crate) index: Index<Document>,
    /// Why each of the default locale's files that gives no messages does not.
    pub(crate) faults: Vec<String>,
    /// The files that were read, until one expansion takes them to name to the compiler.
    untracked: Mutex<Vec<PathBuf>>,
}

struct Kept {
    catalog: Arc<Catalog>,
    stamps: Vec<Stamp>,
    checked: Instant,
}

/// A file's path, length and time.
type Stamp = (String, Option<(u64, Option<SystemTime>)>);

impl Catalog {
    /// That of the package in the folder `package`.
    pub(crate) fn of(package: &Path) -> Result<Arc<Self>, String> {
        let mut all = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(kept) = all.get_mut(package) {
            let is_trusted = kept.checked.elapsed() < TRUSTED_FOR;
            if is_trusted || stamps(&kept.catalog.settings) == kept.stamps {
                kept.checked = if is_trusted { kept.checked } else { Instant::now() };
                return Ok(Arc::clone(&kept.catalog));
            }
        }
        let settings = Settings::read(package)?;
        let stamps = stamps(&settings);
        let catalog = Arc::new(Self::read(settings)?);
        all.insert(
            package.to_owned(),
            Kept { catalog: Arc::clone(&catalog), stamps, checked: Instant::now() },
        );
        Ok(catalog)
    }

    /// The files whose change must rebuild the crate. Naming them once is enough, and costs a read of each.
    pub(crate) fn take_untracked(&self) -> Vec<PathBuf> {
        std::mem::take(&mut self.untracked.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn read(settings: Settings) -> Result<Self, String> {
        let Settings { folder, name, default_locale, .. } = &settings;
        let Walk { files, unopened } =
            walk(folder).map_err(|error| format!("cannot read the folder {name}: {error}"))?;
        let found = files.into_iter().map(|(path, _)| Found { path, revision: None }).collect();
        let options = Options { pattern: settings.pattern.as_deref(), default_locale, locales: &settings };
        let read = |path: &str| fs::read(folder.join(path)).ok().map(Into::into);
        let Inventory { files, conventions, .. } =
            Inventory::take(found, &options, read, &mut Memo::default())
                .map_err(|cause| format!("{name} {cause}"))?;

        let (mut index, mut faults, mut untracked) =
            (Index::default(), Vec::new(), settings.manifests.clone());
        faults.extend(unopened.iter().map(|(path, error)| format!("cannot open {name}/{path}: {error}")));
        let files = of_locale(&files, default_locale);
        if files.is_empty() {
            return Err(format!("{name} has no catalog in the default locale, {default_locale}"));
        }
        for Listed { file, locale, namespace, optional_namespace, is_source_text, .. } in files {
            let (path, place) = (folder.join(&file.path), format!("{name}/{}", file.path));
            let bytes = fs::read(&path).map_err(|error| format!("cannot read {place}: {error}"))?;
            untracked.push(path);
            let reading = Reading {
                dialect: settings.dialect,
                conventions: &conventions,
                is_source_text: *is_source_text,
                ..Reading::alone(FileFormat::of(&file.path).unwrap_or(FileFormat::Json), locale, &settings)
            };
            match Document::read(&bytes, &reading) {
                Ok(document) => {
                    let namespace = required_namespace(namespace.as_deref());
                    let is_prefixed = namespace.is_none() && document.is_under(&settings.prefix);
                    let prefix = if is_prefixed { "" } else { &settings.prefix };
                    index.push(
                        place,
                        locale,
                        Spelling::new(prefix, namespace, optional_namespace.as_deref()),
                        document,
                    );
                }
                Err(unreadable) => faults.push(unreadable.describe(&place)),
            }
        }
        Ok(Self { settings, index, faults, untracked: Mutex::new(untracked) })
    }
}

/// The files of `locale` and of its parents, closest first. With none, those of another region stand in.
fn of_locale<'f>(files: &'f [Listed], locale: &str) -> Vec<&'f Listed> {
    let lineage = |name: &str| tag::parse(name).map(|id| Lineage::of(&id));
    let own = lineage(locale);
    let ranked = |file: &'f Listed| Some((own.as_ref()?.steps_to(&lineage(&file.locale)?)?, file));
    let mut inherited: Vec<_> = files.iter().filter_map(ranked).collect();
    inherited.sort_by_key(|(steps, file)| (file.locale != locale, *steps));
    if inherited.is_empty() {
        let other = reference_locale(locale, files.iter().map(|file| &*file.locale));
        return files.iter().filter(|file| Some(&*file.locale) == other).collect();
    }
    inherited.into_iter().map(|(_, file)| file).collect()
}

fn stamps(settings: &Settings) -> Vec<Stamp> {
    let manifests =
        settings.manifests.iter().map(|path| (path.display().to_string(), fs::metadata(path).ok()));
    let stamp = |(path, metadata): (String, Option<Metadata>)| {
        (path, metadata.map(|metadata| (metadata.len(), metadata.modified().ok())))
    };
    manifests.chain(walk(&settings.folder).unwrap_or_default().files).map(stamp).collect()
}

#[cfg(test)]
mod tests {
    use server_sdk_catalog::Call;

    use super::*;

    #[test]
    fn a_process_that_stays_reads_again_only_after_a_change() {
        let package = tempfile::tempdir().unwrap();
        let write = |path: &str, text: &str| {
            let path = package.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
            std::thread::sleep(TRUSTED_FOR);
        };
        let catalog = || Catalog::of(package.path()).unwrap();
        let has = |key| catalog().index.answer(Call { key, arguments: &[], context: None }).is_ok();
        let manifest =
            |source| format!("[package.metadata.i18n]\nsource = \"{source}\"\ndefault-locale = \"en\"");
        write("Cargo.toml", &manifest("old"));
        write("old/en.json", r#"{"a": "A"}"#);
        let first = catalog();
        write("README.md", "");
        assert!(Arc::ptr_eq(&first, &catalog()));

        write("old/en.json", r#"{"b": "B"}"#);
        assert_eq!((has("a"), has("b")), (false, true));
        write("old/en/more.json", r#"{"c": "C"}"#);
        assert!(has("more.c"));
        write("new/en.json", r#"{"d": "D"}"#);
        write("Cargo.toml", &manifest("new"));
        assert_eq!((has("b"), has("d")), (false, true));
    }
}
