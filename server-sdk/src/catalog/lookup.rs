//! The compiled messages of one file, and the ways that a key finds one.

use std::sync::Arc;

use server_sdk_catalog::key::{joined, kebab_case};
use server_sdk_catalog::{Diagnostic, Dialect, Document, Role, Spelling, Suffixes};
use server_sdk_syntax::ast::{Kind, Operand, Pattern};

use super::table::{Found, Table};
use crate::format::{Args, Formatter, suffixed};
use crate::locale::Locale;

/// Messages that another library stores and formats.
pub(crate) trait External: Send + Sync {
    fn format(&self, locale: &Locale, key: &str, args: &Args<'_>) -> Option<String>;
}

pub(crate) struct Catalog {
    /// Whether it is a tenant's.
    pub(crate) is_override: bool,
    /// That of its file.
    pub(crate) dialect: Dialect,
    formatter: Arc<Formatter>,
    spelling: Spelling,
    messages: Table,
    /// The `msgid`s of a PO file, which answer when no catalog has a translation.
    originals: Table,
    referred_namespaces: Vec<Box<str>>,
    external: Option<Arc<dyn External>>,
}

impl Catalog {
    pub(crate) fn new(locale: Locale, spelling: Spelling) -> Self {
        Self::with_formatter(Arc::new(Formatter::new(locale)), spelling)
    }

    /// A tenant's. There may be thousands for one locale, so they share what they know of it.
    pub(crate) fn of_overrides(formatter: Arc<Formatter>, spelling: Spelling) -> Self {
        Self { is_override: true, ..Self::with_formatter(formatter, spelling) }
    }

    fn with_formatter(formatter: Arc<Formatter>, spelling: Spelling) -> Self {
        Self {
            is_override: false,
            dialect: Dialect::Unknown,
            formatter,
            spelling,
            messages: Table::default(),
            originals: Table::default(),
            referred_namespaces: Vec::new(),
            external: None,
        }
    }

    pub(crate) fn backed_by(self, external: Arc<dyn External>) -> Self {
        Self { external: Some(external), ..self }
    }

    /// Compiles a document into this catalog, and returns what was passed over.
    pub(crate) fn fill(&mut self, document: &Document, max_depth: usize) -> Vec<Diagnostic> {
        self.spelling.learn(document);
        self.dialect = document.dialect;
        let bytes = document.entries.iter().map(|entry| entry.key.len() + entry.text.len()).sum();
        self.messages = Table::with_capacity(document.entries.len(), bytes);
        let mut diagnostics = document.diagnostics.clone();
        for entry in &document.entries {
            if entry.is_plain() && !entry.text.is_empty() && !self.spelling.is_fluent {
                self.messages.insert(&entry.key, &entry.text, None);
                continue;
            }
            match document.compile(entry, max_depth) {
                Ok(pattern) => {
                    self.note_references(&pattern);
                    self.messages.insert(&entry.key, &entry.text, Some(pattern));
                }
                Err(diagnostic) if entry.role == Role::Message => diagnostics.push(diagnostic),
                Err(_) => {}
            }
            if let Some((text, pattern)) = entry.original(max_depth) {
                self.originals.insert(&entry.key, text, Some(pattern));
            }
        }
        self.messages.shrink();
        self.originals.shrink();
        diagnostics
    }

    fn note_references(&mut self, pattern: &Pattern) {
        for node in pattern {
            if let Kind::Placeholder(placeholder) = &node.kind
                && let Operand::Reference(reference) = &placeholder.operand
                && let Operand::Text(key) = &reference.key
                && let Some((namespace, _)) = key.split_once(':')
                && self.referred_namespaces.len() < 64
                && !self.referred_namespaces().any(|referred| referred == namespace)
            {
                self.referred_namespaces.push(namespace.replace('/', ".").into());
            }
        }
    }

    pub(crate) fn referred_namespaces(&self) -> impl Iterator<Item = &str> {
        self.referred_namespaces.iter().map(|namespace| &**namespace)
    }

    pub(crate) fn is_foreign(&self) -> bool {
        self.external.is_some()
    }

    pub(crate) fn formatter(&self) -> &Formatter {
        &self.formatter
    }

    pub(crate) fn locale(&self) -> &Locale {
        self.formatter.locale()
    }

    pub(crate) fn len(&self) -> usize {
        self.messages.len()
    }

    pub(crate) fn spelling(&self) -> &Spelling {
        &self.spelling
    }

    #[inline(always)]
    pub(crate) fn find(&self, key: &str, args: &Args<'_>) -> Option<Found<'_>> {
        let key = self.spelling.local(key)?;
        match self.spelling.suffixes {
            _ if args.is_empty() => self.spelt_any_way(key),
            Suffixes::Never => self.spelt_any_way(key),
            Suffixes::First => self.with_suffixes(key, args).or_else(|| self.spelt_any_way(key)),
            Suffixes::Last => self.spelt_any_way(key).or_else(|| self.with_suffixes(key, args)),
        }
    }

    /// Whether a colon in `key` is part of the name of one of these messages.
    pub(crate) fn has_with_colon(&self, key: &str) -> bool {
        !self.spelling.is_fluent
            && self.spelling.local(key).is_some_and(|local| local.contains(':'))
            && (self.find_any(key).is_some() || self.find_original(key).is_some())
    }

    /// The message of `key` whatever its arguments: for i18next's plurals, the form `_other`.
    pub(crate) fn find_any(&self, key: &str) -> Option<Found<'_>> {
        let key = self.spelling.local(key)?;
        let suffixes = if self.spelling.suffixes != Suffixes::Never {
            &["", "_other", "_ordinal_other", "_one"][..]
        } else {
            &[""]
        };
        suffixes.iter().find_map(|suffix| joined(&[key, suffix], |key| self.spelt_any_way(key)))
    }

    pub(crate) fn find_original(&self, key: &str) -> Option<Found<'_>> {
        self.originals.get(self.spelling.local(key)?)
    }

    #[inline]
    pub(crate) fn format_foreign(&self, key: &str, args: &Args<'_>) -> Option<String> {
        let (external, key) = (self.external.as_ref()?, self.spelling.local(key)?);
        let format = |key: &str| external.format(self.locale(), key, args);
        format(key).or_else(|| format(&kebab_case(key)))
    }

    #[inline(always)]
    fn spelt_any_way(&self, key: &str) -> Option<Found<'_>> {
        self.spelling.find(key, |key| self.messages.get(key))
    }

    fn with_suffixes(&self, key: &str, args: &Args<'_>) -> Option<Found<'_>> {
        suffixed(key, args, &self.formatter, |key| self.spelt_any_way(key))
    }
}
