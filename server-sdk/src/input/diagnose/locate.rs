//! Which value serde has refused. Its error tells how far it had read, and no path.

use serde::de::Error as _;
use serde_json::Error;

use super::Budget;
use crate::error::PathSegment;
use crate::json::{Json, JsonType, Patch};

/// What an attempt costs however short its text is.
const ATTEMPT_BYTES: usize = 256;

/// Decodes JSON as one input type.
pub(super) type Decode<'d> = &'d mut dyn FnMut(&[u8]) -> serde_json::Result<()>;

/// The values from an input's root down to one of them, the root included.
#[derive(Clone)]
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

/// Serde's error. Its words are English and may quote the value, so no client sees them.
pub(super) struct Complaint {
    words: String,
    /// How much was read. An error that came after the whole input has no position.
    offset: usize,
}

impl Complaint {
    pub(super) fn missing_field(&self) -> Option<&str> {
        self.field_of(Error::missing_field)
    }

    pub(super) fn duplicate_field(&self) -> Option<&str> {
        self.field_of(Error::duplicate_field)
    }

    pub(super) fn is_unknown_field(&self) -> bool {
        self.field_of(|name| Error::unknown_field(name, &[])).is_some()
    }

    /// The field that it names, if `make` made it. serde_json keeps only an error's text, so it is compared with
    /// one that `make` makes.
    fn field_of(&self, make: fn(&'static str) -> Error) -> Option<&str> {
        let model = make("\0").to_string();
        let (before, after) = model.split_once('\0')?;
        Some(self.words.strip_prefix(before)?.split_once(after.chars().next()?)?.0)
    }
}

pub(super) struct Decoder<'d> {
    decode: Decode<'d>,
    pub(super) budget: Budget,
}

impl<'d> Decoder<'d> {
    pub(super) fn new(decode: Decode<'d>, budget: Budget) -> Self {
        Self { decode, budget }
    }

    /// What serde has against `line`, which is JSON on one line, or the start of some. With no budget, nothing.
    pub(super) fn complaint(&mut self, line: &[u8]) -> Option<Complaint> {
        self.budget.spend(line.len() + ATTEMPT_BYTES).then_some(())?;
        let error = (self.decode)(line).err().filter(|error| !error.is_eof())?;
        // The column comes last, and two attempts are compared without it.
        let words = error.to_string().trim_end_matches(|letter: char| letter.is_ascii_digit()).to_owned();
        Some(Complaint { words, offset: if error.line() == 0 { usize::MAX } else { error.column() } })
    }

    /// The value that `complaint` is about. `root` is all of `line`.
    pub(super) fn locate<'j>(&mut self, line: &[u8], root: Json<'j>, complaint: &Complaint) -> Trail<'j> {
        let (mut trail, offset) = (Trail::new(root), complaint.offset);
        let is_around = |child: Json<'_>| child.start_with_name() < offset && offset <= child.span().end;
        while let Some((position, child)) = children(trail.end()).find(|&(_, child)| is_around(child)) {
            trail.enter(position, child);
        }
        // After an error, serde_json reads on over a comma or a closing bracket. Cutting that off shows whether the
        // error came before it.
        let before = children(trail.end()).take_while(|(_, child)| child.span().end <= offset).last();
        let before = before.filter(|(_, child)| self.complaint(&line[..child.span().end]).is_some());
        let unread = || children(trail.end()).find(|(_, child)| child.span().start == offset);
        if let Some((position, child)) = before.or_else(unread) {
            trail.enter(position, child);
        }
        let is_about_names = complaint.missing_field().or(complaint.duplicate_field()).is_some();
        if trail.end().span().end <= offset && !is_about_names {
            self.narrow(line, &mut trail, complaint);
        }
        trail
    }

    /// Serde reads a flattened or tagged type into a buffer, and complains only at its end. So this empties the
    /// value, and puts its children back until the complaint returns.
    fn narrow(&mut self, line: &[u8], trail: &mut Trail<'_>, complaint: &Complaint) {
        let mut trial = Trial { decoder: self, line, buffered: trail.end(), left_out: Vec::new(), complaint };
        while let Some((position, child)) = trial.refused_child(trail.end()) {
            trail.enter(position, child);
        }
    }
}

/// Decodes a line up to the end of one value, with some of that value left out.
struct Trial<'t, 'd, 'j> {
    decoder: &'t mut Decoder<'d>,
    line: &'t [u8],
    buffered: Json<'j>,
    left_out: Vec<Json<'j>>,
    complaint: &'t Complaint,
}

impl<'j> Trial<'_, '_, 'j> {
    /// The child that brings the complaint back. Those that were not needed for that stay left out.
    fn refused_child(&mut self, parent: Json<'j>) -> Option<(usize, Json<'j>)> {
        let mut absent: Vec<Json<'j>> = children(parent).map(|(_, child)| child).collect();
        let mut outcome = (!absent.is_empty()).then(|| self.without(&absent))?;
        if self.is_same(&outcome) {
            return None;
        }
        let refused = if parent.is(JsonType::Array) {
            let starts: Vec<usize> = (1..absent.len()).collect();
            let position = starts.partition_point(|&start| !self.persists_without(&absent[start..]));
            absent.drain(..=position).next_back()?
        } else {
            let mut previous = None;
            loop {
                // Serde reads a flattened struct only once it has the fields before that, and names each that it lacks.
                let lacked =
                    outcome.as_ref().and_then(Complaint::missing_field).and_then(|name| parent.get(name));
                let lacked = lacked.and_then(|lacked| absent.iter().position(|one| one.id() == lacked.id()));
                (!absent.is_empty() && !self.decoder.budget.is_spent()).then_some(())?;
                let member = absent.remove(lacked.unwrap_or(0));
                outcome = self.without(&absent);
                if self.is_same(&outcome) {
                    // With its last field, a struct can also fail a check of the whole.
                    let others =
                        previous.filter(|_| lacked.is_some()).map(|one| [&absent[..], &[one]].concat());
                    let fails_alone = others.is_none_or(|others| self.persists_without(&others));
                    break (fails_alone || self.is_buffered(parent, member)).then_some(member)?;
                }
                previous = Some(member);
            }
        };
        self.left_out.extend(absent);
        children(parent).find(|(_, child)| child.id() == refused.id())
    }

    /// Whether serde puts off reading `member`, so that it passes over a value of another type there.
    fn is_buffered(&mut self, parent: Json<'_>, member: Json<'_>) -> bool {
        let other: &[u8] = if member.is(JsonType::Boolean) { b"[]" } else { b"true" };
        let start = [&self.line[..member.span().start], other].concat();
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
        let (mut patch, mut start) = (Patch::default(), self.line[..self.buffered.span().start].to_vec());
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
