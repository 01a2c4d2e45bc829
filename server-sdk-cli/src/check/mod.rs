//! `check`: mistakes in catalogs and in the code that uses them.

mod calls;
mod compare;
mod finding;
mod messages;
mod plurals;
mod render;
mod usage;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::ValueEnum;
use server_sdk::Locale;

pub(crate) use self::calls::lack;
pub(crate) use self::finding::Finding;
use self::finding::Rule;
use self::messages::Messages;
use crate::catalogs::{self, Catalogs};
use crate::code;
use crate::options::SourceOptions;
use crate::output::unless_closed;
use crate::settings::Located;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    source: SourceOptions,

    /// Also check the keys and messages of the Rust source and the templates in this folder
    #[arg(long, value_name = "DIR")]
    code: Option<PathBuf>,

    /// How to print the findings
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    /// Treat warnings as errors
    #[arg(long, alias = "strict")]
    deny_warnings: bool,

    /// Show every finding, and not only the first of each kind
    #[arg(long)]
    all: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
    /// Annotations for GitHub Actions
    Github,
}

pub(crate) async fn run(arguments: Arguments) -> Result<ExitCode> {
    let located = Located::new(arguments.source)?;
    let catalogs = catalogs::read(&located.source, &located.default_locale, &located.reading).await?;
    let code = arguments.code.or(located.code).map(|root| code::scan(&root)).transpose()?;

    let mut findings = Vec::new();
    let messages = Messages::compile(&catalogs, &located.default_locale, &mut findings);
    anyhow::ensure!(
        messages.has_reference() || findings.iter().any(|finding| finding.is_error),
        "{} has no messages in the default locale, {}",
        located.source,
        located.default_locale
    );
    let outside_issues = code.as_ref().map(code::Code::outside_issues).unwrap_or_default();
    let coverage = compare::locales(&messages, &outside_issues, &mut findings);
    if let Some(code) = &code {
        usage::check(code, &catalogs, &messages, &mut findings);
        calls::check(code, &catalogs, &located.default_locale, &mut findings);
        findings.retain(|finding| {
            let is_unread = |key| messages.may_be_unread(messages.default_locale, key);
            !(matches!(finding.rule, Rule::UnknownKey | Rule::NotExtracted)
                && finding.key.as_deref().is_some_and(is_unread))
        });
    }
    findings.iter_mut().for_each(|finding| finding.is_error |= arguments.deny_warnings);
    findings.sort_by_key(|finding| (!finding.is_error, finding.rule, finding.file, finding.span.start));

    let status =
        if findings.iter().any(|finding| finding.is_error) { ExitCode::FAILURE } else { ExitCode::SUCCESS };
    let printed = match arguments.format {
        Format::Text => render::text(&findings, &coverage, arguments.all),
        Format::Json => render::json(&findings, &coverage),
        Format::Github => render::github(&findings),
    };
    // A reader that closes the pipe early does not make the findings go away.
    unless_closed(printed)?;
    Ok(status)
}

/// The errors in `catalogs`, for a command that must not pass them on.
pub(crate) fn errors<'c>(catalogs: &'c Catalogs, default_locale: &Locale) -> Vec<Finding<'c>> {
    let mut findings = Vec::new();
    compare::locales(
        &Messages::compile(catalogs, default_locale, &mut findings),
        &Default::default(),
        &mut findings,
    );
    findings.retain(|finding| finding.is_error);
    findings
}
