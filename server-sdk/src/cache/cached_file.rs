//! One file of a source: its state, and whether its copy is the one that the listing describes.

use std::sync::Arc;
use std::time::Duration;

use server_sdk_catalog::Conventions;

use super::accepted::{Accepted, Outcome};
use super::freshness::Freshness;
use super::recheck::Recheck;
use crate::runtime::{self, Instant};
use crate::source::{Assurance, File, SourceError};

pub(super) struct CachedFile {
    /// As last listed.
    pub(super) file: Arc<File>,
    pub(super) freshness: Freshness<Accepted>,
    /// Its place in the listing. A file that has left the listing has none, and goes once its successors load.
    pub(super) position: Option<usize>,
    /// Whether to read it after the next listing whatever that says, as after a webhook.
    pub(super) is_invalidated: bool,
    /// Whether the last reply was well-formed and empty.
    pub(super) came_empty: bool,
    recheck: Option<Recheck>,
}

impl CachedFile {
    pub(super) fn new(file: Arc<File>) -> Self {
        let freshness = Freshness::Unused;
        Self { file, freshness, position: None, is_invalidated: false, came_empty: false, recheck: None }
    }

    /// The messages of its copy were read by `conventions`, or it has none.
    pub(super) fn follows(&self, conventions: &Arc<Conventions>) -> bool {
        self.freshness.copy().is_none_or(|copy| copy.is_read_by(conventions))
    }

    fn matches_listing(&self) -> bool {
        let matches = |copy: &Accepted| match self.file.assurance {
            Assurance::Digest(listed) => copy.digest == listed,
            _ => copy.revision.is_some() && copy.revision == self.file.revision,
        };
        !self.is_invalidated && self.freshness.copy().is_some_and(matches)
    }

    /// Takes what a new listing says of it.
    pub(super) fn relist(&mut self, file: Arc<File>, now: Instant) {
        // A file that failed may have been mended, so it does not wait out its backoff.
        if self.freshness.error().is_some() && self.file.revision != file.revision {
            self.freshness.revalidate(now, false);
        }
        self.file = file;
    }

    /// After each attempt to list: confirms the copy, or has it revalidated.
    pub(super) fn review(&mut self, has_listed: bool, is_awaited: bool, now: Instant) {
        let may_be_stale = self.file.assurance == Assurance::Unknown && self.freshness.copy().is_some();
        let is_in_doubt =
            may_be_stale && has_listed && self.recheck.get_or_insert(Recheck::new(false)).is_due(is_awaited);
        if self.matches_listing() && !is_in_doubt {
            let copy = self.freshness.copy_mut().filter(|_| has_listed);
            copy.into_iter().for_each(|copy| copy.confirm(runtime::wall_clock()));
        } else if is_awaited || self.freshness.is_fresh() {
            self.freshness.revalidate(now, is_awaited);
        }
    }

    /// Takes the outcome of reading it as `read`. Returns whether its text has changed.
    pub(super) fn record(&mut self, read: &File, outcome: Outcome, now: Instant, ttl: Duration) -> bool {
        self.came_empty = matches!(outcome, Outcome::Empty(_));
        let has_changed = matches!(outcome, Outcome::New(_));
        let was_awaited = match (outcome, self.freshness.copy().cloned()) {
            (Outcome::New(copy), _) => {
                self.recheck = None;
                self.freshness.succeed(copy)
            }
            (Outcome::Same { .. }, Some(copy)) if is_outdated(&copy, read) => {
                let message =
                    format!("{}: the listing has a new version, but the old one was sent", read.path);
                self.freshness.fail(SourceError::new(message), now, ttl)
            }
            (Outcome::Same { etag }, Some(mut copy)) => {
                if copy.revision != read.revision {
                    self.recheck = Some(Recheck::new(!read.shares_revision));
                }
                copy.confirm(runtime::wall_clock());
                self.freshness.succeed(Accepted {
                    revision: read.revision.clone(),
                    etag: etag.or(copy.etag),
                    ..copy
                })
            }
            (Outcome::Same { .. }, None) => {
                self.freshness.fail(SourceError::new("the source sent no content"), now, ttl)
            }
            (Outcome::Failed(error) | Outcome::Empty(error), _) => self.freshness.fail(error, now, ttl),
        };
        let is_old_snapshot = has_changed && self.is_from_snapshot() && !self.matches_listing();
        if is_old_snapshot || self.file.revision != read.revision {
            self.freshness.revalidate(now, was_awaited);
        }
        has_changed
    }

    pub(super) fn is_from_snapshot(&self) -> bool {
        self.freshness.copy().is_some_and(|copy| copy.is_from_snapshot)
    }
}

/// Whether the listing has changed to a digest that is not the copy's, as when an edge cache lags behind it.
fn is_outdated(copy: &Accepted, listed: &File) -> bool {
    copy.revision != listed.revision
        && matches!(listed.assurance, Assurance::Digest(digest) if digest != copy.digest)
}
