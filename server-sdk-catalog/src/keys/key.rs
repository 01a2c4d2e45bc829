//! The ways that one key can be spelt.

use smallvec::SmallVec;

/// What joins a `msgctxt` and a `msgid` in a key.
pub const CONTEXT: char = '\u{4}';

/// Namespaces whose keys resolve with and without their name: the CDN's default, and i18next's.
pub const DEFAULT_NAMESPACES: [&str; 2] = ["translations", "translation"];

/// The namespace that keys must start with to be in a file of `namespace`.
pub fn required_namespace(namespace: Option<&str>) -> Option<&str> {
    namespace.filter(|namespace| !DEFAULT_NAMESPACES.contains(namespace))
}

/// `errors.notFound` as Fluent would name it: `errors-not-found`.
pub fn kebab_case(key: &str) -> String {
    let mut name = String::with_capacity(key.len() + 4);
    for character in key.chars() {
        if character.is_ascii_uppercase() && !name.is_empty() && !name.ends_with('-') {
            name.push('-');
        }
        name.push(if matches!(character, '.' | ':') { '-' } else { character.to_ascii_lowercase() });
    }
    name
}

/// An i18next key without its plural suffix, and that suffix.
pub fn split_plural(key: &str) -> (&str, Option<&str>) {
    match key.rsplit_once('_') {
        Some((stem, form @ ("zero" | "one" | "two" | "few" | "many" | "other" | "plural"))) => {
            (stem.strip_suffix("_ordinal").unwrap_or(stem), Some(form))
        }
        _ => (key, None),
    }
}

/// What follows `namespace` and its dot or colon in a key. A namespace in a subfolder can be written with a slash.
#[inline]
pub fn within<'k>(key: &'k str, namespace: &str) -> Option<&'k str> {
    let (head, rest) = key.split_at_checked(namespace.len())?;
    let rest = rest.strip_prefix(['.', ':'])?;
    let is_same = |(a, b): (u8, u8)| a == b || (a, b) == (b'/', b'.');
    (head == namespace || head.bytes().zip(namespace.bytes()).all(is_same)).then_some(rest)
}

/// Calls `find` with a key made of `parts`, without an allocation if it is of ordinary length.
pub fn joined<T>(parts: &[&str], find: impl FnOnce(&str) -> Option<T>) -> Option<T> {
    let mut key = SmallVec::<[u8; 256]>::new();
    parts.iter().for_each(|part| key.extend_from_slice(part.as_bytes()));
    find(str::from_utf8(&key).ok()?)
}
