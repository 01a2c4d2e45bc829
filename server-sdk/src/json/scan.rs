//! Passes over JSON that may be malformed, before anything parses it.

use std::borrow::Cow;

/// Whether lists and objects are nested more than `limit` deep.
pub(crate) fn is_deeper_than(json: &[u8], limit: usize) -> bool {
    if json.len() <= limit || memchr::memchr2_iter(b'[', b'{', json).nth(limit).is_none() {
        return false;
    }
    let (mut depth, mut in_string, mut bytes) = (0_usize, false, json.iter());
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' if in_string => _ = bytes.next(),
            b'[' | b'{' if !in_string && depth == limit => return true,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    false
}

/// JavaScript can cut a string in the middle of a character, and sends the half as an escape that no Rust string
/// can hold. This puts U+FFFD in its place, as `TextEncoder` does.
pub(crate) fn without_lone_surrogates(json: &[u8]) -> Cow<'_, [u8]> {
    let unit = |at: usize| {
        u16::from_str_radix(str::from_utf8(json.get(at..at + 6)?.strip_prefix(br"\u")?).ok()?, 16).ok()
    };
    let (mut mended, mut at) = (Cow::Borrowed(json), 0);
    while let Some(skipped) = json.get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += skipped;
        at += match (unit(at), unit(at + 6)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => 12,
            (Some(0xD800..0xE000), _) => {
                mended.to_mut()[at..at + 6].copy_from_slice(br"\ufffd");
                6
            }
            _ => 2,
        };
    }
    mended
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_half_a_character_is_replaced() {
        for (sent, mended) in [
            (r"a\ud83e", r"a\ufffd"),
            (r"\uDDFA\ud83e\ud83e\uddfa", r"\ufffd\ufffd\ud83e\uddfa"),
            (r"\\ud83e \u00e9\", r"\\ud83e \u00e9\"),
        ] {
            assert_eq!(&*without_lone_surrogates(sent.as_bytes()), mended.as_bytes());
        }
    }
}
