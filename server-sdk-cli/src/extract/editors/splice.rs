//! Replaces parts of a file's decoded text, and copies all other bytes as they are.

use std::ops::Range;

/// One replacement in the decoded text, which has `\n` line ends and no byte-order mark.
pub(in crate::extract) struct Splice {
    range: Range<usize>,
    text: String,
    starts_line: bool,
}

impl Splice {
    pub(in crate::extract) fn replace(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { range, text: text.into(), starts_line: false }
    }

    pub(in crate::extract) fn remove(range: Range<usize>) -> Self {
        Self::replace(range, "")
    }

    pub(in crate::extract) fn insert(at: usize, text: impl Into<String>) -> Self {
        Self::replace(at..at, text)
    }

    /// Inserts whole lines, after a line end if the file's last line lacks one.
    pub(super) fn insert_lines(at: usize, text: String) -> Self {
        Self { starts_line: !text.is_empty(), ..Self::insert(at, text) }
    }

    /// Whether it changes nothing.
    pub(in crate::extract) fn is_idle(&self) -> bool {
        self.range.is_empty() && self.text.is_empty()
    }

    pub(super) fn is_ascii(&self) -> bool {
        self.text.is_ascii()
    }
}

/// `text` is `bytes`, decoded. Insertions at one place keep their order, and removals may overlap.
pub(in crate::extract) fn apply(bytes: &[u8], text: &str, mut splices: Vec<Splice>) -> Vec<u8> {
    splices.sort_by_key(|splice| (splice.range.start, splice.range.end));
    let mut original = Original::new(bytes);
    let mut new = original.take_byte_order_marks().to_vec();
    let (mut at, mut is_line_start) = (0, true);
    for splice in splices {
        let start = splice.range.start.max(at);
        let end = splice.range.end.max(start);
        let kept = text.get(at..start).unwrap_or_default();
        new.extend(original.take(kept));
        original.take(text.get(start..end).unwrap_or_default());
        at = end;
        is_line_start = kept.chars().next_back().map_or(is_line_start, |last| last == '\n');
        if splice.starts_line && !is_line_start {
            new.extend(original.encode("\n"));
        }
        new.extend(original.encode(&splice.text));
        is_line_start = splice.text.chars().next_back().map_or(is_line_start, |last| last == '\n');
    }
    new.extend(original.rest);
    new
}

/// The indentation before `at`, if nothing else is before it on its line.
pub(super) fn indentation_before(text: &str, at: usize) -> Option<&str> {
    let before = text[..at].trim_end_matches([' ', '\t']);
    (before.is_empty() || before.ends_with('\n')).then(|| &text[before.len()..at])
}

/// Where the line after that of `at` starts.
pub(super) fn next_line(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |length| at + length + 1)
}

/// Where the line of `at` starts.
pub(super) fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind('\n').map_or(0, |newline| newline + 1)
}

/// The start of the run of lines directly above the line that starts at `at`, for all of which `belongs` holds.
pub(super) fn lines_above(text: &str, at: usize, belongs: impl Fn(&str) -> bool) -> usize {
    let lines = text[..at].split_inclusive('\n').rev();
    at - lines.take_while(|line| belongs(line.trim_end_matches('\n'))).map(str::len).sum::<usize>()
}

/// The start of the line above the one that starts at `at`, if it is blank, and else `at`.
pub(super) fn blank_line_before(text: &str, at: usize) -> usize {
    at - usize::from(text[..at].ends_with("\n\n"))
}

/// `lines`, with a blank line to part them from what is `before` them.
pub(super) fn with_gap(before: &str, lines: String) -> String {
    if lines.is_empty() || before.is_empty() || before.ends_with("\n\n") {
        lines
    } else {
        format!("\n{lines}")
    }
}

/// Takes the line end off a file's last line.
pub(in crate::extract) fn trim_line_end(bytes: &mut Vec<u8>) {
    let encoding = Encoding::of(bytes);
    for end in ["\n", "\r"].map(|end| encoding.encode(end)) {
        if bytes.ends_with(&end) {
            bytes.truncate(bytes.len() - end.len());
        }
    }
}

/// The bytes of the file that are not yet passed.
struct Original<'a> {
    rest: &'a [u8],
    encoding: Encoding,
    /// The line end that was passed last, or else the first.
    line_end: &'static str,
}

impl<'a> Original<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        let encoding = Encoding::of(bytes);
        let breaks = [encoding.encode("\r"), encoding.encode("\n")];
        let width = breaks[0].len();
        let first = bytes.chunks(width).position(|unit| breaks.iter().any(|one| one == unit));
        let line_end = first.map_or("\n", |index| encoding.line_end(&bytes[index * width..]));
        Self { rest: bytes, encoding, line_end }
    }

    fn take_byte_order_marks(&mut self) -> &'a [u8] {
        let mark = self.encoding.encode("\u{FEFF}");
        self.take_bytes(self.rest.chunks(mark.len()).take_while(|bytes| *bytes == mark).count() * mark.len())
    }

    /// Passes the bytes that were decoded to `text`.
    fn take(&mut self, text: &str) -> &'a [u8] {
        let mut length = 0;
        for (index, line) in text.split('\n').enumerate() {
            if index > 0 {
                self.line_end = self.encoding.line_end(self.rest.get(length..).unwrap_or_default());
                length += self.encoding.encode(self.line_end).len();
            }
            length += self.encoding.encode(line).len();
        }
        self.take_bytes(length)
    }

    fn take_bytes(&mut self, length: usize) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(length.min(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// New text, in the manner of the lines before it.
    fn encode(&self, text: &str) -> Vec<u8> {
        self.encoding.encode(&text.replace('\n', self.line_end))
    }
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xFF, 0xFE, ..] | [1..=255, 0, ..] => Self::Utf16Le,
            [0xFE, 0xFF, ..] | [0, 1..=255, ..] => Self::Utf16Be,
            _ => Self::Utf8,
        }
    }

    fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }

    /// The line end that `bytes` start with.
    fn line_end(self, bytes: &[u8]) -> &'static str {
        ["\r\n", "\r"].into_iter().find(|end| bytes.starts_with(&self.encode(end))).unwrap_or("\n")
    }
}
