//! A file that has been read and found fit for use.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::SystemTime;

use server_sdk_catalog::Conventions;

use crate::catalog::Catalog;
use crate::report::ReportKind;
use crate::runtime;
use crate::source::{File, SourceError};

/// The cache's copy of a file: its catalog, and what is known of the bytes that it came from.
#[derive(Clone)]
pub(super) struct Accepted {
    pub(super) catalog: Arc<Catalog>,
    pub(super) revision: Option<String>,
    pub(super) etag: Option<String>,
    /// When the source last said that this is its text.
    pub(super) confirmed: SystemTime,
    pub(super) is_from_snapshot: bool,
    pub(super) digest: [u8; 32],
    pub(super) ends_in_newline: bool,
    /// The conventions that it was read by.
    pub(super) read_by: Arc<Conventions>,
    /// The conventions that it shows to its translations, if it is the default locale's.
    pub(super) shows: Arc<Conventions>,
    /// Why some of its messages are misread or missing, if it is in a dialect that is not read.
    pub(super) foreign: Option<SourceError>,
    /// What has been reported of this file, so that the next version repeats none of it.
    pub(super) reported: Arc<HashSet<(ReportKind, Option<String>)>>,
}

/// What came of reading a file.
pub(super) enum Outcome {
    New(Accepted),
    Same {
        etag: Option<String>,
    },
    /// It is well-formed and has no messages, which is also how a CDN fails.
    Empty(SourceError),
    Failed(SourceError),
}

impl Accepted {
    pub(super) fn new(catalog: Catalog, file: &File) -> Self {
        Self {
            catalog: Arc::new(catalog),
            revision: file.revision.clone(),
            etag: None,
            confirmed: runtime::wall_clock(),
            is_from_snapshot: false,
            digest: [0; 32],
            ends_in_newline: false,
            read_by: Arc::default(),
            shows: Arc::default(),
            foreign: None,
            reported: Arc::default(),
        }
    }

    pub(super) fn confirm(&mut self, now: SystemTime) {
        (self.confirmed, self.is_from_snapshot) = (now, false);
    }

    pub(super) fn is_read_by(&self, conventions: &Arc<Conventions>) -> bool {
        self.read_by == *conventions
    }
}
