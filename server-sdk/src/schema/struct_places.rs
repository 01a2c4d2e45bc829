//! Where in an input a struct can stand. Serde fills a struct from a list, field by field, and no setting stops
//! that, so each input that has a list in such a place is held against its schema.

use foldhash::HashSet;

use super::{Node, Schema};

pub(super) struct StructPlaces {
    at_root: bool,
    in_lists: bool,
    in_maps: bool,
    under_names: HashSet<Box<[u8]>>,
}

impl StructPlaces {
    pub(super) fn of(schema: &Schema) -> Self {
        let structs = schema.all().flat_map(Node::properties).filter(|(_, member)| member.can_be_object());
        Self {
            at_root: schema.root().can_be_object(),
            in_lists: schema.all().flat_map(Node::items).any(Node::can_be_object),
            in_maps: schema.all().flat_map(Node::unnamed_members).any(Node::can_be_object),
            under_names: structs.map(|(name, _)| name.as_bytes().into()).collect(),
        }
    }

    /// Judges by what stands before each `[`.
    pub(super) fn may_hold_list(&self, json: &[u8]) -> bool {
        memchr::memchr_iter(b'[', json).any(|at| match json[..at].trim_ascii_end() {
            [] => self.at_root,
            [.., b'[' | b','] => self.in_lists,
            [before @ .., b':'] => {
                let Some(before) = before.trim_ascii_end().strip_suffix(b"\"") else { return false };
                let start = memchr::memrchr(b'"', before).unwrap_or(0);
                let has_escape = before[start.saturating_sub(1)..].contains(&b'\\');
                self.in_maps
                    || has_escape
                    || before.get(start + 1..).is_some_and(|name| self.under_names.contains(name))
            }
            _ => false,
        })
    }
}
