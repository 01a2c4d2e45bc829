//! Holds the edited file, as a server would read it, against what it is meant to say.

use std::collections::HashMap;

use anyhow::{Result, bail};
use server_sdk_catalog::{Content, Document, Entry, Lines};
use server_sdk_syntax::DEFAULT_DEPTH;

use super::dialects::convert::{self, Expected};
use super::dialects::meaning;
use super::edits::{self, Edits, Texts};
use super::target::Target;

/// Each key has the text that it should.
pub(super) fn texts(new: &Document, old: &Document, expected: &Texts, place: &str) -> Result<()> {
    let found = edits::texts(new);
    let mut keys = expected.keys().chain(found.keys());
    let Some(key) = keys.find(|key| expected.get(*key) != found.get(*key)) else { return Ok(()) };
    let at = old.entries.iter().find(|entry| entry.key == **key).map_or(0, |entry| entry.span.start);
    let (line, column) = Lines::new(&old.text).position(at);
    let shown = |text: Option<&String>| text.map_or("absent".to_owned(), |text| format!("{text:?}"));
    bail!(
        "{place}:{line}:{column}: after the edit {key:?} would be {}, not {}; write out any alias that it \
         comes from, or edit the file by hand; nothing was written",
        shown(found.get(key)),
        shown(expected.get(key))
    )
}

/// Each converted text says what the code does, and each text that stays is read as before.
pub(super) fn meanings(
    new: &Document,
    old: &Document,
    expected: &[Expected],
    edits: &Edits,
    target: &Target,
) -> Result<()> {
    let entries: HashMap<&str, &Entry> = new.entries.iter().map(|entry| (&*entry.key, entry)).collect();
    for Expected { key, meaning, origin } in expected {
        if !entries.get(&**key).is_some_and(|entry| meaning::is_said_by(entry, meaning)) {
            let lack = "no spelling of it that reads back with the same meaning";
            return Err(convert::refusal(key, origin, &target.place, old.dialect, lack));
        }
    }
    for was in old.entries.iter().filter(|entry| entry.is_written() && !edits.contains_key(&entry.key)) {
        let Some(now) = entries.get(&*was.key).filter(|now| !is_read_alike(was, now)) else { continue };
        let (line, column) = Lines::new(&old.text).position(was.span.start);
        bail!(
            "{}:{line}:{column}: after the edit {:?} would be read as {}, and mean something else; name the file's \
             syntax, or edit it by hand; nothing was written",
            target.place,
            was.key,
            now.dialect.name()
        );
    }
    Ok(())
}

fn is_read_alike(was: &Entry, now: &Entry) -> bool {
    if let (Content::Gettext(was), Content::Gettext(now)) = (&was.content, &now.content)
        && (&was.originals, &was.forms, was.flags) != (&now.originals, &now.forms, now.flags)
    {
        return false;
    }
    was.dialect == now.dialect
        || was.is_plain()
        || was.parse(DEFAULT_DEPTH).is_err()
        || meaning::of_entry(was) == meaning::of_entry(now)
}
