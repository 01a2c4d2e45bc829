//! `cdn`: publishes to a folder or a bucket, which any web server can then serve as a CDN project.

mod bucket;
mod changes;
mod duplicates;
mod guard;
mod local;
mod lock;
mod manifest;
mod name;
mod notify;
mod plan;
mod project;
mod session;
mod store;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, Subcommand};
use server_sdk::Locale;

use self::local::{Local, Selection};
use self::name::Name;
use self::notify::Notifier;
use self::project::Project;
use self::session::{Format, Merge, Session};
use self::store::Store;
use crate::code;
use crate::options::ReadingOptions;
use crate::settings::{Settings, required};

pub(crate) const EXAMPLES: &str = "\
Examples:
  server-i18n cdn --store public/i18n setup --default-locale en
  server-i18n cdn --store public/i18n --from locales upload-batch
  server-i18n cdn --store s3://bucket/shop --from locales merge --locale de --namespace errors --keys notFound

S3 and R2 take AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, AWS_REGION and AWS_ENDPOINT_URL_S3 or AWS_ENDPOINT
from the environment. They need s3:GetObject, s3:PutObject, s3:DeleteObject and s3:ListBucket.
--notify takes WEBHOOK_SECRET from the environment.";

#[derive(Args)]
pub(crate) struct Arguments {
    /// The root of the project: a folder, or s3://bucket/prefix
    #[arg(long, global = true)]
    store: Option<String>,

    /// The local catalogs [default: locales]
    #[arg(long, global = true, value_name = "DIR")]
    from: Option<String>,

    /// Refuse to publish what would break the Rust source and the templates in this folder
    #[arg(long, global = true, value_name = "DIR")]
    code: Option<PathBuf>,

    /// Afterwards, call this webhook of a running server; may be repeated
    #[arg(long, global = true, value_name = "URL")]
    notify: Vec<reqwest::Url>,

    /// How to print the result
    #[arg(long, global = true, value_enum, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    reading: ReadingOptions,

    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Start a project in the store
    Setup {
        /// The locale that has every key
        #[arg(long, value_name = "TAG")]
        default_locale: Locale,
    },
    /// Replace one published file with the local one
    Upload(Name),
    /// Replace published files with the local ones
    UploadBatch(Selection),
    /// Publish some keys of one file, and keep its others
    Merge(Merge),
    /// Show what merge would change
    MergePreview(Merge),
    /// Show what upload-batch would change
    Status(Selection),
    /// List the published files
    ListFiles,
    /// Find keys that have the same text in several namespaces, in every locale
    DetectDuplicates,
    /// Move those keys into one namespace
    CleanupDuplicates {
        /// The namespace to move them into
        #[arg(long, value_name = "NAME", value_parser = name::namespace)]
        target_namespace: String,
        /// Do it, and do not only show it
        #[arg(long)]
        yes: bool,
    },
    /// Remove one published file
    DeleteFile(Name),
    /// Remove everything that was published
    Uninstall {
        /// Do it, and do not only show it
        #[arg(long)]
        yes: bool,
    },
}

pub(crate) async fn run(arguments: Arguments) -> Result<()> {
    let Arguments { store, from, code, notify, format, reading, action } = arguments;
    let reads_local = matches!(
        action,
        Action::Upload(_)
            | Action::UploadBatch(_)
            | Action::Merge(_)
            | Action::MergePreview(_)
            | Action::Status(_)
    );
    let settings = if store.is_some() && (from.is_some() || !reads_local) {
        Settings::default()
    } else {
        Settings::here()?
    };
    let notifier = Notifier::new(notify)?;
    let local = Local {
        reading: settings.reading(reading)?,
        folder: from.or(settings.source).unwrap_or("locales".into()),
    };
    let store = Store::open(&required(store.or(settings.store), "store")?)?;
    let code = code.map(|root| code::scan(&root)).transpose()?;
    if let Action::Setup { default_locale } = &action {
        return session::setup(store, default_locale, format).await;
    }
    let mut session = Session { project: Project::open(store).await?, local, code, notifier, format };
    let outcome = match action {
        Action::Setup { .. } => Ok(()),
        Action::Upload(name) => session.upload(&name.into()).await,
        Action::UploadBatch(selection) => session.upload(&selection).await,
        Action::Merge(merge) => session.merge(merge, true).await,
        Action::MergePreview(merge) => session.merge(merge, false).await,
        Action::Status(selection) => session.status(&selection).await,
        Action::ListFiles => session.list(),
        Action::DetectDuplicates => duplicates::detect(&mut session).await,
        Action::CleanupDuplicates { target_namespace, yes } => {
            duplicates::clean_up(&mut session, &target_namespace, yes).await
        }
        Action::DeleteFile(name) => session.delete(name).await,
        Action::Uninstall { yes } => session.uninstall(yes).await,
    };
    // A command that fails must not keep the next one waiting.
    outcome.and(session.project.unlock().await)
}
