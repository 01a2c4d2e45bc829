//! The catalogs that answer for one locale, in order.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

use arc_swap::ArcSwap;
use metrics::Counter;

use super::builtin;
use super::overrides::Overrides;
use crate::cache::{Generation, SourceHandle};
use crate::catalog::Catalog;
use crate::format::Formatter;
use crate::locale::{Locale, nearest, parents};
use crate::source::{File, Kind};

/// The namespaces that a translator is to have.
#[derive(Clone, Copy)]
pub(crate) enum Needs<'a> {
    /// Those of the instance, which by default are all.
    Usual,
    Namespaces(&'a [String]),
    /// Those that these keys are in.
    Keys(&'a [&'a str]),
}

/// A locale's newest chain. Every translator of the locale shares it, so one that is kept follows each load, and
/// holds on to no catalog itself.
pub(super) struct LiveChain {
    /// The rules of the locale.
    pub(super) formatter: Arc<Formatter>,
    /// The tenant whose chain it is.
    pub(super) overrides: Option<Arc<Overrides>>,
    pub(super) newest: ArcSwap<Chain>,
}

impl LiveChain {
    pub(super) fn new(locale: Locale) -> Self {
        let newest = ArcSwap::from_pointee(Chain::unbuilt(&locale));
        Self { newest, formatter: Arc::new(Formatter::new(locale)), overrides: None }
    }

    pub(super) fn with_overrides(&self, overrides: Arc<Overrides>) -> Self {
        let newest = ArcSwap::from_pointee(Chain::unbuilt(self.locale()));
        Self { newest, formatter: Arc::clone(&self.formatter), overrides: Some(overrides) }
    }

    pub(super) fn locale(&self) -> &Locale {
        self.formatter.locale()
    }

    /// Lets go of the catalogs, until the locale is next asked for.
    pub(super) fn clear(&self) {
        self.newest.store(Arc::new(Chain::unbuilt(self.locale())));
    }

    pub(super) fn clear_if_outdated(&self) {
        let chain = self.newest.load();
        if chain.generation.is_some() && !chain.is_current() {
            self.clear();
        }
    }
}

/// A locale's fallback chain, as far as one generation has it.
pub(super) struct Chain {
    pub(super) locale: Locale,
    pub(super) is_pseudo: bool,
    pub(super) catalogs: Vec<Arc<Catalog>>,
    pub(super) pending: Vec<PendingFile>,
    pub(super) fallbacks: Counter,
    pub(super) misses: Counter,
    generation: Option<Arc<Generation>>,
    tenants_generation: Option<Arc<Generation>>,
}

/// A file of the chain that has not been fetched yet.
pub(super) struct PendingFile {
    pub(super) source: SourceHandle,
    pub(super) file: Arc<File>,
    /// Whether it is needed whatever the namespaces asked for.
    is_essential: bool,
}

impl Chain {
    /// A tenant's source counts as the first, so its text comes before the base's in each locale.
    pub(super) fn new(
        locale: &Locale,
        default: &Locale,
        (base, generation): (&[SourceHandle], &Arc<Generation>),
        overrides: Option<&Overrides>,
    ) -> Self {
        let tenants_generation = overrides.map(|overrides| overrides.cache.generation());
        let views = tenants_generation.iter().chain([generation]).flat_map(|generation| &generation.sources);
        let sources: Vec<_> = overrides.map(Overrides::source).into_iter().chain(base).zip(views).collect();
        let mut offers: Vec<&[Locale]> = sources.iter().map(|(_, view)| &view.locales[..]).collect();
        offers.push(builtin::locales());
        let is_pseudo = locale.is_pseudo() && !offers.iter().any(|offer| offer.contains(locale));
        let (mut catalogs, mut pending) = (Vec::new(), Vec::new());
        for (index, step) in steps(locale, default, &offers) {
            let Some(&(source, view)) = sources.get(index) else {
                catalogs.extend(builtin::catalog(&step));
                continue;
            };
            for item in view.files.iter().filter(|item| item.file.locale == step) {
                catalogs.extend(item.catalog.clone());
                if item.is_pending {
                    pending.push(PendingFile {
                        source: source.clone(),
                        file: Arc::clone(&item.file),
                        is_essential: source.kind == Kind::Fixed,
                    });
                }
            }
        }
        let referred: HashSet<&str> =
            catalogs.iter().flat_map(|catalog| catalog.referred_namespaces()).collect();
        for file in &mut pending {
            file.is_essential |=
                file.file.key_namespace().is_none_or(|namespace| referred.contains(namespace));
        }
        let counter = |name: &'static str| metrics::counter!(name, "locale" => locale.to_string());
        Self {
            locale: locale.clone(),
            is_pseudo,
            tenants_generation,
            generation: Some(Arc::clone(generation)),
            catalogs,
            pending,
            fallbacks: counter("server_sdk_fallbacks_total"),
            misses: counter("server_sdk_missing_keys_total"),
        }
    }

    fn unbuilt(locale: &Locale) -> Self {
        let (catalogs, pending, fallbacks, misses) =
            (Vec::new(), Vec::new(), Counter::noop(), Counter::noop());
        Self {
            locale: locale.clone(),
            is_pseudo: false,
            catalogs,
            pending,
            fallbacks,
            misses,
            generation: None,
            tenants_generation: None,
        }
    }

    /// Whether nothing has been loaded since it was built.
    #[inline]
    pub(super) fn is_current(&self) -> bool {
        self.generation.as_ref().is_some_and(|generation| !generation.is_superseded())
            && self.tenants_generation.as_ref().is_none_or(|generation| !generation.is_superseded())
    }

    /// `namespace:key` is `namespace.key`, unless some catalog has a key with that very colon in it.
    #[inline]
    pub(super) fn dotted<'k>(&self, key: &'k str) -> Cow<'k, str> {
        if memchr::memchr(b':', key.as_bytes()).is_none() { key.into() } else { self.without_colon(key) }
    }

    #[cold]
    fn without_colon<'k>(&self, key: &'k str) -> Cow<'k, str> {
        let is_own = || self.catalogs.iter().any(|catalog| catalog.has_with_colon(key));
        match key.split_once(':') {
            Some((namespace, rest)) if !rest.is_empty() && !is_own() => format!("{namespace}.{rest}").into(),
            _ => key.into(),
        }
    }
}

/// Each pair of a source, by its index in `offers`, and one of its locales. The SDK's own catalogs are the last source.
///
/// For `de-CH` with the default `en`, that is `de-CH` and then `de` in each source that has them, each source's nearest
/// other German, such as `de-AT`, and then `en`.
fn steps(locale: &Locale, default: &Locale, offers: &[&[Locale]]) -> Vec<(usize, Locale)> {
    let all: Vec<Locale> = offers.concat();
    let mut steps = Vec::new();
    for wanted in [locale, default].into_iter().filter(|wanted| !wanted.is_pseudo() || all.contains(wanted)) {
        for parent in parents(wanted, &all) {
            let holders = offers.iter().enumerate().filter(|(_, offer)| offer.contains(parent));
            steps.extend(holders.map(|(index, _)| (index, parent.clone())));
        }
        for (index, offer) in offers.iter().enumerate() {
            // The default locale is where every key is, so it needs a sibling only to stand in for it.
            if wanted != default || parents(wanted, offer).next().is_none() {
                steps.extend(nearest(wanted, offer).map(|sibling| (index, sibling.clone())));
            }
        }
    }
    steps.push((offers.len() - 1, Locale::english()));
    let mut seen = HashSet::new();
    steps.retain(|step| seen.insert(step.clone()));
    steps
}

impl PendingFile {
    pub(super) fn is_needed(&self, needs: Needs<'_>, usual: Option<&[String]>) -> bool {
        let Some(namespace) = self.file.key_namespace().filter(|_| !self.is_essential) else { return true };
        let holds = |key: &str| {
            let local =
                if self.source.prefix.is_empty() { Some(key) } else { within(key, &self.source.prefix) };
            local.and_then(|key| within(key, namespace)).is_some()
        };
        let is_named = |names: &[String]| {
            names.iter().any(|name| name == namespace || *name == self.source.prefix || holds(name))
        };
        match needs {
            Needs::Usual => usual.is_none_or(is_named),
            Needs::Namespaces(names) => is_named(names),
            Needs::Keys(keys) => keys.iter().any(|key| holds(key)),
        }
    }
}

/// What follows `prefix` in a key that is under it.
fn within<'k>(key: &'k str, prefix: &str) -> Option<&'k str> {
    if key == prefix { Some("") } else { server_sdk_catalog::key::within(key, prefix) }
}
