//! Bytes as people save them become text with `\n` line ends.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::{Diagnostic, FileFormat, Unreadable};

/// Bytes that are owned, and are already as they should be, become the text without a copy.
pub(crate) fn decode(bytes: Cow<'_, [u8]>, format: FileFormat) -> Result<String, Unreadable> {
    let is_as_it_should_be =
        Encoding::for_bom(&bytes).is_none() && guess(&bytes, format) == UTF_8 && !bytes.contains(&b'\r');
    if !is_as_it_should_be {
        return convert(&bytes, format);
    }
    String::from_utf8(bytes.into_owned()).or_else(|invalid| convert(invalid.as_bytes(), format))
}

fn convert(bytes: &[u8], format: FileFormat) -> Result<String, Unreadable> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        let diagnostic = Diagnostic::syntax(0..0, "the file is UTF-32; save it as UTF-8");
        return Err(Unreadable { text: String::new().into(), diagnostic });
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes, format), 0));
    let bytes = &bytes[mark..];
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => Ok(with_line_feeds(text.trim_start_matches('\u{FEFF}'))),
        None => {
            let text = with_line_feeds(&encoding.decode_without_bom_handling(bytes).0);
            let at = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
            let message = format!("this is not valid {}; save the file as UTF-8", encoding.name());
            Err(Unreadable { diagnostic: Diagnostic::syntax(at..at, message), text: text.into() })
        }
    }
}

/// The encoding of a file without a byte-order mark. Every format starts with an ASCII character.
fn guess(bytes: &[u8], format: FileFormat) -> &'static Encoding {
    match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ if format == FileFormat::Po => declared_charset(bytes).unwrap_or(UTF_8),
        _ => UTF_8,
    }
}

/// Editors often convert a file and leave its header, and legacy text is almost never valid UTF-8 by chance.
fn declared_charset(bytes: &[u8]) -> Option<&'static Encoding> {
    if str::from_utf8(bytes).is_ok() {
        return None;
    }
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1 << 16)]).to_ascii_lowercase();
    let (_, rest) = head.split_once("content-type:")?.1.split_once("charset=")?;
    let label = rest.split(['\\', '"', ';', '\n']).next()?;
    Encoding::for_label(label.as_bytes()).map(Encoding::output_encoding)
}

fn with_line_feeds(text: &str) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}
