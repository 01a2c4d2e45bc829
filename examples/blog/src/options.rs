//! The command line of both binaries.

use std::path::PathBuf;

/// A blog whose errors reach each client in its own language.
#[derive(Debug, clap::Parser)]
#[command(after_help = "Set WEBHOOK_SECRET to turn on POST /webhooks/i18n.")]
pub(crate) struct Options {
    /// The port on 127.0.0.1; 0 takes a free one
    #[arg(long, default_value_t = 3000)]
    pub(crate) port: u16,

    /// Keep the posts in this SQLite file instead of in memory
    #[arg(long, value_name = "FILE")]
    pub(crate) db: Option<PathBuf>,

    /// Use this folder, CDN URL or org/project instead of the embedded translations
    #[arg(long, value_name = "SOURCE")]
    pub(crate) translations: Option<String>,

    /// How often to ask the source what has changed
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0)]
    pub(crate) ttl: f64,

    /// Keep the last good copies of a CDN's files here
    #[arg(long, value_name = "DIR")]
    pub(crate) snapshot_dir: Option<PathBuf>,

    /// Print the AppRouter type and exit
    #[arg(long)]
    pub(crate) typescript: bool,
}
