//! What is known of one source, and what follows from each answer that it gives. No I/O.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use server_sdk_catalog::{Conventions, reference_locale};

use super::accepted::{Accepted, Outcome};
use super::cached_file::CachedFile;
use super::freshness::Freshness;
use super::generation::{FileView, SourceView};
use crate::locale::Locale;
use crate::runtime::Instant;
use crate::source::{File, Listing, SourceError};

/// One path can hold several locales.
type FileKey = (String, Locale);

fn key(file: &File) -> FileKey {
    (file.path.clone(), file.locale.clone())
}

#[derive(Default)]
pub(super) struct SourceState {
    pub(super) listing: Freshness<Arc<Listing>>,
    /// When a fresh listing's TTL is over.
    listing_expiry: Option<Instant>,
    /// Boxed, since a tree takes room for eleven at once, and a tenant may have one.
    files: BTreeMap<FileKey, Box<CachedFile>>,
    /// By namespace, the default locale's file, whose conventions its translations are read by.
    references: HashMap<Option<String>, FileKey>,
    /// Locales that are used with every namespace, including those that are yet to be published.
    pub(super) whole_locales: HashSet<Locale>,
    /// Whether a request has waited in vain, with no answer from the source since.
    pub(super) is_in_outage: bool,
    pub(super) has_worker: bool,
}

/// One attempt to read a file.
pub(super) struct Read {
    pub(super) file: Arc<File>,
    pub(super) copy: Option<Accepted>,
    /// Whether the copy was read by the conventions that hold now, so that the same bytes would give the same text.
    pub(super) is_reusable: bool,
    pub(super) tries_snapshot: bool,
}

impl SourceState {
    pub(super) fn file(&self, file: &File) -> Option<&CachedFile> {
        self.files.get(&key(file)).map(|cached| &**cached)
    }

    pub(super) fn freshness_mut(&mut self, file: &File) -> Option<&mut Freshness<Accepted>> {
        self.files.get_mut(&key(file)).map(|cached| &mut cached.freshness)
    }

    pub(super) fn files(&self) -> impl ExactSizeIterator<Item = &CachedFile> + Clone {
        self.files.values().map(|cached| &**cached)
    }

    /// The listed files that someone has needed.
    pub(super) fn used_files(&mut self) -> impl Iterator<Item = &mut CachedFile> {
        self.files
            .values_mut()
            .map(|cached| &mut **cached)
            .filter(|cached| cached.position.is_some() && cached.freshness.is_used())
    }

    fn listed(&self) -> impl Iterator<Item = &CachedFile> {
        self.files().filter(|cached| cached.position.is_some())
    }

    pub(super) fn is_awaited(&self) -> bool {
        self.listing.is_awaited() || self.listed().any(|cached| cached.freshness.is_awaited())
    }

    pub(super) fn is_in_flight(&self) -> bool {
        self.listing.is_in_flight() || self.listed().any(|cached| cached.freshness.is_in_flight())
    }

    pub(super) fn next_start(&self) -> Option<Instant> {
        let files = self.listed().filter_map(|cached| cached.freshness.next_start());
        files.chain(self.listing.next_start()).chain(self.listing_expiry).min()
    }

    /// The file whose conventions `file` is read by, unless its listing gave it some or it is such a file itself.
    pub(super) fn reference_of(&self, file: &File) -> Option<&CachedFile> {
        let reference = self.references.get(&file.namespace).filter(|(_, locale)| *locale != file.locale);
        self.files.get(reference.filter(|_| file.conventions.is_none())?).map(|cached| &**cached)
    }

    pub(super) fn conventions_for(&self, file: &File) -> Arc<Conventions> {
        let shown = || Some(Arc::clone(&self.reference_of(file)?.freshness.copy()?.shows));
        file.conventions.clone().or_else(shown).unwrap_or_default()
    }

    /// Starts the listing if it is due. Returns whether it has.
    pub(super) fn start_listing(&mut self, now: Instant) -> bool {
        if self.listing_expiry.take_if(|expiry| *expiry <= now).is_some() {
            self.listing.revalidate(now, false);
        }
        let has_started = self.listing.start(now);
        self.listing_expiry.take_if(|_| has_started);
        has_started
    }

    /// Starts each read that is due, and those of the files that they are read by.
    pub(super) fn start_reads(&mut self, now: Instant) -> Vec<Read> {
        let is_due = |cached: &&CachedFile| cached.freshness.next_start().is_some_and(|at| at <= now);
        let references = self.listed().filter(is_due).filter_map(|cached| self.reference_of(&cached.file));
        for reference in references.map(|reference| Arc::clone(&reference.file)).collect::<Vec<_>>() {
            self.freshness_mut(&reference).into_iter().for_each(|freshness| freshness.want(now));
        }
        let read = |cached: &CachedFile| Read {
            file: Arc::clone(&cached.file),
            copy: cached.freshness.copy().cloned(),
            is_reusable: cached.follows(&self.conventions_for(&cached.file)),
            tries_snapshot: cached.freshness.copy().is_none() && cached.freshness.error().is_none(),
        };
        let reads = self.listed().filter(is_due).map(read).collect();
        for cached in self.used_files() {
            // Whichever read comes first after an invalidation is the one that the webhook waits for.
            if cached.freshness.start(now) && std::mem::take(&mut cached.is_invalidated) {
                cached.freshness.await_attempt(now);
            }
        }
        reads
    }

    /// Takes the outcome of listing the source, which is listed again after `interval`, if ever.
    pub(super) fn record_listing(
        &mut self,
        outcome: Result<Arc<Listing>, SourceError>,
        now: Instant,
        (interval, repeats): (Duration, bool),
    ) {
        let has_listed = outcome.is_ok();
        let is_awaited = match outcome {
            Ok(listing) => self.listing.succeed(listing),
            Err(error) => self.listing.fail(error, now, interval),
        };
        self.listing_expiry = now.checked_add(interval).filter(|_| has_listed && repeats);
        self.is_in_outage &= !has_listed;
        self.used_files().for_each(|cached| cached.review(has_listed, is_awaited, now));
        self.follow_conventions(now, is_awaited);
    }

    /// Takes the files of a new listing. Returns the locales that gained or lost one.
    pub(super) fn adopt(
        &mut self,
        listing: &Listing,
        default_locale: &Locale,
        now: Instant,
    ) -> HashSet<Locale> {
        let (mut gone, mut changed) = (std::mem::take(&mut self.files), HashSet::new());
        for (position, file) in listing.files.iter().map(|file| Arc::new(file.clone())).enumerate() {
            let known = gone.remove(&key(&file)).filter(|cached| cached.file.namespace == file.namespace);
            changed.extend(known.is_none().then(|| file.locale.clone()));
            let mut cached = known.unwrap_or_else(|| Box::new(CachedFile::new(Arc::clone(&file))));
            cached.position = Some(position);
            cached.relist(file, now);
            self.files.entry(key(&cached.file)).or_insert(cached);
        }
        changed.extend(gone.values().map(|cached| cached.file.locale.clone()));
        gone.retain(|_, cached| cached.freshness.copy().is_some());

        let locales: HashSet<&Locale> = listing.files.iter().map(|file| &file.locale).collect();
        self.whole_locales.retain(|locale| locales.contains(locale));
        let in_use: HashSet<&Locale> =
            gone.values().map(|old| &old.file.locale).chain(&self.whole_locales).collect();
        for cached in self.files.values_mut().filter(|cached| in_use.contains(&cached.file.locale)) {
            if !cached.freshness.is_used() {
                // The locale has text already, so nobody should wait for this file.
                cached.freshness.want(now);
                cached.freshness.stop_waiting();
            }
        }
        gone.values_mut().for_each(|cached| cached.position = None);
        self.files.extend(gone);
        self.drop_replaced();

        let reference =
            reference_locale(default_locale.as_str(), locales.iter().map(|locale| locale.as_str()));
        let references = listing.files.iter().rev().filter(|file| Some(file.locale.as_str()) == reference);
        self.references = references.map(|file| (file.namespace.clone(), key(file))).collect();
        changed
    }

    /// Takes the outcomes of reads. Returns whether requests have anything new to see, and the locales whose text
    /// has changed since they first had any.
    pub(super) fn record_reads(
        &mut self,
        outcomes: Vec<(Read, Outcome)>,
        now: Instant,
        ttl: Duration,
    ) -> (bool, HashSet<Locale>) {
        let (mut is_news, mut changed, was_awaited) = (false, HashSet::new(), self.is_awaited());
        for (Read { file, .. }, outcome) in outcomes {
            // Where requests do the loading, another's read of the same file may have come first.
            let Some(cached) = self.files.get_mut(&key(&file)).filter(|cached| !cached.freshness.is_fresh())
            else {
                continue;
            };
            let was_pending = cached.freshness.is_pending();
            let has_changed = cached.record(&file, outcome, now, ttl);
            self.is_in_outage &= cached.freshness.error().is_some() || cached.is_from_snapshot();
            is_news |= has_changed || was_pending;
            changed.extend((has_changed && !was_pending).then(|| file.locale.clone()));
        }
        self.drop_replaced();
        self.follow_conventions(now, was_awaited);
        (is_news, changed)
    }

    /// Has each file read again that was read by conventions that have changed since.
    fn follow_conventions(&mut self, now: Instant, is_awaited: bool) {
        let fresh = self.listed().filter(|cached| cached.freshness.is_fresh());
        let misread = fresh.filter(|cached| !cached.follows(&self.conventions_for(&cached.file)));
        for file in misread.map(|cached| Arc::clone(&cached.file)).collect::<Vec<_>>() {
            self.freshness_mut(&file).into_iter().for_each(|freshness| freshness.revalidate(now, is_awaited));
        }
    }

    /// Drops the files that have left the listing, once those that replace them have text.
    fn drop_replaced(&mut self) {
        let is_loading = |cached: &&CachedFile| {
            cached.freshness.is_used() && cached.freshness.copy().is_none() && !cached.came_empty
        };
        let loading: HashSet<Locale> =
            self.listed().filter(is_loading).map(|cached| cached.file.locale.clone()).collect();
        self.files.retain(|_, cached| cached.position.is_some() || loading.contains(&cached.file.locale));
    }

    /// Has what a request for `files` waits for fetched anew, if it is in flight.
    pub(super) fn interrupt_pending(&mut self, files: &[&File], now: Instant) {
        if self.listing.is_pending() {
            self.listing.interrupt(now);
        }
        let references = files.iter().filter_map(|file| self.reference_of(file)).map(|cached| &*cached.file);
        for key in references.chain(files.iter().copied()).map(key).collect::<Vec<_>>() {
            let pending = self.files.get_mut(&key).filter(|cached| cached.freshness.is_pending());
            pending.into_iter().for_each(|cached| cached.freshness.interrupt(now));
        }
    }

    /// Has whatever is in flight fetched anew.
    pub(super) fn interrupt(&mut self, now: Instant) {
        self.listing.interrupt(now);
        self.files.values_mut().for_each(|cached| cached.freshness.interrupt(now));
    }

    pub(super) fn view(&self) -> SourceView {
        let mut files: Vec<&CachedFile> = self.files().collect();
        files.sort_by_key(|cached| cached.position.unwrap_or(usize::MAX));
        let mut seen = HashSet::new();
        let locales = files.iter().map(|cached| &cached.file.locale).filter(|locale| seen.insert(*locale));
        let view = |cached: &&CachedFile| FileView {
            file: Arc::clone(&cached.file),
            catalog: cached.freshness.copy().map(|copy| Arc::clone(&copy.catalog)),
            is_pending: cached.freshness.is_pending(),
        };
        SourceView {
            is_settled: !self.listing.is_pending(),
            listing: self.listing.copy().cloned().unwrap_or_default(),
            locales: locales.cloned().collect(),
            files: files.iter().map(view).collect(),
        }
    }
}

#[cfg(test)]
mod tests;
