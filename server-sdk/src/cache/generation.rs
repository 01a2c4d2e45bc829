//! Everything that is loaded, as one immutable value that is replaced whole.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tokio::sync::watch;

use crate::catalog::Catalog;
use crate::locale::Locale;
use crate::source::{File, Listing};

pub(crate) struct Generation {
    /// One for each source, in the order in which they answer.
    pub(crate) sources: Vec<Arc<SourceView>>,
    is_superseded: AtomicBool,
}

/// What requests see of one source.
#[derive(Default)]
pub(crate) struct SourceView {
    /// Whether there is no more point in waiting for the listing.
    pub(crate) is_settled: bool,
    pub(crate) listing: Arc<Listing>,
    pub(crate) locales: Vec<Locale>,
    pub(crate) files: Vec<FileView>,
}

pub(crate) struct FileView {
    pub(crate) file: Arc<File>,
    pub(crate) catalog: Option<Arc<Catalog>>,
    /// Whether a request that needs it should ask for it, and wait.
    pub(crate) is_pending: bool,
}

impl Generation {
    /// Whether there is a newer generation.
    #[inline]
    pub(crate) fn is_superseded(&self) -> bool {
        self.is_superseded.load(Ordering::Acquire)
    }
}

pub(super) struct Publisher(watch::Sender<Arc<Generation>>);

impl Publisher {
    pub(super) fn new(sources: usize) -> Self {
        let sources = (0..sources).map(|_| Arc::default()).collect();
        Self(watch::Sender::new(Arc::new(Generation { sources, is_superseded: false.into() })))
    }

    pub(super) fn current(&self) -> Arc<Generation> {
        Arc::clone(&self.0.borrow())
    }

    pub(super) fn publish(&self, source: usize, view: SourceView) {
        self.0.send_modify(|generation| {
            let mut sources = generation.sources.clone();
            sources[source] = Arc::new(view);
            generation.is_superseded.store(true, Ordering::Release);
            *generation = Arc::new(Generation { sources, is_superseded: false.into() });
        });
    }
}
