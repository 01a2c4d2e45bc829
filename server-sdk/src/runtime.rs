//! Spawning, sleeping, the clock and blocking work. No other module knows which runtime does them: tokio, or in
//! WebAssembly the host, such as a Cloudflare Worker.
//!
//! Where there is no runtime, blocking work is done in place and no time limit applies. That is enough to load
//! catalogs that are in the binary.

pub(crate) mod background;
#[cfg_attr(all(target_family = "wasm", target_os = "unknown"), path = "runtime/hosted.rs")]
pub(crate) mod platform;
mod tasks;

pub(crate) use self::background::{Background, Revocable, would_wait_for_itself};
pub(crate) use self::platform::{
    Instant, NAME, TASKS_OUTLIVE_REQUESTS, TaskFailed, cooperate, exists, now, sleep, spawn, timeout,
    unblock, wall_clock,
};
pub(crate) use self::tasks::{Tasks, Uncancellable};
