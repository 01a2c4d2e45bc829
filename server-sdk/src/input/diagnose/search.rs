//! The issues of an input that does not decode.
//!
//! What the schema is certain of is set aside at once, and the input is decoded again. Most often that succeeds, and
//! there is no more to find. If not, the value that serde refused is an issue too, and is set aside in turn.

use super::check::{Fault, Finding};
use super::locate::{Complaint, Decoder, Trail};
use super::stand_in::stand_in;
use super::{broken_rule, is_too_much};
use crate::error::{Issue, PathSegment};
use crate::format::Args;
use crate::json::{Json, JsonIndex, JsonType, Patch};
use crate::schema::Node;

/// `found` is what `schema` has against `input`.
pub(super) fn issues(
    found: Vec<Finding>,
    schema: Node<'static>,
    input: Json<'_>,
    decoder: Decoder<'_>,
    limit: usize,
) -> Vec<Issue> {
    let mut search = Search { found, schema, decoder, removed_items: Vec::new(), supplied: Vec::new() };
    let certain = search.positions(|finding| finding.is_certain);
    let mut line = search.confirm(&certain, input);
    // With no line breaks, an error's column is its offset.
    line.iter_mut().flatten().filter(|byte| **byte == b'\n').for_each(|byte| *byte = b' ');
    while let Some(rest) = line.filter(|_| search.certain().count() < limit) {
        line = search.round(&rest);
    }
    if search.decoder.budget.is_spent() {
        search.confirm_by_likeness();
    }
    let certain = search.found.into_iter().filter(|finding| finding.is_certain);
    let mut issues: Vec<Issue> = certain.map(|finding| finding.issue).take(limit.max(1)).collect();
    if issues.is_empty() {
        issues.push(broken_rule([], "invalid", Args::new()));
    }
    issues
}

struct Search<'d> {
    found: Vec<Finding>,
    schema: Node<'static>,
    decoder: Decoder<'d>,
    /// The paths of the items that were taken out of lists, which has moved those after them.
    removed_items: Vec<Vec<PathSegment>>,
    /// The paths of the missing fields that were given a stand-in.
    supplied: Vec<Vec<PathSegment>>,
}

impl Search<'_> {
    /// Decodes `line`, and deals with serde's complaint. Gives the text to try next, if there is more to learn.
    fn round(&mut self, line: &[u8]) -> Option<Vec<u8>> {
        let complaint = self.decoder.complaint(line)?;
        let index = JsonIndex::new(line)?;
        let (root, mut patch) = (index.root(), Patch::default());
        let trail = self.decoder.locate(line, root, &complaint);
        self.decoder.budget.spend(line.len()).then_some(())?;
        let path = self.as_sent(&trail.path);

        if let Some(field) = self.sent_by_alias(&complaint, &path) {
            patch.remove(self.trail_to(&field, root)?.end());
            self.found.retain(|finding| finding.issue.path != field);
            return Some(patch.apply(root));
        }
        let confirmed = self.confirmed_by(&complaint, &path, &trail);
        if !confirmed.is_empty() {
            return self.confirm(&confirmed, root);
        }
        // A stand-in can be refused, and a value that is left out makes the one around it fail. Neither is news.
        let is_news = !self.certain().any(|known| known.starts_with(&path) || path.starts_with(known));
        if is_news {
            (!is_too_much(&path, self.certain().count())).then_some(())?;
            // A name that the schema lacks and serde reads is an alias, perhaps of a field that seemed missing.
            let is_alias = self.schemas(&trail).last().is_some_and(Vec::is_empty);
            let is_beside = |finding: &Finding| parent(&finding.issue.path) == parent(&path);
            self.found.retain(|finding| !(is_alias && finding.fault == Fault::Missing && is_beside(finding)));
            let issue = broken_rule(path.clone(), "invalid", Args::new());
            self.found.push(Finding { issue, fault: Fault::WrongValue, expected: None, is_certain: true });
        }
        let removed_item = self.set_aside(&trail, is_news, &mut patch)?;
        self.removed_items.extend(removed_item.map(|length| path[..length].to_vec()));
        Some(patch.apply(root))
    }

    /// The field that only seemed missing, if serde has found its stand-in to be a second value for it.
    fn sent_by_alias(&mut self, complaint: &Complaint, within: &[PathSegment]) -> Option<Vec<PathSegment>> {
        let name = [complaint.duplicate_field()?.into()];
        let position =
            self.supplied.iter().rposition(|path| path.starts_with(within) && path.ends_with(&name))?;
        Some(self.supplied.remove(position))
    }

    /// The uncertain findings that a complaint about the value at `path` bears out.
    fn confirmed_by(&self, complaint: &Complaint, path: &[PathSegment], trail: &Trail<'_>) -> Vec<usize> {
        let uncertain = |fits: &dyn Fn(&[PathSegment], Fault) -> bool| {
            self.positions(|one| !one.is_certain && fits(&one.issue.path, one.fault))
        };
        if let Some(name) = complaint.missing_field() {
            // Serde names one. All that the object seems to lack get a stand-in, which shows those that it has.
            let named = uncertain(&|own, fault| {
                fault == Fault::Missing && own.starts_with(path) && own.ends_with(&[name.into()])
            });
            let object = named.first().map(|&first| parent(&self.found[first].issue.path));
            return uncertain(&|own, fault| fault == Fault::Missing && Some(parent(own)) == object);
        }
        let exact = uncertain(&|own, fault| match fault {
            // A variant's name is one step inside its enum.
            Fault::WrongValue => own == path || own == parent(path),
            Fault::WrongTag => own == path,
            Fault::UnknownName => own == path && complaint.is_unknown_field(),
            Fault::Missing => false,
        });
        // Serde says only that no variant of an untagged enum fits, and the schema says why.
        let is_enum = |node: &Node<'_>| node.alternatives().filter(|one| !one.allows_only_null()).count() > 1;
        if exact.is_empty() && self.schemas(trail).last().is_some_and(|nodes| nodes.iter().any(is_enum)) {
            return uncertain(&|own, _| own.starts_with(path));
        }
        exact
    }

    /// Makes issues of these findings, and gives the input with them set aside, unless nothing is left of it.
    fn confirm(&mut self, positions: &[usize], root: Json<'_>) -> Option<Vec<u8>> {
        positions.iter().for_each(|&position| self.found[position].is_certain = true);
        let (mut patch, mut removed_items) = (Patch::default(), Vec::new());
        for &position in positions {
            let Finding { issue: Issue { path, .. }, fault, expected, .. } = &self.found[position];
            let place = if matches!(fault, Fault::Missing | Fault::WrongTag) { parent(path) } else { path };
            // A name that was cut short leads nowhere, and serde will come upon its value.
            let Some(trail) = self.trail_to(place, root) else { continue };
            if let (Fault::Missing, Some(PathSegment::Key(name))) = (fault, path.last()) {
                patch.append(trail.end(), name, expected.and_then(stand_in).as_deref().unwrap_or("null"));
                self.supplied.push(path.clone());
            } else if let Some(length) = self.set_aside(&trail, true, &mut patch)? {
                removed_items.push(path[..length].to_vec());
            }
        }
        removed_items.dedup();
        self.removed_items.extend(removed_items);
        Some(patch.apply(root))
    }

    /// With no budget left to ask serde, a finding stands if one of the same rule and schema did.
    fn confirm_by_likeness(&mut self) {
        let is_like = |one: &Finding, other: &Finding| {
            one.expected == other.expected && one.issue.message.key() == other.issue.message.key()
        };
        let alike = self.positions(|one| {
            one.fault == Fault::WrongValue
                && self.found.iter().any(|other| other.is_certain && is_like(one, other))
        });
        alike.into_iter().for_each(|position| self.found[position].is_certain = true);
    }

    /// Gets the end of `trail` out of serde's way: it is left out, or if it is needed and `may_replace`, a stand-in
    /// takes its place. Where that removes a list's item, this gives the length of the item's path.
    /// `None` if only the whole input could go.
    fn set_aside(
        &self,
        trail: &Trail<'_>,
        may_replace: bool,
        patch: &mut Patch<'_>,
    ) -> Option<Option<usize>> {
        let (schemas, last) = (self.schemas(trail), trail.path.len().checked_sub(1)?);
        // Without one item of a tuple, the others would be read as the wrong types.
        let is_in_list = |at: usize| {
            !schemas[at].is_empty() && schemas[at].iter().all(|node| node.exact_items().is_none())
        };
        let is_needed = match &trail.path[last] {
            PathSegment::Key(name) => schemas[last].iter().any(|node| node.required().any(|own| own == name)),
            PathSegment::Index(_) => !is_in_list(last),
        };
        let own_schema = schemas[last + 1].first().filter(|_| is_needed && may_replace);
        if let Some(other) = own_schema.copied().and_then(stand_in) {
            patch.replace(trail.end(), other);
            return Some(None);
        }
        let at = (0..=last).rfind(|&at| trail.values[at].is(JsonType::Object) || is_in_list(at))?;
        patch.remove(trail.values[at + 1]);
        Some(trail.values[at].is(JsonType::Array).then_some(at + 1))
    }

    /// The schemas of each value of `trail`.
    fn schemas(&self, trail: &Trail<'_>) -> Vec<Vec<Node<'static>>> {
        let mut all = vec![self.schema.applicable(Some(trail.values[0]))];
        for (at, step) in trail.path.iter().enumerate() {
            let inner = match step {
                PathSegment::Key(name) => Node::member_of_any(&all[at], name),
                PathSegment::Index(index) => all[at].iter().find_map(|node| node.item(*index)),
            };
            all.push(inner.map(|inner| inner.applicable(Some(trail.values[at + 1]))).unwrap_or_default());
        }
        all
    }

    /// Follows one of the client's paths through what is left of its input.
    fn trail_to<'j>(&self, path: &[PathSegment], root: Json<'j>) -> Option<Trail<'j>> {
        let mut trail = Trail::new(root);
        for (at, step) in path.iter().enumerate() {
            let child = match step {
                PathSegment::Key(name) => trail.end().get(name),
                PathSegment::Index(index) => {
                    let removed = self.removed_from(&path[..at]);
                    let position = index - removed.iter().filter(|gone| *gone < index).count();
                    trail.end().item(position).filter(|_| !removed.contains(index))
                }
            };
            trail.push(step.clone(), child?);
        }
        Some(trail)
    }

    /// The client's path for one in what is left of its input.
    fn as_sent(&self, path: &[PathSegment]) -> Vec<PathSegment> {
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

    fn certain(&self) -> impl Iterator<Item = &[PathSegment]> {
        self.found.iter().filter(|finding| finding.is_certain).map(|finding| finding.issue.path())
    }

    fn positions(&self, fits: impl Fn(&Finding) -> bool) -> Vec<usize> {
        (0..self.found.len()).filter(|&position| fits(&self.found[position])).collect()
    }
}

fn parent(path: &[PathSegment]) -> &[PathSegment] {
    path.split_last().map_or(path, |(_, parent)| parent)
}
