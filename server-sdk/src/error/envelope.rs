//! A translated error as JSON: tRPC's shape, or RFC 9457's problem details. The fixed parts are written as they
//! stand, because escaping them anew is most of what a derived `Serialize` would cost.

use http::{HeaderValue, StatusCode};
use serde::Serialize;

use super::TranslatedError;

const PROBLEM: HeaderValue = HeaderValue::from_static("application/problem+json");

impl TranslatedError<'_> {
    /// Appends tRPC's shape, and returns the HTTP status that goes with it.
    pub(crate) fn write_trpc(&self, out: &mut Vec<u8>) -> StatusCode {
        let (start, code, status) = (out.len(), self.error.code(), self.error.status());
        write_text(out, r#"{"message":"#, self.text());
        write_json(out, r#","code":"#, &code.number());
        write_word(out, r#","data":{"code":"#, code.as_str());
        write_json(out, r#","httpStatus":"#, &status.as_u16());
        if let Some(path) = self.path() {
            write_text(out, r#","path":"#, path);
        }
        self.write_details(out);
        out.extend_from_slice(b"}}");
        self.reshape(out, start).and_then(|json| status_in(&json["data"]["httpStatus"])).unwrap_or(status)
    }

    /// Appends problem details under a translated `title`, and returns their HTTP status and content type.
    pub(crate) fn write_problem(&self, out: &mut Vec<u8>, title: &str) -> (StatusCode, HeaderValue) {
        let (start, code, status) = (out.len(), self.error.code(), self.error.status());
        write_text(out, r#"{"type":"about:blank","title":"#, title);
        write_json(out, r#","status":"#, &status.as_u16());
        write_text(out, r#","detail":"#, self.text());
        write_word(out, r#","code":"#, code.as_str());
        self.write_details(out);
        out.push(b'}');
        let Some(json) = self.reshape(out, start) else { return (status, PROBLEM) };
        // A hook that leaves none of these has put the app's own envelope in their place.
        let is_problem = ["type", "title", "detail"].iter().any(|member| json.get(member).is_some());
        (
            status_in(&json["status"]).unwrap_or(status),
            if is_problem { PROBLEM } else { HeaderValue::from_static("application/json") },
        )
    }

    /// What both envelopes carry for programs.
    fn write_details(&self, out: &mut Vec<u8>) {
        if let Some(message) = self.error.message() {
            write_text(out, r#","key":"#, message.key());
            write_json(out, r#","params":"#, message.args());
        }
        write_word(out, r#","locale":"#, self.locale().as_str());
        let mut before = r#","issues":[{"path":"#;
        for (issue, text) in self.error.issues().iter().zip(&self.issues) {
            write_json(out, std::mem::replace(&mut before, r#"},{"path":"#), &issue.path);
            write_text(out, r#","key":"#, issue.message.key());
            write_json(out, r#","params":"#, issue.message.args());
            write_text(out, r#","message":"#, text);
        }
        if !self.issues.is_empty() {
            out.extend_from_slice(b"}]");
        }
    }
}

fn status_in(member: &serde_json::Value) -> Option<StatusCode> {
    let status = u16::try_from(member.as_u64()?).ok()?;
    status.try_into().ok().filter(|_| (200..600).contains(&status))
}

#[inline]
fn write_json<T: Serialize + ?Sized>(out: &mut Vec<u8>, before: &str, value: &T) {
    out.extend_from_slice(before.as_bytes());
    // This cannot fail: every map here has string keys, and a `Vec` takes any write.
    _ = serde_json::to_writer(out, value);
}

/// For a code or a canonical tag, which holds nothing to escape.
#[inline]
fn write_word(out: &mut Vec<u8>, before: &str, word: &str) {
    out.extend_from_slice(before.as_bytes());
    out.push(b'"');
    out.extend_from_slice(word.as_bytes());
    out.push(b'"');
}

/// Most text needs no escape, and is copied as it is.
fn write_text(out: &mut Vec<u8>, before: &str, text: &str) {
    static IS_ESCAPED: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0;
        while byte < 128 {
            table[byte as usize] = matches!(byte, ..b' ' | b'"' | b'\\');
            byte += 1;
        }
        table
    };
    let needs_escape = text.bytes().fold(false, |found, byte| found | IS_ESCAPED[usize::from(byte)]);
    if needs_escape { write_json(out, before, text) } else { write_word(out, before, text) }
}
