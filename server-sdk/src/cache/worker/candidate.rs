//! Compiles the bytes of a file, and decides whether they are fit to replace the copy in the cache.

use std::collections::HashSet;
use std::sync::Arc;

use bytes::Bytes;
use server_sdk_catalog::{Conventions, Diagnostic, DiagnosticKind, Document, Lines, Reading, Spelling};
use sha2::{Digest, Sha256};

use crate::cache::accepted::{Accepted, Outcome};
use crate::cache::cached_source::CachedSource;
use crate::catalog::Catalog;
use crate::report::{Report, ReportKind};
use crate::source::{File, Kind, SourceError, Syntax};

/// The most faults of one sort that are reported for one file.
const MAX_REPORTS: usize = 1000;

/// Bytes that have arrived for a file.
pub(super) struct Candidate<'c> {
    pub(super) source: &'c CachedSource,
    pub(super) file: &'c File,
    pub(super) conventions: Arc<Conventions>,
    pub(super) old: Option<Accepted>,
}

impl Candidate<'_> {
    /// Parses and compiles, so it must not run on a thread that serves requests.
    pub(super) fn accept(self, bytes: Bytes, etag: Option<String>) -> Outcome {
        let Self { source, file, .. } = self;
        let (policy, place, old) = (&source.environment.policy, self.place(), self.old.as_ref());
        if bytes.len() > policy.listing.bounds.size {
            return Outcome::Failed(SourceError::too_large(place, policy.listing.bounds.size));
        }
        let (parsed, hash) = (file.parsed_from(&bytes), |bytes: &[u8]| Sha256::digest(bytes).into());
        let digest = parsed.map_or_else(|| hash(&bytes), |parsed| parsed.digest(hash));
        let ends_in_newline = bytes.ends_with(b"\n");
        if old.is_some_and(|old| old.is_read_by(&self.conventions) && old.digest == digest) {
            return Outcome::Same { etag };
        }
        let reading = Reading {
            format: file.format(),
            locale: file.locale.as_str(),
            dialect: source.syntax.map(Syntax::dialect),
            conventions: &self.conventions,
            locales: &policy.listing,
            is_source_text: file.is_source_text,
            max_depth: policy.max_depth,
        };
        let read = match parsed {
            Some(parsed) => parsed.document(&reading),
            None => Document::take(Vec::from(bytes).into(), &reading),
        };
        let document = match read {
            Ok(document) => document,
            Err(unreadable) => return Outcome::Failed(SourceError::new(unreadable.describe(&place))),
        };
        // The base stands behind a tenant's file, so that may lose all its messages.
        let is_override = source.environment.tenant().is_some();
        let old_length = old.filter(|_| !is_override).map_or(0, |old| old.catalog.len());
        let is_meant_empty = document.entries.is_empty()
            && (file.is_empty || is_override || source.kind != Kind::Remote && old_length == 0);
        if document.is_empty() && !is_meant_empty {
            return Outcome::Empty(SourceError::new(format_args!("{place}: it holds no messages")));
        }

        let spelling =
            Spelling::new(self.prefix(&document), file.namespace(), file.optional_namespace.as_deref());
        let mut catalog = match is_override {
            true => Catalog::of_overrides(policy.formatters.of(&file.locale), spelling),
            false => Catalog::new(file.locale.clone(), spelling),
        };
        let mut diagnostics = catalog.fill(&document, policy.max_depth);
        diagnostics.retain(|found| !(file.is_source_text && found.kind == DiagnosticKind::Empty));
        // Only JSON has an end that shows when it is missing.
        let looks_cut =
            !file.format().has_end() && old.is_some_and(|old| old.ends_in_newline) && !ends_in_newline;
        if catalog.len() < old_length && looks_cut {
            let message = format!(
                "{place}: it has lost messages and looks half written; end it with a line break if it is whole"
            );
            return Outcome::Failed(SourceError::new(message));
        }
        if catalog.len() == 0 && old_length > 0 && !is_meant_empty {
            let first = diagnostics.first().map(|first| first.describe(&place, &Lines::new(&document.text)));
            let message = format!("{}; no message is usable, so the old ones stay", first.unwrap_or(place));
            return Outcome::Failed(SourceError::new(message));
        }
        let foreign = diagnostics.iter().find(|found| found.kind == DiagnosticKind::Foreign);
        Outcome::New(Accepted {
            etag,
            reported: Arc::new(self.report(&document, &diagnostics)),
            foreign: foreign
                .map(|found| SourceError::new(found.describe(&place, &Lines::new(&document.text)))),
            shows: Arc::new(document.conventions()),
            read_by: self.conventions,
            digest,
            ends_in_newline,
            ..Accepted::new(catalog, file)
        })
    }

    fn place(&self) -> String {
        format!("{}/{}", self.source.name, self.file.path)
    }

    /// `extract` writes a library's keys whole, so its files may have the prefix already.
    fn prefix(&self, document: &Document) -> &str {
        let prefix = &self.source.prefix;
        let is_prefixed = || self.file.key_namespace().is_none() && document.is_under(prefix);
        if self.source.is_library && is_prefixed() { "" } else { prefix }
    }

    /// Reports the faults that the old copy did not have. Returns all of them.
    fn report(
        &self,
        document: &Document,
        diagnostics: &[Diagnostic],
    ) -> HashSet<(ReportKind, Option<String>)> {
        let mut reported = HashSet::new();
        if diagnostics.is_empty() {
            return reported;
        }
        let (place, lines, prefix) = (self.place(), Lines::new(&document.text), self.prefix(document));
        let (empty, broken): (Vec<_>, Vec<_>) =
            diagnostics.iter().partition(|found| found.kind == DiagnosticKind::Empty);
        for diagnostic in broken.into_iter().take(MAX_REPORTS).chain(empty.into_iter().take(MAX_REPORTS)) {
            let identity = (report_kind(diagnostic), diagnostic.key.clone());
            if self.old.as_ref().is_none_or(|old| !old.reported.contains(&identity)) {
                let key = diagnostic.key.as_deref().map(|key| {
                    let parts = [prefix, self.file.key_namespace().unwrap_or_default(), key];
                    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(".")
                });
                let message = diagnostic.describe(&place, &lines);
                let report = Report::new(identity.0, Some(&self.file.locale), key.as_deref(), message);
                self.source.environment.reporter.send(&report);
            }
            reported.insert(identity);
        }
        reported
    }
}

pub(super) fn report_kind(diagnostic: &Diagnostic) -> ReportKind {
    match diagnostic.kind {
        DiagnosticKind::Syntax | DiagnosticKind::Unsupported => ReportKind::BadMessage,
        DiagnosticKind::Foreign | DiagnosticKind::Ignored => ReportKind::NotRead,
        DiagnosticKind::Unopened => ReportKind::LoadFailed,
        DiagnosticKind::Duplicate => ReportKind::Duplicate,
        DiagnosticKind::Empty => ReportKind::EmptyMessage,
    }
}
