//! The shape of the source: the direction of imports, and the size and names of folders.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::imports::{Crate, Import, cycles, name};

/// The rows of the table in docs/architecture.md, from the bottom.
const ROWS: [&[&str]; 13] = [
    &["json", "locale", "runtime"],
    &["limits", "report", "schema"],
    &["format"],
    &["catalog"],
    &["source"],
    &["cache"],
    &["i18n"],
    &["error"],
    &["input"],
    &["rpc", "layer"],
    &["rest"],
    &["openapi", "templates", "typescript"],
    &["trpc"],
];

/// What the macros expand to. Like the crate's root, it stands above the table.
const ABOVE: &str = "__private";

fn source_of(package: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(package).join("src")
}

/// The most files that a folder holds side by side.
const MAX_FILES: usize = 16;

/// The only circles of imports, by crate.
const CIRCLES: [(&str, &str); 7] = [
    // A tree and its node types: a value can be a message, whose arguments are values.
    (
        "server-sdk",
        "format::messages::args -> format::messages::value -> format::messages::message -> format::messages::args",
    ),
    ("server-sdk", "format::messages::message -> format::messages::value -> format::messages::message"),
    ("server-sdk", "format::messages::money -> format::messages::value -> format::messages::money"),
    ("server-sdk", "format::messages::time -> format::messages::value -> format::messages::time"),
    // Public types that hand out one another: `ServerI18n::request_locale` and `RequestLocale::i18n`.
    ("server-sdk", "i18n::instance -> i18n::request -> i18n::instance"),
    // A request keeps its translator, and a translator tells its request which languages it has used.
    ("server-sdk", "i18n::request -> i18n::translator -> i18n::request"),
    // A tree and its node type: one of i18next's formats holds the format that it stands for.
    ("server-sdk-syntax", "ast -> intl_format -> ast"),
];

fn packages() -> Vec<String> {
    let folders = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("..")).unwrap();
    let names = folders.map(|folder| folder.unwrap().file_name().to_string_lossy().into_owned());
    let mut packages: Vec<_> = names.filter(|name| name.starts_with("server-sdk")).collect();
    packages.sort();
    packages
}

fn height(module: &[String]) -> usize {
    let row = ROWS.iter().position(|row| module.first().is_some_and(|top| row.contains(&top.as_str())));
    row.unwrap_or(ROWS.len())
}

#[test]
fn the_table_has_each_module_and_no_other() {
    let sdk = Crate::read(&source_of("server-sdk"));
    let modules: Vec<_> =
        sdk.files().into_iter().filter(|file| file.len() == 1).map(|file| &file[0]).collect();
    let mut listed = [&ROWS.concat()[..], &[ABOVE]].concat();
    listed.sort_unstable();
    assert_eq!(modules, listed);
}

#[test]
fn a_module_imports_only_from_the_rows_below_it() {
    let goes_up = |Import { from, to, is_relayed }: &Import| {
        let only_passes_the_root = *is_relayed && to.is_empty();
        height(from) < ROWS.len()
            && from.first() != to.first()
            && height(to) >= height(from)
            && !only_passes_the_root
    };
    let imports = Crate::read(&source_of("server-sdk")).imports().into_iter().filter(goes_up);
    let faults: Vec<_> =
        imports.map(|up| format!("{} imports from {}", name(&up.from), name(&up.to))).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn no_files_import_each_other_in_a_circle_but_those_listed() {
    let mut found = Vec::new();
    for package in packages() {
        found.extend(cycles(&source_of(&package)).into_iter().map(|circle| format!("{package}: {circle}")));
    }
    assert_eq!(found, CIRCLES.map(|(package, circle)| format!("{package}: {circle}")));
}

#[test]
fn no_source_folder_has_more_than_sixteen_files() {
    let mut counts = BTreeMap::<PathBuf, usize>::new();
    for entry in packages().iter().flat_map(|package| walkdir::WalkDir::new(source_of(package))) {
        let entry = entry.unwrap();
        if entry.file_type().is_file() {
            *counts.entry(entry.path().parent().unwrap().to_owned()).or_default() += 1;
        }
    }
    assert!(counts.contains_key(&source_of("server-sdk")));
    counts.retain(|_, count| *count > MAX_FILES);
    assert!(counts.is_empty(), "{counts:#?}");
}

#[test]
fn no_module_has_a_name_that_says_nothing() {
    for package in packages() {
        for file in Crate::read(&source_of(&package)).files() {
            let is_vague = |part: &String| ["utils", "helpers", "common", "manager"].contains(&part.as_str());
            assert!(!file.iter().any(is_vague), "{package}: {}", name(file));
        }
    }
}

#[test]
fn only_the_runtime_module_spawns_sleeps_or_reads_a_clock() {
    let words = [
        "tokio::time",
        "tokio::task",
        "tokio::spawn",
        "tokio::runtime",
        "TaskTracker",
        "thread::",
        "::now",
        ".elapsed()",
    ];
    let files = walkdir::WalkDir::new(source_of("server-sdk")).sort_by_file_name().into_iter().flatten();
    let knows_a_runtime = |path: &PathBuf| {
        let code = std::fs::read_to_string(path)
            .unwrap_or_default()
            .replace("runtime::now", "")
            .replace("WallTime::now", "");
        let shipped = code.split("#[cfg(test)]").next().unwrap_or_default();
        shipped
            .lines()
            .any(|line| !line.trim_start().starts_with("//") && words.iter().any(|word| line.contains(word)))
    };
    let found: Vec<PathBuf> = files.map(walkdir::DirEntry::into_path).filter(knows_a_runtime).collect();
    assert_eq!(
        found,
        ["background.rs", "platform.rs", "tasks.rs"]
            .map(|file| source_of("server-sdk").join("runtime").join(file))
    );
}
