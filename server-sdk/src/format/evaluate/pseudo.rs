//! The pseudo-locale's letters: still readable, and plainly not a string that skipped translation.

const LOWER: [char; 26] = [
    'á', 'ƀ', 'ç', 'ð', 'é', 'ƒ', 'ĝ', 'ĥ', 'î', 'ĵ', 'ķ', 'ļ', 'ɱ', 'ñ', 'ö', 'þ', 'ǫ', 'ŕ', 'š', 'ţ', 'û',
    'ṽ', 'ŵ', 'ẋ', 'ý', 'ž',
];

/// Writes `text` with accents, but leaves tags alone. A placeholder can split a tag, so `in_tag` carries over.
pub(super) fn write(out: &mut String, text: &str, in_tag: &mut bool) {
    for (at, character) in text.char_indices() {
        match character {
            '<' => {
                *in_tag = text[at + 1..].starts_with(|next: char| next == '/' || next.is_ascii_alphanumeric())
            }
            '>' => *in_tag = false,
            _ => {}
        }
        match character {
            'a'..='z' if !*in_tag => out.push(LOWER[character as usize - 'a' as usize]),
            'A'..='Z' if !*in_tag => out.extend(LOWER[character as usize - 'A' as usize].to_uppercase()),
            _ => out.push(character),
        }
    }
}
