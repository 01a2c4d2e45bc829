//! Which value serde has refused. Its error tells how far it had read, and no path.

use super::complaint::{Complaint, Decoder};
use crate::error::PathSegment;
use crate::json::{Json, JsonType, Patch};

/// The values from an input's root down to one of them, the root included.
pub(super) struct Trail<'j> {
    pub(super) values: Vec<Json<'j>>,
    pub(super) path: Vec<PathSegment>,
}

impl<'j> Trail<'j> {
    pub(super) fn new(root: Json<'j>) -> Self {
        Self { values: vec![root], path: Vec::new() }
    }

    pub(super) fn end(&self) -> Json<'j> {
        self.values[self.path.len()]
    }

    pub(super) fn push(&mut self, step: PathSegment, value: Json<'j>) {
        self.path.push(step);
        self.values.push(value);
    }

    /// Goes on to the `position`th item or member of its end.
    fn enter(&mut self, position: usize, child: Json<'j>) {
        let name = self.end().members().nth(position).and_then(|(name, _)| name.as_str());
        self.push(name.map_or(position.into(), |name| (*name).into()), child);
    }
}

/// The value that `complaint` is about. `root` is all of `text`.
pub(super) fn locate<'j>(
    decoder: &mut Decoder<'_>,
    text: &[u8],
    root: Json<'j>,
    complaint: &Complaint,
) -> Trail<'j> {
    let (mut trail, offset) = (Trail::new(root), complaint.offset);
    let is_around = |child: Json<'_>| child.start_with_name() < offset && offset <= child.span().end;
    while let Some((position, child)) = children(trail.end()).find(|&(_, child)| is_around(child)) {
        trail.enter(position, child);
    }
    // After an error, serde_json reads on over a comma or a closing bracket. Cutting that off shows whether the error
    // came before it.
    let before = children(trail.end()).take_while(|(_, child)| child.span().end <= offset).last();
    let before = before.filter(|(_, child)| decoder.complaint(&text[..child.span().end]).is_some());
    let unread = || children(trail.end()).find(|(_, child)| child.span().start == offset);
    if let Some((position, child)) = before.or_else(unread) {
        trail.enter(position, child);
    }
    let is_read_whole = trail.end().is_container() && trail.end().span().end <= offset;
    if is_read_whole && complaint.missing_field().or(complaint.duplicate_field()).is_none() {
        let mut trial = Trial { decoder, text, buffered: trail.end(), left_out: Vec::new(), complaint };
        while let Some((position, child)) = trial.refused_child(trail.end()) {
            trail.enter(position, child);
        }
    }
    trail
}

/// Serde reads a flattened or tagged type into a buffer, and complains only at its end. So a trial empties that value,
/// and puts its children back until the complaint returns.
///
/// For `{"at": "soon", "type": "Due"}`, serde says of `{}` that `type` is missing, and then that `at` is. With `at`
/// back, it complains as it did at first, so that is the value.
struct Trial<'t, 'd, 'j> {
    decoder: &'t mut Decoder<'d>,
    text: &'t [u8],
    buffered: Json<'j>,
    left_out: Vec<Json<'j>>,
    complaint: &'t Complaint,
}

impl<'j> Trial<'_, '_, 'j> {
    /// The child that brings the complaint back. Those that were not needed for that stay left out.
    fn refused_child(&mut self, parent: Json<'j>) -> Option<(usize, Json<'j>)> {
        let mut absent: Vec<Json<'j>> = children(parent).map(|(_, child)| child).collect();
        let when_empty =
            (!absent.is_empty()).then(|| self.without(&absent)).filter(|outcome| !self.is_same(outcome))?;
        let refused = match parent.is(JsonType::Array) {
            true => self.refused_item(&mut absent),
            false => self.refused_member(parent, &mut absent, when_empty),
        }?;
        self.left_out.extend(absent);
        children(parent).find(|(_, child)| child.id() == refused.id())
    }

    /// Serde reads items in order, so the refused one ends the shortest start of the list that still fails.
    fn refused_item(&mut self, absent: &mut Vec<Json<'j>>) -> Option<Json<'j>> {
        let lengths: Vec<usize> = (1..absent.len()).collect();
        let position = lengths.partition_point(|&length| !self.persists_without(&absent[length..]));
        absent.drain(..=position).next_back()
    }

    /// Serde reads a flattened struct only once it has the fields before that, so those that it asks for go back first.
    fn refused_member(
        &mut self,
        object: Json<'j>,
        absent: &mut Vec<Json<'j>>,
        mut outcome: Option<Complaint>,
    ) -> Option<Json<'j>> {
        let mut previous = None;
        while !absent.is_empty() && !self.decoder.budget.is_spent() {
            let asked_for =
                outcome.as_ref().and_then(Complaint::missing_field).and_then(|name| object.get(name));
            let asked_for =
                asked_for.and_then(|wanted| absent.iter().position(|one| one.id() == wanted.id()));
            let member = absent.remove(asked_for.unwrap_or(0));
            outcome = self.without(absent);
            if self.is_same(&outcome) {
                // With its last field, a struct can also fail a check of the whole, which no one field is to blame for.
                let others =
                    previous.filter(|_| asked_for.is_some()).map(|one| [&absent[..], &[one]].concat());
                let fails_alone = others.is_none_or(|others| self.persists_without(&others));
                return (fails_alone || self.is_buffered(object, member)).then_some(member);
            }
            previous = Some(member);
        }
        None
    }

    /// Whether serde puts off reading `member`, so that it passes over a value of another type there.
    fn is_buffered(&mut self, parent: Json<'_>, member: Json<'_>) -> bool {
        let other: &[u8] = if member.is(JsonType::Boolean) { b"[]" } else { b"true" };
        let start = [&self.text[..member.span().start], other].concat();
        parent.id() == self.buffered.id() && self.decoder.complaint(&start).is_none()
    }

    fn persists_without(&mut self, values: &[Json<'_>]) -> bool {
        let outcome = self.without(values);
        self.is_same(&outcome)
    }

    fn is_same(&self, outcome: &Option<Complaint>) -> bool {
        outcome.as_ref().is_some_and(|other| other.words == self.complaint.words)
    }

    fn without(&mut self, values: &[Json<'_>]) -> Option<Complaint> {
        self.decoder.budget.spend(self.buffered.raw().len()).then_some(())?;
        let (mut patch, mut start) = (Patch::default(), self.text[..self.buffered.span().start].to_vec());
        self.left_out.iter().for_each(|&value| patch.remove(value));
        values.iter().for_each(|&value| patch.remove(value));
        patch.write(self.buffered, &mut start);
        self.decoder.complaint(&start)
    }
}

/// Each item, or each member's value, with its position.
fn children(parent: Json<'_>) -> impl Iterator<Item = (usize, Json<'_>)> {
    parent.items().chain(parent.members().map(|(_, value)| value)).enumerate()
}
