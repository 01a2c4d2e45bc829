//! The directives of `Cache-Control`, and the strictest of several sets of them.

use http::HeaderValue;

use super::list::items;

/// Each name with its argument.
pub(super) struct Directives<'v>(Vec<(&'v str, &'v str)>);

impl<'v> Directives<'v> {
    pub(super) fn of(value: &'v HeaderValue) -> Self {
        let texts = items(value).filter_map(|item| str::from_utf8(item).ok());
        Self(texts.map(|text| text.split_once('=').unwrap_or((text, ""))).collect())
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.seconds(name).is_some()
    }

    /// An argument that is no number counts as zero.
    fn seconds(&self, name: &str) -> Option<u64> {
        let named = self.0.iter().filter(|(own, _)| own.trim().eq_ignore_ascii_case(name));
        named.map(|(_, argument)| argument.trim_matches('"').parse().unwrap_or(0)).min()
    }
}

/// Directives that allow only what all of `values` do. One that is not known is left out.
///
/// `is_authorized` says that the request had `Authorization`, which makes an answer private unless it says otherwise.
pub(super) fn strictest(values: &[&HeaderValue], is_authorized: bool) -> String {
    let sets: Vec<Directives<'_>> = values.iter().map(|value| Directives::of(value)).collect();
    let any = |name: &str| sets.iter().any(|set| set.has(name));
    let all = |name: &str| sets.iter().all(|set| set.has(name));
    let is_shared =
        |set: &Directives<'_>| ["public", "s-maxage", "must-revalidate"].iter().any(|name| set.has(name));
    let is_private = any("private") || is_authorized && !sets.iter().all(is_shared);
    let is_stored = !any("no-store");

    let flags = [
        ("private", is_private),
        ("public", all("public") && is_stored && !is_private),
        ("no-store", !is_stored),
        ("no-cache", any("no-cache") && is_stored),
        ("no-transform", any("no-transform")),
        ("must-revalidate", any("must-revalidate") && is_stored),
        ("proxy-revalidate", any("proxy-revalidate") && is_stored),
        ("immutable", all("immutable") && is_stored),
    ];
    let lifetimes = [
        ("max-age", any("max-age")),
        ("s-maxage", any("s-maxage") && !is_private),
        ("stale-while-revalidate", all("stale-while-revalidate")),
        ("stale-if-error", all("stale-if-error")),
    ];
    let shortest = |name: &str| {
        let seconds =
            |set: &Directives<'_>| set.seconds(name).or_else(|| set.seconds("max-age")).unwrap_or(0);
        format!("{name}={}", sets.iter().map(seconds).min().unwrap_or(0))
    };
    let flags = flags.iter().filter(|(_, holds)| *holds).map(|&(name, _)| name.to_owned());
    let lifetimes = lifetimes.iter().filter(|(_, holds)| *holds && is_stored).map(|(name, _)| shortest(name));
    let directives: Vec<String> = flags.chain(lifetimes).collect();
    if directives.is_empty() { "no-store".into() } else { directives.join(", ") }
}
