//! `%{name}`, as rust-i18n and Rails write their placeholders. Apostrophes and bare braces are text.

use crate::SyntaxError;
use crate::ast::{Format, Kind, Operand, Pattern, PatternBuilder, Reference};
use crate::conversion;
use crate::cursor::Cursor;

/// Parses a message of rust-i18n, which has no escapes. A placeholder with no argument stays as written.
pub fn parse_rust_i18n(source: &str) -> Pattern {
    let (mut cursor, mut pattern) = (Cursor::new(source), PatternBuilder::default());
    while cursor.peek().is_some() {
        let start = cursor.at;
        match placeholder(&mut cursor, |next| !matches!(next, '{' | '}')) {
            Some(name) => {
                let operand = Operand::Expected(Box::new((name.into(), cursor.since(start).into())));
                pattern.push(Kind::placeholder(operand, Format::Plain), start..cursor.at);
            }
            None => pattern.text(cursor.take_text(&['%']), start..cursor.at),
        }
    }
    pattern.finish()
}

/// Parses a message of Rails, which also has `%<name>.2f`, `%%`, and symbols that stand for another key.
pub fn parse_rails(source: &str) -> Result<Pattern, SyntaxError> {
    let (mut cursor, mut pattern) = (Cursor::new(source), PatternBuilder::default());
    if let Some(key) = symbol(source) {
        let reference = Reference { key: Operand::Text(key.into()), arguments: Vec::new(), is_term: false };
        pattern
            .push(Kind::placeholder(Operand::Reference(Box::new(reference)), Format::Plain), 0..source.len());
        return Ok(pattern.finish());
    }
    while cursor.peek().is_some() {
        let start = cursor.at;
        if cursor.eat("%%") {
            pattern.text("%", start..cursor.at);
        } else if let Some(kind) = ruby(&mut cursor)? {
            pattern.push(kind, start..cursor.at);
        } else {
            pattern.text(cursor.take_text(&['%']), start..cursor.at);
        }
    }
    Ok(pattern.finish())
}

/// The key that a Ruby symbol such as `:errors.denied` names.
pub fn symbol(source: &str) -> Option<&str> {
    let key = source.strip_prefix(':')?.trim_matches(['"', '\'']);
    // `:D` is a smiley.
    let is_key =
        key.len() > 1 && key.chars().all(|next| next.is_ascii_alphanumeric() || "_.-/".contains(next));
    (is_key && key.starts_with(|first: char| first.is_ascii_alphabetic())).then_some(key)
}

/// Reads `%{name}` or `%<name>d`, if that is next.
pub(crate) fn ruby(cursor: &mut Cursor<'_>) -> Result<Option<Kind>, SyntaxError> {
    let is_name = |next: char| next.is_alphanumeric() || next == '_';
    if let Some(name) = placeholder(cursor, is_name) {
        return Ok(Some(Kind::placeholder(Operand::Argument(name.into()), Format::Plain)));
    }
    let mut ahead = *cursor;
    let name = if ahead.eat("%<") { ahead.take_while(is_name) } else { "" };
    if name.is_empty() || !ahead.eat(">") {
        return Ok(None);
    }
    let Some(conversion) = conversion::printf(&mut ahead, &mut 0)? else { return Ok(None) };
    *cursor = ahead;
    Ok(Some(Kind::placeholder(Operand::Argument(name.into()), Format::Printf(conversion))))
}

/// Reads `%{name}`, if that is next.
fn placeholder<'a>(cursor: &mut Cursor<'a>, is_name: impl Fn(char) -> bool) -> Option<&'a str> {
    let mut ahead = *cursor;
    let name = ahead.eat("%{").then(|| ahead.take_while(is_name)).filter(|name| !name.is_empty())?;
    ahead.eat("}").then(|| *cursor = ahead).map(|()| name)
}
