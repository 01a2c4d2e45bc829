//! Headers whose value is a list.

use http::HeaderValue;

/// The items of a header that is a list. A comma between quotes belongs to its item.
pub(super) fn items(list: &HeaderValue) -> impl Iterator<Item = &[u8]> {
    let mut is_quoted = false;
    let is_separator = move |&byte: &u8| {
        is_quoted ^= byte == b'"';
        byte == b',' && !is_quoted
    };
    list.as_bytes().split(is_separator).map(<[u8]>::trim_ascii)
}
