//! What is left of an input as its faults are set aside, and how its paths relate to the client's.

use super::locate::Trail;
use super::stand_in::stand_in;
use crate::error::PathSegment;
use crate::json::{Json, JsonType, Patch};
use crate::schema::Node;

pub(super) struct Remainder {
    schema: Node<'static>,
    /// The client's paths of the items that were taken out of lists, which has moved those after them.
    removed_items: Vec<Vec<PathSegment>>,
    /// The changes for the next [`text`](Self::text), and the items that they remove.
    patch: Patch<'static>,
    leaving: Vec<Vec<PathSegment>>,
}

impl Remainder {
    pub(super) fn new(schema: Node<'static>) -> Self {
        Self { schema, removed_items: Vec::new(), patch: Patch::default(), leaving: Vec::new() }
    }

    /// `root` with the changes made. It has no line breaks, so that the column of an error in it is an offset.
    pub(super) fn text(&mut self, root: Json<'_>) -> Vec<u8> {
        self.leaving.dedup();
        self.removed_items.append(&mut self.leaving);
        let mut text = std::mem::take(&mut self.patch).apply(root);
        if text.contains(&b'\n') {
            text.iter_mut().filter(|byte| **byte == b'\n').for_each(|byte| *byte = b' ');
        }
        text
    }

    /// Gives `object` a stand-in for a field that it lacks.
    pub(super) fn supply(&mut self, object: Json<'_>, name: &str, schema: Option<Node<'_>>) {
        self.patch.append(object, name, schema.and_then(stand_in).as_deref().unwrap_or("null"));
    }

    /// Gets the end of `trail` out of serde's way. It is left out, or if it is needed and `may_replace`, a stand-in
    /// takes its place. Returns false if only the whole input could go.
    pub(super) fn set_aside(&mut self, trail: &Trail<'_>, may_replace: bool) -> bool {
        let (schemas, Some(last)) = (self.schemas_along(trail), trail.path.len().checked_sub(1)) else {
            return false;
        };
        // Without one item of a tuple, the others would be read as the wrong types.
        let is_list = |at: usize| {
            !schemas[at].is_empty() && schemas[at].iter().all(|node| node.exact_items().is_none())
        };
        let is_needed = match &trail.path[last] {
            PathSegment::Key(name) => schemas[last].iter().any(|node| node.required().any(|own| own == name)),
            PathSegment::Index(_) => !is_list(last),
        };
        if let Some(other) =
            schemas[last + 1].first().filter(|_| is_needed && may_replace).copied().and_then(stand_in)
        {
            self.patch.replace(trail.end(), other);
            return true;
        }
        let Some(at) = (0..=last).rfind(|&at| trail.values[at].is(JsonType::Object) || is_list(at)) else {
            return false;
        };
        self.patch.remove(trail.values[at + 1]);
        if trail.values[at].is(JsonType::Array) {
            self.leaving.push(self.as_sent(&trail.path[..=at]));
        }
        true
    }

    /// The schemas of the value at the end of `trail`.
    pub(super) fn schemas_at(&self, trail: &Trail<'_>) -> Vec<Node<'static>> {
        self.schemas_along(trail).pop().unwrap_or_default()
    }

    fn schemas_along(&self, trail: &Trail<'_>) -> Vec<Vec<Node<'static>>> {
        let mut all = Vec::with_capacity(trail.values.len());
        all.push(self.schema.applicable(Some(trail.values[0])));
        for (at, step) in trail.path.iter().enumerate() {
            let inner = match step {
                PathSegment::Key(name) => Node::member_of_any(&all[at], name),
                PathSegment::Index(index) => all[at].iter().find_map(|node| node.item(*index)),
            };
            all.push(inner.map(|inner| inner.applicable(Some(trail.values[at + 1]))).unwrap_or_default());
        }
        all
    }

    /// Follows one of the client's paths through what is left.
    pub(super) fn trail_to<'j>(&self, path: &[PathSegment], root: Json<'j>) -> Option<Trail<'j>> {
        let mut trail = Trail::new(root);
        for (at, step) in path.iter().enumerate() {
            match step {
                PathSegment::Key(name) => trail.push(step.clone(), trail.end().get(name)?),
                PathSegment::Index(index) => {
                    let removed = self.removed_from(&path[..at]);
                    let position = index - removed.iter().filter(|gone| *gone < index).count();
                    trail.push(
                        position.into(),
                        trail.end().item(position).filter(|_| !removed.contains(index))?,
                    );
                }
            }
        }
        Some(trail)
    }

    /// The client's path for one in what is left.
    pub(super) fn as_sent(&self, path: &[PathSegment]) -> Vec<PathSegment> {
        let mut sent = path.to_vec();
        for at in 0..sent.len() {
            if let PathSegment::Index(position) = sent[at] {
                let removed = self.removed_from(&sent[..at]).into_iter();
                sent[at] = removed.fold(position, |index, gone| index + usize::from(gone <= index)).into();
            }
        }
        sent
    }

    /// The indexes that were removed from a list, in order.
    fn removed_from(&self, list: &[PathSegment]) -> Vec<usize> {
        let index = |path: &Vec<PathSegment>| match path.strip_prefix(list)? {
            [PathSegment::Index(index)] => Some(*index),
            _ => None,
        };
        let mut indexes: Vec<usize> = self.removed_items.iter().filter_map(index).collect();
        indexes.sort_unstable();
        indexes
    }
}
