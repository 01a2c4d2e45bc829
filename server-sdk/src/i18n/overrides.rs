//! One tenant's own catalogs, in a cache of their own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::cache::{Cache, SourceHandle};
use crate::report::Reporter;

pub(super) struct Overrides {
    /// It has one source.
    pub(super) cache: Cache,
    is_used: AtomicBool,
}

impl Overrides {
    pub(super) fn new(cache: Cache) -> Arc<Self> {
        Arc::new(Self { cache, is_used: true.into() })
    }

    pub(super) fn source(&self) -> &SourceHandle {
        &self.cache.sources[0]
    }

    /// It names the tenant in each report.
    pub(super) fn reporter(&self) -> &Reporter {
        &self.cache.environment.reporter
    }

    #[inline]
    pub(super) fn note_use(&self) {
        // Reading first keeps threads from contending for the flag.
        if !self.is_used.load(Relaxed) {
            self.is_used.store(true, Relaxed);
        }
    }

    /// Whether it has been used since this was last asked.
    pub(super) fn take_use(&self) -> bool {
        self.is_used.swap(false, Relaxed)
    }

    /// Starts a revalidation in the background, if one is due. Nothing else asks a tenant's source for news.
    pub(super) fn revalidate_if_due(&self) {
        self.cache.must_revalidate();
        self.source().start();
    }

    pub(super) fn is_listed(&self) -> bool {
        self.cache.generation().sources[0].is_settled
    }

    /// Whether its source has been asked, and has no files or could not tell.
    pub(super) fn is_empty(&self) -> bool {
        let view = &self.cache.generation().sources[0];
        view.is_settled && view.files.is_empty()
    }
}
