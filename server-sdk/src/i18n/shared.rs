//! What an instance and all its translators have in common, and how a chain is made ready.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use arc_swap::{ArcSwapOption, Guard};
use futures_util::FutureExt;

use super::builtin;
use super::chain::{Chain, Needs, PendingFile};
use crate::cache::{Cache, CachedSource, Generation};
use crate::format::{Formatter, Settings};
use crate::limits::Limits;
use crate::locale::{Detector, Locale, Offer, Preferences};
use crate::report::Reporter;
use crate::runtime;
use crate::source::{File, Kind};

/// The least that a request waits for a folder, whatever `max_wait` is.
const LOCAL_PATIENCE: Duration = Duration::from_secs(2);

pub(crate) struct Shared {
    pub(super) cache: Cache,
    pub(super) settings: Settings,
    /// The rules of the default locale.
    pub(super) default: Formatter,
    /// The locales on offer, if the app names them itself.
    pub(super) locales: Option<Vec<Locale>>,
    pub(super) has_pseudo_locale: bool,
    pub(super) namespaces: Option<Vec<String>>,
    pub(crate) detector: Detector,
    pub(crate) limits: Limits,
    /// The settings of the modules above this one.
    pub(crate) extensions: http::Extensions,
    pub(super) chains: ArcSwapOption<Chains>,
}

/// What follows from one generation: the locales on offer, and the chain of each once it is asked for.
pub(super) struct Chains {
    pub(super) generation: Arc<Generation>,
    pub(super) offer: Arc<Offer>,
    is_settled: bool,
    by_locale: Box<[OnceLock<Arc<Chain>>]>,
}

/// A request's wait for its sources.
#[derive(Debug, Default)]
pub(super) struct Waited {
    /// Spent on remote sources so far.
    milliseconds: AtomicU32,
    /// Whether the caller blocks a thread of a runtime, which a source may need in order to answer.
    blocks_runtime: bool,
}

impl Shared {
    pub(crate) fn reporter(&self) -> &Reporter {
        &self.cache.environment.reporter
    }

    /// Calls `read` with the chains of the newest generation.
    #[inline]
    pub(super) fn with_chains<T>(&self, read: impl FnOnce(&Chains) -> T) -> T {
        let current = self.chains.load();
        match &*current {
            Some(chains) if !chains.generation.is_superseded() => read(chains),
            _ => read(&self.rebuild(Guard::into_inner(current).as_deref())),
        }
    }

    #[cold]
    fn rebuild(&self, previous: Option<&Chains>) -> Arc<Chains> {
        let generation = self.cache.generation();
        self.cache.sources.iter().for_each(|source| _ = source.ensure_worker());
        let of_app =
            self.cache.sources.iter().zip(&generation.sources).filter(|(source, _)| !source.is_library);
        let mut locales = match &self.locales {
            Some(locales) => locales.clone(),
            None if of_app.clone().next().is_none() => builtin::locales().to_vec(),
            None => of_app.flat_map(|(_, view)| view.locales.iter().cloned()).collect(),
        };
        locales.extend(self.has_pseudo_locale.then(Locale::pseudo));
        let offer = Offer::new(self.default.locale(), locales, self.limits.accept_language);
        // The old offer remembers the headers that it has seen.
        let kept = previous.map(|chains| &chains.offer).filter(|old| old.locales() == offer.locales());
        let offer = kept.cloned().unwrap_or_else(|| Arc::new(offer));
        let is_settled = generation.sources.iter().all(|view| view.is_settled);
        let by_locale = offer.locales().iter().map(|_| OnceLock::new()).collect();
        let chains = Arc::new(Chains { generation, offer, is_settled, by_locale });
        self.chains.store(Some(Arc::clone(&chains)));
        chains
    }

    pub(super) fn chain_at<'w>(&self, chains: &'w Chains, index: usize) -> &'w Arc<Chain> {
        chains.by_locale[index].get_or_init(|| {
            Arc::new(Chain::new(
                &chains.offer.locales()[index],
                self.default.locale(),
                &self.cache.sources,
                &chains.generation,
            ))
        })
    }

    /// The newest chain for a translator whose own is out of date.
    #[cold]
    pub(super) fn newest(&self, old: &Chain) -> Arc<Chain> {
        self.with_chains(|chains| {
            Arc::clone(self.chain_at(chains, chains.offer.best(old.locale.as_str()).unwrap_or(0)))
        })
    }

    /// Waits until the locales on offer are known and the sources are not behind, or until that has taken too long.
    pub(super) async fn listed(&self, waited: &Waited) {
        if self.cache.is_behind() {
            self.cache.sources.iter().for_each(|source| source.rouse());
            for source in &self.cache.sources {
                Box::pin(self.patiently(source, waited, |patience| source.catch_up(patience))).await;
            }
        }
        if !self.with_chains(|chains| chains.is_settled) {
            self.cache.sources.iter().for_each(CachedSource::want_listing);
            for source in &self.cache.sources {
                Box::pin(self.wait(source, &[], waited)).await;
            }
        }
    }

    /// The chain that `preferences` ask for, unless the request has to wait for [`listed`](Self::listed).
    #[inline]
    pub(super) fn chosen(&self, preferences: &Preferences) -> Option<Arc<Chain>> {
        if self.cache.is_behind() {
            return None;
        }
        self.with_chains(|chains| {
            chains.is_settled.then(|| Arc::clone(self.chain_at(chains, preferences.choose(&chains.offer))))
        })
    }

    /// The chain that `preferences` ask for, once it has what it `needs` or that has taken too long. A caller that
    /// has chosen it already passes it as `known`.
    pub(super) async fn chain_for(
        &self,
        known: Option<Arc<Chain>>,
        preferences: &Preferences,
        needs: Needs<'_>,
        waited: &Waited,
    ) -> Arc<Chain> {
        match known.or_else(|| self.chosen(preferences)) {
            Some(chain) if self.pending(&chain, needs).next().is_none() => chain,
            _ => Box::pin(self.load(preferences, needs, waited)).await,
        }
    }

    /// The same for a caller that cannot await. The loading is done on the instance's own thread.
    pub(super) fn chain_blocking(self: &Arc<Self>, preferences: Preferences) -> Arc<Chain> {
        let known = self.cache.environment.background().and_then(|_| self.chosen(&preferences));
        if let Some(chain) = known.filter(|chain| self.pending(chain, Needs::Usual).next().is_none()) {
            return chain;
        }
        let preferences = Arc::new(preferences);
        let load = {
            let (shared, preferences) = (Arc::clone(self), Arc::clone(&preferences));
            let waited = Waited { blocks_runtime: runtime::exists(), ..Waited::default() };
            async move { shared.chain_for(None, &preferences, Needs::Usual, &waited).await }
        };
        let loaded = if runtime::would_wait_for_itself() {
            None
        } else if let Some(background) = self.cache.move_to_background() {
            background.wait_for(load)
        } else {
            // That is enough for catalogs in the binary.
            load.now_or_never()
        };
        loaded.unwrap_or_else(|| self.current(&preferences))
    }

    /// The chain that `preferences` ask for, with whatever has been loaded.
    fn current(&self, preferences: &Preferences) -> Arc<Chain> {
        self.with_chains(|chains| Arc::clone(self.chain_at(chains, preferences.choose(&chains.offer))))
    }

    async fn load(&self, preferences: &Preferences, needs: Needs<'_>, waited: &Waited) -> Arc<Chain> {
        self.listed(waited).await;
        let is_whole = matches!(needs, Needs::Usual) && self.namespaces.is_none();
        // The second round is for the namespaces that messages from the first refer to.
        for _ in 0..2 {
            let chain = self.current(preferences);
            let of_source = |source| {
                self.pending(&chain, needs).filter(move |pending| Arc::ptr_eq(&pending.source, source))
            };
            let mut wanted: Vec<(_, Vec<&File>)> = self
                .cache
                .sources
                .iter()
                .map(|source| (source, of_source(source).map(|pending| &*pending.file).collect()))
                .collect();
            wanted.retain(|(_, files)| !files.is_empty());
            wanted.iter().for_each(|(source, files)| source.want(files, is_whole));
            for (source, files) in &wanted {
                self.wait(source, files, waited).await;
            }
        }
        self.current(preferences)
    }

    pub(super) fn pending<'c>(
        &'c self,
        chain: &'c Chain,
        needs: Needs<'c>,
    ) -> impl Iterator<Item = &'c PendingFile> {
        chain.pending.iter().filter(move |pending| pending.is_needed(needs, self.namespaces.as_deref()))
    }

    async fn wait(&self, source: &Arc<CachedSource>, files: &[&File], waited: &Waited) {
        self.patiently(source, waited, |patience| source.wait(files, patience, waited.blocks_runtime)).await;
    }

    /// Remote sources share the request's patience. A local one is what stands behind them, so it has its own.
    async fn patiently<F: Future>(
        &self,
        source: &CachedSource,
        waited: &Waited,
        wait: impl FnOnce(Duration) -> F,
    ) {
        let max_wait = self.cache.environment.policy.max_wait;
        if source.kind != Kind::Remote {
            wait(max_wait.max(LOCAL_PATIENCE)).await;
            return;
        }
        let (start, spent) =
            (runtime::now(), Duration::from_millis(waited.milliseconds.load(Relaxed).into()));
        wait(max_wait.saturating_sub(spent)).await;
        let milliseconds = (runtime::now() - start).as_millis().min(u16::MAX.into());
        waited.milliseconds.fetch_add(milliseconds as u32, Relaxed);
    }
}
