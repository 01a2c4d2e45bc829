//! What a message asks of its caller.

mod demands;
mod kind;

use std::collections::BTreeMap;

pub use self::demands::{Demands, Referred};
pub use self::kind::Use;
use self::kind::use_of;
use crate::ast::{Kind, Node, Operand, Rule};

/// Calls `visit` on each node of a message, those in branches included.
pub fn walk<'a>(pattern: &'a [Node], visit: &mut impl FnMut(&'a Node)) {
    for node in pattern {
        visit(node);
        if let Kind::Select(select) = &node.kind {
            select.arms.iter().for_each(|arm| walk(&arm.pattern, visit));
        }
    }
}

/// The arguments that a message reads itself. Those of the messages it refers to are not included.
pub fn arguments(pattern: &[Node]) -> BTreeMap<&str, Use> {
    let mut found = BTreeMap::new();
    collect(pattern, &mut found);
    found
}

/// The first of `available` that the message shows only as `{name}`, because an apostrophe has quoted its braces.
pub fn swallowed<'n>(pattern: &[Node], available: &[&'n str]) -> Option<&'n str> {
    let (used, mut found) = (arguments(pattern), None);
    walk(pattern, &mut |node| {
        if let Kind::Quoted(text) = &node.kind {
            let is_hidden = |name: &&str| !used.contains_key(name) && text.contains(&format!("{{{name}}}"));
            found = found.or_else(|| available.iter().copied().find(is_hidden));
        }
    });
    found
}

fn collect<'a>(pattern: &'a [Node], found: &mut BTreeMap<&'a str, Use>) {
    walk(pattern, &mut |node| match &node.kind {
        Kind::Placeholder(placeholder) => note(&placeholder.operand, use_of(&placeholder.format), found),
        Kind::Select(select) => {
            let usage = match &select.rule {
                Rule::Plural(_) | Rule::Gettext(_) | Rule::Ordered => Use::Number,
                Rule::Variant(plural) if plural.digits.is_some() => Use::Number,
                Rule::Variant(_) => Use::Optional,
                Rule::Text | Rule::Given => Use::Any,
            };
            note(&select.operand, usage, found);
        }
        Kind::Text(_) | Kind::Quoted(_) | Kind::Pound => {}
    });
}

fn note<'a>(operand: &'a Operand, usage: Use, found: &mut BTreeMap<&'a str, Use>) {
    match operand {
        Operand::Argument(name) => {
            found.entry(name).and_modify(|known| *known = usage.max(*known)).or_insert(usage);
        }
        Operand::Expected(expected) => {
            _ = found.entry(&expected.0).and_modify(|known| *known = usage.max(*known)).or_insert(usage)
        }
        Operand::ArgumentOr(either) => {
            found.entry(&either.0).or_insert(Use::Optional);
            note(&either.1, usage, found);
        }
        Operand::Pattern(pattern) => collect(pattern, found),
        Operand::Reference(reference) => {
            note(&reference.key, Use::Any, found);
            reference.arguments.iter().for_each(|(_, value)| note(value, Use::Any, found));
        }
        Operand::Text(_) | Operand::Number(_) => {}
    }
}
