//! i18next's interpolation (`{{name, format}}`) and nesting (`$t(key, options)`). Plural and context
//! suffixes belong to keys, not to messages, so the catalog handles those.

use crate::SyntaxError;
use crate::ast::{Format, Kind, Operand, Pattern, PatternBuilder, Reference};
use crate::cursor::Cursor;
pub use crate::intl_format::IntlFormat;
use crate::intl_format::resolve;

/// Parses a message. As in i18next, a `{{` or `$t(` that is never closed is text.
pub fn parse(source: &str) -> Result<Pattern, SyntaxError> {
    pattern(source, true)
}

fn pattern(source: &str, may_nest: bool) -> Result<Pattern, SyntaxError> {
    let (mut cursor, mut pattern) = (Cursor::new(source), PatternBuilder::default());
    // Known beforehand, so that a run of openers is not searched to the end once for each.
    let (last_braces, last_parenthesis) = (source.rfind("}}"), source.rfind(')'));
    while cursor.peek().is_some() {
        let start = cursor.at;
        let kind = if last_braces > Some(start + 2) && cursor.eat("{{") {
            interpolation(&mut cursor).map(|(operand, format)| Kind::placeholder(operand, format))
        } else if may_nest && last_parenthesis > Some(start + 3) && cursor.eat("$t(") {
            nesting(&mut cursor)
        } else {
            pattern.text(cursor.take_text(&['{', '$']), start..cursor.at);
            continue;
        };
        pattern.push(kind.map_err(|error| error.at(start..cursor.at))?, start..cursor.at);
    }
    Ok(pattern.finish())
}

/// Reads what follows `{{`.
fn interpolation(cursor: &mut Cursor<'_>) -> Result<(Operand, Format), SyntaxError> {
    let (inside, _) =
        cursor.rest().split_once("}}").ok_or_else(|| SyntaxError::invalid("this `{{` is never closed"))?;
    cursor.at += inside.len() + 2;
    let inside = inside.strip_prefix('-').unwrap_or(inside);
    let (name, style) = inside.split_once(',').map_or((inside, None), |(name, style)| (name, Some(style)));
    if name.trim().is_empty() {
        return Err(SyntaxError::invalid("expected the name of an argument after `{{`"));
    }
    Ok((Operand::Argument(name.trim().into()), style.map_or(Ok(Format::Plain), format)?))
}

fn format(style: &str) -> Result<Format, SyntaxError> {
    let (name, options) = style.split_once('(').unwrap_or((style, ""));
    let name = name.trim();
    let builtin = name.to_ascii_lowercase();
    let unnamed = if builtin == "currency" { "currency" } else { "range" };
    let options: Vec<(&str, &str)> = (options.trim_end().trim_end_matches(')').split(';'))
        .filter(|option| !option.trim().is_empty())
        .map(|option| option.split_once(':').unwrap_or((unnamed, option)))
        .map(|(name, value)| (name.trim(), value.trim().trim_matches(['\'', '"'])))
        .take(32)
        .collect();
    let named = Format::Named(Box::new((name.into(), Format::Plain)));
    let Some(&kind) = KINDS.iter().find(|kind| **kind == builtin) else { return Ok(named) };
    // With no currency of its own, `currency` is the app's format of that name.
    let as_written = if kind == "currency" && options.is_empty() { named } else { resolve(kind, &options)? };
    let options = options.into_iter().map(|(name, value)| (name.into(), value.into())).collect();
    Ok(Format::Intl(Box::new(IntlFormat { kind, options, as_written })))
}

const KINDS: [&str; 5] = ["number", "currency", "datetime", "relativetime", "list"];

/// Reads what follows `$t(`.
fn nesting(cursor: &mut Cursor<'_>) -> Result<Kind, SyntaxError> {
    let key = text(cursor.take_while(|next| !matches!(next, ',' | ')')).trim().trim_matches(['\'', '"']))?;
    let mut format = Format::Plain;
    let mut arguments = Vec::new();
    if cursor.eat(",") {
        cursor.skip_space();
        if cursor.eat("{") {
            arguments = options(cursor)?;
        } else {
            format = Format::Named(Box::new((cursor.take_while(|next| next != ')').trim().into(), format)));
        }
    }
    cursor.skip_space();
    if !cursor.eat(")") {
        return Err(SyntaxError::invalid("expected `)` at the end of `$t(`"));
    }
    Ok(Kind::placeholder(Operand::Reference(Box::new(Reference { key, arguments, is_term: false })), format))
}

/// Reads the JSON-like object of a `$t()`, after its `{`.
fn options(cursor: &mut Cursor<'_>) -> Result<Vec<(Box<str>, Operand)>, SyntaxError> {
    let malformed = || SyntaxError::invalid(r#"expected options such as {"count": {{n}} } in `$t()`"#);
    let mut arguments = Vec::new();
    loop {
        cursor.take_while(|next| next == ',' || next.is_whitespace());
        if cursor.eat("}") {
            return Ok(arguments);
        }
        let name = string(cursor).ok_or_else(malformed)?;
        cursor.skip_space();
        cursor.eat(":").then_some(()).ok_or_else(malformed)?;
        cursor.skip_space();
        let value = if cursor.eat("{{") {
            interpolation(cursor)?.0
        } else if let Some(quoted) = string(cursor) {
            text(quoted)?
        } else {
            match cursor.take_while(|next| next.is_ascii_alphanumeric() || matches!(next, '.' | '-')) {
                word @ ("true" | "false") => Operand::Text(word.into()),
                word => Operand::Number(word.parse().map_err(|_| malformed())?),
            }
        };
        arguments.push((name.into(), value));
    }
}

fn string<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let quote = cursor.peek().filter(|quote| matches!(quote, '"' | '\''))?;
    cursor.bump();
    let content = cursor.take_while(|next| next != quote);
    cursor.bump().map(|_| content)
}

fn text(source: &str) -> Result<Operand, SyntaxError> {
    Ok(if source.contains("{{") {
        Operand::Pattern(pattern(source, false)?)
    } else {
        Operand::Text(source.into())
    })
}
