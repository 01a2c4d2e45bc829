//! The local catalogs, checked and in the form that they are published in.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use server_sdk::Locale;

use super::manifest::Manifest;
use super::name::{NO_NAMESPACE, Name, namespace};
use crate::catalogs::{self, CatalogFile, Catalogs};
use crate::options::ReadingOptions;
use crate::output::counted;
use crate::portable::Portable;
use server_sdk_catalog::key::split_plural;

#[derive(clap::Args)]
pub(super) struct Selection {
    /// Only these locales
    #[arg(long, value_name = "TAGS", value_delimiter = ',')]
    locales: Vec<Locale>,

    /// Only these namespaces
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = namespace)]
    namespaces: Vec<String>,
}

impl From<Name> for Selection {
    fn from(name: Name) -> Self {
        Self { locales: vec![name.locale], namespaces: vec![name.namespace] }
    }
}

impl Selection {
    /// Tells whether a file is selected.
    pub(super) fn matcher(&self) -> impl Fn(&Name) -> bool {
        let locales: HashSet<&Locale> = self.locales.iter().collect();
        let namespaces: HashSet<&String> = self.namespaces.iter().collect();
        move |name| {
            (locales.is_empty() || locales.contains(&name.locale))
                && (namespaces.is_empty() || namespaces.contains(&name.namespace))
        }
    }
}

pub(super) struct Local {
    pub(super) folder: String,
    pub(super) reading: ReadingOptions,
}

impl Local {
    /// The selected files, unless `check` finds an error in them. With `keys`, only those messages count.
    pub(super) async fn checked(
        &self,
        manifest: &Manifest,
        selection: &Selection,
        keys: Option<&[String]>,
    ) -> Result<BTreeMap<Name, Portable>> {
        let default_locale = manifest.default_locale()?;
        let mut catalogs = self.read(&default_locale).await?;
        let names = self.select(&catalogs, selection)?;
        if let Some(keys) = keys {
            pick(&mut catalogs, &names, keys)?;
        }
        let selected = catalogs.files.iter().filter(|file| names.contains(&name_of(file)));
        let places: HashSet<&str> = selected.map(|file| &*file.place).collect();
        let errors = crate::check::errors(&catalogs, &default_locale);
        let errors: Vec<_> = errors.iter().filter(|finding| places.contains(finding.file)).collect();
        if !errors.is_empty() {
            let shown: String = errors.iter().take(20).map(|finding| format!("\n  {finding}")).collect();
            bail!("nothing was published, because of {}:{shown}", counted(errors.len(), "error"));
        }
        convert(&catalogs, &names, &default_locale)
    }

    /// The selected files, unchecked.
    pub(super) async fn converted(
        &self,
        manifest: &Manifest,
        selection: &Selection,
    ) -> Result<BTreeMap<Name, Portable>> {
        let default_locale = manifest.default_locale()?;
        let catalogs = self.read(&default_locale).await?;
        convert(&catalogs, &self.select(&catalogs, selection)?, &default_locale)
    }

    async fn read(&self, default_locale: &Locale) -> Result<Catalogs> {
        ensure!(
            Path::new(&self.folder).is_dir(),
            "there is no folder {}; name the local catalogs with --from",
            self.folder
        );
        catalogs::read(&self.folder, default_locale, &self.reading).await?.complete()
    }

    /// A Fluent or PO file can also be asked for by its own name.
    fn select(&self, catalogs: &Catalogs, selection: &Selection) -> Result<BTreeSet<Name>> {
        let spellings = |file: &CatalogFile| {
            let stem =
                Path::new(file.file.path()).file_stem().unwrap_or_default().to_string_lossy().into_owned();
            [name_of(file), Name { namespace: stem, ..name_of(file) }]
        };
        let is_selected = selection.matcher();
        let selected: Vec<_> =
            catalogs.files.iter().filter(|file| spellings(file).iter().any(&is_selected)).collect();
        let (found_locales, found_namespaces): (HashSet<Locale>, HashSet<String>) = selected
            .iter()
            .flat_map(|file| spellings(file))
            .map(|name| (name.locale, name.namespace))
            .unzip();
        let locales =
            selection.locales.iter().filter(|one| !found_locales.contains(*one)).map(Locale::to_string);
        let namespaces = selection.namespaces.iter().filter(|one| !found_namespaces.contains(*one)).cloned();
        let absent: Vec<String> = locales.chain(namespaces).collect();
        ensure!(
            absent.is_empty(),
            "{} has no file for {}; a file such as de.json is in the namespace {NO_NAMESPACE}",
            self.folder,
            absent.join(" and ")
        );
        Ok(selected.into_iter().map(name_of).collect())
    }
}

fn name_of(file: &CatalogFile) -> Name {
    Name {
        locale: file.file.locale().clone(),
        namespace: file.file.namespace().unwrap_or(NO_NAMESPACE).to_owned(),
    }
}

/// Leaves only the messages that `keys` stand for in the selected files.
fn pick(catalogs: &mut Catalogs, names: &BTreeSet<Name>, keys: &[String]) -> Result<()> {
    let wanted: HashSet<&str> = keys.iter().map(String::as_str).collect();
    let is_picked = |key: &str| selectors(key).any(|selector| wanted.contains(selector));
    let mut absent: Vec<&String> = keys.iter().collect();
    for file in catalogs.files.iter_mut().filter(|file| names.contains(&name_of(file))) {
        file.readable()?;
        if let Ok(document) = &mut file.document {
            document.entries.retain(|entry| is_picked(&entry.key));
            document.diagnostics.retain(|diagnostic| diagnostic.key.as_deref().is_none_or(is_picked));
            let with_text = document.entries.iter().filter(|entry| !entry.text.is_empty());
            let found: HashSet<&str> = with_text.flat_map(|entry| selectors(&entry.key)).collect();
            absent.retain(|wanted| !found.contains(wanted.as_str()));
        }
    }
    ensure!(absent.is_empty(), "the local file has no text for {absent:?}");
    Ok(())
}

/// What `--keys` can call a key: itself, the key that it is a plural form of, or a group that it is in.
fn selectors(key: &str) -> impl Iterator<Item = &str> {
    [key, split_plural(key).0].into_iter().chain(key.match_indices('.').map(|(dot, _)| &key[..dot]))
}

fn convert(
    catalogs: &Catalogs,
    names: &BTreeSet<Name>,
    default_locale: &Locale,
) -> Result<BTreeMap<Name, Portable>> {
    let mut files: BTreeMap<Name, Portable> = BTreeMap::new();
    // Of two files with one key the first answers, so it goes in last.
    for file in catalogs.files.iter().rev().filter(|file| names.contains(&name_of(file))) {
        let name = name_of(file);
        namespace(&name.namespace).with_context(|| file.place.clone())?;
        let portable = Portable::convert(file, name.locale == *default_locale)?;
        files.entry(name).or_default().absorb(portable).with_context(|| file.place.clone())?;
    }
    for (name, portable) in &files {
        portable.to_json(&name.locale).with_context(|| name.to_string())?;
    }
    Ok(files)
}
