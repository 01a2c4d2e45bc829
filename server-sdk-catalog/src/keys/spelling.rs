//! How a key in a program finds a key in one file.

use super::key::{DEFAULT_NAMESPACES, joined, kebab_case, required_namespace, within};
use crate::{Dialect, Document};

/// When keys such as `item_one` are tried for `item`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Suffixes {
    /// Not at all.
    #[default]
    Never,
    /// Before the key itself.
    First,
    /// If the key itself is not there.
    Last,
}

impl Suffixes {
    /// When they are tried in a file of `dialect`.
    pub fn of(dialect: Dialect) -> Self {
        match dialect {
            Dialect::Plain => Self::Last,
            dialect if dialect.has_suffixes() => Self::First,
            _ => Self::Never,
        }
    }
}

/// The ways that the keys of one file can be asked for.
#[derive(Debug, Default)]
pub struct Spelling {
    /// The source's prefix, then the file's namespace. Either may be empty.
    prefix: Box<str>,
    source_prefix_length: usize,
    /// What a key may start with, beside the default namespaces.
    optional_namespace: Option<Box<str>>,
    /// A default namespace that the file's keys start with.
    wrapper: Option<&'static str>,
    /// Whether `errors.notFound` also finds `errors-not-found`.
    pub is_fluent: bool,
    /// When `count`, `ordinal` and `context` choose a key.
    pub suffixes: Suffixes,
}

impl Spelling {
    /// For a file that has not been read yet.
    pub fn new(source_prefix: &str, namespace: Option<&str>, optional_namespace: Option<&str>) -> Self {
        let namespace = required_namespace(namespace).unwrap_or_default();
        let dot = if source_prefix.is_empty() || namespace.is_empty() { "" } else { "." };
        Self {
            prefix: format!("{source_prefix}{dot}{namespace}").into(),
            source_prefix_length: source_prefix.len(),
            optional_namespace: optional_namespace.map(Into::into),
            ..Self::default()
        }
    }

    /// Adds what the file's dialect and keys show.
    pub fn learn(&mut self, document: &Document) {
        self.is_fluent = document.dialect == Dialect::Fluent;
        self.suffixes = Suffixes::of(document.dialect);
        self.wrapper = document.entries.iter().find_map(|entry| {
            let (first, _) = entry.key.split_once('.')?;
            DEFAULT_NAMESPACES.into_iter().find(|name| *name == first)
        });
    }

    /// `key` without the prefix and the namespace. `None` if it belongs to another file.
    #[inline]
    pub fn local<'k>(&self, key: &'k str) -> Option<&'k str> {
        if self.prefix.is_empty() { Some(key) } else { within(key, &self.prefix) }
    }

    /// A key of the file as a program spells it.
    pub fn whole(&self, key: &str) -> String {
        prefixed(&self.prefix, key)
    }

    /// A key of the file after the file's name, where that may be left out.
    pub fn longer(&self, key: &str) -> Option<String> {
        Some(self.whole(&prefixed(self.optional_namespace.as_deref()?, key)))
    }

    /// Calls `get` with each spelling of a [local](Self::local) key, until it finds something.
    #[inline(always)]
    pub fn find<T>(&self, key: &str, get: impl Fn(&str) -> Option<T>) -> Option<T> {
        get(key).or_else(|| self.respelt(key, get))
    }

    #[inline(never)]
    fn respelt<T>(&self, key: &str, get: impl Fn(&str) -> Option<T>) -> Option<T> {
        if self.is_fluent {
            return get(&kebab_case(key));
        }
        let has_namespace = self.prefix.len() > self.source_prefix_length;
        let optional = DEFAULT_NAMESPACES
            .into_iter()
            .filter(|_| !has_namespace)
            .chain(self.optional_namespace.as_deref());
        let mut unwrapped = optional.filter_map(|namespace| within(key, namespace));
        unwrapped.find_map(&get).or_else(|| joined(&[self.wrapper?, ".", key], get))
    }

    /// The whole keys that a reference in one of these messages can mean: in its namespace, and else in the default.
    pub fn qualify(&self, reference: &str) -> Vec<String> {
        let of_source = &self.prefix[..self.source_prefix_length];
        let own = Some(&*self.prefix).filter(|own| *own != of_source && !reference.contains(':'));
        own.into_iter().chain([of_source]).map(|prefix| prefixed(prefix, reference)).collect()
    }
}

fn prefixed(prefix: &str, key: &str) -> String {
    if prefix.is_empty() { key.to_owned() } else { format!("{prefix}.{key}") }
}
