//! What a message says, whatever its dialect, so that two spellings of it can be compared.

use std::collections::BTreeMap;

use server_sdk_catalog::Entry;
use server_sdk_syntax::ast::{Format, Key, Kind, Node, Operand, Placeholder, Rule, Select};
use server_sdk_syntax::style::NumberStyle;
use server_sdk_syntax::{DEFAULT_DEPTH, icu};

pub(super) const OTHER: &str = "other";

#[derive(Clone, PartialEq)]
pub(in crate::extract) enum Piece {
    Text(String),
    /// A `<` or a `>` that is escaped, and so no part of a tag.
    Bracket(char),
    /// A value as its dialect shows it by default.
    Argument(String),
    Formatted(String, Format),
    Choice(Choice),
}

#[derive(Clone, PartialEq)]
pub(in crate::extract) struct Choice {
    pub(super) argument: String,
    pub(super) is_ordinal: bool,
    /// By ICU's names, such as `=0` and `one`.
    pub(super) arms: BTreeMap<String, Vec<Piece>>,
}

/// The meaning of a text in the code. `None` if only ICU can say it, as with a plural's offset.
pub(super) fn of_code(text: &str) -> Option<Vec<Piece>> {
    pieces(&icu::parse(text, DEFAULT_DEPTH).ok()?, None)
}

/// The meaning of a message in a file. `None` if no text in the code could have it, as with a reference.
pub(in crate::extract) fn of_entry(entry: &Entry) -> Option<Vec<Piece>> {
    pieces(&entry.parse(DEFAULT_DEPTH).ok()?, None)
}

pub(in crate::extract) fn is_said_by(entry: &Entry, meaning: &[Piece]) -> bool {
    of_entry(entry).is_some_and(|own| {
        own == meaning || whole_forms(&own).is_some_and(|own| Some(own) == whole_forms(meaning))
    })
}

/// The only choice of a message, with the text around it moved into each of its arms.
pub(super) fn whole_forms(message: &[Piece]) -> Option<Choice> {
    let mut choices = message.iter().enumerate().filter_map(|(at, piece)| match piece {
        Piece::Choice(choice) => Some((at, choice)),
        _ => None,
    });
    let (at, choice) = choices.next().filter(|_| choices.next().is_none())?;
    let mut choice = choice.clone();
    for arm in choice.arms.values_mut() {
        let mut whole = Vec::new();
        extend(&mut whole, [&message[..at], arm, &message[at + 1..]].concat());
        *arm = whole;
    }
    Some(choice)
}

/// `counter` is the argument that `#` shows.
fn pieces(pattern: &[Node], counter: Option<&str>) -> Option<Vec<Piece>> {
    let mut all = Vec::new();
    for node in pattern {
        let quoted =
            |next| if matches!(next, '<' | '>') { Piece::Bracket(next) } else { Piece::Text(next.into()) };
        match &node.kind {
            Kind::Text(text) => extend(&mut all, [Piece::Text(text.to_string())]),
            Kind::Quoted(text) => extend(&mut all, text.chars().map(quoted)),
            Kind::Pound => all.push(Piece::Argument(counter?.to_owned())),
            Kind::Placeholder(placeholder) => all.push(value(placeholder)?),
            Kind::Select(select) => extend(&mut all, choice(select, counter)?),
        }
    }
    Some(all)
}

fn extend(all: &mut Vec<Piece>, more: impl IntoIterator<Item = Piece>) {
    for piece in more {
        match (all.last_mut(), piece) {
            (Some(Piece::Text(before)), Piece::Text(text)) => before.push_str(&text),
            (_, piece) => all.push(piece),
        }
    }
}

fn value(Placeholder { operand, format }: &Placeholder) -> Option<Piece> {
    let name = argument(operand)?.to_owned();
    Some(match format {
        Format::Plain | Format::Localized => Piece::Argument(name),
        Format::Printf(how) if "sd".contains(how.letter) && how.width == 0 && how.precision.is_none() => {
            Piece::Argument(name)
        }
        // Fluent shows the zeros at the end of a decimal string, which does not make its `NUMBER` another format.
        Format::Number(style) => {
            Piece::Formatted(name, NumberStyle { keeps_decimals: false, ..(**style).clone() }.into())
        }
        format => Piece::Formatted(name, format.clone()),
    })
}

fn argument(operand: &Operand) -> Option<&str> {
    match operand {
        Operand::Argument(name) => Some(name),
        Operand::ArgumentOr(either) => argument(&either.1).or(Some(&either.0)),
        Operand::Expected(expected) => Some(&expected.0),
        _ => None,
    }
}

fn choice(select: &Select, counter: Option<&str>) -> Option<Vec<Piece>> {
    let name = argument(&select.operand)?;
    let label = |key: &Key| match key {
        Key::Name(name) => name.to_string(),
        Key::Exact(number) => format!("={number}"),
    };
    let mut labels: Vec<String> = select.arms.iter().map(|arm| label(&arm.key)).collect();
    let (counter, is_ordinal) = match &select.rule {
        // The code passes every argument that its text names.
        Rule::Given => return pieces(&select.arms.first()?.pattern, counter),
        Rule::Text => (counter, false),
        Rule::Plural(plural) | Rule::Variant(plural) if plural.offset == 0 => (Some(name), plural.ordinal),
        Rule::Gettext(formula)
            if labels.len() == 2 && (1..=200).all(|n| formula.index(n) == Some(usize::from(n != 1))) =>
        {
            labels = vec!["one".to_owned(), OTHER.to_owned()];
            (Some(name), false)
        }
        _ => return None,
    };
    let arms = labels
        .into_iter()
        .zip(&select.arms)
        .map(|(label, arm)| Some((label, pieces(&arm.pattern, counter)?)));
    let mut arms: BTreeMap<_, _> = arms.collect::<Option<_>>()?;
    // Rails' `zero` is read as both.
    if arms.get("zero") == arms.get("=0") {
        arms.remove("zero");
    }
    if arms.len() == 1 {
        return arms.remove(OTHER);
    }
    Some(vec![Piece::Choice(Choice { argument: name.to_owned(), is_ordinal, arms })])
}
