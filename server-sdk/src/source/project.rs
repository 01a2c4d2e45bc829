//! A source as an app names it, with what the app says of its keys.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{ConfigError, Directory, Source, Syntax};

/// A source of translations, from any [`Source`], a path or a name:
///
/// | text | source |
/// | --- | --- |
/// | `org/project` or a UUID | the Better i18n CDN |
/// | `https://…` or `http://…` | your own CDN |
/// | `./locales` or an absolute path | a [`Directory`] |
///
/// ```
/// use server_sdk::source::{Project, Syntax};
///
/// let billing = Project::from("./billing/locales").prefix("billing").syntax(Syntax::I18next);
/// ```
#[derive(Clone)]
pub struct Project {
    /// A bad name is kept until the instance is built, which is where errors are returned.
    pub(crate) source: Result<Arc<dyn Source>, ConfigError>,
    pub(crate) prefix: String,
    pub(crate) syntax: Option<Syntax>,
    pub(crate) is_library: bool,
}

impl Project {
    fn new(source: Result<Arc<dyn Source>, ConfigError>) -> Self {
        Self { source, prefix: String::new(), syntax: None, is_library: false }
    }

    /// Puts `prefix` and a dot before each of the source's keys.
    #[must_use]
    pub fn prefix(self, prefix: impl AsRef<str>) -> Self {
        Self { prefix: prefix.as_ref().trim_end_matches('.').to_owned(), ..self }
    }

    /// Sets the syntax of its JSON, YAML and PO messages, which is otherwise recognised file by file.
    #[must_use]
    pub fn syntax(self, syntax: Syntax) -> Self {
        Self { syntax: Some(syntax), ..self }
    }
}

impl<S: Source> From<S> for Project {
    fn from(source: S) -> Self {
        Self::new(Ok(Arc::new(source)))
    }
}

impl From<&str> for Project {
    fn from(name: &str) -> Self {
        let is_relative = matches!(name.split(['/', '\\']).next(), Some("." | ".."));
        if is_relative || Path::new(name).has_root() {
            return Directory::new(name).into();
        }
        if name.contains('/') && Path::new(name).is_dir() {
            return Self::new(Err(ConfigError::new(format_args!(
                "{name:?} could be the folder or a project on the CDN; write \"./{name}\", or pass a `source::Cdn`"
            ))));
        }
        #[cfg(any(feature = "cdn", feature = "cdn-ring"))]
        return Self::new(super::Cdn::new(name).map(|cdn| Arc::new(cdn) as _));
        #[cfg(not(any(feature = "cdn", feature = "cdn-ring")))]
        Self::new(Err(ConfigError::new(format_args!(
            "{name:?} is not a path that starts with ./ or /, and a CDN needs the `cdn` feature of server-sdk"
        ))))
    }
}

impl From<&String> for Project {
    fn from(name: &String) -> Self {
        name.as_str().into()
    }
}

impl From<String> for Project {
    fn from(name: String) -> Self {
        name.as_str().into()
    }
}

impl From<PathBuf> for Project {
    fn from(path: PathBuf) -> Self {
        Directory::new(path).into()
    }
}

impl From<&PathBuf> for Project {
    fn from(path: &PathBuf) -> Self {
        Directory::new(path).into()
    }
}

impl From<&Path> for Project {
    fn from(path: &Path) -> Self {
        Directory::new(path).into()
    }
}

impl fmt::Debug for Project {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Project")
            .field("source", &self.source.as_ref().map(|source| source.name()))
            .field("prefix", &self.prefix)
            .finish_non_exhaustive()
    }
}
