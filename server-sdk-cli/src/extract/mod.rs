//! `extract`: from Rust source to the default locale's catalog.

mod json;
mod yaml;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use server_sdk::__private::tooling::{self, Document, FileFormat};
use server_sdk::Locale;
use server_sdk_syntax::DEFAULT_DEPTH;

use crate::catalogs::split_plural;
use crate::code::Code;
use crate::output::{Clean, counted, replace_file, say};
use crate::settings::{Settings, Usage, required};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The folder of Rust source
    #[arg(long, value_name = "DIR")]
    code: Option<PathBuf>,

    /// The catalog to write or bring up to date: .json, .yml or .yaml
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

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

/// What the code says of one key.
#[derive(Clone, Default, PartialEq)]
struct Wanted {
    text: String,
    description: Option<String>,
}

/// Keys to write, and with `None` keys to remove.
type Edits = BTreeMap<String, Option<Wanted>>;

pub(crate) fn run(arguments: Arguments) -> Result<()> {
    let settings = if arguments.code.is_some() && arguments.out.is_some() {
        Settings::default()
    } else {
        Settings::here()?
    };
    let usual = settings
        .source
        .zip(settings.default_locale)
        .map(|(folder, locale)| Path::new(&folder).join(format!("{locale}.json")));
    let out = required(arguments.out.or(settings.out).or(usual), "out")?;
    let code = Code::scan(&required(arguments.code.or(settings.code), "code")?)?;
    let place = out.display().to_string();
    let format = FileFormat::of(&place).filter(|format| format.has_namespaces());
    let format =
        format.ok_or(Usage(format!("--out must end in .json, .yml or .yaml, which {place} does not")))?;

    let locale: Locale =
        out.file_stem().and_then(|stem| stem.to_str()?.parse().ok()).map_or_else(|| "zxx".parse(), Ok)?;
    let read = |bytes: &[u8]| {
        Document::read(bytes, format, &locale, DEFAULT_DEPTH).map_err(|error| anyhow!(error.describe(&place)))
    };
    let old = match std::fs::read(&out) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Document::default(),
        bytes => read(&bytes.with_context(|| format!("cannot read {place}"))?)?,
    };
    if let Some(diagnostic) = old.diagnostics.first() {
        bail!(diagnostic.describe(&place, &tooling::Lines::new(&old.text)));
    }

    let edits = edits(&code, &old, arguments.descriptions, arguments.prune)?;
    let before = texts(&old);
    let mut expected = before.clone();
    for (key, edit) in &edits {
        match edit {
            Some(wanted) => expected.insert(key.clone(), wanted.text.clone()),
            None => expected.remove(key),
        };
    }
    let is_right = |text: &String| {
        read(text.as_bytes()).is_ok_and(|new| new.diagnostics.is_empty() && texts(&new) == expected)
    };
    let new = match format {
        FileFormat::Json => json::edit(&old.text, &locale, &edits)?,
        _ => {
            Some(yaml::edit(&old, &edits)).filter(is_right).unwrap_or_else(|| yaml::write(&expected, &edits))
        }
    };
    ensure!(
        is_right(&new),
        "{place} has a group of keys where the code has a message of that name; rename one"
    );

    for key in edits.keys().filter(|key| before.get(*key) != expected.get(*key)) {
        match (before.get(key), expected.get(key)) {
            (None, _) => say(format_args!("+ {}", Clean(key)))?,
            (Some(was), Some(now)) => say(format_args!("~ {}: {was:?} becomes {now:?}", Clean(key)))?,
            (Some(was), None) => say(format_args!("- {}: {was:?}", Clean(key)))?,
        }
    }
    let keys = counted(expected.len(), "key");
    if new == old.text {
        return Ok(say(format_args!("{place} is up to date, with {keys}"))?);
    }
    ensure!(!arguments.check, "{place} is out of date; run `server-i18n extract`");
    replace_file(&out, new.as_bytes())?;
    Ok(say(format_args!("wrote {place}, with {keys}"))?)
}

fn texts(document: &Document) -> BTreeMap<String, String> {
    document.entries.iter().map(|entry| (entry.key.clone(), entry.text.clone())).collect()
}

/// A declared message has the text of the code. A literal key is added empty, for someone to fill in.
fn edits(code: &Code, old: &Document, describes: bool, prunes: bool) -> Result<Edits> {
    let (mut edits, mut first_seen) = (Edits::new(), BTreeMap::new());
    for declared in &code.declared {
        let first = *first_seen.entry(&declared.key).or_insert(declared);
        let (here, there) = (code.describe(&declared.site), code.describe(&first.site));
        ensure!(
            first.text == declared.text,
            "{here}: {:?} has another text at {there}; give one its own key",
            declared.key
        );
        let wanted =
            Wanted { text: first.text.clone(), description: first.description.clone().filter(|_| describes) };
        edits.insert(declared.key.clone(), Some(wanted));
    }
    let named: Vec<String> = code.literals.iter().map(|literal| literal.key.replacen(':', ".", 1)).collect();
    let serves = |key: &str, literal: &str| key == literal || split_plural(key).0 == literal;
    for literal in named.iter().filter(|key| !tooling::is_builtin(key)) {
        if !old.entries.iter().any(|entry| serves(&entry.key, literal)) {
            edits.entry(literal.clone()).or_insert(Some(Wanted::default()));
        }
    }
    // The SDK reads `sdk.` and `fields.` without the code naming them.
    let is_used = |key: &str| {
        key.starts_with("sdk.")
            || key.starts_with("fields.")
            || named.iter().any(|literal| serves(key, literal))
    };
    for entry in old.entries.iter().filter(|entry| prunes && !is_used(&entry.key)) {
        edits.entry(entry.key.clone()).or_insert(None);
    }
    Ok(edits)
}
