//! The string type that `fluent-syntax` is given.

use std::ops::Range;

use fluent_syntax::parser::Slice;

/// A part of a resource. A plain `&str` will not do: to quote a bad escape such as `"\u00é"`, the parser cuts it
/// inside a character, which panics.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Piece<'a>(pub(super) &'a str);

impl AsRef<str> for Piece<'_> {
    fn as_ref(&self) -> &str {
        self.0
    }
}

impl Slice<'_> for Piece<'_> {
    fn slice(&self, range: Range<usize>) -> Self {
        Self(self.0.get(range.start..self.0.ceil_char_boundary(range.end)).unwrap_or_default())
    }

    fn trim(&mut self) {
        self.0 = self.0.trim_end_matches([' ', '\r', '\n']);
    }
}
