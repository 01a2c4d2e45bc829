//! Multipart forms: any bytes, and fields that are written as clients write them and must arrive as themselves.

#![no_main]

use fuzz::server::{Answer, Service};
use libfuzzer_sys::arbitrary::Unstructured;
use serde_json::{Value, json};

/// A name, a file name and the content.
type Field = (String, Option<String>, Vec<u8>);

fn upload(body: &[u8]) -> Answer {
    Service::Trpc.post_as("multipart/form-data; boundary=b", "/upload", body)
}

fn as_browser(name: &str) -> String {
    name.replace('"', "%22").replace('\r', "%0D").replace('\n', "%0A")
}

fn as_mail(name: &str) -> String {
    name.replace('\\', r"\\").replace('"', "\\\"").replace('\r', "%0D").replace('\n', "%0A")
}

fn round_trip(fields: &[Field], prefers_mail: bool) {
    let mut body = Vec::new();
    for (name, file_name, content) in fields {
        let names = [name, file_name.as_deref().unwrap_or_default()].concat();
        // No client escapes a percent sign, or sends the delimiter as content.
        if names.contains('%') || [b"\r\n", &content[..]].concat().windows(5).any(|bytes| bytes == b"\r\n--b")
        {
            return;
        }
        // Without a quote, nothing shows that a backslash is an escape.
        let escape = if prefers_mail && names.contains('"') { as_mail } else { as_browser };
        let file_name =
            file_name.as_deref().map(|name| format!("; filename=\"{}\"", escape(name))).unwrap_or_default();
        let head =
            format!("--b\r\nContent-Disposition: form-data; name=\"{}\"{file_name}\r\n\r\n", escape(name));
        body.extend([head.as_bytes(), content, b"\r\n"].concat());
    }
    body.extend(b"--b--");
    assert_eq!(upload(&body).received, [json!(fields)], "{}", body.escape_ascii());
    assert_eq!(upload(&body[..body.len() - 1]).status, 400);
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let as_parameters = [b"--b\r\nContent-Disposition: form-data; ", bytes, b"\r\n\r\nv\r\n--b--"].concat();
    for body in [bytes, &as_parameters] {
        let count = upload(body).received.first().and_then(Value::as_array).map_or(0, Vec::len);
        let names = body.windows(20).filter(|bytes| bytes.eq_ignore_ascii_case(b"content-disposition:"));
        assert!(count <= names.count());
    }
    if let Ok((prefers_mail, fields)) = Unstructured::new(bytes).arbitrary::<(bool, Vec<Field>)>() {
        round_trip(&fields, prefers_mail);
    }
});
