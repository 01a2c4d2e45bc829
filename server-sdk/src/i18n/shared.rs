//! What an instance and all its translators have in common, and how a chain is made ready.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Duration;

use arc_swap::{ArcSwapOption, Guard};
use futures_util::FutureExt;

use super::builtin;
use super::chain::{Chain, LiveChain, Needs, PendingFile};
use super::tenants::{OpenTenant, Tenants};
use crate::cache::{Cache, Generation, SourceHandle};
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
    pub(super) tenants: Option<Arc<Tenants>>,
    pub(super) has_regional_formats: bool,
}

/// What follows from one generation: the locales on offer, and the chain of each.
pub(super) struct Chains {
    pub(super) generation: Arc<Generation>,
    pub(super) offer: Arc<Offer>,
    is_settled: bool,
    pub(super) by_locale: Box<[Arc<LiveChain>]>,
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

    /// The tenant of this name, if it has a source.
    pub(super) fn tenant(&self, name: &str) -> Option<Arc<OpenTenant>> {
        let Some(tenants) = &self.tenants else {
            if self.reporter().is_new("tenants") {
                tracing::warn!("a tenant is asked for, but the instance was built without `tenants`");
            }
            return None;
        };
        tenants.get(name, &self.cache)
    }

    /// The formats of a reader who got `chosen`, if the app wants those of the region that was asked for.
    #[inline]
    pub(super) fn region(&self, preferences: &Preferences, chosen: &Locale) -> Option<Arc<Formatter>> {
        if self.has_regional_formats { self.asked_region(preferences, chosen) } else { None }
    }

    #[inline(never)]
    fn asked_region(&self, preferences: &Preferences, chosen: &Locale) -> Option<Arc<Formatter>> {
        let asked = self.with_chains(|chains| preferences.asked(&chains.offer))?;
        (asked != *chosen && asked.reads(chosen)).then(|| self.cache.environment.policy.formatters.of(&asked))
    }

    /// Calls `read` with the chains of the newest generation.
    #[inline]
    pub(super) fn with_chains<T>(&self, read: impl FnOnce(&Chains) -> T) -> T {
        let current = self.chains.load();
        match &*current {
            Some(chains) if !chains.generation.is_superseded() => read(chains),
            _ => read(&self.follow_generation(Guard::into_inner(current).as_deref())),
        }
    }

    /// Works out the locales on offer anew, and clears their chains.
    #[cold]
    fn follow_generation(&self, previous: Option<&Chains>) -> Arc<Chains> {
        let generation = self.cache.generation();
        self.cache.sources.iter().for_each(|source| _ = source.start());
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
        let earlier = previous.map_or(&[][..], |chains| &chains.by_locale);
        earlier.iter().for_each(|live| live.clear());
        let live = |locale: &Locale| {
            let kept = previous.and_then(|chains| earlier.get(chains.offer.exact(locale.as_str())?));
            kept.cloned().unwrap_or_else(|| Arc::new(LiveChain::new(locale.clone())))
        };
        let by_locale = offer.locales().iter().map(live).collect();
        let chains = Arc::new(Chains { generation, offer, is_settled, by_locale });
        self.chains.store(Some(Arc::clone(&chains)));
        chains
    }

    /// The chain of a locale, with all that has been loaded.
    #[inline]
    pub(super) fn chain(&self, live: &LiveChain) -> Guard<Arc<Chain>> {
        live.overrides.iter().for_each(|overrides| overrides.note_use());
        let chain = live.newest.load();
        if chain.is_current() { chain } else { Guard::from_inner(self.build_chain(live)) }
    }

    #[cold]
    fn build_chain(&self, live: &LiveChain) -> Arc<Chain> {
        let chain = self.with_chains(|chains| {
            // A translator can be kept until its locale is withdrawn, and then has the closest.
            let locale = &chains.offer.locales()[chains.offer.best(live.locale().as_str()).unwrap_or(0)];
            let base = (&self.cache.sources[..], &chains.generation);
            Arc::new(Chain::new(locale, self.default.locale(), base, live.overrides.as_deref()))
        });
        live.newest.store(Arc::clone(&chain));
        chain
    }

    /// Waits until the locales on offer are known and the sources need no revalidation, or until that has taken too long.
    pub(super) async fn listed(&self, waited: &Waited) {
        if self.cache.must_revalidate() {
            self.cache.sources.iter().for_each(|source| source.wake());
            for source in &self.cache.sources {
                Box::pin(self.patiently(source, waited, |patience| source.revalidated(patience))).await;
            }
        }
        if !self.with_chains(|chains| chains.is_settled) {
            self.cache.sources.iter().for_each(SourceHandle::want_listing);
            for source in &self.cache.sources {
                Box::pin(self.wait(source, &[], waited)).await;
            }
        }
    }

    /// The chain that `preferences` ask for, unless the request has to wait for [`listed`](Self::listed).
    #[inline]
    pub(super) fn chosen(&self, preferences: &Preferences) -> Option<Arc<LiveChain>> {
        if self.cache.must_revalidate() {
            return None;
        }
        self.with_chains(|chains| {
            chains.is_settled.then(|| Arc::clone(&chains.by_locale[preferences.choose(&chains.offer)]))
        })
    }

    /// The chain that `preferences` ask for, once it has what it `needs` or that has taken too long. A caller that
    /// has chosen it already passes it as `known`.
    pub(super) async fn chain_for(
        &self,
        known: Option<Arc<LiveChain>>,
        (preferences, tenant): (&Preferences, Option<&OpenTenant>),
        needs: Needs<'_>,
        waited: &Waited,
    ) -> Arc<LiveChain> {
        let mut chosen = known.or_else(|| self.chosen(preferences));
        if let Some(tenant) = tenant {
            tenant.overrides.revalidate_if_due();
            chosen = chosen.filter(|_| tenant.overrides.is_listed()).map(|base| tenant.chain_over(&base));
        }
        match chosen {
            Some(live) if self.has(&live, needs) => live,
            _ => Box::pin(self.load(preferences, tenant, needs, waited)).await,
        }
    }

    /// The same for a caller that cannot await. The loading is done on the instance's own thread.
    pub(super) fn chain_blocking(self: &Arc<Self>, preferences: Preferences) -> Arc<LiveChain> {
        let known = self.cache.environment.background().and_then(|_| self.chosen(&preferences));
        if let Some(live) = known.filter(|live| self.has(live, Needs::Usual)) {
            return live;
        }
        let preferences = Arc::new(preferences);
        let load = {
            let (shared, preferences) = (Arc::clone(self), Arc::clone(&preferences));
            let waited = Waited { blocks_runtime: runtime::exists(), ..Waited::default() };
            async move { shared.chain_for(None, (&preferences, None), Needs::Usual, &waited).await }
        };
        let loaded = if runtime::would_wait_for_itself() {
            None
        } else if let Some(background) = self.cache.move_to_background() {
            background.wait_for(load)
        } else {
            // That is enough for catalogs in the binary.
            load.now_or_never()
        };
        loaded.unwrap_or_else(|| self.current(&preferences, None))
    }

    /// The chain that `preferences` ask for, with whatever has been loaded.
    fn current(&self, preferences: &Preferences, tenant: Option<&OpenTenant>) -> Arc<LiveChain> {
        let base =
            self.with_chains(|chains| Arc::clone(&chains.by_locale[preferences.choose(&chains.offer)]));
        tenant.map(|tenant| tenant.chain_over(&base)).unwrap_or(base)
    }

    async fn load(
        &self,
        preferences: &Preferences,
        tenant: Option<&OpenTenant>,
        needs: Needs<'_>,
        waited: &Waited,
    ) -> Arc<LiveChain> {
        let own = tenant.map(|tenant| tenant.overrides.source());
        own.into_iter().for_each(SourceHandle::want_listing);
        self.listed(waited).await;
        if let Some(own) = own {
            self.wait(own, &[], waited).await;
        }
        let is_whole = matches!(needs, Needs::Usual) && self.namespaces.is_none();
        // The second round is for the namespaces that messages from the first refer to.
        for _ in 0..2 {
            let chain = Guard::into_inner(self.chain(&self.current(preferences, tenant)));
            let of_source = |source: &SourceHandle| {
                let source = source.clone();
                self.pending(&chain, needs).filter(move |pending| pending.source == source)
            };
            let mut wanted: Vec<(_, Vec<&File>)> = self
                .cache
                .sources
                .iter()
                .chain(own)
                .map(|source| (source, of_source(source).map(|pending| &*pending.file).collect()))
                .collect();
            wanted.retain(|(_, files)| !files.is_empty());
            wanted.iter().for_each(|(source, files)| source.want(files, is_whole));
            for (source, files) in &wanted {
                self.wait(source, files, waited).await;
            }
        }
        self.current(preferences, tenant)
    }

    fn has(&self, live: &LiveChain, needs: Needs<'_>) -> bool {
        self.pending(&self.chain(live), needs).next().is_none()
    }

    pub(super) fn pending<'c>(
        &'c self,
        chain: &'c Chain,
        needs: Needs<'c>,
    ) -> impl Iterator<Item = &'c PendingFile> {
        chain.pending.iter().filter(move |pending| pending.is_needed(needs, self.namespaces.as_deref()))
    }

    async fn wait(&self, source: &SourceHandle, files: &[&File], waited: &Waited) {
        self.patiently(source, waited, |patience| source.wait(files, patience, waited.blocks_runtime)).await;
    }

    /// Remote sources share the request's patience. A local one is what stands behind them, so it has its own.
    async fn patiently<F: Future>(
        &self,
        source: &SourceHandle,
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
