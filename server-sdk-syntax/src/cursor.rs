//! A position in a message's source.

use crate::{ErrorKind, SyntaxError};

#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    source: &'a str,
    pub(crate) at: usize,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(source: &'a str) -> Self {
        Self { source, at: 0 }
    }

    pub(crate) fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    pub(crate) fn since(&self, start: usize) -> &'a str {
        &self.source[start..self.at]
    }

    pub(crate) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(crate) fn bump(&mut self) -> Option<char> {
        self.peek().inspect(|next| self.at += next.len_utf8())
    }

    pub(crate) fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected);
        if found {
            self.at += expected.len();
        }
        found
    }

    pub(crate) fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.rest().find(|next| !accept(next)).unwrap_or(self.rest().len());
        self.since(start)
    }

    /// Takes one character, whatever it is, and then all before the next of `stops`.
    pub(crate) fn take_text(&mut self, stops: &[char]) -> &'a str {
        let start = self.at;
        self.bump();
        self.take_while(|next| !stops.contains(&next));
        self.since(start)
    }

    pub(crate) fn skip_space(&mut self) {
        self.take_while(|next| next.is_whitespace() || matches!(next, '\u{200e}' | '\u{200f}'));
    }

    /// An error that runs from `start` to here, or covers the next character if that is nothing.
    pub(crate) fn error(&self, start: usize, message: impl Into<String>) -> SyntaxError {
        let next = if start == self.at { self.peek().map_or(0, char::len_utf8) } else { 0 };
        SyntaxError::new(ErrorKind::Invalid, message).at(start..self.at + next)
    }
}
