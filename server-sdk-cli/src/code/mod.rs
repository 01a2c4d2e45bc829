//! The messages that a program declares, and the keys that its Rust source and its templates name.

mod found;
mod procedures;
mod rust;
mod template;
mod tokens;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use walkdir::{DirEntry, WalkDir};

pub(crate) use self::found::{Code, InIssue, Literal, Passed, Site};

/// Reads the Rust source under `root` and the templates there. If `root` is a package's `src`, the package's
/// other templates are read too.
pub(crate) fn scan(root: &Path) -> Result<Code> {
    let mut code = Code::default();
    let is_rust = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "rs");
    for path in files(root, |_| true)?.into_iter().filter(is_rust) {
        let text =
            std::fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
        let text = add_file(&mut code, &path, &text);
        rust::scan(&mut code, &text).map_err(|error| {
            let start = error.span().start();
            anyhow!("{}:{}:{}: {error}", path.display(), start.line, start.column + 1)
        })?;
    }
    let mut others = files(root, |_| true)?;
    if let Some(package) =
        root.parent().filter(|parent| root.ends_with("src") && parent.join("Cargo.toml").is_file())
    {
        let is_own =
            |entry: &DirEntry| entry.file_name() != "src" && !entry.path().join("Cargo.toml").is_file();
        others.extend(files(if package == "" { Path::new(".") } else { package }, is_own)?);
    }
    for path in others.into_iter().filter(|path| template::is_template(path)) {
        let bytes = std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        let text =
            add_file(&mut code, path.strip_prefix(".").unwrap_or(&path), &String::from_utf8_lossy(&bytes));
        code.literals.extend(template::scan(&text, code.files.len() - 1));
    }
    anyhow::ensure!(!code.files.is_empty(), "{} holds no Rust source", root.display());
    Ok(code)
}

fn add_file(code: &mut Code, path: &Path, text: &str) -> String {
    let text = text.trim_start_matches('\u{FEFF}');
    code.files.push((path.display().to_string(), text.to_owned()));
    text.to_owned()
}

fn files(root: &Path, is_wanted: impl Fn(&DirEntry) -> bool) -> Result<Vec<PathBuf>> {
    let is_source = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0
            || !(name.starts_with('.') || name == "target" || name == "node_modules") && is_wanted(entry)
    };
    let entries = WalkDir::new(root).sort_by_file_name().into_iter().filter_entry(is_source);
    let paths = entries.map(|entry| entry.map(DirEntry::into_path)).collect::<Result<Vec<_>, _>>();
    let paths = paths.with_context(|| format!("cannot read {}", root.display()))?;
    Ok(paths.into_iter().filter(|path| path.is_file()).collect())
}
