//! A file as a walk over a folder finds it.

/// A file in a folder.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Found {
    /// Its path from the folder, with `/` between the parts.
    pub path: String,
    /// Any text that changes when the file does.
    pub revision: Option<String>,
}
