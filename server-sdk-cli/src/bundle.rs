//! `bundle`: the catalogs of a crate's dependencies, as one file for each locale.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use cargo_metadata::{DependencyKind, Metadata, MetadataCommand, Package};
use server_sdk::Locale;

use crate::catalogs;
use crate::options::ReadingOptions;
use crate::output::{counted, note, replace_file, say};
use crate::portable::Portable;
use crate::settings::{Settings, folder_of, package_at};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The folder to write {locale}.json into
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// The Cargo.toml of the app [default: that of the current folder]
    #[arg(long, value_name = "FILE")]
    manifest_path: Option<PathBuf>,
}

pub(crate) async fn run(arguments: Arguments) -> Result<()> {
    let (mut command, mut here) = (MetadataCommand::new(), std::env::current_dir()?);
    if let Some(manifest) = &arguments.manifest_path {
        command.manifest_path(manifest);
        here =
            std::fs::canonicalize(manifest).with_context(|| format!("cannot read {}", manifest.display()))?;
    }
    let metadata = command.exec().context("cargo metadata failed")?;
    let (mut bundle, mut owners) = (BTreeMap::<Locale, Portable>::new(), HashMap::new());
    for package in dependencies(&metadata, package_at(&metadata.packages, &here)) {
        for (locale, portable) in
            catalogs_of(package).await.with_context(|| format!("the crate {}", package.name))?
        {
            for key in portable.messages.keys() {
                let owner: &Package = owners.entry(key.clone()).or_insert(package);
                if owner.id != package.id {
                    let [first, second] = [owner, package].map(|one| format!("{} {}", one.name, one.version));
                    bail!(
                        "{first} and {second} both define {key:?}; give one a `prefix` under [package.metadata.i18n]"
                    );
                }
            }
            bundle
                .entry(locale)
                .or_default()
                .absorb(portable)
                .with_context(|| format!("the crate {}", package.name))?;
        }
    }
    if bundle.is_empty() {
        note("no dependency has catalogs in lang/ or names a `source` under [package.metadata.i18n]");
    }
    // The files come first, so that nothing that happens to the report can leave some of them old.
    let mut lines = Vec::new();
    for (locale, portable) in &bundle {
        let path = arguments.out.join(format!("{locale}.json"));
        replace_file(&path, &portable.to_json(locale)?)?;
        lines.push(format!("{}: {}", path.display(), counted(portable.messages.len(), "key")));
    }
    Ok(lines.iter().try_for_each(say)?)
}

/// What the app links, directly or not. At the root of a workspace, that is what its members link.
fn dependencies<'m>(metadata: &'m Metadata, app: Option<&'m Package>) -> Vec<&'m Package> {
    let mut pending: Vec<_> =
        app.map_or_else(|| metadata.workspace_members.iter().collect(), |app| vec![&app.id]);
    let nodes: HashMap<_, _> =
        metadata.resolve.iter().flat_map(|resolve| &resolve.nodes).map(|node| (&node.id, node)).collect();
    let packages: HashMap<_, _> = metadata.packages.iter().map(|package| (&package.id, package)).collect();
    let mut found = BTreeSet::new();
    while let Some(id) = pending.pop() {
        let linked = (nodes.get(id).into_iter())
            .flat_map(|node| &node.deps)
            .filter(|one| one.dep_kinds.iter().any(|info| info.kind == DependencyKind::Normal));
        pending.extend(linked.map(|one| &one.pkg).filter(|id| found.insert(*id)));
    }
    // The SDK's own messages are in every binary already.
    found
        .into_iter()
        .filter_map(|id| packages.get(id).copied())
        .filter(|package| package.name != "server-sdk")
        .collect()
}

async fn catalogs_of(package: &Package) -> Result<Vec<(Locale, Portable)>> {
    let settings = Settings::of(package)?;
    let folder = settings.source.as_ref().map_or(folder_of(package).join("lang"), PathBuf::from);
    let is_declared = settings.source.is_some() || settings.locales.is_some();
    if is_declared && !folder.is_dir() {
        bail!("it declares the folder {}, which does not exist", folder.display());
    }
    let found = match folder.is_dir() {
        true => {
            let default_locale = settings.default_locale.clone().map_or_else(|| "en".parse(), Ok)?;
            catalogs::read(
                &folder.display().to_string(),
                &default_locale,
                &settings.reading(ReadingOptions::default())?,
            )
            .await
        }
        false => return Ok(Vec::new()),
    };
    // Any crate may have a folder named `lang`.
    let mut files = if is_declared || found.is_ok() { found?.complete()?.files } else { Vec::new() };
    if let Some(locales) = &settings.locales {
        if let Some(absent) =
            locales.iter().find(|locale| !files.iter().any(|file| file.file.locale() == *locale))
        {
            bail!("it declares the locale {absent}, which {} does not have", folder.display());
        }
        files.retain(|file| locales.contains(file.file.locale()));
    }
    let convert = |file: &catalogs::CatalogFile| {
        let portable = Portable::convert(file, Some(file.file.locale()) == settings.default_locale.as_ref())?;
        let prefix = settings.prefix.as_ref().map(|prefix| format!("{prefix}."));
        let prefix = prefix
            .filter(|prefix| !portable.messages.keys().all(|key| file.whole_key(key).starts_with(prefix)))
            .unwrap_or_default();
        Ok((file.file.locale().clone(), portable.rekeyed(|key| format!("{prefix}{}", file.whole_key(key)))))
    };
    files.iter().map(convert).collect()
}
