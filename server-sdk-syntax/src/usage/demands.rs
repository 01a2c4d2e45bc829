//! What a message makes of the arguments that one call passes.

use std::collections::BTreeSet;

use super::kind::{Use, use_of};
use crate::ast::{Arm, Format, Key, Kind, Node, Operand, Rule, Select};
use crate::table::CATEGORIES;

/// The names of a call's arguments, by what becomes of them.
#[derive(Debug, Default)]
pub struct Demands {
    /// Those that are passed, and shown or chosen by.
    pub read: BTreeSet<String>,
    /// Those of them that must be numbers.
    pub numbers: BTreeSet<String>,
    /// Those that the text has a place for, and the call does not pass.
    pub missing: BTreeSet<String>,
    /// Those of the missing ones whose place may be only text, as `{name}` in a PO entry with no flag may.
    pub optional: BTreeSet<String>,
}

/// A reference to another message, by a key that is written out.
#[derive(Debug)]
pub struct Referred {
    /// As written.
    pub key: String,
    /// The names of the arguments that it passes.
    pub arguments: Vec<String>,
    /// Whether those are all that the other message sees.
    pub is_term: bool,
    /// Whether the message fails without the other.
    pub is_needed: bool,
}

struct Walk<'w> {
    demands: &'w mut Demands,
    given: &'w [&'w str],
    referred: Vec<Referred>,
    /// Whether the message can be shown without what is being walked.
    is_optional: bool,
}

impl Demands {
    /// Adds what every branch of `pattern` asks of a call that passes `given`. Returns its references.
    pub fn add(&mut self, pattern: &[Node], given: &[&str]) -> Vec<Referred> {
        let mut walk = Walk { demands: self, given, referred: Vec::new(), is_optional: false };
        walk.pattern(pattern);
        walk.referred
    }

    /// Adds one argument.
    pub fn need(&mut self, name: &str, is_number: bool, given: &[&str]) {
        Walk { demands: self, given, referred: Vec::new(), is_optional: false }.argument(name, is_number);
    }

    /// Adds those names of `other` that `counts`.
    pub fn extend(&mut self, other: Self, counts: impl Fn(&str) -> bool) {
        self.read.extend(other.read.into_iter().filter(|name| counts(name)));
        self.numbers.extend(other.numbers.into_iter().filter(|name| counts(name)));
        for name in &other.missing {
            self.miss(name, other.optional.contains(name));
        }
    }

    fn miss(&mut self, name: &str, is_optional: bool) {
        let is_new = self.missing.insert(name.to_owned());
        if !is_optional {
            self.optional.remove(name);
        } else if is_new {
            self.optional.insert(name.to_owned());
        }
    }
}

impl Walk<'_> {
    fn pattern(&mut self, pattern: &[Node]) {
        for node in pattern {
            match &node.kind {
                Kind::Placeholder(placeholder) => {
                    self.operand(&placeholder.operand, use_of(&placeholder.format) == Use::Number);
                    self.options(&placeholder.format);
                }
                Kind::Select(select) => self.select(select),
                Kind::Text(_) | Kind::Quoted(_) | Kind::Pound => {}
            }
        }
    }

    fn select(&mut self, select: &Select) {
        match &select.rule {
            // The first branch is the reading with placeholders.
            Rule::Given => {
                let is_given =
                    matches!(&select.operand, Operand::Argument(name) if self.given.contains(&&**name));
                return self.optionally(!is_given, |walk| {
                    select.arms.iter().take(1).for_each(|arm| walk.pattern(&arm.pattern))
                });
            }
            Rule::Text => self.operand(&select.operand, false),
            Rule::Variant(plural) => {
                let is_number = plural.digits.is_some() || is_plural(&select.arms);
                self.optionally(true, |walk| walk.operand(&select.operand, is_number));
            }
            Rule::Plural(_) | Rule::Gettext(_) | Rule::Ordered => self.operand(&select.operand, true),
        }
        select.arms.iter().for_each(|arm| self.pattern(&arm.pattern));
    }

    fn operand(&mut self, operand: &Operand, is_number: bool) {
        match operand {
            Operand::Argument(name) => self.argument(name, is_number),
            Operand::Expected(expected) => self.argument(&expected.0, is_number),
            Operand::ArgumentOr(either) => match &**either {
                (name, Operand::Text(_)) => self.optionally(true, |walk| walk.argument(name, is_number)),
                (name, _) if self.given.contains(&&**name) => self.argument(name, is_number),
                (_, other) => self.operand(other, is_number),
            },
            Operand::Pattern(pattern) => self.pattern(pattern),
            Operand::Reference(reference) => {
                reference.arguments.iter().for_each(|(_, value)| self.operand(value, false));
                let Operand::Text(key) = &reference.key else { return self.operand(&reference.key, false) };
                let arguments: Vec<String> =
                    reference.arguments.iter().map(|(name, _)| name.to_string()).collect();
                let is_needed = !self.is_optional && !arguments.iter().any(|name| name == "defaultValue");
                self.referred.push(Referred {
                    key: key.to_string(),
                    arguments,
                    is_term: reference.is_term,
                    is_needed,
                });
            }
            Operand::Text(_) | Operand::Number(_) => {}
        }
    }

    /// The arguments that a format reads beside its value.
    fn options(&mut self, format: &Format) {
        match format {
            Format::Intl(intl) => {
                let options = self.given.iter().filter(|name| intl.takes(name) || **name == "formatParams");
                self.demands.read.extend(options.map(|name| (*name).to_owned()));
            }
            Format::Printf(conversion) => {
                conversion
                    .starred
                    .iter()
                    .flatten()
                    .for_each(|position| self.argument(&position.to_string(), true));
            }
            _ => {}
        }
    }

    fn argument(&mut self, name: &str, is_number: bool) {
        // `user.name` is also a member of the argument `user`.
        let whole = name.split_once('.').map(|(whole, _)| whole).filter(|whole| self.given.contains(whole));
        if self.given.contains(&name) {
            self.demands.read.insert(name.to_owned());
            self.demands.numbers.extend(is_number.then(|| name.to_owned()));
        } else if let Some(whole) = whole {
            self.demands.read.insert(whole.to_owned());
        } else {
            self.demands.miss(name, self.is_optional);
        }
    }

    fn optionally(&mut self, is_optional: bool, walk: impl FnOnce(&mut Self)) {
        let before = self.is_optional;
        self.is_optional |= is_optional;
        walk(self);
        self.is_optional = before;
    }
}

/// Whether Fluent's variants are numbers and plural categories, and more than `other`.
fn is_plural(arms: &[Arm]) -> bool {
    let is_counted = |arm: &Arm| match &arm.key {
        Key::Name(name) => CATEGORIES.contains(&&**name),
        Key::Exact(_) => true,
    };
    arms.len() > 1 && arms.iter().all(is_counted)
}
