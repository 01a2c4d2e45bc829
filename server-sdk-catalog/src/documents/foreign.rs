//! Dialects that are not read. Their files parse as plain text, so without this they would be misread in silence.

use crate::dialects::sign::is_word;
use crate::{Diagnostic, DiagnosticKind, Entry};

/// In a file of more messages than this, one that only might be foreign is taken for chance.
const FEW: usize = 10;

/// A dialect that is not read: its name, how to tell it, and what to write instead.
struct Foreign {
    name: &'static str,
    is_certain: fn(&Entry) -> bool,
    /// Counts only in a source that has no placeholder of a known dialect.
    is_likely: fn(&str) -> bool,
    cure: &'static str,
}

const FOREIGN: [Foreign; 6] = [
    Foreign {
        name: "MessageFormat 2",
        is_certain: |entry| {
            let is_variable = |rest: &str| rest.split_once(['}', ' ']).is_some_and(|(name, _)| is_word(name));
            entry.text.split("{$").skip(1).any(is_variable) || entry.text.starts_with(".match $")
        },
        is_likely: |_| false,
        cure: "write {name} for {$name}, and an ICU plural for .match",
    },
    Foreign {
        name: "inlang (Paraglide)",
        is_certain: |entry| {
            entry.key.contains(".0.match.") || entry.text.contains("{#") && entry.text.contains("{/")
        },
        is_likely: |_| false,
        cure: "write an ICU plural for its variants, and tags for its markup",
    },
    Foreign {
        name: "Symfony",
        is_certain: |entry| has_interval(&entry.text) && has_symfony_placeholder(&entry.text),
        is_likely: has_symfony_placeholder,
        cure: "write {name} for %name%, as in Symfony's own ICU files",
    },
    Foreign {
        name: "Laravel",
        is_certain: |entry| has_interval(&entry.text),
        is_likely: |text| {
            let is_name = |rest: &str| {
                let after = rest.trim_start_matches(|next: char| next.is_ascii_alphabetic() || next == '_');
                rest.len() - after.len() > 1 && !after.starts_with([':', '/', '='])
            };
            text.strip_prefix(':')
                .into_iter()
                .filter(|rest| rest.contains(' '))
                .chain(text.split(" :").skip(1))
                .any(is_name)
        },
        cure: "write {name} for :name, and an ICU plural for forms between bars",
    },
    Foreign {
        name: "vue-i18n",
        is_certain: |Entry { text, .. }| {
            let is_link = |rest: &str| {
                rest.starts_with(|first: char| first.is_ascii_alphabetic() || "({".contains(first))
            };
            ["@:", "@.lower:", "@.upper:", "@.capitalize:"]
                .iter()
                .any(|link| text.split(link).skip(1).any(is_link))
                || text.contains("{'") && text.contains("'}") && !text.contains(',')
                || has_forms(text)
        },
        is_likely: |_| false,
        cure: "write an ICU plural for forms between bars, and the text itself for @:links and {'literals'}",
    },
    Foreign {
        name: "a browser extension's messages.json",
        is_certain: |entry| {
            entry.key.contains(".placeholders.")
                && entry.key.ends_with(".content")
                && entry.text.starts_with('$')
        },
        is_likely: |_| false,
        cure: "write {name} for $NAME$",
    },
];

/// The first message that shows a dialect that is not read. `has_placeholders` is whether its source has any of a
/// dialect that is.
pub(crate) fn find(entries: &[Entry], has_placeholders: bool) -> Option<Diagnostic> {
    // Most messages are plain sentences, which have none of the characters that mark any of these.
    let is_marked = |entry: &&Entry| {
        entry.text.bytes().any(|byte| b"{[]$%:@|".contains(&byte)) || entry.key.contains(".match.")
    };
    let marked: Vec<&Entry> = entries.iter().filter(is_marked).collect();
    FOREIGN.iter().find_map(|Foreign { name, is_certain, is_likely, cure }| {
        let likely = || {
            let mut likely = marked.iter().filter(|entry| !has_placeholders && is_likely(&entry.text));
            likely.next().filter(|_| entries.len() <= FEW || likely.next().is_some())
        };
        let entry = marked.iter().find(|entry| is_certain(entry)).or_else(likely)?;
        let message = format!(
            "this looks like {name}, which is not read; {cure}. If it is only text, set the syntax to `plain`, as by \
             \"@@syntax\": \"plain\" in this file"
        );
        Some(Diagnostic::new(DiagnosticKind::Foreign, entry.span.clone(), message).of(&entry.key))
    })
}

/// `{0} None|[1,*] Some`
fn has_interval(text: &str) -> bool {
    let is_interval = |form: &str| {
        let Some(rest) = form.trim_start().strip_prefix(['{', '[', ']']) else { return false };
        rest.split_once(['}', ']', '[']).is_some_and(|(range, _)| {
            range.starts_with(|first: char| first.is_ascii_digit())
                && range.chars().all(|next| "0123456789,*Inf ".contains(next))
        })
    };
    // "{0} | {1}" is two positional arguments.
    let is_more_than_arguments =
        text.contains(['[', ']']) || text.contains(":count") || text.contains("%count%");
    text.contains('|') && is_more_than_arguments && text.split('|').all(is_interval)
}

fn has_symfony_placeholder(text: &str) -> bool {
    let is_name = |name: &str| {
        name.len() > 1 && is_word(name) && name.starts_with(|first: char| first.is_ascii_lowercase())
    };
    text.rsplit_once('%').is_some_and(|(before_last, _)| before_last.split('%').skip(1).any(is_name))
}

/// `no cats | one cat | {count} cats`, or `cat | cats`
fn has_forms(text: &str) -> bool {
    let Some((first, last)) =
        text.split_once('|').zip(text.rsplit_once('|')).map(|(a, b)| (a.0.trim(), b.1.trim()))
    else {
        return false;
    };
    let counts = ["{count}", "{n}"].iter().any(|count| last.contains(count));
    let stem = |word: &str| word.chars().take(3).collect::<String>().to_lowercase();
    let shares_a_word = first
        .split(' ')
        .take(16)
        .any(|word| word.len() > 2 && !word.contains('{') && last.to_lowercase().contains(&stem(word)));
    counts && shares_a_word
        || first.len() > 2
            && last.len() > first.len()
            && last.len() <= first.len() + 3
            && last.starts_with(first)
}
