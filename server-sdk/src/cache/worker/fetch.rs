//! Calls to a source, each with a deadline, up to the outcome that the state takes.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use bytes::Bytes;
use futures_util::stream::FuturesUnordered;
use futures_util::{FutureExt, Stream, StreamExt};
use server_sdk_catalog::{Conventions, Spelling};
use tokio::sync::Semaphore;
use tracing::Instrument;

use super::candidate::Candidate;
use super::snapshot;
use crate::cache::accepted::{Accepted, Outcome};
use crate::cache::cached_source::CachedSource;
use crate::cache::state::Read;
use crate::catalog::Catalog;
use crate::runtime;
use crate::source::{Assurance, Contents, Fetched, File, Listing, ReadRequest, SourceError};

pub(super) async fn listing(source: &CachedSource) -> Result<Listing, SourceError> {
    let policy = &source.environment.policy;
    let mut listing = bounded(source, "the listing", source.source.list(&policy.listing)).await?;
    if source.environment.tenant().is_some() {
        // Thousands of tenants name the same few locales, and one copy of each will do.
        for file in &mut listing.files {
            file.locale = policy.formatters.of(&file.locale).locale().clone();
        }
    }
    Ok(listing)
}

/// Reads files of one locale: each from its snapshot, or else from one batch, or else by itself.
pub(super) fn files<'w>(
    source: &'w Arc<CachedSource>,
    reads: Vec<Read>,
    permits: &'w Semaphore,
) -> impl Stream<Item = (Read, Outcome)> + 'w {
    let start = async move {
        let (restoring, mut remaining) = (FuturesUnordered::new(), Vec::new());
        for read in reads {
            match snapshot::restore(source, &read).await {
                Some(stored) => restoring.push(restore(source, read, stored, permits).boxed()),
                None => remaining.push(read),
            }
        }
        let reading = async move {
            let mut batch = batch(source, &remaining).await.into_iter();
            let one = |read: Read| {
                let (batched, span) =
                    (batch.next().flatten(), tracing::debug_span!("load", file = read.file.path));
                let outcome = async move {
                    let outcome = file(source, &read, batched, permits).await;
                    (read, outcome)
                };
                outcome.instrument(span)
            };
            remaining.into_iter().map(one).collect::<FuturesUnordered<_>>()
        };
        futures_util::stream::select(restoring, reading.flatten_stream())
    };
    start.flatten_stream().boxed()
}

async fn restore(
    source: &Arc<CachedSource>,
    read: Read,
    stored: snapshot::Stored,
    permits: &Semaphore,
) -> (Read, Outcome) {
    let snapshot::Stored { bytes, revision, etag, written } = stored;
    let outcome = match compile(source, &read, (bytes, etag), false, permits).await {
        Outcome::New(copy) => {
            Outcome::New(Accepted { revision, confirmed: written, is_from_snapshot: true, ..copy })
        }
        _ => file(source, &read, None, permits).await,
    };
    (read, outcome)
}

async fn batch(source: &CachedSource, reads: &[Read]) -> Vec<Option<Contents>> {
    if reads.len() < 2 {
        return Vec::new();
    }
    let requests: Vec<ReadRequest> = reads.iter().map(|read| request(source, read)).collect();
    bounded(source, "a batch", source.source.read_batch(&requests).map(Ok)).await.unwrap_or_default()
}

async fn file(
    source: &Arc<CachedSource>,
    read: &Read,
    batched: Option<Contents>,
    permits: &Semaphore,
) -> Outcome {
    let contents = match batched {
        Some(contents) => Ok(contents),
        None => {
            let _permit = permits.acquire().await;
            bounded(source, &read.file.path, source.source.read(&request(source, read))).await
        }
    };
    match contents {
        Err(error) => Outcome::Failed(error),
        Ok(Contents { fetched: Fetched::Unchanged, etag }) => Outcome::Same { etag },
        Ok(Contents { fetched: Fetched::Bytes(bytes), etag }) => {
            compile(source, read, (bytes, etag), true, permits).await
        }
        Ok(Contents { fetched: Fetched::External(external), .. }) => {
            let catalog = Catalog::new(read.file.locale.clone(), Spelling::new(&source.prefix, None, None))
                .backed_by(external);
            Outcome::New(Accepted::new(catalog, &read.file))
        }
    }
}

fn request(source: &CachedSource, read: &Read) -> ReadRequest {
    let mut request = source.environment.policy.listing.read(&read.file);
    if let Some(copy) = read.copy.as_ref().filter(|_| read.is_reusable) {
        // A server's tag may be a time and a size, which two versions can share.
        let is_wrong = matches!(read.file.assurance, Assurance::Digest(listed) if listed != copy.digest);
        request.etag = copy.etag.clone().filter(|_| !is_wrong);
        request.expects_change = copy.revision != read.file.revision;
    }
    request
}

async fn compile(
    source: &Arc<CachedSource>,
    read: &Read,
    (bytes, etag): (Bytes, Option<String>),
    saves_snapshot: bool,
    permits: &Semaphore,
) -> Outcome {
    let conventions = conventions(source, &read.file).await;
    let _permit = permits.acquire().await;
    let (source, file, old) = (Arc::clone(source), Arc::clone(&read.file), read.copy.clone());
    let accept = move || {
        let to_save =
            (saves_snapshot && source.environment.policy.snapshot_dir.is_some()).then(|| bytes.clone());
        let outcome = Candidate { source: &source, file: &file, conventions, old }.accept(bytes, etag);
        if let (Outcome::New(copy), Some(bytes)) = (&outcome, to_save) {
            snapshot::save(&source, &file, copy, &bytes);
        }
        outcome
    };
    runtime::unblock(accept)
        .await
        .unwrap_or_else(|error| Outcome::Failed(SourceError::at(&read.file.path, &error)))
}

/// Waits for the default locale's file, which is in flight beside this one. If that takes too long, this file goes
/// by its own evidence, and is read again when the other comes and says otherwise.
async fn conventions(source: &CachedSource, file: &File) -> Arc<Conventions> {
    let arrival = async {
        loop {
            let changed = source.changed.notified();
            if source.state().reference_of(file).is_none_or(|reference| !reference.freshness.is_pending()) {
                return;
            }
            changed.await;
        }
    };
    runtime::timeout(source.environment.policy.max_wait / 2, arrival).await;
    source.state().conventions_for(file)
}

/// Puts a deadline on a call to the source, and turns its panic into an error.
async fn bounded<T>(
    source: &CachedSource,
    what: &str,
    call: impl Future<Output = Result<T, SourceError>>,
) -> Result<T, SourceError> {
    let (name, timeout) = (&source.name, source.environment.policy.timeout);
    match runtime::timeout(timeout, AssertUnwindSafe(call).catch_unwind()).await {
        Some(Ok(result)) => result,
        Some(Err(_)) => Err(SourceError::new(format_args!("{name}: the source panicked on {what}"))),
        None => {
            Err(SourceError::new(format_args!("{name}: {what} took longer than the limit of {timeout:?}")))
        }
    }
}
