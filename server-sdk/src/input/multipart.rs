//! `multipart/form-data` as browsers write it. By the HTML standard a name may hold any character, a backslash is
//! only a backslash, and a quote or a line break is percent-encoded. The parsers made for mail read none of that.

use std::borrow::Cow;

use bytes::Bytes;
use memchr::memmem;
use percent_encoding::percent_decode_str;

use super::{FormData, FormField};
use crate::error::{Refusal, RpcError};

/// The fields of a form, which share the bytes of `body`. `None` if it is malformed or cut short.
fn fields(content_type: &str, body: &Bytes) -> Option<Vec<FormField>> {
    let (_, boundary) =
        parameters(content_type)?.into_iter().find(|(name, _)| name.eq_ignore_ascii_case("boundary"))?;
    let delimiter = format!("\r\n--{boundary}");
    let (finder, opening) = (memmem::Finder::new(&delimiter), &delimiter.as_bytes()[2..]);
    let after_preamble = || Some(&body[finder.find(body)? + delimiter.len()..]);
    let mut rest = body.strip_prefix(opening).or_else(after_preamble).filter(|_| !boundary.is_empty())?;
    let mut fields = Vec::new();
    while !rest.starts_with(b"--") {
        let end = finder.find(rest)?;
        // The line break before the next delimiter may be the one that ends the headers of an empty field.
        let head_length = memmem::find(&rest[..end + 2], b"\r\n\r\n")?;
        let content = &rest[(head_length + 4).min(end)..end];
        fields.push(field(&String::from_utf8_lossy(&rest[..head_length]), body.slice_ref(content))?);
        rest = &rest[end + delimiter.len()..];
    }
    Some(fields)
}

/// `None` unless the part has exactly one name.
fn field(head: &str, bytes: Bytes) -> Option<FormField> {
    let mut lines = head.split("\r\n");
    lines.next().filter(|after_delimiter| after_delimiter.trim().is_empty())?;
    let (mut name, mut file_name, mut content_type) = (None, None, None);
    for line in lines {
        let (header, value) = line.split_once(':')?;
        if header.eq_ignore_ascii_case("content-type") {
            content_type = Some(value.trim().to_ascii_lowercase());
        } else if header.eq_ignore_ascii_case("content-disposition") {
            for (parameter, value) in parameters(value)? {
                match &*parameter.to_ascii_lowercase() {
                    "name" if name.is_some() => return None,
                    "name" => name = Some(unescape(&value)),
                    "filename" => _ = file_name.get_or_insert_with(|| unescape(&value)),
                    "filename*" => file_name = extended(&value).or(file_name),
                    _ => {}
                }
            }
        }
    }
    Some(FormField { name: name?, file_name, content_type, bytes })
}

/// The `; name=value` pairs of a header, each value without its quotes.
///
/// A browser's value can end in a backslash, and other clients write a quote as `\"`. Only the whole header shows
/// which is meant: read as a browser's, an escaped quote leaves a quote where none can stand.
fn parameters(header: &str) -> Option<Vec<(&str, Cow<'_, str>)>> {
    parameters_by(header, until_quote).or_else(|| parameters_by(header, until_unescaped_quote))
}

/// Splits what follows an opening quote into the value and what follows its closing quote.
type Unquote = fn(&str) -> Option<(Cow<'_, str>, &str)>;

fn parameters_by(header: &str, unquote: Unquote) -> Option<Vec<(&str, Cow<'_, str>)>> {
    let (mut pairs, mut rest) = (Vec::new(), bare(header, &[';'])?.1);
    while !rest.is_empty() {
        let (name, after) = bare(rest.strip_prefix(';')?, &[';', '='])?;
        rest = after;
        if let Some(after) = after.strip_prefix('=') {
            let (value, after) = match after.trim_start().strip_prefix('"') {
                Some(quoted) => unquote(quoted)?,
                None => bare(after, &[';']).map(|(value, after)| (value.into(), after))?,
            };
            pairs.push((name, value));
            rest = after.trim_start();
        }
    }
    Some(pairs)
}

/// The text before the first of `ends`, unless it has a quote, and the rest.
fn bare<'t>(text: &'t str, ends: &[char]) -> Option<(&'t str, &'t str)> {
    let (word, rest) = text.split_at(text.find(ends).unwrap_or(text.len()));
    (!word.contains('"')).then_some((word.trim(), rest))
}

fn until_quote(text: &str) -> Option<(Cow<'_, str>, &str)> {
    text.split_once('"').map(|(value, rest)| (value.into(), rest))
}

fn until_unescaped_quote(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let (mut value, mut characters) = (String::new(), text.chars());
    loop {
        match characters.next()? {
            '"' => return Some((value.into(), characters.as_str())),
            '\\' if characters.as_str().starts_with(['"', '\\']) => value.extend(characters.next()),
            character => value.push(character),
        }
    }
}

fn unescape(name: &str) -> String {
    let escapes = [("%22", "\""), ("%0A", "\n"), ("%0a", "\n"), ("%0D", "\r"), ("%0d", "\r")];
    escapes.iter().fold(name.to_owned(), |name, (escape, character)| name.replace(escape, character))
}

/// RFC 8187's `UTF-8''na%C3%AFve.txt`.
fn extended(value: &str) -> Option<String> {
    Some(percent_decode_str(value.splitn(3, '\'').nth(2)?).decode_utf8().ok()?.into_owned())
}

impl FormData {
    pub(crate) fn parse(content_type: &str, body: &Bytes) -> Result<Self, RpcError> {
        fields(content_type, body).map(Self).ok_or_else(|| Refusal::MALFORMED_FORM.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(body: &str) -> Option<Vec<FormField>> {
        fields(
            r#"multipart/form-data; charset=utf-8; Boundary="b""#,
            &Bytes::copy_from_slice(body.as_bytes()),
        )
    }

    #[test]
    fn names_arrive_as_any_client_meant_them() {
        for (disposition, name, file_name) in [
            (r#"name="a"; filename="12%22 100%.txt""#, "a", Some("12\" 100%.txt")),
            (r#"name="a\"; filename="C:\b\""#, "a\\", Some("C:\\b\\")),
            (r#"filename="x; name=y"; name=a"#, "a", Some("x; name=y")),
            (r#"name="a; filename=%22x%22""#, "a; filename=\"x\"", None),
            (r#"name="a"; filename="say \"hi\"""#, "a", Some("say \"hi\"")),
            (r#"name="a"; filename="x\"; name=\"y""#, "a", Some("x\"; name=\"y")),
            (r#"name="a\";"; filename="x\"; y=z\\""#, "a\";", Some("x\"; y=z\\")),
            (r#"name="" ; flag; filename="";"#, "", Some("")),
            ("name=a; filename=x; filename*=UTF-8''na%C3%AFve", "a", Some("naïve")),
        ] {
            let form =
                parse(&format!("--b\r\ncontent-disposition: form-data; {disposition}\r\n\r\nv\r\n--b--"))
                    .unwrap();
            assert_eq!((form[0].name(), form[0].file_name(), form[0].text()), (name, file_name, Some("v")));
        }
    }

    #[test]
    fn a_part_without_one_clear_name_is_refused() {
        for head in [
            "",
            "Content-Type: text/plain\r\n",
            "Content-Disposition: form-data; filename=a\r\n",
            "Content-Disposition: form-data; name=a; name=b\r\n",
            "Content-Disposition: form-data; name=\"a\"b\"\r\n",
            "Content-Disposition: form-data; name=a; filename=\"b\r\n",
        ] {
            assert!(parse(&format!("--b\r\n{head}\r\nv\r\n--b--")).is_none(), "{head}");
        }
    }

    #[test]
    fn a_form_that_is_cut_anywhere_is_refused() {
        let body = &"not --b\r\n--b\r\nHEAD\r\n\r\n\r\n--b \r\nHEAD\r\n\r\n--c\r\n\r\n\r\n--b--"
            .replace("HEAD", "Content-Disposition: form-data; name=a");
        let form = parse(body).unwrap();
        assert_eq!(form.iter().map(FormField::text).collect::<Vec<_>>(), [Some(""), Some("--c\r\n\r\n")]);
        assert!((0..body.len()).all(|length| parse(&body[..length]).is_none()));
    }
}
