//! A published project: its files as servers read them, and the manifest that describes them.

use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use bytes::Bytes;
use server_sdk::Locale;
use server_sdk_catalog::{Conventions, Document, reference_locale};

use super::manifest::Manifest;
use super::name::Name;
use super::store::Store;
use crate::catalogs::parse_published;
use crate::output::progress;
use crate::portable::Portable;

const MANIFEST: &str = "manifest.json";

pub(super) struct Project {
    store: Store,
    manifest: Manifest,
    /// The locale whose files the others are read by.
    reference: Option<Locale>,
    /// By namespace, what that locale's file shows.
    shown: HashMap<String, Rc<Conventions>>,
}

impl Project {
    /// Running it again changes nothing.
    pub(super) async fn set_up(store: &mut Store, default_locale: &Locale) -> Result<()> {
        let exists = async |store: &mut Store| {
            if store.get(MANIFEST).await?.is_none() {
                return Ok(false);
            }
            let current = read_manifest(store).await?.default_locale()?;
            ensure!(
                current == *default_locale,
                "{store} is already set up, with the default locale {current}"
            );
            Ok(true)
        };
        // Not even a lock goes into the store of another tool.
        exists(store).await?;
        store.lock().await?;
        let created = match exists(store).await {
            Ok(false) => store.put(MANIFEST, Manifest::new(default_locale).encode()?.into()).await,
            other => other.map(drop),
        };
        created.and(store.unlock().await)
    }

    pub(super) async fn open(mut store: Store) -> Result<Self> {
        let manifest = read_manifest(&mut store).await?;
        let reference = reference_among(&manifest, manifest.names())?;
        Ok(Self { store, manifest, reference, shown: HashMap::new() })
    }

    /// Makes this the only command that changes the project, until [`Self::unlock`].
    pub(super) async fn lock(&mut self) -> Result<()> {
        self.store.lock().await?;
        self.reload().await
    }

    pub(super) async fn unlock(&mut self) -> Result<()> {
        self.store.unlock().await
    }

    async fn reload(&mut self) -> Result<()> {
        self.manifest = read_manifest(&mut self.store).await?;
        self.reference = reference_among(&self.manifest, self.manifest.names())?;
        self.shown.clear();
        Ok(())
    }

    pub(super) fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    pub(super) fn reference(&self) -> Option<&Locale> {
        self.reference.as_ref()
    }

    pub(super) async fn bytes(&mut self, name: &Name) -> Result<Option<Bytes>> {
        self.store.get(&name.to_string()).await
    }

    /// What a server reads a file by: the conventions of its counterpart in the default locale.
    pub(super) async fn conventions_for(&mut self, name: &Name) -> Result<Rc<Conventions>> {
        let locale = self.reference.clone().filter(|reference| *reference != name.locale);
        let counterpart = locale.map(|locale| Name { locale, ..name.clone() });
        let Some(counterpart) = counterpart.filter(|name| self.manifest.entry(name).is_some()) else {
            return Ok(Rc::default());
        };
        if let Some(shown) = self.shown.get(&name.namespace) {
            return Ok(Rc::clone(shown));
        }
        let shown = Rc::new(shown_by(&counterpart, self.bytes(&counterpart).await?.as_deref()));
        self.shown.insert(counterpart.namespace, Rc::clone(&shown));
        Ok(shown)
    }

    /// A file as a server reads it. One that does not exist is empty.
    pub(super) async fn document(&mut self, name: &Name) -> Result<Document> {
        let Some(json) = self.bytes(name).await? else { return Ok(Document::default()) };
        let conventions = self.conventions_for(name).await?;
        parse_published(&json, &name.locale, &conventions)
            .map_err(|error| anyhow!(error.describe(&format!("{self}/{name}"))))
    }

    /// The messages of a file.
    pub(super) async fn read(&mut self, name: &Name) -> Result<Portable> {
        Ok(Portable::of(&self.document(name).await?))
    }

    /// The same, but a file that servers have not been told of has none.
    pub(super) async fn read_if_recorded(&mut self, name: &Name) -> Result<Portable> {
        let json = self.bytes(name).await?;
        let is_recorded =
            json.zip(self.manifest.entry(name)).is_some_and(|(json, entry)| entry.describes(&json));
        if is_recorded { self.read(name).await } else { Ok(Portable::default()) }
    }

    /// Files go up before the manifest that names them, and go away after it has forgotten them. So the project works
    /// wherever this is interrupted.
    pub(super) async fn apply(
        &mut self,
        pinned: Vec<(Name, Bytes)>,
        written: Vec<(Name, Bytes)>,
        deleted: Vec<Name>,
    ) -> Result<()> {
        let bar = progress("Uploading", pinned.len() + written.len());
        for (files, deleted) in [(pinned, &[][..]), (written, &deleted)] {
            if files.is_empty() && deleted.is_empty() {
                continue;
            }
            for (name, json) in bar.wrap_iter(files.into_iter()) {
                self.store.put(&name.to_string(), json.clone()).await?;
                let key_count = self.read(&name).await?.messages.len();
                self.manifest.put(&name, &json, key_count);
            }
            deleted.iter().for_each(|name| self.manifest.remove(name));
            self.store.put(MANIFEST, self.manifest.encode()?.into()).await?;
        }
        for name in deleted {
            self.store.delete(&name.to_string()).await?;
        }
        self.reload().await
    }

    /// What this tool has put in the store. The manifest is last, so an interrupted removal can be run again.
    pub(super) fn published_paths(&self) -> Vec<String> {
        self.manifest.names().map(|name| name.to_string()).chain([MANIFEST.to_owned()]).collect()
    }

    pub(super) async fn uninstall(&mut self) -> Result<()> {
        for path in self.published_paths() {
            self.store.delete(&path).await?;
        }
        self.store.vacate().await
    }
}

async fn read_manifest(store: &mut Store) -> Result<Manifest> {
    let Some(json) = store.get(MANIFEST).await? else {
        bail!("{store} holds no project; run `server-i18n cdn --store {store} setup --default-locale en`")
    };
    Manifest::parse(&json).with_context(|| format!("{store}/{MANIFEST}"))
}

/// The locale whose files the others are read by, if these are the project's files.
pub(super) fn reference_among(
    manifest: &Manifest,
    names: impl Iterator<Item = Name>,
) -> Result<Option<Locale>> {
    let locales = Vec::from_iter(names.map(|name| name.locale));
    let reference = reference_locale(manifest.default_locale()?.as_str(), locales.iter().map(Locale::as_str));
    Ok(reference.map(str::parse).transpose()?)
}

/// The conventions that a file of that locale shows. One that is missing or broken shows none.
pub(super) fn shown_by(name: &Name, json: Option<&[u8]>) -> Conventions {
    let document = json.and_then(|json| parse_published(json, &name.locale, &Conventions::default()).ok());
    document.map(|document| document.conventions()).unwrap_or_default()
}

impl fmt::Display for Project {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.store.fmt(f)
    }
}
