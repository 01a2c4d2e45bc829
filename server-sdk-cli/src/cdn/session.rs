//! What each subcommand does to a project, and how it reports that.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, bail, ensure};
use serde_json::json;
use server_sdk::Locale;

use super::changes::Changes;
use super::guard;
use super::local::{Local, Selection};
use super::name::Name;
use super::notify::Notifier;
use super::plan::{Edit, Plan};
use super::project::Project;
use super::store::Store;
use crate::code::Code;
use crate::output::{counted, note, progress, say, say_json};
use crate::portable::Portable;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
}

impl Format {
    fn print(self, json: &impl serde::Serialize, lines: impl IntoIterator<Item = String>) -> Result<()> {
        match self {
            Self::Json => say_json(json),
            Self::Text => Ok(lines.into_iter().try_for_each(say)?),
        }
    }
}

pub(super) async fn setup(mut store: Store, default_locale: &Locale, format: Format) -> Result<()> {
    Project::set_up(&mut store, default_locale).await?;
    format.print(
        &json!({ "defaultLocale": default_locale }),
        [format!("{store} is set up, with the default locale {default_locale}")],
    )
}

#[derive(clap::Args)]
pub(super) struct Merge {
    #[command(flatten)]
    name: Name,

    /// The keys, without the namespace. A key also stands for those under it and for its plural forms
    #[arg(long, value_delimiter = ',', required = true)]
    keys: Vec<String>,
}

pub(super) struct Session {
    pub(super) project: Project,
    pub(super) local: Local,
    /// What a publish must not break.
    pub(super) code: Option<Code>,
    pub(super) notifier: Notifier,
    pub(super) format: Format,
}

impl Session {
    pub(super) fn print(
        &self,
        json: &impl serde::Serialize,
        lines: impl IntoIterator<Item = String>,
    ) -> Result<()> {
        self.format.print(json, lines)
    }

    /// Lets other commands in and tells the servers first: a slow reader of the output must not keep them waiting.
    pub(super) async fn conclude(
        &mut self,
        locales: BTreeSet<&Locale>,
        json: &impl serde::Serialize,
        lines: impl IntoIterator<Item = String>,
    ) -> Result<()> {
        self.project.unlock().await?;
        let notified = self.notifier.send(locales).await;
        notified.and(self.print(json, lines))
    }

    /// The project must be locked, and what the edits come from read since.
    pub(super) async fn publish(&mut self, edits: impl IntoIterator<Item = (Name, Edit)>) -> Result<()> {
        let plan = Plan::new(&mut self.project, &edits.into_iter().collect()).await?;
        for (name, _) in &plan.pinned {
            note(format_args!(
                "{name} is published anew with its syntax named, so that it keeps its meaning"
            ));
        }
        self.project.apply(plan.pinned, plan.written, plan.deleted).await
    }

    pub(super) async fn upload(&mut self, selection: &Selection) -> Result<()> {
        let files = self.local.checked(self.project.manifest(), selection, None).await?;
        self.project.lock().await?;
        let mut all = Vec::new();
        for (name, new) in progress("Comparing", files.len()).wrap_iter(files.iter()) {
            let old = self.project.read(name).await?;
            let is_loss = new.messages.is_empty() && !old.messages.is_empty();
            ensure!(!is_loss, "{name} would lose all its messages; delete-file removes a file");
            all.push(Changes::between(name, &old, new));
        }
        self.guard(&files).await?;
        self.publish(files.iter().map(|(name, new)| (name.clone(), Edit::Replace(new.clone())))).await?;
        self.conclude(files.keys().map(|name| &name.locale).collect(), &all, all.iter().map(Changes::summary))
            .await
    }

    pub(super) async fn merge(&mut self, Merge { name, keys }: Merge, applies: bool) -> Result<()> {
        let files = self.local.checked(self.project.manifest(), &name.into(), Some(&keys)).await?;
        let Some((name, picked)) = files.into_iter().next() else { bail!("there is nothing to merge") };
        if applies {
            self.project.lock().await?;
        }
        let published = self.project.read(&name).await?;
        let mut merged = published.clone();
        merged.absorb(picked.clone()).with_context(|| name.to_string())?;
        self.guard(&[(name.clone(), merged.clone())].into()).await?;
        let changes = Changes::between(&name, &published, &merged).among(&picked);
        let edits = [(name.clone(), Edit::Amend(merged))];
        if !applies {
            Plan::new(&mut self.project, &edits.into()).await?;
            return self.print(&changes, changes.lines(true));
        }
        self.publish(edits).await?;
        self.conclude([&name.locale].into(), &changes, changes.lines(true)).await
    }

    /// Fails if the code is known, and publishing `files` would break it.
    async fn guard(&mut self, files: &BTreeMap<Name, Portable>) -> Result<()> {
        match &self.code {
            Some(code) => guard::check(code, &mut self.project, files).await,
            None => Ok(()),
        }
    }

    pub(super) async fn status(&mut self, selection: &Selection) -> Result<()> {
        let files = self.local.converted(self.project.manifest(), selection).await?;
        let mut all = Vec::new();
        for (name, portable) in progress("Comparing", files.len()).wrap_iter(files.iter()) {
            // A file that the manifest does not describe was left by an interrupted publish.
            let published = self.project.read_if_recorded(name).await?;
            all.push(Changes::between(name, &published, portable));
        }
        let is_selected = selection.matcher();
        let only_published: Vec<String> = (self.project.manifest().names())
            .filter(|name| is_selected(name) && !files.contains_key(name))
            .map(|name| name.to_string())
            .collect();
        let lines = all
            .iter()
            .flat_map(|changes| changes.lines(false))
            .chain(only_published.iter().map(|name| format!("{name}: only in the store")));
        self.print(&json!({ "files": all, "onlyPublished": only_published }), lines)
    }

    pub(super) fn list(&self) -> Result<()> {
        let manifest = self.project.manifest();
        let files: Vec<_> =
            manifest.names().filter_map(|name| Some((manifest.entry(&name)?.clone(), name))).collect();
        let json: Vec<_> = (files.iter())
            .map(|(file, name)| json!({ "path": name.to_string(), "locale": name.locale, "namespace": name.namespace, "keys": file.key_count, "size": file.size, "lastModified": file.last_modified }))
            .collect();
        self.print(
            &json,
            files.iter().map(|(file, name)| {
                format!(
                    "{name}\t{}\t{}\t{}",
                    counted(file.key_count, "key"),
                    counted(file.size, "byte"),
                    file.last_modified
                )
            }),
        )
    }

    pub(super) async fn delete(&mut self, name: Name) -> Result<()> {
        self.project.lock().await?;
        ensure!(
            self.project.manifest().entry(&name).is_some() || self.project.bytes(&name).await?.is_some(),
            "{name} is not published; list-files shows what is"
        );
        self.guard(&[(name.clone(), Portable::default())].into()).await?;
        self.publish([(name.clone(), Edit::Delete)]).await?;
        self.conclude(
            [&name.locale].into(),
            &json!({ "deleted": [name.to_string()] }),
            [format!("deleted {name}")],
        )
        .await
    }

    pub(super) async fn uninstall(&mut self, is_confirmed: bool) -> Result<()> {
        if is_confirmed {
            self.project.lock().await?;
        }
        let paths = self.project.published_paths();
        if is_confirmed {
            self.project.uninstall().await?;
        } else {
            note("Nothing was changed. Pass --yes to delete these:");
        }
        let verb = if is_confirmed { "deleted" } else { "would delete" };
        self.print(
            &json!({ "applied": is_confirmed, "deleted": paths }),
            paths.iter().map(|path| format!("{verb} {path}")),
        )
    }
}
