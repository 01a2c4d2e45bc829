//! The outline of a TOML file, and the sections that its headers cut it into.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};
use toml_parser::lexer::TokenKind;

use crate::extract::editors::outline::{Member, Node, Shape};
use crate::extract::editors::plan::Refusal;
use crate::extract::editors::splice::{line_start, next_line};

/// A header and the pairs under it. The first section is the top of the file, which has no header.
pub(super) struct Section {
    pub(super) path: Vec<String>,
    /// Its line.
    pub(super) header: Range<usize>,
    /// After the line of its last pair.
    pub(super) end: usize,
}

/// The SDK has read the file by now, so its depth is bounded.
pub(super) fn outline(text: &str) -> Result<Node, Refusal> {
    let root = DeTable::parse(text).map_err(|error| Refusal {
        at: error.span().unwrap_or_default().start,
        reason: error.message().to_owned(),
    })?;
    Ok(node(Spanned::new(0..0, DeValue::Table(root.into_inner())), text))
}

fn node(value: Spanned<DeValue<'_>>, text: &str) -> Node {
    let span = value.span();
    let mut node = match value.into_inner() {
        DeValue::String(string) => Node::new(span, Shape::Text(string.into()), Vec::new()),
        DeValue::Array(items) => Node::list(span, items.into_iter().map(|item| node(item, text))),
        DeValue::Table(table) => {
            let members = table
                .into_iter()
                .map(|(name, value)| Member::new(name.get_ref().to_string(), name.span(), node(value, text)));
            let mut members: Vec<Member> = members.collect();
            members.sort_by_key(|member| member.name_span.start);
            Node::new(span, Shape::Map, members)
        }
        _ => Node::new(span.clone(), Shape::Text(text[span].to_owned()), Vec::new()),
    };
    // The parser's span for a table that is not in braces is only its name.
    node.span.end = node.members.iter().map(|member| member.value.span.end).fold(node.span.end, usize::max);
    node
}

pub(super) fn sections(text: &str) -> Vec<Section> {
    let mut sections = vec![Section { path: Vec::new(), header: 0..0, end: 0 }];
    let (mut depth, mut is_in_statement) = (0_usize, false);
    for token in toml_parser::Source::new(text).lex() {
        let (kind, start) = (token.kind(), token.span().start());
        match kind {
            TokenKind::Whitespace | TokenKind::Comment => {}
            TokenKind::Newline | TokenKind::Eof => {
                if let Some(section) = sections.last_mut().filter(|_| is_in_statement && depth == 0) {
                    (section.end, is_in_statement) = (token.span().end(), false);
                }
            }
            _ => {
                if kind == TokenKind::LeftSquareBracket && !is_in_statement {
                    let header = line_start(text, start)..next_line(text, start);
                    sections.push(Section { path: path(&text[header.clone()]), end: header.end, header });
                }
                is_in_statement = true;
                depth +=
                    usize::from(matches!(kind, TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket));
                let closes = matches!(kind, TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket);
                depth = depth.saturating_sub(closes.into());
            }
        }
    }
    sections
}

fn path(header: &str) -> Vec<String> {
    let (mut path, mut table) = (Vec::new(), DeTable::parse(header).ok().map(Spanned::into_inner));
    while let Some((name, value)) = table.take().and_then(|table| table.into_iter().next()) {
        path.push(name.into_inner().into_owned());
        if let DeValue::Table(inner) = value.into_inner() {
            table = Some(inner);
        }
    }
    path
}
