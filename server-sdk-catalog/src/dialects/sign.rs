//! What one message's text shows of its dialect.

use server_sdk_syntax::{DEFAULT_DEPTH, icu};

/// The placeholder or the construct that a text has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    /// A plural, a format or quoted braces.
    Icu,
    /// `{name}`, and nothing more of ICU.
    Braces,
    /// `{{name}}` or `$t(key)`.
    I18next,
    /// `{{.Name}}`.
    Go,
    /// `%{name}` or `%<name>d`.
    Percent,
    /// `%s`, `%[1]s` or `%(name)s`.
    Printf,
}

impl Sign {
    pub(crate) const COUNT: usize = 6;

    pub(crate) fn of(text: &str) -> Option<Self> {
        if !text.bytes().any(|byte| matches!(byte, b'{' | b'%' | b'$')) {
            return None;
        }
        let is_icu = has_icu_branches(text) || has_icu_format(text);
        if text.contains("$t(") {
            return Some(Self::I18next);
        }
        if text.contains("{{") && !has_icu_branches(text) && icu::parse(text, DEFAULT_DEPTH).is_err() {
            return Some(if has_go_action(text) { Self::Go } else { Self::I18next });
        }
        let (mut has_bare, mut has_percent) = (false, has_ruby_conversion(text));
        for before in braced_names(text) {
            *if before.ends_with('%') { &mut has_percent } else { &mut has_bare } = true;
        }
        match (has_bare, has_percent) {
            _ if is_icu || ["'{'", "'}'", "''{"].iter().any(|quoted| text.contains(quoted)) => {
                Some(Self::Icu)
            }
            (true, false) => Some(Self::Braces),
            (false, true) => Some(Self::Percent),
            (true, true) => None,
            (false, false) => has_printf(text).then_some(Self::Printf),
        }
    }
}

/// Whether a text has a `plural` or a `select`, even if it goes wrong after that.
pub(crate) fn has_icu_branches(text: &str) -> bool {
    has_icu_type(text, &["plural", "select", "selectordinal"])
}

fn has_icu_format(text: &str) -> bool {
    !text.contains("{{") && has_icu_type(text, &["number", "date", "time"])
}

fn has_icu_type(text: &str, types: &[&str]) -> bool {
    text.split('{').skip(1).any(|inside| {
        let mut parts = inside.split([',', '}']).map(str::trim);
        inside.contains(',')
            && parts.next().is_some_and(is_word)
            && parts.next().is_some_and(|kind| types.contains(&kind))
    })
}

pub(crate) fn is_word(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|next| next.is_alphanumeric() || next == '_')
}

/// For each `{name}`, the text between it and the brace before it.
fn braced_names(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split('{');
    let is_name = |inside: &str| inside.split_once('}').is_some_and(|(name, _)| is_word(name.trim()));
    parts.clone().zip(parts.skip(1)).filter_map(move |(before, inside)| is_name(inside).then_some(before))
}

fn has_go_action(text: &str) -> bool {
    text.split("{{").skip(1).map(|action| action.trim_start_matches(['-', ' '])).any(|action| {
        let action = action.split("}}").next().unwrap_or_default();
        action.starts_with('.') || action.contains(" .") && !action.contains(',') || action.trim() == "end"
    })
}

fn has_ruby_conversion(text: &str) -> bool {
    let is_conversion = |(name, after): (&str, &str)| {
        let letter = after.trim_start_matches(|next: char| next.is_ascii_digit() || "+-.#".contains(next));
        is_word(name) && letter.starts_with(['d', 'f', 's', 'i', 'x', 'e', 'g']) && !text.contains("</")
    };
    text.split("%<").skip(1).take(8).any(|inside| inside.split_once('>').is_some_and(is_conversion))
}

/// Whether a percent sign starts a conversion. In `50%off`, `a%20s` and the date pattern `%d %B` none does.
pub(crate) fn has_printf(text: &str) -> bool {
    let (mut has_any, parts) = (false, text.split('%'));
    for (before, after) in parts.clone().zip(parts.skip(1)) {
        let named =
            after.strip_prefix('(').and_then(|rest| rest.split_once(')')).filter(|(name, _)| is_word(name));
        let rest = named.map_or(after, |(_, rest)| rest);
        let letter = rest.trim_start_matches(|next: char| next.is_ascii_digit() || "[]$.*-+#".contains(next));
        let is_explicit = named.is_some() || rest[..rest.len() - letter.len()].contains(['[', '$']);
        let mut letters = letter.trim_start_matches(['l', 'z']).chars();
        let (letter, is_alone) =
            (letters.next().unwrap_or(' '), !letters.next().is_some_and(|next| next.is_ascii_alphabetic()));
        if "YymBbHMSp".contains(letter) && is_alone && rest.starts_with(letter) {
            return false;
        }
        let stands_apart = is_alone && !before.ends_with(|last: char| last.is_ascii_alphanumeric());
        has_any |= "sdivqfu@".contains(letter) && (is_explicit || stands_apart);
    }
    has_any
}

/// Whether a language writes the percent sign before the number, or is typed as if it did. There `%{n}` can be that
/// sign and an ICU argument.
pub(crate) fn puts_percent_first(locale: &str) -> bool {
    matches!(
        crate::tag::language(locale),
        "tr" | "eu" | "ku" | "crh" | "ckb" | "fa" | "ar" | "he" | "ur" | "ug"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_shows_at_most_one_dialect() {
        for (text, sign) in [
            ("{n, plural, other {{n} left}}", Some(Sign::Icu)),
            ("{n, number} of '{'", Some(Sign::Icu)),
            ("{ name }, time, flies", Some(Sign::Braces)),
            ("{{n, number}}", Some(Sign::I18next)),
            ("{{ if .Name }}", Some(Sign::Go)),
            ("'%{name}'", Some(Sign::Percent)),
            ("%<n>.2f", Some(Sign::Percent)),
            ("共%d个", Some(Sign::Printf)),
            ("x%[2]sy", Some(Sign::Printf)),
            ("100% sure, 50%off, a%20s", None),
            ("%d %B %Y", None),
            ("<b>5%<br>done</b>", None),
            (r#"{"id": 1}"#, None),
        ] {
            assert_eq!(Sign::of(text), sign, "{text}");
        }
    }
}
