//! Everything that is loaded, as one immutable value.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tokio::sync::watch;

use crate::catalog::Catalog;
use crate::locale::Locale;
use crate::source::{File, Listing};

pub(crate) struct Shelf {
    /// One for each layer.
    pub(crate) stocks: Vec<Arc<Stock>>,
    is_superseded: AtomicBool,
}

/// What one source has.
#[derive(Default)]
pub(crate) struct Stock {
    /// Whether there is no more point in waiting for the listing.
    pub(crate) is_settled: bool,
    pub(crate) listing: Arc<Listing>,
    pub(crate) locales: Vec<Locale>,
    pub(crate) items: Vec<Item>,
}

pub(crate) struct Item {
    pub(crate) file: Arc<File>,
    pub(crate) catalog: Option<Arc<Catalog>>,
    /// Whether there is no more point in waiting for the catalog.
    pub(crate) is_settled: bool,
}

impl Shelf {
    /// Whether there is a newer shelf. Reading this flag is all that freshness costs a request.
    #[inline]
    pub(crate) fn is_superseded(&self) -> bool {
        self.is_superseded.load(Ordering::Acquire)
    }
}

pub(super) struct Publisher(watch::Sender<Arc<Shelf>>);

impl Publisher {
    pub(super) fn new(layers: usize) -> Self {
        let stocks = (0..layers).map(|_| Arc::default()).collect();
        Self(watch::Sender::new(Arc::new(Shelf { stocks, is_superseded: false.into() })))
    }

    pub(super) fn current(&self) -> Arc<Shelf> {
        Arc::clone(&self.0.borrow())
    }

    pub(super) fn publish(&self, layer: usize, stock: Stock) {
        self.0.send_modify(|shelf| {
            let mut stocks = shelf.stocks.clone();
            stocks[layer] = Arc::new(stock);
            shelf.is_superseded.store(true, Ordering::Release);
            *shelf = Arc::new(Shelf { stocks, is_superseded: false.into() });
        });
    }
}
