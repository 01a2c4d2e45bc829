//! The time and the memory that loading takes, for generated catalogs and for any JSON files named as arguments.

use std::alloc::System;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use serde_json::json;
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn live_bytes() -> usize {
    let stats = ALLOCATOR.stats();
    stats.bytes_allocated.saturating_sub(stats.bytes_deallocated)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> anyhow::Result<()> {
    let generated = [2_000, 20_000, 200_000]
        .map(|keys| Ok((format!("{keys} keys"), format!("{:#}", benches::typical_catalog(keys)))));
    let named = std::env::args().skip(1).map(|path| std::fs::read_to_string(&path).map(|text| (path, text)));
    let mut rows = Vec::new();
    for catalog in generated.into_iter().chain(named) {
        let (name, text) = catalog?;
        let folder = benches::folder("loading", &[("en.json", &text)])?;
        let (mut milliseconds, mut kept, mut peak, mut stalls) = (Vec::new(), 0, 0, Vec::new());
        for _ in 0..7 {
            let i18n = server_sdk::create_server_i18n(&folder, "en")?;
            i18n.get_locales().await;
            let (before, start, is_done) = (live_bytes(), Instant::now(), AtomicBool::new(false));
            let load = async {
                let loaded = i18n.preload().await;
                is_done.store(true, Relaxed);
                loaded.map(|()| start.elapsed())
            };
            // This shares the runtime's only thread, so it is late by as long as loading blocks that thread.
            let watch = async {
                let mut longest = Duration::ZERO;
                while !is_done.load(Relaxed) {
                    let tick = Instant::now();
                    tokio::time::sleep(Duration::from_millis(1)).await;
                    (longest, peak) =
                        (longest.max(tick.elapsed()), peak.max(live_bytes().saturating_sub(before)));
                }
                longest
            };
            let (elapsed, longest) = tokio::join!(load, watch);
            milliseconds.push(elapsed?.as_secs_f64() * 1000.0);
            stalls.push(longest.as_secs_f64() * 1000.0);
            kept = live_bytes().saturating_sub(before);
        }
        rows.push(json!({ "name": name, "bytes": text.len(), "milliseconds": milliseconds, "kept": kept, "peak": peak, "stalls": stalls }));
    }
    println!("{}", json!(rows));
    Ok(())
}
