//! The local catalogs, checked and in the form that they are published in.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use server_sdk::Locale;

use super::manifest::Manifest;
use super::project::{NO_NAMESPACE, Name, namespace};
use crate::catalogs::{self, CatalogFile, Catalogs, split_plural};
use crate::cli::ReadingOptions;
use crate::output::counted;
use crate::portable::Portable;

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
    pub(super) fn has(&self, name: &Name) -> bool {
        (self.locales.is_empty() || self.locales.contains(&name.locale))
            && (self.namespaces.is_empty() || self.namespaces.contains(&name.namespace))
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
        let (mut catalogs, default_locale) = (self.read().await?, manifest.default_locale()?);
        let names = self.select(&catalogs, selection)?;
        if let Some(keys) = keys {
            pick(&mut catalogs, &names, keys)?;
        }
        let is_selected = |place: &str| {
            catalogs.files.iter().any(|file| file.place == place && names.contains(&name_of(file)))
        };
        let errors = crate::check::errors(&catalogs, &default_locale);
        let errors: Vec<_> = errors.iter().filter(|finding| is_selected(finding.file)).collect();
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
        let catalogs = self.read().await?;
        convert(&catalogs, &self.select(&catalogs, selection)?, &manifest.default_locale()?)
    }

    async fn read(&self) -> Result<Catalogs> {
        ensure!(
            Path::new(&self.folder).is_dir(),
            "there is no folder {}; name the local catalogs with --from",
            self.folder
        );
        catalogs::read(&self.folder, &self.reading).await
    }

    /// A Fluent or PO file can also be asked for by its own name.
    fn select(&self, catalogs: &Catalogs, selection: &Selection) -> Result<Vec<Name>> {
        let spellings = |file: &CatalogFile| {
            let stem =
                Path::new(file.file.path()).file_stem().unwrap_or_default().to_string_lossy().into_owned();
            [name_of(file), Name { namespace: stem, ..name_of(file) }]
        };
        let selected: Vec<_> = catalogs
            .files
            .iter()
            .filter(|file| spellings(file).iter().any(|name| selection.has(name)))
            .collect();
        let has = |test: &dyn Fn(&Name) -> bool| {
            selected.iter().flat_map(|file| spellings(file)).any(|name| test(&name))
        };
        let locales = selection
            .locales
            .iter()
            .filter(|locale| !has(&|name| name.locale == **locale))
            .map(Locale::to_string);
        let namespaces =
            selection.namespaces.iter().filter(|wanted| !has(&|name| name.namespace == **wanted)).cloned();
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
fn pick(catalogs: &mut Catalogs, names: &[Name], keys: &[String]) -> Result<()> {
    let stands_for = |wanted: &str, key: &str| {
        split_plural(key).0 == wanted
            || key.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    let is_picked = |key: &str| keys.iter().any(|wanted| stands_for(wanted, key));
    let mut absent: Vec<&String> = keys.iter().collect();
    for file in catalogs.files.iter_mut().filter(|file| names.contains(&name_of(file))) {
        file.readable()?;
        if let Ok(document) = &mut file.document {
            document.entries.retain(|entry| is_picked(&entry.key));
            document.diagnostics.retain(|diagnostic| diagnostic.key.as_deref().is_none_or(is_picked));
            absent.retain(|wanted| {
                !document.entries.iter().any(|entry| stands_for(wanted, &entry.key) && !entry.text.is_empty())
            });
        }
    }
    ensure!(absent.is_empty(), "the local file has no text for {absent:?}");
    Ok(())
}

fn convert(catalogs: &Catalogs, names: &[Name], default_locale: &Locale) -> Result<BTreeMap<Name, Portable>> {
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
