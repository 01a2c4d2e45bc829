//! PO files, as gettext and Lingui write them.

use std::ops::Range;
use std::sync::Arc;

use server_sdk_syntax::gettext::PluralForms;

use super::po_flags::Comments;
use crate::dialects::sign::has_icu_branches;
use crate::documents::entry::Gettext;
use crate::{Content, Diagnostic, Dialect, Document, Entry, Reading};

/// No language has more than six plural forms.
const MAX_FORMS: usize = 16;

/// The lines of one entry.
#[derive(Default)]
struct Unit {
    comments: Comments,
    context: Option<String>,
    originals: Vec<String>,
    forms: Vec<String>,
    /// The last `msgstr` lines, or before those the last line read.
    span: Range<usize>,
    mistake: Option<Diagnostic>,
}

pub(crate) fn read(text: &str, reading: &Reading<'_>) -> Document {
    let (mut document, mut formula) = (Document::default(), Ok(None));
    let mut is_lingui = text.contains("#. js-lingui-");
    for unit in units(text) {
        let Unit { comments, context, originals, mut forms, span, .. } = unit;
        let key = originals
            .first()
            .map(|id| context.map_or_else(|| id.clone(), |context| format!("{context}\u{4}{id}")));
        match (key, unit.mistake) {
            (None, None) => {}
            (key, Some(mistake)) => document.diagnostics.push(Diagnostic { key, ..mistake }),
            (Some(key), None) if forms.is_empty() => {
                document.diagnostics.push(Diagnostic::syntax(span, "this entry has no msgstr").of(&key));
            }
            (Some(key), None) if key.is_empty() => {
                is_lingui |= header(&forms[0], "x-generator").is_some_and(|name| name.contains("lingui"));
                // A template that was never filled in says `plural=EXPRESSION`.
                if let Some(written) =
                    header(&forms[0], "plural-forms").filter(|f| f.contains('=') && !f.contains("EXPRESSION"))
                {
                    formula = PluralForms::parse(written).map(Arc::new).map(Some);
                }
            }
            (Some(key), None) => {
                is_lingui |= has_icu_branches(&forms[0]) || has_icu_branches(&key);
                let flags = comments.flags(&originals, &forms, reading.locale);
                if comments.is_fuzzy || reading.is_source_text {
                    forms.clear();
                }
                let text = forms.iter().find(|form| !form.is_empty()).map_or("", String::as_str);
                let entry = Entry::new(&key, text, span, Dialect::Gettext);
                let po =
                    Gettext { originals, forms, flags, formula: formula.clone(), counter: comments.counter };
                document.entries.push(Entry { content: Content::Gettext(Box::new(po)), ..entry });
            }
        }
    }
    document.dialect = reading.dialect.unwrap_or(if is_lingui { Dialect::Lingui } else { Dialect::Gettext });
    document.entries.iter_mut().for_each(|entry| entry.dialect = document.dialect);
    // The file's faults are told where it is read for its own locale.
    document.diagnostics.retain(|_| !reading.is_source_text);
    document
}

fn header<'a>(headers: &'a str, wanted: &str) -> Option<&'a str> {
    let mut fields = headers.lines().filter_map(|line| line.split_once(':'));
    fields.find_map(|(name, value)| name.trim().eq_ignore_ascii_case(wanted).then_some(value.trim()))
}

/// An entry ends where the next begins, whether or not a blank line stands between them.
fn units(text: &str) -> Vec<Unit> {
    let (mut units, mut unit, mut offset) = (Vec::new(), Unit::default(), 0);
    for whole in text.split_inclusive('\n') {
        let line = whole.trim();
        let start = offset + (whole.len() - whole.trim_start().len());
        offset += whole.len();
        let is_id = line.starts_with("msgid") && !line.starts_with("msgid_");
        let is_opening = is_id || line.starts_with("msgctxt");
        let has_begun = !unit.originals.is_empty() || unit.mistake.is_some() && unit.context.is_none();
        if is_opening && has_begun || line.starts_with('#') && !unit.forms.is_empty() {
            units.push(std::mem::take(&mut unit));
        }
        if let Err(message) = unit.take(line, start..start + line.len()) {
            unit.mistake.get_or_insert(Diagnostic::syntax(start..start + line.len(), message));
        }
    }
    units.push(unit);
    units
}

impl Unit {
    fn take(&mut self, line: &str, span: Range<usize>) -> Result<(), &'static str> {
        if line.starts_with("#~") && self.originals.is_empty() {
            // The comments above an obsolete entry are its own.
            self.comments = Comments::default();
        }
        self.comments.take(line);
        if line.is_empty() || line.starts_with('#') {
            return Ok(());
        }
        let (keyword, quoted) = line.split_at(line.find('"').unwrap_or(line.len()));
        let index = keyword
            .trim()
            .strip_prefix("msgstr[")
            .and_then(|rest| rest.strip_suffix(']')?.parse::<usize>().ok());
        self.span =
            if self.forms.is_empty() { span.start + keyword.len() } else { self.span.start }..span.end;
        match (keyword.trim(), index) {
            ("", _) => {}
            ("msgctxt", _) => self.context = Some(String::new()),
            ("msgid", _) => self.originals.push(String::new()),
            ("msgid_plural", _) if self.originals.len() == 1 => self.originals.push(String::new()),
            ("msgstr", _) if self.forms.is_empty() && !self.originals.is_empty() => {
                self.forms.push(String::new())
            }
            (_, Some(index)) if (self.forms.len()..MAX_FORMS).contains(&index) => {
                self.forms.resize(index + 1, String::new())
            }
            (_, Some(_)) => return Err("this msgstr has an index out of order or out of range"),
            _ => return Err("expected msgctxt, msgid, msgid_plural or msgstr, in that order"),
        }
        let field = self.forms.last_mut().or(self.originals.last_mut()).or(self.context.as_mut());
        unquote(quoted, field.ok_or("this string belongs to no msgid or msgstr")?)
    }
}

/// Appends the C strings on one line.
fn unquote(line: &str, out: &mut String) -> Result<(), &'static str> {
    let (mut bytes, mut rest) = (Vec::new(), line.as_bytes());
    let mut is_open = false;
    while let [byte, tail @ ..] = rest {
        rest = tail;
        match byte {
            b'"' => is_open = !is_open,
            b'\\' if is_open => {
                bytes.push(escape(&mut rest).ok_or("an unknown escape; write a backslash as \\\\")?)
            }
            _ if is_open => bytes.push(*byte),
            b'#' => break,
            _ if byte.is_ascii_whitespace() => {}
            _ => return Err("text outside the quotes; write a quote inside a message as \\\""),
        }
    }
    if is_open || line.is_empty() {
        return Err("expected a string with a quote at each end");
    }
    out.push_str(str::from_utf8(&bytes).map_err(|_| "these escapes are not UTF-8")?);
    Ok(())
}

fn escape(rest: &mut &[u8]) -> Option<u8> {
    let (radix, skip, most) = match rest.first()? {
        b'x' => (16, 1, 2),
        b'0'..=b'7' => (8, 0, 3),
        letter => {
            let index = b"ntrabfv\\\"'?".iter().position(|known| known == letter)?;
            *rest = &rest[1..];
            return Some(b"\n\t\r\x07\x08\x0C\x0B\\\"'?"[index]);
        }
    };
    let length = rest[skip..].iter().take(most).take_while(|&&byte| char::from(byte).is_digit(radix)).count();
    let (digits, tail) = rest[skip..].split_at(length);
    *rest = tail;
    u8::from_str_radix(str::from_utf8(digits).ok()?, radix).ok()
}
