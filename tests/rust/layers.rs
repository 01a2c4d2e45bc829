use std::path::Path;

/// The rows of the table in docs/architecture.md, from the bottom.
const ROWS: [&[&str]; 11] = [
    &["locale"],
    &["limits", "report"],
    &["format"],
    &["catalog"],
    &["source"],
    &["cache"],
    &["i18n"],
    &["error"],
    &["input"],
    &["rpc", "layer"],
    &["trpc", "typescript"],
];

fn code_under(path: &Path) -> String {
    match path.read_dir() {
        Ok(entries) => entries.map(|entry| code_under(&entry.unwrap().path())).collect(),
        Err(_) => std::fs::read_to_string(path.with_extension("rs")).unwrap(),
    }
}

#[test]
fn a_module_imports_only_from_the_rows_below_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../server-sdk/src");
    for (height, row) in ROWS.iter().enumerate() {
        for module in *row {
            let code = code_under(&root.join(module));
            for other in ROWS[height..].concat().into_iter().filter(|other| other != module) {
                assert!(!code.contains(&format!("crate::{other}::")), "{module} imports from {other}");
            }
        }
    }
}
