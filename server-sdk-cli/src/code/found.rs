//! What is found in a program.

use std::collections::HashSet;
use std::ops::Range;

use server_sdk_catalog::Call;

use super::procedures::Procedures;

#[derive(Default)]
pub(crate) struct Code {
    /// Each file's path and text.
    pub(crate) files: Vec<(String, String)>,
    pub(crate) declared: Vec<Declared>,
    pub(crate) literals: Vec<Literal>,
    /// Every prefix that `scope` is called with.
    pub(crate) scopes: HashSet<String>,
    /// Every name that is called or passed on, outside `messages!`.
    pub(crate) mentions: HashSet<String>,
    pub(crate) procedures: Procedures,
}

#[derive(Clone)]
pub(crate) struct Site {
    /// An index into [`Code::files`].
    pub(crate) file: usize,
    pub(crate) span: Range<usize>,
    pub(super) line: usize,
}

/// A message whose text is in the code.
pub(crate) struct Declared {
    pub(crate) text: String,
    pub(crate) description: Option<String>,
    /// The function that `messages!` makes. An error's variant has none.
    pub(crate) function: Option<String>,
    pub(crate) literal: Literal,
}

/// A key that is written out.
pub(crate) struct Literal {
    pub(crate) key: String,
    pub(crate) arguments: Passed,
    /// The value of the argument `context`, where that is written out too.
    pub(crate) context: Option<String>,
    /// Whether a translator's `scope` leaves the key alone, as it does that of a macro.
    pub(crate) is_whole: bool,
    /// Whether it is translated where it stands, unlike an error's key, whose catalog is loaded when it is sent.
    pub(crate) is_immediate: bool,
    pub(crate) in_issue: InIssue,
    pub(crate) site: Site,
}

/// Whether a key is that of an issue, to whose text the SDK gives `{field}`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum InIssue {
    Yes,
    No,
    /// The message is made in one place and used in another.
    Perhaps,
}

/// The names of the arguments that go with a key.
#[derive(Clone)]
pub(crate) enum Passed {
    Exactly(Vec<String>),
    /// The fields of an error, of which those are passed that its text named when it was compiled.
    AtMost(Vec<String>),
    Unknown,
}

impl Code {
    /// Every key that it asks for, whether or not it has a text of its own.
    pub(crate) fn uses(&self) -> impl Iterator<Item = &Literal> {
        self.literals.iter().chain(self.declared.iter().map(|declared| &declared.literal))
    }

    /// The keys that it asks for, and never for an issue.
    pub(crate) fn outside_issues(&self) -> HashSet<&str> {
        let mut keys: HashSet<&str> = self.uses().map(|literal| &*literal.key).collect();
        for literal in self.uses().filter(|literal| literal.in_issue != InIssue::No) {
            keys.remove(&*literal.key);
        }
        keys
    }

    /// `file:line`.
    pub(crate) fn describe(&self, site: &Site) -> String {
        format!("{}:{}", self.files[site.file].0, site.line)
    }
}

impl Literal {
    pub(super) fn new(key: String, arguments: Passed, site: Site) -> Self {
        Self {
            key,
            arguments,
            context: None,
            is_whole: false,
            is_immediate: false,
            in_issue: InIssue::No,
            site,
        }
    }

    /// As a call that passes `arguments`.
    pub(crate) fn call<'c>(&'c self, arguments: &'c [&'c str]) -> Call<'c> {
        Call { key: &self.key, arguments, context: self.context.as_deref() }
    }
}

impl Passed {
    /// All that can be passed, if the source shows that.
    pub(crate) fn names(&self) -> Option<Vec<&str>> {
        match self {
            Self::Exactly(names) | Self::AtMost(names) => Some(names.iter().map(String::as_str).collect()),
            Self::Unknown => None,
        }
    }
}
