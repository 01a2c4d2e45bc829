//! Keys and messages, packed for fast lookup in little memory.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use server_sdk_syntax::ast::{Kind, Node, Pattern};

use crate::format::{Body, Segment};

/// Every key is followed by its text in one string, so a plain message costs no allocation of its own.
#[derive(Default)]
pub(super) struct Table {
    strings: String,
    rows: HashTable<Row>,
    segments: Vec<Segment>,
    patterns: Vec<Pattern>,
    hasher: foldhash::fast::RandomState,
}

struct Row {
    key_start: u32,
    text_start: u32,
    text_end: u32,
    stored: StoredBody,
}

/// Where the compiled message is.
#[derive(Clone, Copy)]
enum StoredBody {
    Text,
    Segments { start: u32, count: u16 },
    Pattern(u32),
}

/// A message of a catalog.
#[derive(Clone, Copy)]
pub(crate) struct Found<'a> {
    /// As written.
    pub(crate) source: &'a str,
    pub(crate) body: Body<'a>,
}

impl Row {
    #[inline]
    fn key<'a>(&self, strings: &'a str) -> &'a [u8] {
        &strings.as_bytes()[self.key_start as usize..self.text_start as usize]
    }
}

impl Table {
    pub(super) fn with_capacity(rows: usize, bytes: usize) -> Self {
        Self {
            strings: String::with_capacity(bytes),
            rows: HashTable::with_capacity(rows),
            ..Self::default()
        }
    }

    /// `key` must be new. The readers bound a file's flat size, so offsets fit.
    pub(super) fn insert(&mut self, key: &str, text: &str, pattern: Option<Pattern>) {
        let stored = pattern.map_or(StoredBody::Text, |pattern| self.store(text, pattern));
        let Self { strings, rows, hasher, .. } = self;
        let mut push = |part: &str| {
            strings.push_str(part);
            strings.len() as u32
        };
        let row = Row { key_start: push(""), text_start: push(key), text_end: push(text), stored };
        rows.insert_unique(hash(hasher, key.as_bytes()), row, |row| hash(hasher, row.key(strings)));
    }

    fn store(&mut self, text: &str, pattern: Pattern) -> StoredBody {
        if matches!(&*pattern, [Node { kind: Kind::Text(only), .. }] if **only == *text) {
            return StoredBody::Text;
        }
        let segments: Option<Vec<Segment>> = pattern.iter().map(|node| Segment::of(node, text)).collect();
        if let (Some(segments), Ok(count)) = (segments, pattern.len().try_into()) {
            let start = self.segments.len() as u32;
            self.segments.extend(segments);
            return StoredBody::Segments { start, count };
        }
        self.patterns.push(pattern);
        StoredBody::Pattern(self.patterns.len() as u32 - 1)
    }

    pub(super) fn shrink(&mut self) {
        self.segments.shrink_to_fit();
        self.strings.shrink_to_fit();
        self.patterns.shrink_to_fit();
    }

    #[inline(always)]
    pub(super) fn get(&self, key: &str) -> Option<Found<'_>> {
        let key = key.as_bytes();
        let row = self.rows.find(hash(&self.hasher, key), |row| row.key(&self.strings) == key)?;
        let source = &self.strings[row.text_start as usize..row.text_end as usize];
        let body = match row.stored {
            StoredBody::Text => Body::Text(source),
            StoredBody::Segments { start, count } => {
                Body::Segments(source, &self.segments[start as usize..][..count.into()])
            }
            StoredBody::Pattern(index) => Body::Pattern(&self.patterns[index as usize]),
        };
        Some(Found { source, body })
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }
}

#[inline]
fn hash(hasher: &impl BuildHasher, key: &[u8]) -> u64 {
    let mut state = hasher.build_hasher();
    std::hash::Hasher::write(&mut state, key);
    std::hash::Hasher::finish(&state)
}
