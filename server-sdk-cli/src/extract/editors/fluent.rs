//! Edits a Fluent resource in place.

use anyhow::{Result, ensure};
use server_sdk_catalog::{Document, Entry};

use super::plan::Refusal;
use super::splice::{Splice, blank_line_before, line_start, lines_above, next_line, with_gap};
use crate::extract::edits::{Edits, Texts};

/// Refuses a key that Fluent cannot name. Fluent has no empty message, so one that is to be filled in shows its key.
pub(in crate::extract) fn prepare(edits: &mut Edits, old: &Texts) -> Result<()> {
    for (id, wanted) in edits.iter_mut().filter_map(|(id, edit)| Some((id, edit.as_mut()?))) {
        let is_identifier = id.starts_with(|first: char| first.is_ascii_alphabetic())
            && id.chars().all(|next| next.is_ascii_alphanumeric() || matches!(next, '_' | '-'));
        ensure!(
            is_identifier || old.contains_key(id),
            "{}: {:?} is no Fluent identifier, which is an ASCII letter and then letters, digits, `_` and `-`; \
             rename the key; nothing was written",
            wanted.origin,
            wanted.key
        );
        if wanted.text.is_empty() {
            wanted.text = old.get(id).cloned().unwrap_or_else(|| format!(" {id}"));
            wanted.description = (!old.contains_key(id)).then(|| "TODO: write this text.".to_owned());
        }
    }
    Ok(())
}

pub(in crate::extract) fn edit(
    document: &Document,
    old: &Texts,
    edits: &Edits,
) -> Result<Vec<Splice>, Refusal> {
    let (text, mut splices) = (&*document.text, Vec::new());
    if let Some(junk) = document.entries.iter().find(|entry| !text[..entry.span.start].ends_with('=')) {
        return Err(Refusal { at: junk.span.start, reason: format!("{:?} is not valid Fluent", junk.key) });
    }
    for parts in document.entries.chunk_by(|one, next| id(one) == id(next)) {
        edit_message(text, parts, edits, &mut splices);
    }
    let new = edits.iter().filter(|(id, _)| !old.contains_key(*id));
    let new: String = (new.filter_map(|(id, edit)| Some((id, edit.as_ref()?))))
        .map(|(id, wanted)| {
            format!(
                "{}{id} ={}\n",
                wanted.description.as_deref().map(comment).unwrap_or_default(),
                wanted.text
            )
        })
        .collect();
    // A comment directly above a message is that message's.
    let ends_in_comment = text.lines().next_back().is_some_and(|line| line.starts_with('#'));
    splices.push(Splice::insert_lines(text.len(), if ends_in_comment { with_gap(text, new) } else { new }));
    Ok(splices)
}

fn id(entry: &Entry) -> &str {
    entry.key.split_once('.').map_or(&entry.key, |(id, _)| id)
}

/// `parts` are the value and the attributes of one message.
fn edit_message(text: &str, parts: &[Entry], edits: &Edits, splices: &mut Vec<Splice>) {
    let (Some(first), Some(last)) = (parts.first(), parts.last()) else { return };
    let mut start = line_start(text, first.span.start);
    while start > 0 && !text[start..].starts_with(id(first)) {
        start = line_start(text, start - 1);
    }
    let top = lines_above(text, start, |line| line == "#" || line.starts_with("# "));
    if parts.iter().all(|part| matches!(edits.get(&part.key), Some(None))) {
        let end = next_line(text, last.span.end);
        let stands_apart = text[end..].is_empty() || text[end..].starts_with('\n');
        return splices
            .push(Splice::remove(if stands_apart { blank_line_before(text, top) } else { top }..end));
    }
    let mut comments = text[top..start].to_owned();
    for part in parts {
        let span = part.span.clone();
        match edits.get(&part.key) {
            Some(Some(wanted)) => {
                if let Some(new) =
                    wanted.description.as_deref().map(comment).filter(|new| !comments.contains(new))
                {
                    comments += &new;
                    splices.push(Splice::insert(start, new));
                }
                splices.extend((wanted.text != part.text).then(|| Splice::replace(span, &*wanted.text)));
            }
            Some(None) if part.key == id(part) => splices.push(Splice::remove(span)),
            Some(None) => {
                splices.push(Splice::remove(line_start(text, span.start)..next_line(text, span.end)))
            }
            None => {}
        }
    }
}

fn comment(description: &str) -> String {
    format!("# {}\n", description.replace(char::is_control, " "))
}
