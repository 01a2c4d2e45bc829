//! What the inside of a file says of its place in a folder. It is kept by revision, so that a folder that is listed
//! every second is not read every second.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use crate::dialects::evidence::Evidence;
use crate::readers::decode::decode;
use crate::readers::parsed::Body;
use crate::readers::read;
use crate::readers::roots::{self, VERSION};
use crate::readers::translations::Translations;
use crate::{Diagnostic, FileFormat, Found, Locales, Parsed};

/// Each locale of a file is listed, and compiled, by itself.
pub(crate) const MAX_LOCALES: usize = 256;

/// What has been learned from inside the files of one folder.
#[derive(Debug, Default)]
pub struct Memo {
    /// By path.
    peeks: HashMap<String, Peeked>,
    /// By path and locale, with the revision.
    pub(crate) evidence: HashMap<(String, String), (Option<String>, Evidence)>,
}

#[derive(Debug, Default)]
struct Peeked {
    revision: Option<String>,
    peek: Peek,
    parsed: Option<Arc<Parsed>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Peek {
    /// Its path has to say whose it is.
    #[default]
    Silent,
    /// The same, and it has rust-i18n's mark.
    Version1,
    /// It holds these locales under each key.
    Version2(Vec<String>),
    /// It is empty or cannot be decoded, as while it is being written.
    Blank,
    /// Its outermost keys are these locales, or it names one in `@@locale`.
    Roots(Vec<String>),
}

impl Memo {
    /// What `file` holds. While it is blank, broken or cannot be opened it keeps the locales that it had, and so they
    /// keep their text.
    pub(crate) fn peek<'b>(
        &mut self,
        file: &Found,
        known: &mut Self,
        (format, locales): (FileFormat, &dyn Locales),
        read: impl FnOnce() -> Option<Cow<'b, [u8]>>,
    ) -> Peek {
        let (earlier, revision) = (known.peeks.remove(&file.path).unwrap_or_default(), file.revision.clone());
        let is_current = revision.is_some() && earlier.revision == revision;
        let peeked = match (!is_current).then(read) {
            None => earlier,
            // With no revision, it is tried again at the next listing.
            Some(None) => Peeked { revision: None, parsed: None, ..earlier },
            Some(Some(bytes)) if earlier.parsed.as_ref().is_some_and(|old| old.bytes() == &*bytes) => {
                Peeked { revision, ..earlier }
            }
            Some(Some(bytes)) => {
                let (peek, parsed) = Peek::of(&bytes, format, locales);
                let peek = match (peek, earlier.peek) {
                    (Peek::Blank, earlier) => earlier,
                    (Peek::Version2(tags), earlier @ Peek::Version2(_)) if tags.is_empty() => earlier,
                    (peek, _) => peek,
                };
                Peeked { revision, peek, parsed: parsed.map(Arc::new) }
            }
        };
        let peek = peeked.peek.clone();
        self.peeks.insert(file.path.clone(), peeked);
        peek
    }

    /// The file at `path`, if it holds several locales.
    pub(crate) fn parsed(&self, path: &str) -> Option<Arc<Parsed>> {
        self.peeks.get(path)?.parsed.clone()
    }
}

impl Peek {
    fn of(bytes: &[u8], format: FileFormat, locales: &dyn Locales) -> (Self, Option<Parsed>) {
        let text = decode(bytes.into(), format).unwrap_or_default();
        if text.trim().is_empty() || read::is_too_large(&text) {
            return (Self::Blank, None);
        }
        let (peek, body) = Self::of_text(&text, format, locales);
        (peek, body.map(|body| Parsed::new(bytes, text, body)))
    }

    fn of_text(
        text: &str,
        format: FileFormat,
        locales: &dyn Locales,
    ) -> (Self, Option<Result<Body, Diagnostic>>) {
        let tags =
            (format == FileFormat::Yaml).then(|| yaml_roots(text, locales)).flatten().unwrap_or_default();
        let has_several = tags.len() > 1;
        let by_roots = if tags.is_empty() { Self::Silent } else { Self::Roots(tags) };
        let needs_parse = has_several || text.contains(VERSION) || format == FileFormat::Arb;
        let root = match if needs_parse { read::tree(text, format) } else { Ok(None) } {
            Ok(Some(root)) => root,
            Ok(None) => return (by_roots, None),
            // Reading it for the default locale will name the mistake.
            Err(mistake) if has_version_2_mark(text) => {
                return (Self::Version2(Vec::new()), Some(Err(mistake)));
            }
            Err(mistake) => return (by_roots, has_several.then_some(Err(mistake))),
        };
        match (roots::version(&root), root.text_of("@@locale").and_then(|name| locales.registered(name))) {
            (Some("2"), _) => {
                let translations = Translations::of(&root, text.len());
                let names = translations.iter().flat_map(Translations::names);
                let tags: BTreeSet<String> = names.filter_map(|name| locales.registered(name)).collect();
                (Self::Version2(tags.into_iter().collect()), Some(translations.map(Body::Translations)))
            }
            (Some(_), _) => (Self::Version1, None),
            (None, Some(tag)) => (Self::Roots(vec![tag]), None),
            (None, None) => (by_roots, has_several.then(|| Ok(Body::Roots(root.to_static())))),
        }
    }
}

fn has_version_2_mark(text: &str) -> bool {
    let mut after_marks = text.split(VERSION).skip(1);
    after_marks.any(|rest| rest.trim_start_matches(['"', '\'', ':', '=', ' ', '\u{a0}']).starts_with('2'))
}

/// The outermost keys of YAML, if each is a locale with nothing after it on its line. This needs no parse.
fn yaml_roots(text: &str, locales: &dyn Locales) -> Option<Vec<String>> {
    let outermost = text.lines().filter(|line| !line.starts_with([' ', '\t', '#', '-', '%']));
    let keyed = outermost.filter_map(|line| line.split_once(':')).filter(|(name, _)| !name.contains(' '));
    let tag = |(name, rest): (&str, &str)| {
        let is_open = rest.trim().is_empty() || rest.trim().starts_with(['&', '*', '#', '{']);
        locales.likely(name.trim_matches(['"', '\''])).filter(|_| is_open)
    };
    Some(keyed.map(tag).collect::<Option<BTreeSet<_>>>()?.into_iter().collect())
}
