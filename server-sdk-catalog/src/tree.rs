//! The nested data of JSON, YAML and TOML, and a walk over it that cannot cost much more than the file's size.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use crate::Diagnostic;

pub(crate) const MAX_DEPTH: usize = 64;

/// Keys repeat their parents' names and aliases repeat whole branches, so the flat form can be far larger than
/// the file. It may be this many times larger, plus [`SLACK`].
const MAX_GROWTH: usize = 6;
const SLACK: usize = 1 << 20;

#[derive(Clone)]
pub(crate) struct Tree<'a> {
    pub(crate) span: Range<usize>,
    pub(crate) shape: Shape<'a>,
}

pub(crate) type Member<'a> = (Cow<'a, str>, Tree<'a>);

#[derive(Clone)]
pub(crate) enum Shape<'a> {
    Text(Cow<'a, str>),
    /// A map, or a list with its indexes as names.
    Branch(Arc<[Member<'a>]>),
    /// A value that cannot be a message, and why.
    #[cfg_attr(not(feature = "yaml"), expect(dead_code))]
    Mistake(String),
}

pub(crate) fn too_deep(span: Range<usize>) -> Diagnostic {
    Diagnostic::syntax(span, format!("keys are nested deeper than the limit of {MAX_DEPTH} levels"))
}

impl<'a> Tree<'a> {
    pub(crate) fn is_branch(&self) -> bool {
        matches!(self.shape, Shape::Branch(_))
    }

    pub(crate) fn text(&self) -> Option<&str> {
        if let Shape::Text(text) = &self.shape { Some(text) } else { None }
    }

    pub(crate) fn members(&self) -> &[Member<'a>] {
        if let Shape::Branch(members) = &self.shape { members } else { &[] }
    }

    pub(crate) fn member(&self, wanted: &str) -> Option<&Self> {
        self.members().iter().rev().find_map(|(name, tree)| (name == wanted).then_some(tree))
    }

    pub(crate) fn text_of(&self, member: &str) -> Option<&str> {
        self.member(member)?.text()
    }

    /// A copy that does not borrow from the file's text.
    pub(crate) fn to_static(&self) -> Tree<'static> {
        self.copy(&mut HashMap::new())
    }

    /// A branch that aliases repeat is copied once, and `copies` remembers it.
    fn copy(&self, copies: &mut HashMap<*const Member<'a>, Shape<'static>>) -> Tree<'static> {
        let shape = match &self.shape {
            Shape::Text(text) => Shape::Text(text.to_string().into()),
            Shape::Mistake(why) => Shape::Mistake(why.clone()),
            Shape::Branch(members) => copies.get(&members.as_ptr()).cloned().unwrap_or_else(|| {
                let copied = members.iter().map(|(name, tree)| (name.to_string().into(), tree.copy(copies)));
                let copy = Shape::Branch(copied.collect());
                copies.insert(members.as_ptr(), copy.clone());
                copy
            }),
        };
        Tree { span: self.span.clone(), shape }
    }

    /// Whether each member's name is among `known`, in any case.
    pub(crate) fn has_only(&self, known: &[&str]) -> bool {
        self.members().iter().all(|(name, _)| known.iter().any(|known| known.eq_ignore_ascii_case(name)))
    }
}

/// Calls `visit` with the dotted key of each value under `root`, a branch before its members. It returns whether to
/// go into that branch. Metadata is passed over.
pub(crate) fn walk<'t, 'a>(
    root: &'t Tree<'a>,
    file_size: usize,
    visit: &mut dyn FnMut(&str, &'t Tree<'a>) -> bool,
) -> Result<(), Diagnostic> {
    Walk { key: String::new(), budget: file_size * MAX_GROWTH + SLACK, visit }.members(root, 0)
}

struct Walk<'v, 't, 'a> {
    key: String,
    budget: usize,
    visit: &'v mut dyn FnMut(&str, &'t Tree<'a>) -> bool,
}

impl<'t, 'a> Walk<'_, 't, 'a> {
    fn members(&mut self, branch: &'t Tree<'a>, depth: usize) -> Result<(), Diagnostic> {
        let (length, mut names) = (self.key.len(), None);
        for (name, member) in branch.members() {
            // A visit may look at the members of a branch, so they count even if it is not gone into.
            let inner =
                member.members().iter().map(|(_, inner)| inner.text().map_or(0, str::len) / 2 + 1).sum();
            let size = length + name.len() + member.text().map_or(inner, str::len) + 8;
            self.budget = self.budget.checked_sub(size).ok_or_else(|| {
                let message = format!(
                    "nesting or aliases expand the file past the limit of {MAX_GROWTH} times its size"
                );
                Diagnostic::syntax(member.span.clone(), message)
            })?;
            if depth >= MAX_DEPTH {
                return Err(too_deep(member.span.clone()));
            }
            // ARB's metadata is `@@locale` for the file, and `@key` for one message.
            let describes = |described: &str| {
                let names = names.get_or_insert_with(|| {
                    HashSet::<&str>::from_iter(branch.members().iter().map(|(name, _)| &**name))
                });
                member.is_branch() && (names.contains(described) || depth == 0 && is_metadata(member))
            };
            if name.starts_with("@@") || name.strip_prefix('@').is_some_and(describes) {
                continue;
            }
            self.key.extend([if depth > 0 { "." } else { "" }, name]);
            if (self.visit)(&self.key, member) {
                self.members(member, depth + 1)?;
            }
            self.key.truncate(length);
        }
        Ok(())
    }
}

/// Tells ARB's `@key` from a group of messages whose name starts with `@`, as a scoped package's does.
fn is_metadata(tree: &Tree<'_>) -> bool {
    let known =
        ["description", "placeholders", "type", "context", "source_text", "screen", "video", "authors"];
    tree.members().iter().any(|(name, _)| known.contains(&&**name) || name.starts_with("x-"))
}
