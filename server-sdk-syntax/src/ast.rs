//! The message form that every syntax compiles to.

use std::ops::Range;
use std::sync::Arc;

use crate::gettext::{Conversion, PluralForms};
use crate::intl_format::IntlFormat;
use crate::style::{DateStyle, ListStyle, NumberStyle, RelativeStyle};

/// A whole message, or one branch of it.
pub type Pattern = Box<[Node]>;

/// One piece of a message.
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    /// What the piece is.
    pub kind: Kind,
    span: Range<u32>,
}

impl Node {
    pub(crate) fn new(kind: Kind, span: Range<usize>) -> Self {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { kind, span: narrow(span.start)..narrow(span.end) }
    }

    /// The bytes of the message's source that this piece came from. Empty for Fluent.
    pub fn span(&self) -> Range<usize> {
        self.span.start as usize..self.span.end as usize
    }
}

/// The kinds of [`Node`].
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// Text, which may hold [tags](crate::markup).
    Text(Box<str>),
    /// Text that the author escaped, so that it is never a tag.
    Quoted(Box<str>),
    /// ICU's `#`: the number of the enclosing plural, less its offset.
    Pound,
    /// A value and the way to show it.
    Placeholder(Box<Placeholder>),
    /// A choice between branches.
    Select(Box<Select>),
}

impl Kind {
    pub(crate) fn placeholder(operand: Operand, format: Format) -> Self {
        Self::Placeholder(Box::new(Placeholder { operand, format }))
    }
}

/// A value and the way to show it.
#[derive(Clone, Debug, PartialEq)]
pub struct Placeholder {
    /// Where the value comes from.
    pub operand: Operand,
    /// How it is shown.
    pub format: Format,
}

/// Where a value comes from.
#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    /// An argument of the call.
    Argument(Box<str>),
    /// An argument if it was given, and the other operand if not.
    ArgumentOr(Box<(Box<str>, Operand)>),
    /// An argument that should be given, and the text that stays in its place if it is not.
    Expected(Box<(Box<str>, Box<str>)>),
    /// Literal text.
    Text(Box<str>),
    /// A literal number.
    Number(f64),
    /// Text with placeholders of its own.
    Pattern(Pattern),
    /// The text of another message.
    Reference(Box<Reference>),
}

/// i18next's `$t()`, or Fluent's reference to a message or a term.
#[derive(Clone, Debug, PartialEq)]
pub struct Reference {
    /// The key as written: `ns:key`, `message.attribute` or `-term`.
    pub key: Operand,
    /// Arguments that the reference passes.
    pub arguments: Vec<(Box<str>, Operand)>,
    /// A Fluent term sees only [`arguments`](Self::arguments), and may be given none.
    pub is_term: bool,
}

/// How a value is shown.
#[derive(Clone, Debug, PartialEq)]
pub enum Format {
    /// As it is, with no digit grouping.
    Plain,
    /// By the locale's default for the value's type.
    Localized,
    /// As a number.
    Number(Box<NumberStyle>),
    /// As a date, a time or both.
    Date(Box<DateStyle>),
    /// As a list.
    List(ListStyle),
    /// As a distance in time.
    Relative(RelativeStyle),
    /// By a `printf` conversion.
    Printf(Conversion),
    /// By a format that the app has named, or else by the second field.
    Named(Box<(Box<str>, Format)>),
    /// By one of i18next's formats, to whose options a call can add.
    Intl(Box<IntlFormat>),
}

/// A choice between branches.
#[derive(Clone, Debug, PartialEq)]
pub struct Select {
    /// The value that decides.
    pub operand: Operand,
    /// How it decides.
    pub rule: Rule,
    /// The branches, in the order written.
    pub arms: Box<[Arm]>,
    /// The index of the branch taken when no other matches.
    pub default: usize,
}

/// How a [`Select`] picks its branch.
#[derive(Clone, Debug, PartialEq)]
pub enum Rule {
    /// By the value's text.
    Text,
    /// By exact number, then by plural category.
    Plural(Plural),
    /// As in Fluent: the first branch that fits, by text or as a plural. With no value, the default.
    Variant(Plural),
    /// By a PO file's own formula, which gives the index of the branch.
    Gettext(Arc<PluralForms>),
    /// By the place of the value's plural category among those of its language, for a PO file with no formula.
    Ordered,
    /// The first branch if the argument is given, and else the second. Text that may or may not have placeholders is
    /// read both ways, and the call decides.
    Given,
}

/// The settings of [`Rule::Plural`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plural {
    /// Whether the categories are those of ordinals (1st, 2nd).
    pub ordinal: bool,
    /// Taken from the value before its category is found.
    pub offset: i32,
    /// The digits shown, where they can change the category (`1 star`, `1.0 stars`).
    pub digits: Option<Box<NumberStyle>>,
}

/// One branch of a [`Select`].
#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    /// What the value must be.
    pub key: Key,
    /// The text of the branch.
    pub pattern: Pattern,
}

/// What a value must be for its branch to be taken.
#[derive(Clone, Debug, PartialEq)]
pub enum Key {
    /// This text or plural category.
    Name(Box<str>),
    /// This number.
    Exact(f64),
}

/// A message that is only this choice.
pub(crate) fn choice(select: Select) -> Pattern {
    [Node::new(Kind::Select(Box::new(select)), 0..0)].into()
}

/// A message that reads as `given` when a call passes the argument `name`, and as `absent` when it does not.
pub(crate) fn if_given(name: &str, given: Pattern, absent: Pattern) -> Pattern {
    let arms = [given, absent].map(|pattern| Arm { key: Key::Name("".into()), pattern });
    choice(Select {
        operand: Operand::Argument(name.into()),
        rule: Rule::Given,
        arms: arms.into(),
        default: 1,
    })
}

/// The argument `name`, or else `other`.
pub(crate) fn argument_or(name: &str, other: Operand) -> Operand {
    Operand::ArgumentOr(Box::new((name.into(), other)))
}

/// Collects nodes, and joins adjacent text into one.
#[derive(Default)]
pub(crate) struct PatternBuilder {
    nodes: Vec<Node>,
    text: String,
    text_span: Range<usize>,
}

impl PatternBuilder {
    pub(crate) fn text(&mut self, text: &str, span: Range<usize>) {
        let start = if self.text.is_empty() { span.start } else { self.text_span.start };
        self.text_span = start..span.end;
        self.text.push_str(text);
    }

    pub(crate) fn push(&mut self, kind: Kind, span: Range<usize>) {
        self.end_text();
        self.nodes.push(Node::new(kind, span));
    }

    pub(crate) fn finish(mut self) -> Pattern {
        self.end_text();
        self.nodes.into()
    }

    fn end_text(&mut self) {
        if !self.text.is_empty() {
            self.nodes.push(Node::new(Kind::Text(self.text.as_str().into()), self.text_span.clone()));
            self.text.clear();
        }
    }
}

impl From<NumberStyle> for Format {
    fn from(style: NumberStyle) -> Self {
        Self::Number(Box::new(style))
    }
}

impl From<DateStyle> for Format {
    fn from(style: DateStyle) -> Self {
        Self::Date(Box::new(style))
    }
}
