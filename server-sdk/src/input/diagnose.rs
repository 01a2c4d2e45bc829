//! Why an input does not decode. Serde stops at its first complaint and words it in English, so the input is
//! held against its type's schema instead, which finds every issue and gives each a key.

use serde_json::Value;

use super::{Node, broken_rule};
use crate::args;
use crate::error::{Issue, PathSegment};
use crate::format::{Args, Argument};

/// Alternatives within alternatives multiply, so the work has a bound. Past it, serde's complaint stands alone.
const MAX_STEPS: usize = 200_000;
const MAX_DEPTH: usize = 300;

pub(super) fn issues(schema: Node<'_>, value: &Value, limit: usize) -> Vec<Issue> {
    let mut check = Check { path: Vec::new(), issues: Vec::new(), limit, steps: 0, depth: 0 };
    check.value(schema, value);
    check.issues
}

struct Check {
    path: Vec<PathSegment>,
    issues: Vec<Issue>,
    limit: usize,
    steps: usize,
    depth: usize,
}

impl Check {
    fn value(&mut self, schema: Node<'_>, value: &Value) {
        self.steps += 1;
        if self.steps > MAX_STEPS || self.depth > MAX_DEPTH || self.issues.len() >= self.limit {
            return;
        }
        self.depth += 1;
        for node in schema.conjuncts() {
            match node.constants() {
                Some(allowed) if !allowed.contains(value) => {
                    self.one_of(allowed.iter().filter(|one| !one.is_null()).cloned().collect())
                }
                _ if !node.has_type_of(value) => self.wrong_type(&[node], value),
                _ => self.contents(node, value),
            }
        }
        self.depth -= 1;
    }

    fn contents(&mut self, node: Node<'_>, value: &Value) {
        match value {
            Value::Number(_) => self.range(node, value),
            Value::Array(items) => {
                if let Some(equal) = node["maxItems"]
                    .as_u64()
                    .filter(|&most| node["minItems"] == most && items.len() as u64 != most)
                {
                    self.report("exactItems", args! { equal = equal });
                }
                let described = items
                    .iter()
                    .enumerate()
                    .map_while(|(index, item)| Some((index, node.item(index)?, item)));
                described
                    .for_each(|(index, schema, item)| self.inside(index, |check| check.value(schema, item)));
            }
            Value::Object(members) => {
                node.missing(value)
                    .for_each(|name| self.inside(name, |check| check.report("required", Args::new())));
                for (name, member) in members {
                    match node.member(name) {
                        Some(schema) => self.inside(name.as_str(), |check| check.value(schema, member)),
                        None if node["additionalProperties"] == false => {
                            self.inside(name.as_str(), |check| check.report("unknownField", Args::new()));
                        }
                        None => {}
                    }
                }
            }
            _ => {}
        }
        let branches = node.alternatives();
        if !branches.is_empty() {
            self.alternatives(&branches, value);
        }
    }

    /// Reports the issues of the fitting branch that has the fewest.
    fn alternatives(&mut self, branches: &[Node<'_>], value: &Value) {
        let start = self.issues.len();
        let mut fewest: Option<Vec<Issue>> = None;
        for &branch in branches.iter().filter(|branch| branch.fits(value)) {
            self.value(branch, value);
            let found = self.issues.split_off(start);
            if found.is_empty() {
                return;
            }
            fewest = fewest.filter(|fewest| fewest.len() <= found.len()).or(Some(found));
        }
        if let Some(issues) = fewest {
            return self.issues.extend(issues);
        }
        let real: Vec<Node<'_>> =
            branches.iter().copied().filter(|branch| !branch.allows_only_null()).collect();
        if let [only] = real[..] {
            return self.value(only, value);
        }
        let parts: Vec<Node<'_>> = real.iter().flat_map(|branch| branch.conjuncts()).collect();
        let tags: Vec<_> = parts
            .iter()
            .flat_map(|part| part.properties())
            .filter(|(_, member)| !member["const"].is_null())
            .collect();
        let names = parts.iter().flat_map(|part| {
            part.constants().unwrap_or_default().iter().cloned().chain(part.wrapper().map(Value::from))
        });
        match (tags.first(), names.collect::<Vec<_>>()) {
            (Some(&(tag, _)), _) if value.is_object() => self.inside(tag, |check| match value.get(tag) {
                Some(_) => check.one_of(tags.iter().map(|(_, member)| member["const"].clone()).collect()),
                None => check.report("required", Args::new()),
            }),
            (_, names) if !names.is_empty() => self.one_of(names),
            _ => self.wrong_type(&parts, value),
        }
    }

    fn wrong_type(&mut self, nodes: &[Node<'_>], value: &Value) {
        let mut expected: Vec<&str> =
            nodes.iter().flat_map(|node| node.types()).filter(|name| *name != "null").collect();
        expected.dedup();
        match expected[..] {
            _ if value.is_null() => self.report("required", Args::new()),
            [only] => self.report(only, Args::new()),
            _ => self.report("invalid", Args::new()),
        }
    }

    fn range(&mut self, node: Node<'_>, value: &Value) {
        let (least, most): (Value, Value) = match node["format"].as_str() {
            Some("int32") => (i32::MIN.into(), i32::MAX.into()),
            Some("uint32") => (0.into(), u32::MAX.into()),
            Some("int64" | "int") => (i64::MIN.into(), i64::MAX.into()),
            Some("uint64" | "uint") => (0.into(), u64::MAX.into()),
            _ => (Value::Null, Value::Null),
        };
        let bound = |keyword: &str, of_type: Value| {
            Some(node[keyword].clone()).filter(Value::is_number).unwrap_or(of_type)
        };
        let compare = |bound: &Value| match (value.as_number()?.as_i128(), bound.as_number()?.as_i128()) {
            (Some(value), Some(bound)) => Some(value.cmp(&bound)),
            (None, Some(bound)) if node["type"] == "integer" => Some((value.as_f64()? as i128).cmp(&bound)),
            _ => value.as_f64()?.partial_cmp(&bound.as_f64()?),
        };
        let (least, most) = (bound("minimum", least), bound("maximum", most));
        if compare(&least).is_some_and(std::cmp::Ordering::is_lt) {
            self.report("min", args! { min = least.to_value() });
        } else if compare(&most).is_some_and(std::cmp::Ordering::is_gt) {
            self.report("max", args! { max = most.to_value() });
        }
    }

    fn one_of(&mut self, options: Vec<Value>) {
        self.report("oneOf", args! { options = &options });
    }

    fn inside(&mut self, step: impl Into<PathSegment>, check: impl FnOnce(&mut Self)) {
        self.path.push(step.into());
        check(self);
        self.path.pop();
    }

    fn report(&mut self, rule: &str, args: Args<'_>) {
        if self.issues.len() < self.limit && self.issues.last().is_none_or(|last| last.path != self.path) {
            self.issues.push(broken_rule(&self.path, rule, args));
        }
    }
}
