//! Tags in a message's text: `<b>`, `</b>`, `<0>`, `<br/>`, `<a href="…">`.
//!
//! Tags are found after formatting, so they work alike in every syntax and an attribute can hold a
//! placeholder. What came from an argument is marked opaque and is never read as markup.

use std::ops::Range;

/// Longer than this, a tag is taken for text. It keeps the search for a tag's end linear.
const MAX_TAG_LENGTH: usize = 4096;

/// A run of text or one tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    /// The token as written.
    pub text: &'a str,
    /// The tag, if it is one.
    pub tag: Option<Tag<'a>>,
}

/// An opening, closing or self-closing tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tag<'a> {
    /// The name, as written.
    pub name: &'a str,
    /// Which end of an element this is.
    pub end: End,
    /// Names and values, as written.
    pub attributes: Vec<(&'a str, &'a str)>,
}

/// Which end of an element a tag is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// `<b>`
    Open,
    /// `</b>`
    Close,
    /// `<br/>`
    Both,
}

/// Splits `text` into tags and the text between them. `opaque` is sorted; its ranges can only be text or
/// part of a quoted attribute value.
pub fn tokens<'a>(text: &'a str, opaque: &[Range<usize>]) -> Vec<Token<'a>> {
    let mut bytes = text.as_bytes().to_vec();
    for range in opaque {
        bytes.get_mut(range.clone()).unwrap_or_default().fill(0);
    }
    let (mut tokens, mut text_start) = (Vec::new(), 0);
    for start in (0..bytes.len()).filter(|&at| bytes[at] == b'<') {
        let window = &bytes[..bytes.len().min(start + MAX_TAG_LENGTH)];
        let mut scanner = Scanner { text, bytes: window, at: start + 1 };
        if start >= text_start
            && let Some(tag) = scanner.tag()
        {
            tokens.push(Token { text: &text[text_start..start], tag: None });
            tokens.push(Token { text: &text[start..scanner.at], tag: Some(tag) });
            text_start = scanner.at;
        }
    }
    tokens.push(Token { text: &text[text_start..], tag: None });
    tokens.retain(|token| !token.text.is_empty());
    tokens
}

/// Decides on `bytes`, where opaque ranges are zeros, and returns slices of `text`.
struct Scanner<'a, 'b> {
    text: &'a str,
    bytes: &'b [u8],
    at: usize,
}

impl<'a> Scanner<'a, '_> {
    fn tag(&mut self) -> Option<Tag<'a>> {
        let mut end = if self.eat(b'/') { End::Close } else { End::Open };
        let name = self.name()?;
        let mut attributes = Vec::new();
        loop {
            self.take(|byte| byte.is_ascii_whitespace())?;
            if end == End::Open && self.eat(b'/') {
                end = End::Both;
            }
            if self.eat(b'>') {
                return Some(Tag { name, end, attributes });
            }
            if end != End::Open {
                return None;
            }
            attributes.push((self.name()?, if self.eat(b'=') { self.value()? } else { "" }));
        }
    }

    fn name(&mut self) -> Option<&'a str> {
        self.take(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'))
            .filter(|name| name.starts_with(|first: char| first.is_ascii_alphanumeric()))
    }

    fn value(&mut self) -> Option<&'a str> {
        match [b'"', b'\''].into_iter().find(|&quote| self.eat(quote)) {
            Some(quote) => self.take(|byte| byte != quote && byte != b'<').filter(|_| self.eat(quote)),
            None => self.take(|byte| !matches!(byte, 0 | b'<' | b'>') && !byte.is_ascii_whitespace()),
        }
    }

    fn eat(&mut self, expected: u8) -> bool {
        let found = self.bytes.get(self.at) == Some(&expected);
        self.at += usize::from(found);
        found
    }

    fn take(&mut self, accept: impl Fn(u8) -> bool) -> Option<&'a str> {
        let start = self.at;
        self.at += self.bytes[start..].iter().take_while(|&&byte| accept(byte)).count();
        self.text.get(start..self.at)
    }
}
