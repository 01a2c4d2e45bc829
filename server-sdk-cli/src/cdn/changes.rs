//! How a file differs from what is published.

use serde::Serialize;

use super::name::Name;
use crate::output::Clean;
use crate::portable::Portable;

#[derive(Default, Serialize)]
pub(super) struct Changes {
    path: String,
    added: Vec<Change>,
    changed: Vec<Change>,
    removed: Vec<Change>,
    unchanged: Vec<String>,
}

#[derive(Serialize)]
struct Change {
    key: String,
    old: Option<String>,
    new: Option<String>,
}

impl Changes {
    pub(super) fn between(name: &Name, old: &Portable, new: &Portable) -> Self {
        let mut changes = Self { path: name.to_string(), ..Self::default() };
        for key in
            new.messages.keys().chain(old.messages.keys().filter(|key| !new.messages.contains_key(*key)))
        {
            let (old, new) = (old.messages.get(key), new.messages.get(key));
            let change = Change {
                key: key.clone(),
                old: old.map(|old| old.text.clone()),
                new: new.map(|new| new.text.clone()),
            };
            match (old, new) {
                (None, _) => changes.added.push(change),
                (_, None) => changes.removed.push(change),
                (Some(old), Some(new)) if !old.is_like(new) => changes.changed.push(change),
                _ => changes.unchanged.push(change.key),
            }
        }
        changes
    }

    /// Leaves out the keys that a merge was not asked about.
    pub(super) fn among(mut self, picked: &Portable) -> Self {
        self.unchanged.retain(|key| picked.messages.contains_key(key));
        self
    }

    pub(super) fn summary(&self) -> String {
        let counts =
            [(self.added.len(), "added"), (self.changed.len(), "changed"), (self.removed.len(), "removed")];
        let mut parts: Vec<String> = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, what)| format!("{count} {what}"))
            .collect();
        if parts.is_empty() {
            return format!("{}: up to date", self.path);
        }
        parts.push(format!("{} unchanged", self.unchanged.len()));
        format!("{}: {}", self.path, parts.join(", "))
    }

    pub(super) fn lines(&self, lists_unchanged: bool) -> impl Iterator<Item = String> {
        let line = |verb: &'static str| {
            move |Change { key, old, new }: &Change| {
                let texts: Vec<String> =
                    old.iter().chain(new).map(|text| format!("\"{}\"", Clean(text))).collect();
                format!("  {verb:9} {}: {}", Clean(key), texts.join(" -> "))
            }
        };
        let unchanged = self
            .unchanged
            .iter()
            .filter(move |_| lists_unchanged)
            .map(|key| format!("  unchanged {}", Clean(key)));
        ([self.summary()].into_iter())
            .chain(self.added.iter().map(line("added")))
            .chain(self.changed.iter().map(line("changed")))
            .chain(self.removed.iter().map(line("removed")))
            .chain(unchanged)
    }
}
