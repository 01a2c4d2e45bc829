//! Where the texts that a request was given came from, in case one becomes the message of an error.

use std::hash::BuildHasher;

use foldhash::{HashMap, HashSet};

use crate::locale::Locale;

/// How many distinct texts of each sort are told apart. A subscription can translate without end.
const MAX_MISSING: usize = 1024;
const MAX_BORROWED: usize = 256;

/// Where a text that `t()` returned came from, if not from the request's own locale.
#[derive(Clone)]
pub(crate) enum Provenance {
    Borrowed(Locale),
    RawKey,
    /// So many keys were missing that this text cannot be told from them.
    PerhapsRawKey,
}

/// Texts are known by their hashes.
#[derive(Default)]
pub(super) struct Notes {
    missing: HashSet<u64>,
    /// Whether a missing key that is like a name, and one that is like prose, found no room.
    lost_name: bool,
    lost_prose: bool,
    borrowed: HashMap<u64, Locale>,
    /// The latest that found no room.
    last_borrowed: Option<(u64, Locale)>,
}

impl Notes {
    pub(super) fn add(&mut self, text: &str, provenance: Provenance) {
        let hash = fingerprint(text);
        match provenance {
            Provenance::Borrowed(locale) if self.borrowed.len() < MAX_BORROWED => {
                self.borrowed.insert(hash, locale);
            }
            Provenance::Borrowed(locale) => self.last_borrowed = Some((hash, locale)),
            _ if self.missing.len() < MAX_MISSING || self.missing.contains(&hash) => {
                self.missing.insert(hash);
            }
            _ if is_like_name(text) => self.lost_name = true,
            _ => self.lost_prose = true,
        }
    }

    pub(super) fn find(&self, text: &str) -> Option<Provenance> {
        let hash = fingerprint(text);
        if self.missing.contains(&hash) {
            return Some(Provenance::RawKey);
        }
        let last = self.last_borrowed.as_ref().filter(|(last, _)| *last == hash).map(|(_, locale)| locale);
        let may_be_lost = if is_like_name(text) { self.lost_name } else { self.lost_prose };
        match last.or_else(|| self.borrowed.get(&hash)) {
            Some(locale) => Some(Provenance::Borrowed(locale.clone())),
            None => may_be_lost.then_some(Provenance::PerhapsRawKey),
        }
    }
}

/// Most keys are, and few messages.
fn is_like_name(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_graphic())
}

fn fingerprint(text: &str) -> u64 {
    foldhash::quality::FixedState::default().hash_one(text)
}
