//! A CDN's `manifest.json`. Only names are taken from it, never a URL, and each name is checked.

use std::collections::BTreeMap;

use serde_json::Value;
use server_sdk_catalog::is_segment;
use server_sdk_catalog::{Diagnostic, DiagnosticKind, tag};

use super::{Assurance, File, ListRequest, Listing};

/// Locales times namespaces can be far more than the manifest's own size.
const MAX_FILES: usize = 50_000;
const MAX_LOCALES: usize = 1000;

/// The listing, and whether the CDN has the batch endpoint.
pub(super) fn parse(bytes: &[u8], request: &ListRequest) -> Result<(Listing, bool), String> {
    let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    let manifest: Value =
        serde_json::from_slice(bytes).map_err(|error| format!("this is not valid JSON: {error}"))?;
    let mut listing = Listing::default();
    for language in manifest["languages"].as_array().into_iter().flatten() {
        let Some(code) = language["code"].as_str().filter(|code| is_segment(code)) else { continue };
        if request.locale_of(code).is_none() && tag::has_extension(code) {
            let message = "its locale has an extension, such as -x-, which no reader can ask for".into();
            listing.diagnostics.push((
                code.into(),
                Diagnostic { kind: DiagnosticKind::Ignored, span: 0..0, key: None, message },
            ));
        }
        let Some(locale) = request.locale_of(code).filter(|locale| !listing.details.contains_key(locale))
        else {
            continue;
        };
        let folder = code.to_ascii_lowercase().replace('_', "-");
        let entry =
            [code, &folder].map(|name| &manifest["files"][name]).into_iter().find(|entry| entry.is_object());
        let file = |name: &str| File::new(locale.clone(), format!("{folder}/{name}.json"));
        listing.files.extend(files(&manifest, entry.unwrap_or(&Value::Null), file));
        listing.details.insert(locale, details(language));
        if listing.files.len() > MAX_FILES || listing.details.len() > MAX_LOCALES {
            return Err(format!(
                "it lists more than the limit of {MAX_LOCALES} locales or {MAX_FILES} files"
            ));
        }
    }
    if listing.details.is_empty() {
        return Err("it lists no language; is the project's name right, and has it been published?".into());
    }
    Ok((listing, manifest["batch"] == true))
}

fn details(language: &Value) -> BTreeMap<String, String> {
    let field = |name: &str| {
        Some((name.to_owned(), language[name].as_str().filter(|text| !text.is_empty())?.to_owned()))
    };
    ["name", "nativeName", "countryCode", "flagUrl"].into_iter().filter_map(field).collect()
}

/// The files of one locale, whose member of `files` is `entry`.
fn files(manifest: &Value, entry: &Value, file: impl Fn(&str) -> File) -> Vec<File> {
    // A project that `server-i18n cdn setup` has made names its default locale before that has a file.
    if entry["size"] == 0
        && entry["namespaces"] == serde_json::json!({})
        && manifest["generator"] == "server-i18n"
    {
        return Vec::new();
    }
    let own = entry["namespaces"].as_object().filter(|namespaces| !namespaces.is_empty());
    let mut names: Vec<&str> = match own {
        Some(namespaces) => namespaces.keys().map(String::as_str).collect(),
        None => manifest["namespaces"].as_array().into_iter().flatten().filter_map(Value::as_str).collect(),
    };
    names.retain(|name| is_segment(name));
    names.sort_unstable();
    names.dedup();

    let version = entry["version"].as_str().filter(|version| is_version(version));
    let locale_stamp = stamp(&entry["lastModified"]);
    let shared = locale_stamp.or(stamp(&manifest["updatedAt"]));
    let shared = (shared.is_some() || version.is_some())
        .then(|| format!("{} {}", shared.unwrap_or(""), version.unwrap_or("")));
    let is_empty = |described: &Value| described["size"].as_u64().is_some_and(|size| (2..=3).contains(&size));
    let assurance = |described: &Value| match digest(&described["sha256"]) {
        _ if version.is_some() => Assurance::Certain,
        Some(digest) => Assurance::Digest(digest),
        None => Assurance::Unknown,
    };
    let version = version.map(str::to_owned);
    if names.is_empty() {
        let shares_revision = locale_stamp.is_none();
        return vec![File {
            revision: shared,
            shares_revision,
            version,
            is_empty: is_empty(entry),
            assurance: assurance(entry),
            ..file("translations")
        }];
    }
    // The namespaces' own dates say which of them changed, but only if one of them explains the locale's.
    let stamp_of = |name: &str| stamp(&entry["namespaces"][name]["lastModified"]);
    let is_explained = locale_stamp.is_some() && names.iter().any(|name| stamp_of(name) == locale_stamp);
    let namespace = |name: &&str| {
        let (described, own) = (&entry["namespaces"][name], stamp_of(name));
        let revision = match (own, &shared) {
            (Some(own), _) if is_explained => {
                Some(format!("{own} {}", described["size"].as_u64().unwrap_or(0)))
            }
            (Some(own), shared) => Some(format!("{own} {}", shared.as_deref().unwrap_or(""))),
            (None, shared) => shared.clone(),
        };
        let shares_revision = own.is_none() || !is_explained;
        File {
            revision,
            shares_revision,
            version: version.clone(),
            is_empty: is_empty(described),
            assurance: assurance(described),
            ..file(name)
        }
        .with_namespace(*name)
    };
    names.iter().map(namespace).collect()
}

fn digest(value: &Value) -> Option<[u8; 32]> {
    hex::decode(value.as_str()?).ok()?.try_into().ok()
}

fn stamp(value: &Value) -> Option<&str> {
    value.as_str().filter(|stamp| stamp.len() <= 128)
}

fn is_version(version: &str) -> bool {
    let is_part = |part: &str, least| {
        (least..=12).contains(&part.len())
            && part.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit())
    };
    version.split_once('-').is_some_and(|(first, second)| is_part(first, 6) && is_part(second, 4))
}
