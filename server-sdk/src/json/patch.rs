//! Changes to JSON text, made in one pass.

use std::borrow::Cow;
use std::ops::Range;

use super::Json;

/// Changes to the values of one index. A change inside a value that is replaced or removed has no effect.
#[derive(Default)]
pub(crate) struct Patch<'t>(Vec<(Range<usize>, Change<'t>)>);

enum Change<'t> {
    Replace(Cow<'t, str>),
    Quote,
    Remove,
    /// A name, its colon and its value.
    Append(String),
}

impl<'t> Patch<'t> {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn replace(&mut self, value: Json<'_>, json: impl Into<Cow<'t, str>>) {
        self.0.push((value.span(), Change::Replace(json.into())));
    }

    /// Makes a string of a number.
    pub(crate) fn quote(&mut self, number: Json<'_>) {
        self.0.push((number.span(), Change::Quote));
    }

    /// Takes an item out of its list, or a member's value out of its object with its name.
    pub(crate) fn remove(&mut self, value: Json<'_>) {
        self.0.push((value.start_with_name()..value.span().end, Change::Remove));
    }

    /// Gives `object` a last member.
    pub(crate) fn append(&mut self, object: Json<'_>, name: &str, json: &str) {
        let closer = object.span().end - 1;
        self.0.push((closer..closer, Change::Append(format!("{}:{json}", serde_json::Value::from(name)))));
    }

    /// The text of `whole`, which holds all the changed values, with the changes made.
    pub(crate) fn apply(self, whole: Json<'_>) -> Vec<u8> {
        let mut out = Vec::with_capacity(whole.raw().len() + self.0.len() * 8);
        self.write(whole, &mut out);
        out
    }

    /// Appends what [`apply`](Self::apply) gives.
    pub(crate) fn write(mut self, whole: Json<'_>, out: &mut Vec<u8>) {
        let base = whole.span().start;
        let text = |span: Range<usize>| &whole.raw().as_bytes()[span.start - base..span.end - base];
        self.0.sort_by_key(|(span, _)| span.start);
        let mut copied = base;
        for (span, change) in self.0 {
            if span.start < copied {
                continue;
            }
            out.extend_from_slice(text(copied..span.start));
            copied = span.end;
            match change {
                Change::Replace(json) => out.extend_from_slice(json.as_bytes()),
                Change::Quote => {
                    out.push(b'"');
                    out.extend_from_slice(text(span));
                    out.push(b'"');
                }
                // The comma before it goes with it, or if it was the first, the one after it.
                Change::Remove => {
                    match (out.trim_ascii_end(), text(copied..whole.span().end).trim_ascii_start()) {
                        ([before @ .., b','], _) => out.truncate(before.len()),
                        (_, [b',', after @ ..]) => copied = whole.span().end - after.len(),
                        _ => {}
                    }
                }
                Change::Append(member) => {
                    out.extend((!out.trim_ascii_end().ends_with(b"{")).then_some(b','));
                    out.extend_from_slice(member.as_bytes());
                }
            }
        }
        out.extend_from_slice(text(copied..whole.span().end));
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::json::JsonIndex;

    #[test]
    fn any_members_can_go_while_others_change_and_come() {
        let index = JsonIndex::new(br#" { "a" : [1 , 2] , "b,":"}" ,"c":3 } "#).unwrap();
        let root = index.root();
        for removed in 0..8 {
            let (mut patch, mut expected) =
                (Patch::default(), json!({ "a": ["2"], "b,": null, "c": 3, "d\"": 4 }));
            patch.append(root, "d\"", "4");
            patch.replace(root.get("b,").unwrap(), "null");
            patch.remove(root.get("a").unwrap().item(0).unwrap());
            patch.quote(root.get("a").unwrap().item(1).unwrap());
            for (_, name) in
                ["a", "b,", "c"].into_iter().enumerate().filter(|(bit, _)| removed >> bit & 1 == 1)
            {
                patch.remove(root.get(name).unwrap());
                expected.as_object_mut().unwrap().remove(name);
            }
            assert_eq!(serde_json::from_slice::<Value>(&patch.apply(root)).unwrap(), expected);
        }
    }
}
