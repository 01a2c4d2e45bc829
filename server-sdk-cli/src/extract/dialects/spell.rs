//! Spells a meaning in a dialect. Whether the result says the same is found by reading it back.

use server_sdk_catalog::Dialect;
use server_sdk_syntax::ast::Format;
use server_sdk_syntax::style::NumberStyle;

use super::meaning::{Choice, OTHER, Piece};

const FLUENT_STEP: &str = "    ";

/// What a dialect cannot say, as words to follow "which has".
pub(super) type Lack = &'static str;

pub(super) const NO_SUCH_CHOICE: Lack = "no such plural or select";
const NO_SUCH_FORMAT: Lack = "no such format for a number or a date";

/// One text. For Fluent, it is all that follows the `=`.
pub(super) fn text(message: &[Piece], dialect: Dialect) -> Result<String, Lack> {
    if dialect == Dialect::Fluent {
        let value = fluent(message, FLUENT_STEP)?;
        return Ok(if value.contains('\n') {
            format!("\n{FLUENT_STEP}{value}")
        } else {
            format!(" {value}")
        });
    }
    let has_arguments = message.iter().any(|piece| matches!(piece, Piece::Argument(_)));
    let spelt = message.iter().enumerate().map(|(index, piece)| match piece {
        Piece::Text(text) => Ok(match dialect {
            Dialect::Rails => rails(text, index + 1 < message.len()),
            Dialect::GoI18n => text.replace("{{", "{{\"{{\"}}"),
            Dialect::Printf if has_arguments => text.replace('%', "%%"),
            _ => text.clone(),
        }),
        Piece::Argument(name) => Ok(match dialect {
            Dialect::Rails | Dialect::RustI18n => format!("%{{{name}}}"),
            Dialect::GoI18n => format!("{{{{.{name}}}}}"),
            Dialect::I18next => format!("{{{{{name}}}}}"),
            Dialect::Printf => format!("%({name})s"),
            _ => format!("{{{name}}}"),
        }),
        Piece::Bracket(_) => Err("no way to escape a tag"),
        Piece::Formatted(..) => Err(NO_SUCH_FORMAT),
        Piece::Choice(_) => Err(NO_SUCH_CHOICE),
    });
    spelt.collect()
}

/// Doubles only a percent sign that would start something, since Rails undoes that only in a call with arguments.
fn rails(text: &str, is_followed: bool) -> String {
    let (mut spelt, mut letters) = (String::new(), text.chars().peekable());
    while let Some(letter) = letters.next() {
        spelt.push(letter);
        if letter == '%' && letters.peek().map_or(is_followed, |next| matches!(next, '%' | '{' | '<')) {
            spelt.push('%');
        }
    }
    spelt
}

fn fluent(message: &[Piece], indent: &str) -> Result<String, Lack> {
    let mut spelt = String::new();
    for (index, piece) in message.iter().enumerate() {
        spelt += &match piece {
            Piece::Text(text) => fluent_text(text, indent, index == 0, index + 1 == message.len()),
            Piece::Bracket(bracket) => literal(*bracket),
            Piece::Argument(name) => format!("{{ ${name} }}"),
            Piece::Formatted(name, format) if *format == Format::from(NumberStyle::default()) => {
                format!("{{ NUMBER(${name}) }}")
            }
            Piece::Formatted(..) => return Err(NO_SUCH_FORMAT),
            Piece::Choice(choice) => fluent_choice(choice, indent)?,
        };
    }
    Ok(if spelt.is_empty() { "{ \"\" }".to_owned() } else { spelt })
}

/// Fluent drops the space around a pattern and its lines, and some characters at a line's start are syntax.
fn fluent_text(text: &str, indent: &str, starts: bool, ends: bool) -> String {
    let (mut spelt, mut letters, mut starts_line) = (String::new(), text.chars().peekable(), starts);
    while let Some(letter) = letters.next() {
        let is_last = ends && letters.peek().is_none();
        let is_escaped = match letter {
            '\n' => starts_line || is_last,
            ' ' => starts_line || is_last || letters.peek() == Some(&'\n'),
            '[' | '*' | '.' => starts_line,
            _ => matches!(letter, '{' | '}') || letter.is_control(),
        };
        starts_line = letter == '\n' && !is_escaped;
        if is_escaped {
            spelt += &literal(letter);
        } else {
            spelt.push(letter);
            spelt += if starts_line { indent } else { "" };
        }
    }
    spelt
}

fn literal(letter: char) -> String {
    if letter.is_control() {
        format!("{{ \"\\u{:04X}\" }}", u32::from(letter))
    } else {
        format!("{{ \"{letter}\" }}")
    }
}

/// Fluent takes the first variant that fits, so exact numbers come first.
fn fluent_choice(Choice { argument, is_ordinal, arms }: &Choice, indent: &str) -> Result<String, Lack> {
    let mut spelt = if *is_ordinal {
        format!("{{ NUMBER(${argument}, type: \"ordinal\") ->\n")
    } else {
        format!("{{ ${argument} ->\n")
    };
    let mut arms: Vec<_> = arms.iter().collect();
    arms.sort_by_key(|(label, _)| (*label == OTHER, !label.starts_with('=')));
    for (label, arm) in arms {
        let lead = if label == OTHER { "   *" } else { FLUENT_STEP };
        let value = fluent(arm, &format!("{indent}{FLUENT_STEP}{FLUENT_STEP}"))?;
        spelt += &format!("{indent}{lead}[{}] {value}\n", label.trim_start_matches('='));
    }
    Ok(format!("{spelt}{indent}}}"))
}
