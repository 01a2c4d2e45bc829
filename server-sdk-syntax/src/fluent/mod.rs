//! Project Fluent. `fluent-syntax` parses; this module keeps it within the stack and lowers its tree.

mod lower;
mod piece;

use std::ops::Range;

use fluent_syntax::ast::Entry;

use self::piece::Piece;
use crate::SyntaxError;
use crate::ast::Pattern;

/// A message, a term or one attribute of either.
#[derive(Debug)]
pub struct Definition {
    /// `message`, `message.attribute`, `-term` or `-term.attribute`.
    pub key: String,
    /// The bytes of the resource that hold its value. The span of an error counts from their start.
    pub span: Range<usize>,
    /// The value.
    pub pattern: Result<Pattern, SyntaxError>,
}

/// Parses a resource. A broken entry is a [`Definition`] with an error, and costs no other entry.
pub fn parse(source: &str, max_depth: usize) -> Vec<Definition> {
    entries(source).flat_map(|span| entry(source, span, max_depth)).collect()
}

/// Parses the text to the right of a message's `=`.
pub fn parse_value(source: &str, max_depth: usize) -> Result<Pattern, SyntaxError> {
    let resource = format!("value ={source}");
    match entry(&resource, 0..resource.len(), max_depth).pop() {
        Some(definition) => definition.pattern.map_err(|error| error.at(0..source.len())),
        None => Err(SyntaxError::invalid("expected a Fluent pattern")),
    }
}

/// Cuts a resource before each line that starts a message or a term, which is where Fluent itself recovers.
fn entries(source: &str) -> impl Iterator<Item = Range<usize>> {
    let starts = source.match_indices('\n').map(|(at, _)| at + 1).filter(|&start| {
        let line = &source[start..];
        let name = line.strip_prefix('-').unwrap_or(line);
        let rest =
            name.trim_start_matches(|next: char| next.is_ascii_alphanumeric() || matches!(next, '_' | '-'));
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && rest.trim_start_matches(' ').starts_with('=')
    });
    starts.chain([source.len()]).scan(0, |start, end| Some(std::mem::replace(start, end)..end))
}

fn entry(source: &str, span: Range<usize>, max_depth: usize) -> Vec<Definition> {
    let text = &source[span.clone()];
    let broken = |within: Range<usize>, error| {
        let junk = text.get(within.clone()).unwrap_or(text);
        let key =
            junk.lines().next().and_then(|line| line.split_once('=')).map_or("", |(name, _)| name.trim());
        let span = span.start + within.start..span.start + within.end;
        Definition { key: key.to_owned(), span, pattern: Err(error) }
    };
    if is_too_deep(text, max_depth) {
        return vec![broken(0..text.len(), SyntaxError::too_deep(max_depth))];
    }
    let (resource, errors) = match fluent_syntax::parser::parse_runtime(Piece(text)) {
        Ok(resource) => (resource, Vec::new()),
        Err(partial) => partial,
    };

    let mut definitions = Vec::new();
    for parsed in &resource.body {
        let (sigil, id, value, attributes) = match parsed {
            Entry::Message(message) => ("", &message.id, message.value.as_ref(), &message.attributes),
            Entry::Term(term) => ("-", &term.id, Some(&term.value), &term.attributes),
            _ => continue,
        };
        let mut parts = vec![(format!("{sigil}{}", id.name.0), id.name.0, value)];
        parts.extend(attributes.iter().map(|attribute| {
            (
                format!("{sigil}{}.{}", id.name.0, attribute.id.name.0),
                attribute.id.name.0,
                Some(&attribute.value),
            )
        }));
        // The parser's names are slices of the text, so their addresses say where each part begins.
        let offset = |name: &str| name.as_ptr().addr() - text.as_ptr().addr();
        let ends: Vec<usize> = parts.iter().skip(1).map(|(_, name, _)| offset(name) - 1).collect();
        for ((key, name, value), end) in parts.into_iter().zip(ends.into_iter().chain([text.len()])) {
            let Some(value) = value else { continue };
            let within = value_span(text, offset(name)..end);
            let span = span.start + within.start..span.start + within.end;
            definitions.push(Definition { key, span, pattern: lower::pattern(value) });
        }
    }
    definitions.extend(errors.into_iter().map(|error| {
        let within = error.slice.unwrap_or(0..text.len());
        let at = error.pos.start.saturating_sub(within.start);
        broken(within, SyntaxError::invalid(error.kind.to_string()).at(at..at))
    }));
    definitions
}

/// What follows the `=` of a part, without the comments after it.
fn value_span(text: &str, part: Range<usize>) -> Range<usize> {
    let start = text[part.clone()].find('=').map_or(part.start, |at| part.start + at + 1);
    let value = &text[start..part.end];
    start..start + value[..value.find("\n#").unwrap_or(value.len())].trim_end().len()
}

/// Whether `fluent-syntax`, which has no limit of its own, could recurse too far on `text`.
fn is_too_deep(text: &str, max_depth: usize) -> bool {
    let mut open = Vec::new();
    for line in text.lines() {
        if line.starts_with('#') {
            continue;
        }
        let mut characters = line.chars().peekable();
        while let Some(character) = characters.next() {
            match (open.last(), character) {
                (Some('"'), '\\') => drop(characters.next()),
                (Some('"'), '"') | (Some('{' | '>'), '}') | (Some('('), ')') => drop(open.pop()),
                (Some('"'), _) => {}
                (_, '{') | (Some('{' | '('), '(' | '"') => open.push(character),
                // After `->` come the variants: text again, in which only braces count.
                (Some('{'), '-') if characters.peek() == Some(&'>') => {
                    open.pop();
                    open.push('>');
                }
                _ => {}
            }
            // The innermost placeable, a call in it and its literal are not nesting.
            if open.len() > max_depth + 3 {
                return true;
            }
        }
        // A literal ends with its line, so one left open cannot hide the lines after it.
        open.pop_if(|last| *last == '"');
    }
    false
}
