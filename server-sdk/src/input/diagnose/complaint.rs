//! Asks serde what it has against some JSON, within a budget.

use serde::de::Error as _;
use serde_json::Error;

use crate::input::Budget;

/// What an attempt costs however short its text is.
const ATTEMPT_BYTES: usize = 256;

/// Decodes JSON as one input type.
pub(in crate::input) type Decode<'d> = &'d mut dyn FnMut(&str) -> serde_json::Result<()>;

/// Serde's error. Its words are English and may quote the value, so no client sees them.
pub(super) struct Complaint {
    pub(super) words: String,
    /// How much was read. An error that came after the whole input has no position.
    pub(super) offset: usize,
}

impl Complaint {
    pub(super) fn missing_field(&self) -> Option<&str> {
        self.field_of(Error::missing_field)
    }

    pub(super) fn duplicate_field(&self) -> Option<&str> {
        self.field_of(Error::duplicate_field)
    }

    pub(super) fn is_unknown_field(&self) -> bool {
        self.field_of(|name| Error::unknown_field(name, &[])).is_some()
    }

    /// The field that it names, if `make` made it. serde_json keeps only an error's text, so it is compared with
    /// one that `make` makes.
    fn field_of(&self, make: fn(&'static str) -> Error) -> Option<&str> {
        let model = make("\0").to_string();
        let (before, after) = model.split_once('\0')?;
        Some(self.words.strip_prefix(before)?.split_once(after.chars().next()?)?.0)
    }
}

pub(super) struct Decoder<'d> {
    decode: Decode<'d>,
    pub(super) budget: Budget,
}

impl<'d> Decoder<'d> {
    pub(super) fn new(decode: Decode<'d>, budget: Budget) -> Self {
        Self { decode, budget }
    }

    /// What serde has against `text`, which is JSON on one line, or the start of some. With no budget, nothing.
    pub(super) fn complaint(&mut self, text: &[u8]) -> Option<Complaint> {
        self.budget.spend(text.len() + ATTEMPT_BYTES).then_some(())?;
        let error = (self.decode)(str::from_utf8(text).ok()?).err().filter(|error| !error.is_eof())?;
        // The column comes last, and two attempts are compared without it.
        let words = error.to_string().trim_end_matches(|letter: char| letter.is_ascii_digit()).to_owned();
        Some(Complaint { words, offset: if error.line() == 0 { usize::MAX } else { error.column() } })
    }
}
