//! The direction of imports, in the SDK and in the command line.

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
fn the_modules_of_the_command_line_form_no_circle() {
    let circles = cycles(&source_of("server-sdk-cli"));
    assert!(circles.is_empty(), "{circles:#?}");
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
