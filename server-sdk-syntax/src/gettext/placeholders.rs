//! The placeholders of one `msgstr`, or of a message in JSON or YAML that is written for `printf`.

use crate::ast::{Format, Kind, Operand, Pattern, PatternBuilder, argument_or, if_given};
use crate::conversion::{format_spec, printf};
use crate::cursor::Cursor;
use crate::{SyntaxError, percent};

/// Which placeholders an entry has, by its `#,` comment or else by its `msgid`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    /// `c-format`, `python-format` and the like: `%` starts a conversion.
    pub printf: bool,
    /// No flag says so, but the text looks as if it did. Called with no argument, it stays as written.
    pub maybe_printf: bool,
    /// `python-brace-format` and the like: `{name}` must be given, and `{{` is a brace. Without this flag,
    /// `{name}` and `{}` are filled in if they are given and stay as written if not.
    pub braces: bool,
    /// Braces are never placeholders.
    pub no_braces: bool,
    /// `elixir-format` and `ruby-format`: `%{name}`.
    pub percent_braces: bool,
    /// The entry is a plural, so a `%d` or an `{n}` that is not given shows the count.
    pub counted: bool,
}

/// Parses one `msgstr`. An apostrophe means nothing here.
pub fn parse(source: &str, flags: Flags) -> Result<Pattern, SyntaxError> {
    let as_flagged = pattern(source, flags)?;
    if !flags.maybe_printf || flags.printf {
        return Ok(as_flagged);
    }
    let converted = pattern(source, Flags { printf: true, ..flags })?;
    let first = converted.iter().find_map(|node| match &node.kind {
        Kind::Placeholder(placeholder) if matches!(placeholder.format, Format::Printf(_)) => {
            Some(&placeholder.operand)
        }
        _ => None,
    });
    Ok(match first {
        Some(Operand::Argument(name)) => if_given(&name.clone(), converted, as_flagged),
        _ => converted,
    })
}

fn pattern(source: &str, flags: Flags) -> Result<Pattern, SyntaxError> {
    let (mut cursor, mut pattern) = (Cursor::new(source), PatternBuilder::default());
    let mut position = 0;
    while let Some(next) = cursor.peek() {
        let start = cursor.at;
        let is_doubled = |cursor: &mut Cursor<'_>| {
            flags.printf && cursor.eat("%%") || flags.braces && (cursor.eat("{{") || cursor.eat("}}"))
        };
        if is_doubled(&mut cursor) {
            pattern.text(&source[start..=start], start..cursor.at);
            continue;
        }
        let mut ahead = cursor;
        let placeholder = match next {
            '%' if flags.percent_braces
                && let Some(named) = percent::ruby(&mut ahead)? =>
            {
                Some(named)
            }
            '%' if flags.printf => converted(&mut ahead, &mut position, flags)?,
            '{' if !flags.no_braces => braces(&mut ahead, &mut position, flags)?,
            _ => None,
        };
        match placeholder {
            Some(kind) => {
                cursor = ahead;
                pattern.push(kind, start..cursor.at);
            }
            None => pattern.text(cursor.take_text(&['%', '{', '}']), start..cursor.at),
        }
    }
    Ok(pattern.finish())
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.')
}

fn next_position(position: &mut usize) -> Box<str> {
    *position = position.saturating_add(1);
    (*position - 1).to_string().into()
}

/// Reads `%s`, `%2$s`, Go's `%[2]s` or `%(name)s`. `None` means a percent sign that is only text.
fn converted(
    cursor: &mut Cursor<'_>,
    position: &mut usize,
    flags: Flags,
) -> Result<Option<Kind>, SyntaxError> {
    cursor.bump();
    let mut ahead = *cursor;
    let name: Option<Box<str>> = if ahead.eat("(") {
        let name = ahead.take_while(is_name_character);
        ahead.eat(")").then(|| name.into())
    } else {
        let is_go = ahead.eat("[");
        let number = ahead.take_while(|next| next.is_ascii_digit()).parse::<usize>().ok();
        let number = number.filter(|_| ahead.eat(if is_go { "]" } else { "$" }));
        // In Go, the placeholders after a numbered one go on from its number.
        *position = number.filter(|_| is_go).unwrap_or(*position);
        number.map(|number| number.saturating_sub(1).to_string().into())
    };
    if name.is_some() {
        *cursor = ahead;
    }
    let Some(conversion) = printf(cursor, position)? else { return Ok(None) };
    let operand = match name {
        Some(name) => Operand::Argument(name),
        None if flags.counted && conversion.letter == 'd' => {
            argument_or(&next_position(position), Operand::Argument("count".into()))
        }
        None => Operand::Argument(next_position(position)),
    };
    Ok(Some(Kind::placeholder(operand, Format::Printf(conversion))))
}

/// Reads `{name}`, `{}` or `{name:.2f}`. `None` means a brace that is only text.
fn braces(cursor: &mut Cursor<'_>, position: &mut usize, flags: Flags) -> Result<Option<Kind>, SyntaxError> {
    let start = cursor.at;
    cursor.bump();
    let name = cursor.take_while(is_name_character);
    let _is_converted = cursor.eat("!r") || cursor.eat("!s") || cursor.eat("!a");
    let format = match cursor.eat(":").then(|| format_spec(cursor)) {
        None => Format::Plain,
        Some(Ok(Some(conversion))) => Format::Printf(conversion),
        Some(_) if !flags.braces => return Ok(None),
        Some(unread) => {
            unread?;
            return Err(
                SyntaxError::unsupported("this format specification is not supported").at(start..cursor.at)
            );
        }
    };
    // A printf entry has its own way to count positions.
    if !cursor.eat("}") || name.is_empty() && flags.printf && !flags.braces {
        return Ok(None);
    }
    let is_count = flags.counted && name == "n";
    let name = if name.is_empty() { next_position(position) } else { name.into() };
    // Without the flag braces may be only text, and with a format many programs fill them in afterwards.
    let operand = match flags.braces && format == Format::Plain {
        _ if is_count => argument_or(&name, Operand::Argument("count".into())),
        true => Operand::Argument(name),
        false => argument_or(&name, Operand::Text(cursor.since(start).into())),
    };
    Ok(Some(Kind::placeholder(operand, format)))
}
