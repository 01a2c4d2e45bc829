//! `Accept-Language` against the locales on offer.

use std::hash::BuildHasher;
use std::sync::Arc;

use arc_swap::ArcSwapOption;

use super::lineage::kinship;
use super::{Locale, nearest, parents};

/// Browsers send few distinct headers, so a small table answers nearly all of them.
const MEMO_SLOTS: usize = 512;
const MEMO_MAX_LENGTH: usize = 256;

/// How much of an `Accept-Language` header is read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HeaderLimits {
    pub(crate) entries: usize,
    pub(crate) bytes: usize,
}

impl Default for HeaderLimits {
    fn default() -> Self {
        Self { entries: 64, bytes: 4096 }
    }
}

/// The locales that an app offers. Each method answers with an index into them; the default is at 0.
pub(crate) struct Offer {
    locales: Vec<Locale>,
    limits: HeaderLimits,
    memo: Box<[ArcSwapOption<Answer>]>,
    hasher: foldhash::fast::RandomState,
}

struct Answer {
    header: Box<[u8]>,
    index: usize,
    /// The tag that led to it, without its variants, if that has a region.
    regional: Option<Locale>,
}

impl Offer {
    pub(crate) fn new(
        default: &Locale,
        others: impl IntoIterator<Item = Locale>,
        limits: HeaderLimits,
    ) -> Self {
        let mut locales = vec![default.clone()];
        for locale in others {
            if !locales.contains(&locale) {
                locales.push(locale);
            }
        }
        let memo = (0..MEMO_SLOTS).map(|_| ArcSwapOption::empty()).collect();
        Self { locales, limits, memo, hasher: Default::default() }
    }

    pub(crate) fn locales(&self) -> &[Locale] {
        &self.locales
    }

    /// The locale that `tag` names, however it is spelt.
    pub(crate) fn exact(&self, tag: &str) -> Option<usize> {
        self.locales.iter().position(|locale| locale == tag).or_else(|| self.index_of(&tag.parse().ok()?))
    }

    /// The locale that serves a reader of `tag` best.
    pub(crate) fn best(&self, tag: &str) -> Option<usize> {
        let same = self.locales.iter().position(|locale| locale == tag);
        same.or_else(|| self.index_of(closest(&tag.parse().ok()?, &self.locales)?))
    }

    pub(crate) fn negotiate(&self, header: &[u8]) -> usize {
        self.answer(header, |answer| answer.index)
    }

    /// The tag of `header` that [`negotiate`](Self::negotiate) follows, if it names a region.
    pub(super) fn regional(&self, header: &[u8]) -> Option<Locale> {
        self.answer(header, |answer| answer.regional.clone())
    }

    #[inline]
    fn answer<T>(&self, header: &[u8], read: impl FnOnce(&Answer) -> T) -> T {
        let slot = (header.len() <= MEMO_MAX_LENGTH)
            .then(|| &self.memo[self.hasher.hash_one(header) as usize % MEMO_SLOTS]);
        if let Some(answer) = slot
            .map(|slot| slot.load())
            .as_deref()
            .and_then(Option::as_ref)
            .filter(|answer| *answer.header == *header)
        {
            return read(answer);
        }
        let (index, asked) = self.weigh(header).unwrap_or_default();
        let answer = Arc::new(Answer {
            header: header.into(),
            index,
            regional: asked.and_then(|asked| asked.regional()),
        });
        slot.into_iter().for_each(|slot| slot.store(Some(Arc::clone(&answer))));
        read(&answer)
    }

    #[cold]
    fn weigh(&self, header: &[u8]) -> Option<(usize, Option<Locale>)> {
        let entries = accept_language::parse_with_quality(&well_formed(header, self.limits));
        let (wanted, refused): (Vec<_>, Vec<_>) = entries.iter().partition(|(_, weight)| *weight > 0.0);
        let refused: Vec<Locale> = refused.iter().filter_map(|(tag, _)| tag.parse().ok()).collect();
        let is_acceptable = |locale: &&Locale| !refused.iter().any(|range| covers(range, locale));
        let acceptable: Vec<Locale> = self.locales.iter().filter(is_acceptable).cloned().collect();
        wanted.iter().find_map(|(tag, _)| {
            if tag == "*" {
                return Some((self.index_of(acceptable.iter().find(|locale| !locale.is_pseudo())?)?, None));
            }
            let locale = tag.parse().ok().filter(|locale| !refused.contains(locale))?;
            Some((
                self.index_of(&locale).or_else(|| self.index_of(closest(&locale, &acceptable)?))?,
                Some(locale),
            ))
        })
    }

    fn index_of(&self, locale: &Locale) -> Option<usize> {
        self.locales.iter().position(|offered| offered == locale)
    }
}

fn closest<'a>(locale: &'a Locale, among: &'a [Locale]) -> Option<&'a Locale> {
    let (parent, sibling) = (parents(locale, among).next(), nearest(locale, among));
    // Australia is served better by Britain, with which it shares `en-001`, than by plain `en`.
    let is_closer =
        |sibling: &&Locale| parent.is_none_or(|parent| kinship(locale, sibling) > kinship(locale, parent));
    sibling.filter(is_closer).or(parent)
}

/// `en` covers `en` and `en-GB`.
fn covers(range: &Locale, locale: &Locale) -> bool {
    locale.as_str().strip_prefix(range.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
}

/// The entries that are within the limits and have a real weight. `accept-language` panics on `q=NaN`.
fn well_formed(header: &[u8], limits: HeaderLimits) -> String {
    let mut kept = &header[..header.len().min(limits.bytes)];
    if header.get(kept.len()).is_some_and(|&next| next != b',') {
        kept = &kept[..kept.iter().rposition(|&byte| byte == b',').unwrap_or(0)];
    }
    let entries = kept.split(|&byte| byte == b',').take(limits.entries).filter_map(|entry| {
        let entry = str::from_utf8(entry).ok()?;
        let (tag, weight) = entry.split_once(';').unwrap_or((entry, "q=1"));
        let (name, weight) = weight.split_once('=')?;
        let weight = weight.trim().parse::<f32>().ok().filter(|weight| (0.0..=1.0).contains(weight))?;
        let tag = tag.trim();
        let is_tag = tag.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_*".contains(&byte));
        (is_tag && name.trim().eq_ignore_ascii_case("q")).then(|| format!("{tag};q={weight}"))
    });
    entries.collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn negotiate(offered: &str, header: &[u8]) -> Locale {
        let others = offered.split(',').map(|tag| tag.parse().unwrap());
        let offer = Offer::new(&Locale::english(), others, HeaderLimits::default());
        offer.locales()[offer.negotiate(header)].clone()
    }

    #[test]
    fn negotiation_picks_the_closest_acceptable_locale() {
        let poison = (0..30)
            .map(|at| if at % 2 == 0 { "fr;q=NaN".into() } else { format!("it;q=0.{at}") })
            .collect::<Vec<String>>()
            .join(",");
        for (offer, header, expected) in [
            ("de,fr", "fr;q=0.3, DE_at;q=0.8", "de"),
            ("de,fr", "de;q=0,fr;q=0.1", "fr"),
            ("de", "de-CH,de;q=0", "en"),
            ("de-CH", "de-CH,de;q=0", "de-CH"),
            ("de,fr", "en;q=0,de;q=0,*", "fr"),
            ("de,fr", "fr;q=9,fr;q=-1,fr;x=1,é,,de;q=0.001", "de"),
            ("es,es-419,es-MX", "es-AR", "es-419"),
            ("en-GB", "en-NZ", "en-GB"),
            ("en-GB", "en-US", "en"),
            ("pt-PT,pt-BR", "pt", "pt-BR"),
            ("zh-Hans,zh-Hant", "zh-MO", "zh-Hant"),
            ("zh", "zh-TW", "en"),
            ("sr", "sr-ME", "en"),
            ("nb-NO", "no", "nb-NO"),
            ("fil,id", "tl", "fil"),
            ("fil,id", "in-ID", "id"),
            ("fr,it", &poison, "it"),
            ("de", &format!("{}de", "xx,".repeat(64)), "en"),
            ("de", &format!("{}de", "xx,".repeat(63)), "de"),
            ("de", &format!("{},de", "x".repeat(4096)), "en"),
        ] {
            assert_eq!(negotiate(offer, header.as_bytes()), expected, "{header} against {offer}");
        }
        assert_eq!(negotiate("de", b"\xff\xfe,de"), "de");
    }
}
