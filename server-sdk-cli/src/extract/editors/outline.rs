//! The nesting of a JSON or YAML file, with the place of each part and what is to become of it.

use std::collections::BTreeMap;
use std::ops::Range;

use server_sdk::Locale;

use crate::extract::edits::Wanted;
use crate::portable::Nested;

/// The member that makes a map one message, as FormatJS writes it.
pub(super) const DEFAULT_MESSAGE: &str = "defaultMessage";

/// The YAML key that takes in the members of another map.
pub(super) const MERGE: &str = "<<";

/// New members of a map.
pub(super) type Additions = BTreeMap<String, Nested<Wanted>>;

pub(super) struct Node {
    /// Without an anchor or a tag before it, and without comments after it.
    pub(super) span: Range<usize>,
    pub(super) shape: Shape,
    /// The members of a map, or the items of a list with their indexes as names.
    pub(super) members: Vec<Member>,
    pub(super) added: Additions,
}

#[derive(PartialEq)]
pub(super) enum Shape {
    Text(String),
    Map,
    /// A map that an alias repeats, so that a new member would show in both places.
    SharedMap,
    List,
    Alias,
}

pub(super) struct Member {
    pub(super) name: String,
    /// Where its name is written. A list's item has an empty range at its start.
    pub(super) name_span: Range<usize>,
    pub(super) value: Node,
    pub(super) change: Change,
}

#[derive(PartialEq)]
pub(super) enum Change {
    Keep,
    Remove,
    /// `text` is `None` if the file has it already.
    Write {
        text: Option<String>,
        description: Option<String>,
    },
}

impl Node {
    pub(super) fn new(span: Range<usize>, shape: Shape, members: Vec<Member>) -> Self {
        Self { span, shape, members, added: Additions::new() }
    }

    pub(super) fn list(span: Range<usize>, items: impl IntoIterator<Item = Self>) -> Self {
        let member = |(index, item): (usize, Self)| {
            Member::new(index.to_string(), item.span.start..item.span.start, item)
        };
        Self::new(span, Shape::List, items.into_iter().enumerate().map(member).collect())
    }

    pub(super) fn member(&self, name: &str) -> Option<&Member> {
        self.members.iter().rfind(|member| member.name == name)
    }

    /// Whether it is one message with its description, and so no group of keys.
    pub(super) fn is_descriptor(&self) -> bool {
        self.member(DEFAULT_MESSAGE)
            .is_some_and(|message| matches!(message.value.shape, Shape::Text(_) | Shape::Alias))
    }

    /// The only member, if it is named for the locale, as in Rails.
    pub(super) fn locale_root(&mut self, locale: &Locale) -> Option<&mut Member> {
        match &mut self.members[..] {
            [only] if names_locale(&only.name, locale) => Some(only),
            _ => None,
        }
    }
}

impl Member {
    pub(super) fn new(name: String, name_span: Range<usize>, value: Node) -> Self {
        Self { name, name_span, value, change: Change::Keep }
    }

    pub(super) fn is_removed(&self) -> bool {
        self.change == Change::Remove
    }
}

pub(super) fn names_locale(name: &str, locale: &Locale) -> bool {
    name.parse().is_ok_and(|named: Locale| named == *locale || named == locale.language())
}
