//! `format` and `negotiate`: what a server would answer.

use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use http::header::{ACCEPT_LANGUAGE, HeaderMap, HeaderValue};
use serde::Deserialize;
use serde_json::{Map, json};
use server_sdk::source::Project;
use server_sdk::{Args, Locale, Message, ReportKind, ServerI18n, Tenant, TimeZone, Value};

use crate::catalogs::Origin;
use crate::options::SourceOptions;
use crate::output::{note, say, unless_closed};
use crate::settings::{Located, Settings, required};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    source: SourceOptions,

    /// The reader's locale [default: the default locale]
    #[arg(long, value_name = "TAG", conflicts_with = "batch")]
    locale: Option<String>,

    /// Show what a tenant would read, whose own wording is in this folder or at this URL
    #[arg(long, value_name = "SOURCE")]
    tenant: Option<String>,

    /// Give the locale's region its own numbers and dates, as the builder's `regional_formats` does
    #[arg(long)]
    regional_formats: bool,

    /// The zone to show dates in, such as Europe/Berlin [default: UTC]
    #[arg(long, value_name = "ZONE")]
    time_zone: Option<TimeZone>,

    /// Read lines of {"locale","key","args"} and print one of {"text","locale"} for each
    #[arg(long)]
    batch: bool,

    /// The key of the message
    #[arg(required_unless_present = "batch", conflicts_with = "batch")]
    key: Option<String>,

    /// Its arguments. A value that is written as a number is one
    #[arg(value_name = "NAME=VALUE", value_parser = argument)]
    arguments: Vec<(String, Value<'static>)>,
}

fn argument(text: &str) -> Result<(String, Value<'static>)> {
    let Some((name, value)) = text.split_once('=') else { bail!("expected NAME=VALUE") };
    let integer = value.parse::<i128>().map(Value::from).ok();
    let number = integer.or(value.parse::<f64>().ok().filter(|number| number.is_finite()).map(Value::from));
    // `007` and `1.10` would not print as they were written.
    Ok((
        name.to_owned(),
        number.filter(|number| number.to_string() == value).unwrap_or(value.to_owned().into()),
    ))
}

#[derive(Deserialize)]
struct Line {
    locale: Option<String>,
    key: String,
    args: Option<Map<String, serde_json::Value>>,
}

pub(crate) async fn run(arguments: Arguments) -> Result<ExitCode> {
    let located = Located::new(arguments.source)?;
    let has_failed = Arc::new(AtomicBool::new(false));
    let failure = Arc::clone(&has_failed);
    let named = |source: &str| {
        anyhow::Ok(match Origin::named(source, &located.reading)? {
            Origin::Folder(folder) => Project::from(folder),
            Origin::Cdn(cdn) => (*cdn).into(),
        })
    };
    let (mut project, overrides) =
        (named(&located.source)?, arguments.tenant.as_deref().map(named).transpose()?);
    if let Some(dialect) = located.reading.syntax {
        project = project.syntax(dialect.name().parse()?);
    }
    let builder = ServerI18n::builder(&located.default_locale)
        .source(project)
        .tenants(move |_| overrides.clone())
        .regional_formats(arguments.regional_formats)
        .time_zone(arguments.time_zone.unwrap_or(TimeZone::UTC))
        .max_wait(Duration::from_secs(60))
        .on_report(move |report| {
            failure.fetch_or(report.kind() == ReportKind::LoadFailed && report.locale().is_none(), Relaxed);
            if !matches!(report.kind(), ReportKind::EmptyMessage | ReportKind::Fallback) {
                note(format_args!("warning: {report}"));
            }
        });
    let i18n = located
        .reading
        .aliases
        .iter()
        .fold(builder, |builder, (name, locale)| builder.alias(name, locale))
        .build()?;
    i18n.get_locales().await;
    if has_failed.load(Relaxed) {
        bail!("{} has no translations to read", located.source);
    }
    let tenant = i18n.tenant("--tenant");
    if let Some(source) = arguments.tenant {
        tenant.get_translator("").await;
        ensure!(!has_failed.load(Relaxed), "{source} has no translations to read");
    }
    let Some(key) = arguments.key else { return batch(&tenant).await };
    let t = tenant.get_translator(arguments.locale.as_deref().unwrap_or_default()).await;
    let message = Message::new(key, arguments.arguments.into_iter().collect());
    say(t.t(&message))?;
    Ok(if t.translate(&message).is_some() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// A line that cannot be read still gets one, so that the others stay in step.
async fn batch(tenant: &Tenant) -> Result<ExitCode> {
    let (mut input, mut out) = (BufReader::new(io::stdin()), BufWriter::new(io::stdout()));
    let (mut status, mut line) = (ExitCode::SUCCESS, Vec::new());
    for number in 1_u64.. {
        line.clear();
        if input.read_until(b'\n', &mut line)? == 0 {
            break;
        }
        let answer =
            match serde_json::from_slice::<Line>(line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&line)) {
                _ if line.trim_ascii().is_empty() => continue,
                Ok(Line { locale, key, args }) => {
                    let t = tenant.get_translator(locale.unwrap_or_default()).await;
                    let message = Message::new(&key, args.iter().flatten().collect::<Args<'_>>());
                    match t.translate(&message) {
                        Some(found) => json!({ "text": found.text(), "locale": found.locale() }),
                        None => json!({ "text": t.t(&message), "locale": t.locale() }),
                    }
                }
                Err(error) => {
                    note(format_args!("error: line {number} of the input: {error}"));
                    status = ExitCode::FAILURE;
                    json!({ "error": error.to_string() })
                }
            };
        // Another program may be waiting for this answer before it asks again.
        let printed = writeln!(out, "{answer}")
            .and_then(|()| if input.buffer().is_empty() { out.flush() } else { Ok(()) });
        if printed.is_err() {
            unless_closed(printed)?;
            return Ok(status);
        }
    }
    unless_closed(out.flush())?;
    Ok(status)
}

#[derive(clap::Args)]
pub(crate) struct Negotiation {
    /// The locales on offer
    #[arg(long, value_name = "TAGS", value_delimiter = ',', required = true)]
    locales: Vec<Locale>,

    /// The locale of a client that asks for none of them [default: the package's, or else the first]
    #[arg(long, value_name = "TAG")]
    default_locale: Option<Locale>,

    /// The value of Accept-Language
    header: String,
}

pub(crate) async fn negotiate(arguments: Negotiation) -> Result<()> {
    let default = match arguments.default_locale {
        Some(default) => default,
        None => required(Settings::here()?.default_locale.or(arguments.locales.first().cloned()), "locales")?,
    };
    let i18n = ServerI18n::builder(default).locales(arguments.locales).build()?;
    let header = HeaderValue::from_bytes(arguments.header.replace(char::is_control, " ").as_bytes())?;
    Ok(say(i18n.detect_locale_from_headers(&HeaderMap::from_iter([(ACCEPT_LANGUAGE, header)])).await)?)
}
