//! The translations that a crate brings with it.

use super::{Embedded, Project};

/// The catalogs of a library crate, under its key prefix. They answer after the app's own, and add no locale
/// to those on offer.
///
/// ```
/// use server_sdk::{Library, ServerI18n, embed};
///
/// // In the library:
/// pub fn translations() -> Library {
///     Library::new("billing", embed!("lang"))
/// }
///
/// // In the app:
/// let i18n = ServerI18n::builder("en").source("./locales").library(translations()).build()?;
/// # Ok::<(), server_sdk::ConfigError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Library {
    members: Vec<(&'static str, Embedded)>,
}

impl Library {
    /// Catalogs whose keys get `prefix` before them, unless a file already has it on all its keys.
    pub fn new(prefix: &'static str, catalogs: Embedded) -> Self {
        Self { members: vec![(prefix, catalogs)] }
    }

    /// Brings along a library that this one uses. That library keeps its own prefix.
    #[must_use]
    pub fn with(mut self, dependency: Self) -> Self {
        for member in dependency.members {
            if !self.members.iter().any(|known| known.0 == member.0 && known.1.files == member.1.files) {
                self.members.push(member);
            }
        }
        self
    }

    pub(crate) fn into_projects(self) -> impl Iterator<Item = Project> {
        self.members
            .into_iter()
            .map(|(prefix, files)| Project { is_library: true, ..Project::from(files).prefix(prefix) })
    }
}
