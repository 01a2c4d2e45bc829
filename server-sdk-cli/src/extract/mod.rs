//! `extract`: from Rust source to the default locale's catalog.

mod dialects;
mod editors;
mod edits;
mod target;
mod usage;
mod verify;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use server_sdk::Locale;
use server_sdk_catalog::{Document, FileFormat, Lines};

use self::dialects::convert;
use self::editors::plan::Refusal;
use self::editors::{all_locales, fluent, json, po, splice, toml, yaml};
use self::edits::{Edits, Texts};
use self::target::Target;
use crate::code;
use crate::output::{Clean, counted, replace_file, say};
use crate::settings::{Settings, required};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The folder of Rust source
    #[arg(long, value_name = "DIR")]
    code: Option<PathBuf>,

    /// The catalog to write or bring up to date: .json, .arb, .yml, .yaml, .toml, .po, .pot or .ftl
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// The locale of the code's texts, for a file that holds all locales
    #[arg(long, value_name = "TAG")]
    default_locale: Option<Locale>,

    /// Write doc comments as descriptions for translators
    #[arg(long)]
    descriptions: bool,

    /// Remove the keys that the code does not name
    #[arg(long)]
    prune: bool,

    /// Change nothing, and fail if the catalog is out of date
    #[arg(long, alias = "verify")]
    check: bool,
}

pub(crate) fn run(arguments: Arguments) -> Result<()> {
    let settings = if arguments.code.is_some() && arguments.out.is_some() {
        Settings::default()
    } else {
        Settings::here()?
    };
    let default_locale = arguments.default_locale.or(settings.default_locale);
    let usual = (settings.source.zip(default_locale.as_ref()))
        .map(|(folder, locale)| Path::new(&folder).join(format!("{locale}.json")));
    let out = required(arguments.out.or(settings.out).or(usual), "out")?;
    let code = code::scan(&required(arguments.code.or(settings.code), "code")?)?;
    let mut target = Target::new(&out)?;
    let place = target.place.clone();
    let old_bytes = match std::fs::read(&out) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Vec::new(),
        bytes => bytes.with_context(|| format!("cannot read {place}"))?,
    };
    let text = target.read_as(&old_bytes, target.locale.as_str())?.text;
    let translations = all_locales::translations(&text, &target);
    if translations.is_some() {
        let configured = || Settings::here().ok()?.default_locale;
        target.locale = required(default_locale.or_else(configured), "default-locale")?;
    }
    target.survey(&out);
    let old = target.read(&old_bytes)?;
    let before = edits::texts(&old);

    let mut edits = edits::of(&code, &old, &target, arguments.descriptions, arguments.prune)?;
    let expected = convert::apply(&mut edits, &target, &old, &before)?;
    if target.format == FileFormat::Fluent {
        fluent::prepare(&mut edits, &before)?;
    }
    let new_bytes = edit(&old_bytes, &old, &before, &mut edits, &target).map_err(|refusal| {
        let (line, column) = Lines::new(&old.text).position(refusal.at);
        anyhow!("{place}:{line}:{column}: {}; nothing was written", refusal.reason)
    })?;
    let after = edits::applied(&before, &edits);
    let Ok(new) = target.read(&new_bytes) else {
        bail!(
            "{place} would be invalid after the edit, as when a key to remove has an anchor that is in use; \
             write out any such alias, or edit the file by hand; nothing was written"
        )
    };
    verify::texts(&new, &old, &after, &place)?;
    verify::meanings(&new, &old, &expected, &edits, &target)?;
    if let Some(translations) = &translations {
        all_locales::verify(translations, &new.text, &edits, &target)?;
    }

    // The file comes first, so that nothing that happens to the report can keep it from being written.
    let is_current = new_bytes == old_bytes;
    if !is_current && !arguments.check {
        replace_file(&out, &new_bytes)?;
    }
    report(&edits, &before, &after)?;
    let keys = counted(after.len(), "key");
    if is_current {
        return Ok(say(format_args!("{place} is up to date, with {keys}"))?);
    }
    ensure!(!arguments.check, "{place} is out of date; run `server-i18n extract`");
    Ok(say(format_args!("wrote {place}, with {keys}"))?)
}

/// The bytes of the file after `edits`.
fn edit(
    bytes: &[u8],
    old: &Document,
    before: &Texts,
    edits: &mut Edits,
    target: &Target,
) -> Result<Vec<u8>, Refusal> {
    let (text, locale) = (&*old.text, &target.locale);
    let splices = match target.format {
        FileFormat::Json | FileFormat::Arb => json::edit(text, locale, before, edits)?,
        FileFormat::Yaml => yaml::edit(text, locale, before, edits)?,
        FileFormat::Toml => toml::edit(text, locale, before, edits)?,
        FileFormat::Fluent => fluent::edit(old, before, edits)?,
        FileFormat::Po => po::edit(old, edits, target)?,
    };
    if target.format == FileFormat::Po {
        po::check_charset(bytes, text, &splices)?;
    }
    if splices.iter().all(splice::Splice::is_idle) {
        return Ok(bytes.to_vec());
    }
    let mut new = splice::apply(bytes, text, splices);
    // In YAML, the last line end can be part of a text.
    let stays_open = matches!(target.format, FileFormat::Toml | FileFormat::Fluent | FileFormat::Po);
    if stays_open && !text.is_empty() && !text.ends_with('\n') {
        splice::trim_line_end(&mut new);
    }
    Ok(new)
}

fn report(edits: &Edits, before: &Texts, after: &Texts) -> std::io::Result<()> {
    edits.keys().try_for_each(|key| match (before.get(key), after.get(key)) {
        (was, now) if was == now => Ok(()),
        (None, _) => say(format_args!("+ {}", Clean(key))),
        (Some(was), Some(now)) => say(format_args!("~ {}: {was:?} becomes {now:?}", Clean(key))),
        (Some(was), None) => say(format_args!("- {}: {was:?}", Clean(key))),
    })
}
