//! What an instance and all its translators have in common, and how a chain is made ready.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use arc_swap::{ArcSwapOption, Guard};
use tokio::time::Instant;

use super::builtin;
use super::chain::{Chain, Gap, Needs};
use crate::cache::{Cache, Layer, Shelf};
use crate::format::{Formatter, Settings};
use crate::limits::Limits;
use crate::locale::{Detector, Locale, Offer, Wishes};
use crate::source::{File, Kind};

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
    pub(super) world: ArcSwapOption<World>,
}

/// What follows from one shelf: the locales on offer, and the chain of each once it is asked for.
pub(super) struct World {
    pub(super) shelf: Arc<Shelf>,
    pub(super) offer: Arc<Offer>,
    is_listed: bool,
    chains: Box<[OnceLock<Arc<Chain>>]>,
}

/// The milliseconds that a request has spent waiting for a remote source.
#[derive(Debug, Default)]
pub(super) struct Waited(AtomicU32);

impl Shared {
    /// Calls `read` with the newest world.
    #[inline]
    pub(super) fn with_world<T>(&self, read: impl FnOnce(&World) -> T) -> T {
        let current = self.world.load();
        match &*current {
            Some(world) if !world.shelf.is_superseded() => read(world),
            _ => read(&self.rebuild(Guard::into_inner(current).as_deref())),
        }
    }

    #[cold]
    fn rebuild(&self, previous: Option<&World>) -> Arc<World> {
        let shelf = self.cache.shelf();
        self.cache.layers.iter().for_each(|layer| _ = layer.resume());
        let sources = self.cache.layers.iter().zip(&shelf.stocks).filter(|(layer, _)| !layer.is_library);
        let mut locales = match &self.locales {
            Some(locales) => locales.clone(),
            None if sources.clone().next().is_none() => builtin::locales().to_vec(),
            None => sources.flat_map(|(_, stock)| stock.locales.iter().cloned()).collect(),
        };
        locales.extend(self.has_pseudo_locale.then(Locale::pseudo));
        let offer = Offer::new(self.default.locale(), locales, self.limits.accept_language);
        // The old offer remembers the headers that it has seen.
        let kept = previous.map(|world| &world.offer).filter(|old| old.locales() == offer.locales());
        let offer = kept.cloned().unwrap_or_else(|| Arc::new(offer));
        let is_listed = shelf.stocks.iter().all(|stock| stock.is_settled);
        let chains = offer.locales().iter().map(|_| OnceLock::new()).collect();
        let world = Arc::new(World { shelf, offer, is_listed, chains });
        self.world.store(Some(Arc::clone(&world)));
        world
    }

    pub(super) fn chain_at<'w>(&self, world: &'w World, index: usize) -> &'w Arc<Chain> {
        world.chains[index].get_or_init(|| {
            Arc::new(Chain::new(
                &world.offer.locales()[index],
                self.default.locale(),
                &self.cache.layers,
                &world.shelf,
            ))
        })
    }

    /// The newest chain for a translator whose own is out of date.
    #[cold]
    pub(super) fn newest(&self, old: &Chain) -> Arc<Chain> {
        self.with_world(|world| {
            Arc::clone(self.chain_at(world, world.offer.best(old.locale.as_str()).unwrap_or(0)))
        })
    }

    /// Waits until the locales on offer are known, or until that has taken too long.
    pub(super) async fn listed(&self, waited: &Waited) {
        if !self.with_world(|world| world.is_listed) {
            self.cache.layers.iter().for_each(Layer::want_listing);
            for layer in &self.cache.layers {
                Box::pin(self.wait(layer, &[], waited)).await;
            }
        }
    }

    /// The chain that `wishes` ask for, if the locales on offer are known.
    #[inline]
    pub(super) fn chosen(&self, wishes: &Wishes) -> Option<Arc<Chain>> {
        self.with_world(|world| {
            world.is_listed.then(|| Arc::clone(self.chain_at(world, wishes.choose(&world.offer))))
        })
    }

    /// The chain that `wishes` ask for, once it has what it `needs` or that has taken too long. A caller that
    /// has chosen it already passes it as `known`.
    pub(super) async fn chain_for(
        &self,
        known: Option<Arc<Chain>>,
        wishes: &Wishes,
        needs: Needs<'_>,
        waited: &Waited,
    ) -> Arc<Chain> {
        match known.or_else(|| self.chosen(wishes)) {
            Some(chain) if self.gaps(&chain, needs).next().is_none() => chain,
            _ => Box::pin(self.load(wishes, needs, waited)).await,
        }
    }

    async fn load(&self, wishes: &Wishes, needs: Needs<'_>, waited: &Waited) -> Arc<Chain> {
        self.listed(waited).await;
        let current =
            || self.with_world(|world| Arc::clone(self.chain_at(world, wishes.choose(&world.offer))));
        let is_whole = matches!(needs, Needs::Usual) && self.namespaces.is_none();
        // The second round is for the namespaces that messages from the first refer to.
        for _ in 0..2 {
            let chain = current();
            let of_layer = |layer| self.gaps(&chain, needs).filter(move |gap| Arc::ptr_eq(&gap.layer, layer));
            let mut wanted: Vec<(_, Vec<&File>)> = self
                .cache
                .layers
                .iter()
                .map(|layer| (layer, of_layer(layer).map(|gap| &*gap.file).collect()))
                .collect();
            wanted.retain(|(_, files)| !files.is_empty());
            wanted.iter().for_each(|(layer, files)| layer.want(files, is_whole));
            for (layer, files) in &wanted {
                self.wait(layer, files, waited).await;
            }
        }
        current()
    }

    pub(super) fn gaps<'c>(&'c self, chain: &'c Chain, needs: Needs<'c>) -> impl Iterator<Item = &'c Gap> {
        chain.gaps.iter().filter(move |gap| gap.is_needed(needs, self.namespaces.as_deref()))
    }

    /// Remote sources share the request's patience. A local one is what stands behind them, so it has its own.
    async fn wait(&self, layer: &Arc<Layer>, files: &[&File], waited: &Waited) {
        let max_wait = self.cache.environment.policy.max_wait;
        if layer.kind != Kind::Remote {
            return layer.wait(files, max_wait.max(Duration::from_secs(2))).await;
        }
        let start = Instant::now();
        layer
            .wait(files, max_wait.saturating_sub(Duration::from_millis(waited.0.load(Relaxed).into())))
            .await;
        waited.0.fetch_add(start.elapsed().as_millis().min(u16::MAX.into()) as u32, Relaxed);
    }
}
