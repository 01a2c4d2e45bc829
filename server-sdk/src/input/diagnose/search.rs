//! Has serde judge what the schema found, and find the rest.
//!
//! What is confirmed is set aside at once, and the input is decoded again. Most often that succeeds, and there is no
//! more to find. If not, the value that serde refused is an issue too, and is set aside in turn.

use super::complaint::{Complaint, Decoder};
use super::finding::{Fault, Finding, Standing};
use super::locate::{Trail, locate};
use super::remainder::Remainder;
use crate::error::{Issue, PathSegment};
use crate::format::Args;
use crate::input::{broken_rule, is_too_much};
use crate::json::{Json, JsonIndex, Room};
use crate::schema::Node;

/// `found` is what `schema` has against `input`.
pub(super) fn issues(
    found: Vec<Finding>,
    schema: Node<'static>,
    input: JsonIndex<'_>,
    decoder: Decoder<'_>,
    limit: usize,
) -> Vec<Issue> {
    let mut search =
        Search { found, remainder: Remainder::new(schema), decoder, limit, room: Room::default() };
    match search.run(input) {
        End::Complete => search.confirm(|finding| finding.standing == Standing::Provisional),
        End::CutShort => search.confirm_by_likeness(),
    }
    let confirmed = search.found.into_iter().filter(|finding| finding.standing == Standing::Confirmed);
    let mut issues: Vec<Issue> = confirmed.map(|finding| finding.issue).take(limit.max(1)).collect();
    if issues.is_empty() {
        issues.push(broken_rule([], "invalid", Args::new()));
    }
    issues
}

enum End {
    /// What is left decodes, or nothing is left.
    Complete,
    /// There are enough issues, or the budget is spent.
    CutShort,
}

struct Search<'d> {
    found: Vec<Finding>,
    remainder: Remainder,
    decoder: Decoder<'d>,
    limit: usize,
    /// An index can be ten times the size of its text, so each round makes its own where the last one was.
    room: Room,
}

impl Search<'_> {
    fn run(&mut self, input: JsonIndex<'_>) -> End {
        let confirmed = self.positions(|finding| finding.standing == Standing::Confirmed);
        let mut remaining = self.set_aside(&confirmed, input.root());
        self.room = input.into_room();
        loop {
            match remaining {
                Ok(text) => remaining = self.round(&text),
                Err(end) => return end,
            }
        }
    }

    /// Decodes what remains of the input, deals with serde's complaint, and gives what remains then.
    fn round(&mut self, text: &[u8]) -> Result<Vec<u8>, End> {
        if self.confirmed().count() >= self.limit {
            return Err(End::CutShort);
        }
        let Some(complaint) = self.decoder.complaint(text) else {
            return Err(if self.decoder.budget.is_spent() { End::CutShort } else { End::Complete });
        };
        let room = std::mem::take(&mut self.room);
        let index =
            str::from_utf8(text).ok().and_then(|text| JsonIndex::within(room, text)).ok_or(End::CutShort)?;
        let remaining = self.answer(&complaint, text, index.root());
        self.room = index.into_room();
        remaining
    }

    /// Finds the value that `complaint` is about, and gives what remains without it. `root` is all of `text`.
    fn answer(&mut self, complaint: &Complaint, text: &[u8], root: Json<'_>) -> Result<Vec<u8>, End> {
        let trail = locate(&mut self.decoder, text, root, complaint);
        let path = self.remainder.as_sent(&trail.path);
        if !self.decoder.budget.spend(text.len()) || is_too_much(&path, self.confirmed().count()) {
            return Err(End::CutShort);
        }
        // Serde has gone on to another object, so these were no duplicates.
        self.confirm(|one| {
            one.standing == Standing::Provisional && !are_in_line(parent(one.issue.path()), &path)
        });

        if let Some(position) = self.sent_by_alias(complaint, &path) {
            let stand_in = self.remainder.trail_to(self.found.remove(position).issue.path(), root);
            return self.without(&stand_in.ok_or(End::CutShort)?, false, root);
        }
        let borne_out = self.borne_out_by(complaint, &path, &trail);
        if !borne_out.is_empty() {
            return self.set_aside(&borne_out, root);
        }
        // A stand-in can be refused, and a value that is left out makes the one around it fail. Neither is news.
        let is_known =
            |one: &Finding| one.standing != Standing::Suspected && are_in_line(one.issue.path(), &path);
        let is_news = !self.found.iter().any(is_known);
        if is_news {
            self.add_refused(path, &trail);
        }
        self.without(&trail, is_news, root)
    }

    /// The field that only seemed missing, if serde has found its stand-in to be a second value for it.
    fn sent_by_alias(&self, complaint: &Complaint, within: &[PathSegment]) -> Option<usize> {
        let name = [complaint.duplicate_field()?.into()];
        self.found.iter().rposition(|Finding { issue, standing, .. }| {
            *standing == Standing::Provisional
                && issue.path.starts_with(within)
                && issue.path.ends_with(&name)
        })
    }

    /// The suspected findings that a complaint about the value at `path` bears out.
    fn borne_out_by(&self, complaint: &Complaint, path: &[PathSegment], trail: &Trail<'_>) -> Vec<usize> {
        let suspected = |fits: &dyn Fn(&[PathSegment], Fault) -> bool| {
            self.positions(|one| one.standing == Standing::Suspected && fits(one.issue.path(), one.fault))
        };
        if let Some(name) = complaint.missing_field() {
            // Serde names one. All that the object seems to lack get a stand-in, which shows those that it has.
            let named = suspected(&|own, fault| {
                fault == Fault::Missing && own.starts_with(path) && own.ends_with(&[name.into()])
            });
            let object = named.first().map(|&first| parent(self.found[first].issue.path()));
            return suspected(&|own, fault| fault == Fault::Missing && Some(parent(own)) == object);
        }
        let exact = suspected(&|own, fault| match fault {
            // A variant's name is one step inside its enum.
            Fault::WrongValue => own == path || own == parent(path),
            Fault::WrongTag => own == path,
            Fault::UnknownName => own == path && complaint.is_unknown_field(),
            Fault::Missing => false,
        });
        // Serde says only that no variant of an untagged enum fits, and the schema says why.
        let is_enum = |node: &Node<'_>| node.alternatives().filter(|one| !one.allows_only_null()).count() > 1;
        if exact.is_empty() && self.remainder.schemas_at(trail).iter().any(is_enum) {
            return suspected(&|own, _| own.starts_with(path));
        }
        exact
    }

    /// Notes a value that the schema allows and its type refuses, such as a malformed date.
    fn add_refused(&mut self, path: Vec<PathSegment>, trail: &Trail<'_>) {
        // A name that the schema lacks and serde reads is an alias, perhaps of a field that seemed missing.
        if self.remainder.schemas_at(trail).is_empty() {
            self.found.retain(|one| {
                (one.fault, one.standing) != (Fault::Missing, Standing::Suspected)
                    || parent(one.issue.path()) != parent(&path)
            });
        }
        let issue = broken_rule(path, "invalid", Args::new());
        self.found.push(Finding {
            issue,
            fault: Fault::WrongValue,
            expected: None,
            standing: Standing::Confirmed,
        });
    }

    /// Takes these findings for true, and gives the input with them out of serde's way.
    fn set_aside(&mut self, positions: &[usize], root: Json<'_>) -> Result<Vec<u8>, End> {
        let mut is_any_left = true;
        for &position in positions {
            let Finding { issue, fault, expected, standing } = &mut self.found[position];
            let is_provisional = (*fault, *standing) == (Fault::Missing, Standing::Suspected);
            *standing = if is_provisional { Standing::Provisional } else { Standing::Confirmed };
            let is_of_object = matches!(fault, Fault::Missing | Fault::WrongTag);
            let place = if is_of_object { parent(issue.path()) } else { issue.path() };
            // A name that was cut short leads nowhere, and serde will come upon its value.
            let Some(trail) = self.remainder.trail_to(place, root) else { continue };
            match (fault, issue.path.last()) {
                (Fault::Missing, Some(PathSegment::Key(name))) => {
                    self.remainder.supply(trail.end(), name, *expected)
                }
                _ => is_any_left &= self.remainder.set_aside(&trail, true),
            }
        }
        if is_any_left { Ok(self.remainder.text(root)) } else { Err(End::Complete) }
    }

    fn without(&mut self, trail: &Trail<'_>, may_replace: bool, root: Json<'_>) -> Result<Vec<u8>, End> {
        if self.remainder.set_aside(trail, may_replace) {
            Ok(self.remainder.text(root))
        } else {
            Err(End::Complete)
        }
    }

    /// With serde not to be asked any more, a wrong value stands if one of the same rule and schema did.
    fn confirm_by_likeness(&mut self) {
        let kind = |one: &Finding| (one.fault, one.expected, one.issue.message.key().to_owned());
        let is_sure = |one: &&Finding| (one.fault, one.standing) == (Fault::WrongValue, Standing::Confirmed);
        let mut kinds: Vec<_> = self.found.iter().filter(is_sure).map(kind).collect();
        kinds.dedup();
        self.confirm(|one| kinds.contains(&kind(one)));
    }

    fn confirm(&mut self, fits: impl Fn(&Finding) -> bool) {
        self.found.iter_mut().filter(|one| fits(one)).for_each(|one| one.standing = Standing::Confirmed);
    }

    fn confirmed(&self) -> impl Iterator<Item = &Finding> {
        self.found.iter().filter(|finding| finding.standing == Standing::Confirmed)
    }

    fn positions(&self, fits: impl Fn(&Finding) -> bool) -> Vec<usize> {
        (0..self.found.len()).filter(|&position| fits(&self.found[position])).collect()
    }
}

fn parent(path: &[PathSegment]) -> &[PathSegment] {
    path.split_last().map_or(path, |(_, parent)| parent)
}

/// Whether one path leads through the other.
fn are_in_line(one: &[PathSegment], other: &[PathSegment]) -> bool {
    one.starts_with(other) || other.starts_with(one)
}
