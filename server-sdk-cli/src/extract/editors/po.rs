//! Edits a PO file or its template in place.

use std::collections::{HashMap, HashSet};

use server_sdk_catalog::key::CONTEXT;
use server_sdk_catalog::{Content, Document, Entry};

use super::plan::Refusal;
use super::splice::{Splice, blank_line_before, line_start, lines_above, next_line, with_gap};
use crate::extract::edits::{Edits, Wanted};
use crate::extract::target::Target;

/// A template has no place for a text but a comment.
const DEFAULT: &str = "#. Default: ";

pub(in crate::extract) fn edit(
    document: &Document,
    edits: &Edits,
    target: &Target,
) -> Result<Vec<Splice>, Refusal> {
    let (text, mut splices) = (&*document.text, Vec::new());
    for entry in &document.entries {
        match edits.get(&entry.key) {
            Some(Some(wanted)) => update(text, entry, wanted, target, &mut splices),
            Some(None) => {
                let top = lines_above(text, keywords_start(text, entry), is_comment);
                splices.push(Splice::remove(blank_line_before(text, top)..next_line(text, entry.span.end)));
            }
            None => {}
        }
    }
    let known: HashSet<&str> = document.entries.iter().map(|entry| &*entry.key).collect();
    let new = edits.iter().filter(|(key, _)| !known.contains(&***key));
    let (obsolete, mut added) = (obsolete_ids(text), Vec::new());
    if text.trim().is_empty() {
        added.push(header(edits, target));
    }
    for (key, wanted) in new.filter_map(|(key, edit)| Some((key, edit.as_ref()?))) {
        if let Some(&at) = obsolete.get(&escaped(key)) {
            let reason = format!(
                "{key:?} is obsolete here but in use at {}, and gettext allows it only once; take the `#~` off its \
                 lines, or delete them",
                wanted.origin
            );
            return Err(Refusal { at, reason });
        }
        let comments = description(wanted).unwrap_or_default() + &default(wanted, target).unwrap_or_default();
        let id = key.split_once(CONTEXT).map_or_else(
            || field("msgid", key),
            |(context, id)| field("msgctxt", context) + &field("msgid", id),
        );
        added.push(format!("{comments}{id}{}", strings(key, wanted, true)));
    }
    // Obsolete entries stay last.
    let end = document.entries.last().map_or(text.len(), |last| next_line(text, last.span.end));
    splices.push(Splice::insert_lines(end, with_gap(&text[..end], added.join("\n"))));
    Ok(splices)
}

/// Refuses to write anything but ASCII where the header names another charset than UTF-8, and to edit such bytes.
pub(in crate::extract) fn check_charset(bytes: &[u8], text: &str, splices: &[Splice]) -> Result<(), Refusal> {
    let Some((at, label)) = charset(text) else { return Ok(()) };
    let is_unicode = label.starts_with("utf") || label == "charset";
    let is_legacy = str::from_utf8(bytes).is_err() && !bytes.contains(&0);
    if splices.iter().any(|splice| is_legacy && !splice.is_idle() || !is_unicode && !splice.is_ascii()) {
        let reason = format!(
            "the charset is {label}, and only UTF-8 is written; run `msgconv --to-code=UTF-8` on the file"
        );
        return Err(Refusal { at, reason });
    }
    Ok(())
}

fn charset(text: &str) -> Option<(usize, String)> {
    let lower = text.to_ascii_lowercase();
    let (_, rest) = lower.split_once("content-type:")?.1.split_once("charset=")?;
    Some((text.len() - rest.len(), rest.split(['\\', '"', ';', '\n']).next()?.to_owned()))
}

fn update(text: &str, entry: &Entry, wanted: &Wanted, target: &Target, splices: &mut Vec<Splice>) {
    let Content::Gettext(po) = &entry.content else { return };
    let start = keywords_start(text, entry);
    let top = lines_above(text, start, is_comment);
    let is_changed = if target.is_template {
        wanted.plural.is_some() != (po.originals.len() > 1)
    } else {
        wanted.text != entry.text || wanted.plural.as_ref() != po.forms.get(1)
    };
    let mut comments: Vec<String> = text[top..start].split_inclusive('\n').map(str::to_owned).collect();
    if let Some(default) = default(wanted, target) {
        match comments.iter_mut().find(|line| line.starts_with(DEFAULT)) {
            Some(line) => *line = default,
            None => add_comment(&mut comments, default),
        }
    }
    if let Some(description) = description(wanted).filter(|line| !comments.contains(line)) {
        add_comment(&mut comments, description);
    }
    if is_changed {
        comments = comments.into_iter().filter_map(without_fuzzy).collect();
        let mut from = line_start(text, entry.span.start);
        if po.originals.len() > 1 && wanted.plural.is_none() {
            from = keyword_above(text, from, |line| line.starts_with("msgid_plural"));
        }
        let new = strings(&entry.key, wanted, po.originals.len() == 1);
        splices.push(Splice::replace(from..entry.span.end, new.trim_end()));
    }
    let comments = comments.concat();
    splices.extend((comments != text[top..start]).then(|| Splice::replace(top..start, comments)));
}

/// Gettext puts a program's comments after a translator's, and before places and flags.
fn add_comment(comments: &mut Vec<String>, line: String) {
    let is_later = |line: &String| ["#:", "#,", "#|", DEFAULT].iter().any(|mark| line.starts_with(mark));
    comments.insert(comments.iter().position(is_later).unwrap_or(comments.len()), line);
}

fn without_fuzzy(line: String) -> Option<String> {
    let Some(flags) = line.strip_prefix("#,").filter(|flags| flags.contains("fuzzy")) else {
        return Some(line);
    };
    let others: Vec<&str> = flags.split(',').map(str::trim).filter(|flag| *flag != "fuzzy").collect();
    (!others.is_empty()).then(|| format!("#, {}\n", others.join(", ")))
}

fn is_comment(line: &str) -> bool {
    line.starts_with('#') && !line.starts_with("#~")
}

/// Where the `msgctxt` of an entry starts, or else its `msgid`.
fn keywords_start(text: &str, entry: &Entry) -> usize {
    let id = keyword_above(text, line_start(text, entry.span.start), |line| {
        line.starts_with("msgid") && !line.starts_with("msgid_")
    });
    let above = lines_above(text, id, |line| line.trim().is_empty() || line.trim_start().starts_with('"'));
    let before = line_start(text, above.saturating_sub(1));
    if text[before..above].trim_start().starts_with("msgctxt") { before } else { id }
}

fn keyword_above(text: &str, at: usize, is_keyword: impl Fn(&str) -> bool) -> usize {
    line_start(text, lines_above(text, at, |line| !is_keyword(line.trim_start())).saturating_sub(1))
}

/// Each obsolete `msgid` that has no context, as it is written, with its place.
fn obsolete_ids(text: &str) -> HashMap<String, usize> {
    let (mut ids, mut at, mut has_context) = (Vec::<(String, usize)>::new(), 0, false);
    let mut is_in_id = false;
    for line in text.split_inclusive('\n') {
        if let Some((keyword, rest)) = line.strip_prefix("#~").and_then(|rest| rest.split_once('"')) {
            let keyword = keyword.trim();
            if !keyword.is_empty() {
                is_in_id = keyword == "msgid" && !has_context;
                has_context = keyword == "msgctxt";
                ids.extend(is_in_id.then(|| (String::new(), at)));
            }
            if let Some((id, _)) = ids.last_mut().filter(|_| is_in_id) {
                id.push_str(rest.trim_end().strip_suffix('"').unwrap_or(rest));
            }
        }
        at += line.len();
    }
    ids.into_iter().collect()
}

fn header(edits: &Edits, target: &Target) -> String {
    let mut fields =
        "MIME-Version: 1.0\nContent-Type: text/plain; charset=UTF-8\nContent-Transfer-Encoding: 8bit\n"
            .to_owned();
    if !target.is_template && edits.values().flatten().any(|wanted| wanted.plural.is_some()) {
        fields += "Plural-Forms: nplurals=2; plural=(n != 1);\n";
    }
    field("msgid", "") + &field("msgstr", &fields)
}

fn description(wanted: &Wanted) -> Option<String> {
    Some(format!("#. {}\n", wanted.description.as_ref()?.replace(char::is_control, " ")))
}

fn default(wanted: &Wanted, target: &Target) -> Option<String> {
    let text = wanted.source.as_ref().filter(|_| target.is_template)?;
    Some(format!("{DEFAULT}{}\n", text.replace('\n', "\\n").replace(char::is_control, " ")))
}

/// What follows the `msgid`.
fn strings(key: &str, wanted: &Wanted, needs_plural_id: bool) -> String {
    let Some(plural) = &wanted.plural else { return field("msgstr", &wanted.text) };
    let id = if needs_plural_id { field("msgid_plural", key) } else { String::new() };
    format!("{id}{}{}", field("msgstr[0]", &wanted.text), field("msgstr[1]", plural))
}

/// A text of several lines starts with an empty string, as gettext writes it.
fn field(keyword: &str, text: &str) -> String {
    let lines: Vec<String> = text.split_inclusive('\n').map(escaped).collect();
    let lead = if lines.len() > 1 { "\"\"\n" } else { "" };
    format!("{keyword} {lead}\"{}\"\n", lines.join("\"\n\""))
}

fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        match letter {
            '\n' | '\t' | '\r' | '\\' | '"' => escaped.extend(letter.escape_default()),
            _ if letter.is_ascii_control() => escaped += &format!("\\{:03o}", u32::from(letter)),
            _ => escaped.push(letter),
        }
    }
    escaped
}
