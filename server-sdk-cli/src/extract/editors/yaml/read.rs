//! The outline of a YAML file. The parser's spans take in anchors, comments and blank lines, and these do not.

use std::collections::HashSet;
use std::ops::Range;

use saphyr_parser::{Event, Marker, Parser, ScalarStyle};

use crate::extract::editors::outline::{Member, Node, Shape};
use crate::extract::editors::plan::Refusal;

/// The document that has keys, if there is one. The SDK has read the file by now, so its depth is bounded.
pub(super) fn outline(text: &str) -> Result<Option<Node>, Refusal> {
    // The parser counts characters, and spans count bytes.
    let offsets: Vec<usize> = text.char_indices().map(|(at, _)| at).collect();
    let byte = |marker: Marker| offsets.get(marker.index()).copied().unwrap_or(text.len());
    let (mut events, mut aliased) = (Vec::new(), HashSet::new());
    for event in Parser::new_from_str(text) {
        let (event, span) =
            event.map_err(|error| Refusal { at: byte(*error.marker()), reason: error.info().to_owned() })?;
        if let Event::Alias(anchor) = event {
            aliased.insert(anchor);
        }
        events.push((event, byte(span.start)..byte(span.end).max(byte(span.start))));
    }
    let mut reader = Reader { text, aliased, events: events.into_iter() };
    while let Some((event, span)) = reader.events.next() {
        if matches!(event, Event::MappingStart(..) | Event::SequenceStart(..)) {
            return Ok(Some(reader.node(event, span)));
        }
    }
    Ok(None)
}

struct Reader<'a> {
    text: &'a str,
    /// The anchors that an alias names.
    aliased: HashSet<usize>,
    events: std::vec::IntoIter<(Event<'a>, Range<usize>)>,
}

impl Reader<'_> {
    fn node(&mut self, event: Event<'_>, span: Range<usize>) -> Node {
        let content = span.end - without_properties(&self.text[span.clone()]).len()..span.end;
        let shape = match event {
            Event::Scalar(text, style, ..) => {
                let length = scalar_length(&self.text[content.clone()], style);
                return Node::new(
                    content.start..content.start + length,
                    Shape::Text(text.into()),
                    Vec::new(),
                );
            }
            Event::MappingStart(anchor, _) if self.aliased.contains(&anchor) => Shape::SharedMap,
            Event::MappingStart(..) => Shape::Map,
            Event::SequenceStart(..) => Shape::List,
            _ => return Node::new(span, Shape::Alias, Vec::new()),
        };
        let (mut items, mut close) = (Vec::new(), content.start);
        while let Some((event, span)) = self.events.next() {
            if matches!(event, Event::MappingEnd | Event::SequenceEnd) {
                close = span.start;
                break;
            }
            items.push((span.start, self.node(event, span)));
        }
        let flow_end = self.text[content.clone()].starts_with(['{', '[']).then(|| self.after_bracket(close));
        let mut node = match shape {
            Shape::List => Node::list(content, items.into_iter().map(|(_, item)| item)),
            _ => Node::new(content, shape, self.members(items)),
        };
        node.span.end = flow_end.or(node.members.last().map(|last| last.value.span.end)).unwrap_or(close);
        node
    }

    /// The end of a flow map or list. The parser's `close` is at a trailing comma, if there is one.
    fn after_bracket(&self, close: usize) -> usize {
        let mut rest = self.text[close..].trim_start_matches(',').trim_ascii_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').map_or("", |(_, next)| next.trim_ascii_start());
        }
        self.text.len() - rest.strip_prefix(['}', ']']).unwrap_or(rest).len()
    }

    /// Pairs up keys and values, each of which comes with the start of its anchor or tag.
    fn members(&self, items: Vec<(usize, Node)>) -> Vec<Member> {
        let (mut items, mut members) = (items.into_iter(), Vec::new());
        while let Some(((start, key), (value_start, mut value))) = items.next().zip(items.next()) {
            // The parser puts a value that is left out at its colon, or with no colon at whatever comes next.
            if value.span == (value_start..value_start) && matches!(value.shape, Shape::Text(_)) {
                let at =
                    if self.text[value_start..].starts_with(':') { value_start + 1 } else { key.span.end };
                value.span = at..at;
            }
            let name = if let Shape::Text(name) = key.shape { name } else { String::new() };
            members.push(Member::new(name, start..key.span.end, value));
        }
        members
    }
}

/// What follows a node's anchor and tag, and any comments among them.
fn without_properties(mut written: &str) -> &str {
    while written.starts_with(['&', '!', '#']) {
        let is_comment = written.starts_with('#');
        let end = written.find(|next: char| next == '\n' || !is_comment && next.is_ascii_whitespace());
        written = written[end.unwrap_or(written.len())..].trim_ascii_start();
    }
    written
}

fn scalar_length(written: &str, style: ScalarStyle) -> usize {
    match style {
        ScalarStyle::Plain => written.len(),
        ScalarStyle::SingleQuoted => quoted_length(written, b"''"),
        ScalarStyle::DoubleQuoted => quoted_length(written, b"\\"),
        ScalarStyle::Literal | ScalarStyle::Folded => {
            // After `|+`, the blank lines at the end are part of the text.
            let keeps_blanks =
                written.split_ascii_whitespace().next().is_some_and(|header| header.contains('+'));
            let last = written.trim_ascii_end().len();
            let blanks = &written[last..];
            last + if keeps_blanks { blanks.rfind('\n') } else { blanks.find('\n') }.unwrap_or(blanks.len())
        }
    }
}

/// Up to the closing quote. `escape` starts two bytes that do not close it.
fn quoted_length(written: &str, escape: &[u8]) -> usize {
    let (bytes, mut at) = (written.as_bytes(), 1);
    while at < bytes.len() {
        if bytes[at..].starts_with(escape) {
            at += 2;
        } else if bytes[at] == bytes[0] {
            return at + 1;
        } else {
            at += 1;
        }
    }
    written.len()
}
