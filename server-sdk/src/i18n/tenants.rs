//! The tenants that are in use, and when each is let go.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, Weak};
use std::time::Duration;

use super::chain::LiveChain;
use super::overrides::Overrides;
use crate::cache::Cache;
use crate::report::{Report, ReportKind};
use crate::runtime::{self, Instant, TASKS_OUTLIVE_REQUESTS};
use crate::source::Project;

/// A tenant is evicted when it has not been used for this many TTLs.
const IDLE_TTLS: u32 = 10;
/// Tenants with no files are evicted each time that this many have been opened, so that unknown names cannot pile up.
const OPENINGS_BETWEEN_TRIMS: usize = 1024;
const MAX_NAME_BYTES: usize = 128;

/// The app's function from a tenant's name to its source.
pub(super) type FindTenant = dyn Fn(&str) -> Option<Project> + Send + Sync;

pub(super) struct OpenTenant {
    pub(super) overrides: Arc<Overrides>,
    chains: Mutex<Vec<Arc<LiveChain>>>,
    idle_ttls: AtomicU32,
}

impl OpenTenant {
    /// Its chain for the locale of `base`.
    pub(super) fn chain_over(&self, base: &LiveChain) -> Arc<LiveChain> {
        let mut chains = lock(&self.chains);
        if let Some(known) = chains.iter().find(|own| own.locale() == base.locale()) {
            return Arc::clone(known);
        }
        let own = Arc::new(base.with_overrides(Arc::clone(&self.overrides)));
        chains.reserve_exact(1);
        chains.push(Arc::clone(&own));
        own
    }

    /// Whether a request or a translator has it. It is not evicted then, so a refresh reaches all its readers.
    fn is_held(self: &Arc<Self>) -> bool {
        Arc::strong_count(self) > 1 || lock(&self.chains).iter().any(|chain| Arc::strong_count(chain) > 1)
    }
}

pub(super) struct Tenants {
    find: Box<FindTenant>,
    ttl: Duration,
    limit: usize,
    open: RwLock<HashMap<Box<str>, Arc<OpenTenant>>>,
    /// Held while a tenant is opened, so that requests that come at once share one.
    upkeep: Mutex<Upkeep>,
}

#[derive(Default)]
struct Upkeep {
    openings: usize,
    last_sweep: Option<Instant>,
    /// Alive for as long as the task that sweeps is.
    sweeper: Weak<()>,
}

impl Tenants {
    pub(super) fn new(find: Box<FindTenant>, ttl: Duration, limit: usize) -> Arc<Self> {
        Arc::new(Self { find, ttl, limit, open: RwLock::default(), upkeep: Mutex::default() })
    }

    pub(super) fn if_open(&self, name: &str) -> Option<Arc<OpenTenant>> {
        self.open.read().unwrap_or_else(PoisonError::into_inner).get(name).cloned()
    }

    /// The tenant of this name, if it has a source. Nothing is loaded yet. `base` is the instance's cache.
    pub(super) fn get(self: &Arc<Self>, name: &str, base: &Cache) -> Option<Arc<OpenTenant>> {
        let opened = self.if_open(name).map_or_else(|| self.open(name, base), |known| Ok(Some(known)));
        let tenant = opened.unwrap_or_else(|cause| {
            let reporter =
                base.environment.reporter.of_tenant(&name[..name.floor_char_boundary(MAX_NAME_BYTES)]);
            reporter.once(&cause, || Report::new(ReportKind::LoadFailed, None, None, cause.clone()));
            None
        })?;
        tenant.overrides.note_use();
        Some(tenant)
    }

    #[cold]
    fn open(self: &Arc<Self>, name: &str, base: &Cache) -> Result<Option<Arc<OpenTenant>>, String> {
        check_name(name)?;
        let mut upkeep = lock(&self.upkeep);
        if let Some(known) = self.if_open(name) {
            return Ok(Some(known));
        }
        let found = catch_unwind(AssertUnwindSafe(|| (self.find)(name)));
        let Some(project) = found.map_err(|_| "the function given to `tenants` panicked")? else {
            return Ok(None);
        };
        let overrides = Overrides::new(base.of_tenant(name, project).map_err(|error| error.to_string())?);
        let tenant = Arc::new(OpenTenant { overrides, chains: Mutex::default(), idle_ttls: 0.into() });

        upkeep.openings += 1;
        self.keep_sweeping(&mut upkeep);
        let mut open = self.open.write().unwrap_or_else(PoisonError::into_inner);
        if upkeep.openings.is_multiple_of(OPENINGS_BETWEEN_TRIMS) || open.len() >= self.limit {
            open.retain(|_, tenant| !tenant.overrides.is_empty() || tenant.is_held());
        }
        if open.len() >= self.limit {
            evict_idlest(&mut open, self.limit / 8 + 1);
        }
        open.insert(name.into(), Arc::clone(&tenant));
        Ok(Some(tenant))
    }

    /// Sees to it that [`sweep`](Self::sweep) runs about once for each TTL.
    fn keep_sweeping(self: &Arc<Self>, upkeep: &mut Upkeep) {
        if upkeep.sweeper.strong_count() > 0 {
            return;
        }
        if TASKS_OUTLIVE_REQUESTS && runtime::exists() {
            let (tenants, ttl, alive) = (Arc::downgrade(self), self.ttl, Arc::new(()));
            upkeep.sweeper = Arc::downgrade(&alive);
            runtime::spawn(async move {
                let _alive = alive;
                loop {
                    runtime::sleep(ttl).await;
                    let Some(tenants) = tenants.upgrade() else { return };
                    tenants.sweep();
                }
            });
        } else if runtime::now() - *upkeep.last_sweep.get_or_insert_with(runtime::now) >= self.ttl {
            // With no task that lasts, the tenant that is being opened makes room.
            upkeep.last_sweep = Some(runtime::now());
            self.sweep();
        }
    }

    /// Evicts those that have long been idle, and revalidates those that a stream or a job is still reading.
    fn sweep(&self) {
        let mut still_read = Vec::new();
        self.open.write().unwrap_or_else(PoisonError::into_inner).retain(|_, tenant| {
            // An idle chain would keep the base's old catalogs alive.
            lock(&tenant.chains).iter().for_each(|chain| chain.clear_if_outdated());
            if !tenant.overrides.take_use() {
                return tenant.idle_ttls.fetch_add(1, Relaxed) + 1 < IDLE_TTLS || tenant.is_held();
            }
            tenant.idle_ttls.store(0, Relaxed);
            still_read.extend(tenant.is_held().then(|| Arc::clone(&tenant.overrides)));
            true
        });
        still_read.iter().for_each(|overrides| overrides.revalidate_if_due());
    }
}

fn evict_idlest(open: &mut HashMap<Box<str>, Arc<OpenTenant>>, count: usize) {
    let free = open.iter().filter(|(_, tenant)| !tenant.is_held());
    let mut by_idleness: Vec<_> =
        free.map(|(name, tenant)| (tenant.idle_ttls.load(Relaxed), name.clone())).collect();
    by_idleness.sort_unstable();
    by_idleness.iter().rev().take(count).for_each(|(_, name)| _ = open.remove(name));
}

/// Apps put a tenant's name into a path or a URL, so it must stay one segment of either.
pub(super) fn check_name(name: &str) -> Result<(), &'static str> {
    let is_special = |letter: char| letter.is_control() || r"/\%?#".contains(letter);
    let is_drive = name.as_bytes().get(1) == Some(&b':');
    if name.len() > MAX_NAME_BYTES
        || name.trim_matches(['.', ' ']).is_empty()
        || is_drive
        || name.contains(is_special)
    {
        return Err(
            r"a tenant's name is one segment of a path, of at most 128 bytes and with none of / \ % ? #",
        );
    }
    Ok(())
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
