//! Holds an input against its type's schema. Serde stops at its first complaint and words it in English, where
//! this finds every fault that the schema shows, and gives each a key.

use std::cell::LazyCell;
use std::cmp::Ordering;

use serde_json::{Number, Value};

use super::finding::{Fault, Finding, Standing};
use crate::args;
use crate::error::PathSegment;
use crate::format::{Args, Argument};
use crate::input::{Budget, broken_rule, is_too_much};
use crate::json::{Json, JsonIndex, JsonType};
use crate::schema::Node;

/// A type can refer to itself through its variants, and so go deeper than any input.
const MAX_DEPTH: usize = 300;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    /// Serde has already refused the value that ends at this offset.
    Everything { refused_at: Option<usize> },
    /// Only a list that stands where a struct should.
    ListsAsStructs,
}

/// It stops once it has enough for `limit` issues.
pub(super) fn findings(
    schema: Node<'static>,
    input: &JsonIndex<'_>,
    extent: Extent,
    limit: usize,
    budget: Budget,
) -> Vec<Finding> {
    let mut check =
        Check { path: Vec::new(), found: Vec::new(), extent, limit, is_full: false, budget, depth: 0 };
    check.value(schema, input.root());
    check.found
}

#[derive(Clone, Copy)]
enum PathStep<'j> {
    Member(Json<'j>),
    Field(&'static str),
    Item(usize),
}

struct Check<'j> {
    path: Vec<PathStep<'j>>,
    found: Vec<Finding>,
    extent: Extent,
    limit: usize,
    is_full: bool,
    /// Alternatives within alternatives multiply, so a value can be visited many times.
    budget: Budget,
    depth: usize,
}

impl<'j> Check<'j> {
    fn value(&mut self, schema: Node<'static>, value: Json<'j>) {
        self.part(schema, schema, value);
    }

    /// Holds `value` against `part`, which is its schema `whole` or one of the variants of that.
    fn part(&mut self, part: Node<'static>, whole: Node<'static>, value: Json<'j>) {
        let is_wanted = self.extent != Extent::ListsAsStructs || value.is_container();
        if !is_wanted || self.is_full || self.depth > MAX_DEPTH || !self.budget.spend(1) {
            return;
        }
        self.depth += 1;
        for node in part.conjuncts() {
            match node.constants() {
                Some(allowed) if !allowed.iter().any(|one| value.equals(one)) => {
                    self.one_of(allowed.iter().filter(|one| !one.is_null()).cloned().collect(), whole, value)
                }
                _ if !node.has_type_of(value) => self.wrong_type(&[node], whole, value),
                _ => {
                    match value.json_type() {
                        JsonType::Number => self.number(node, value),
                        JsonType::Array => self.list(node, value),
                        JsonType::Object => self.object(node, whole, value),
                        _ => {}
                    }
                    if node.alternatives().len() > 0 {
                        self.alternatives(node, whole, value);
                    }
                }
            }
        }
        self.depth -= 1;
    }

    fn number(&mut self, node: Node<'static>, value: Json<'_>) {
        let compare = |bound: &Number| match (value.raw().parse::<i128>().ok(), bound.as_i128()) {
            (Some(value), Some(bound)) => Some(value.cmp(&bound)),
            (None, Some(bound)) if node.has_type("integer") => Some((value.as_f64()? as i128).cmp(&bound)),
            _ => value.as_f64()?.partial_cmp(&bound.as_f64()?),
        };
        let sides = [("min", Ordering::Less), ("max", Ordering::Greater)];
        for ((rule, beyond), bound) in sides.into_iter().zip(node.bounds()) {
            if let Some(bound) = bound.as_ref().filter(|bound| compare(bound) == Some(beyond)) {
                let bound = Value::from(bound.clone());
                self.report(
                    rule,
                    Args::new().with(rule, bound.to_value()),
                    Fault::WrongValue,
                    Some(node),
                    true,
                );
            }
        }
    }

    fn list(&mut self, node: Node<'static>, list: Json<'j>) {
        if let Some(equal) = node.exact_items().filter(|&equal| list.items().count() as u64 != equal) {
            self.report("exactItems", args! { equal = equal }, Fault::WrongValue, Some(node), true);
        }
        for (index, item) in list.items().enumerate() {
            let Some(schema) = node.item(index).filter(|_| self.budget.spend(1)) else { break };
            self.inside(PathStep::Item(index), |check| check.value(schema, item));
        }
    }

    fn object(&mut self, node: Node<'static>, whole: Node<'static>, object: Json<'j>) {
        // An enum's tag, and the fields of a flattened struct, are named by other parts than this one.
        let parts = LazyCell::new(|| whole.applicable(Some(object)));
        let is_field = |name: &str| parts.iter().any(|part| part.property(name).is_some());
        let (start, mut lacking) = (self.found.len(), node.required().len());
        for (written, member) in object.members() {
            if !self.budget.spend(written.span().len()) {
                return;
            }
            let name = written.as_str().unwrap_or_default();
            let field = node.field(&name);
            lacking = lacking.saturating_sub(field.is_some_and(|(_, is_required)| is_required).into());
            match field.map(|(schema, _)| schema).or_else(|| node.member(&name).filter(|_| !is_field(&name)))
            {
                Some(schema) if schema.plainly_takes(member) => {}
                Some(schema) => self.inside(PathStep::Member(written), |check| check.value(schema, member)),
                None if node.is_closed() && !is_field(&name) => {
                    self.inside(PathStep::Member(written), |check| {
                        check.report("unknownField", Args::new(), Fault::UnknownName, None, false);
                    })
                }
                None => {}
            }
        }
        if lacking > 0 {
            let may_have_alias =
                object.members().any(|(name, _)| !is_field(&name.as_str().unwrap_or_default()));
            let of_members = self.found.len() - start;
            for name in node.missing(object) {
                self.inside(PathStep::Field(name), |check| {
                    check.report(
                        "required",
                        Args::new(),
                        Fault::Missing,
                        node.property(name),
                        !may_have_alias,
                    );
                });
            }
            // What an object lacks is told first.
            self.found[start..].rotate_left(of_members);
        }
    }

    /// Keeps the findings of the fitting variant that has the fewest.
    fn alternatives(&mut self, node: Node<'static>, whole: Node<'static>, value: Json<'j>) {
        let (start, was_full) = (self.found.len(), self.is_full);
        let mut fewest: Option<(Vec<Finding>, bool)> = None;
        for branch in node.alternatives().filter(|branch| branch.fits(value)) {
            self.part(branch, whole, value);
            let found = (self.found.split_off(start), std::mem::replace(&mut self.is_full, was_full));
            if found.0.is_empty() {
                return;
            }
            fewest = fewest.filter(|fewest| fewest.0.len() <= found.0.len()).or(Some(found));
        }
        match fewest {
            Some((found, is_full)) => {
                self.found.extend(found);
                self.is_full = is_full;
            }
            None => self.no_variant(node, whole, value),
        }
    }

    fn no_variant(&mut self, node: Node<'static>, whole: Node<'static>, value: Json<'j>) {
        let branches: Vec<_> = node.alternatives().filter(|branch| !branch.allows_only_null()).collect();
        if let [only] = branches[..] {
            return self.part(only, whole, value);
        }
        let parts: Vec<_> = branches.iter().flat_map(|branch| branch.conjuncts()).collect();
        let mut tags = parts.iter().flat_map(|part| part.tags()).peekable();
        let names = parts.iter().flat_map(|part| {
            part.constants().unwrap_or_default().iter().cloned().chain(part.wrapper().map(Value::from))
        });
        match (tags.peek(), names.collect::<Vec<_>>()) {
            (Some((tag, _)), _) if value.is(JsonType::Object) => self.inside(PathStep::Field(tag), |check| {
                let options: Vec<_> = tags.map(|(_, option)| option.clone()).collect();
                match value.get(tag) {
                    Some(_) => {
                        check.report("oneOf", args! { options = &options }, Fault::WrongTag, None, false)
                    }
                    None => check.report("required", Args::new(), Fault::WrongTag, None, true),
                }
            }),
            (_, names) if !names.is_empty() && self.extent != Extent::ListsAsStructs => {
                self.one_of(names, whole, value)
            }
            _ => self.wrong_type(&parts, whole, value),
        }
    }

    fn one_of(&mut self, options: Vec<Value>, whole: Node<'static>, value: Json<'_>) {
        let is_certain = value.is(JsonType::Array) || self.is_refused(value);
        self.report("oneOf", args! { options = &options }, Fault::WrongValue, Some(whole), is_certain);
    }

    fn wrong_type(&mut self, nodes: &[Node<'static>], whole: Node<'static>, value: Json<'_>) {
        let mut expected: Vec<&str> =
            nodes.iter().flat_map(|node| node.types()).filter(|name| *name != "null").collect();
        expected.dedup();
        let is_list_for_struct = value.is(JsonType::Array) && expected.contains(&"object");
        let rule = match expected[..] {
            _ if value.is(JsonType::Null) => "required",
            [only] => only,
            _ => "invalid",
        };
        let is_certain = is_list_for_struct
            || value.is_container() && matches!(rule, "integer" | "number")
            || self.is_refused(value);
        if self.extent != Extent::ListsAsStructs || is_list_for_struct {
            self.keep(rule, Args::new(), Fault::WrongValue, Some(whole), is_certain);
        }
    }

    fn is_refused(&self, value: Json<'_>) -> bool {
        !value.is_container() && self.extent == Extent::Everything { refused_at: Some(value.span().end) }
    }

    fn inside(&mut self, step: PathStep<'j>, check: impl FnOnce(&mut Self)) {
        self.path.push(step);
        check(self);
        self.path.pop();
    }

    /// Keeps a finding, unless only lists for structs are looked for.
    fn report(
        &mut self,
        rule: &str,
        args: Args<'_>,
        fault: Fault,
        expected: Option<Node<'static>>,
        is_certain: bool,
    ) {
        if self.extent != Extent::ListsAsStructs {
            self.keep(rule, args, fault, expected, is_certain);
        }
    }

    fn keep(
        &mut self,
        rule: &str,
        args: Args<'_>,
        fault: Fault,
        expected: Option<Node<'static>>,
        is_certain: bool,
    ) {
        // Past the limit, only one that is certain can still become an issue.
        if self.is_full
            || !is_certain && self.found.len() >= self.limit
            || !self.budget.spend(self.path.len())
        {
            return;
        }
        let segment = |step: &PathStep<'_>| match *step {
            PathStep::Member(name) => PathSegment::from(&*name.as_str().unwrap_or_default()),
            PathStep::Field(name) => name.into(),
            PathStep::Item(index) => index.into(),
        };
        let path: Vec<PathSegment> = self.path.iter().map(segment).collect();
        if self.found.last().is_some_and(|last| last.issue.path == path) {
            return;
        }
        self.is_full =
            self.found.len() + 1 >= self.limit.saturating_mul(2) || is_too_much(&path, self.found.len() + 1);
        self.found.push(Finding {
            issue: broken_rule(path, rule, args),
            fault,
            expected,
            standing: Standing::confirmed_if(is_certain),
        });
    }
}
