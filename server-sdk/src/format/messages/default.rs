//! The text that a message carries with it, for when no catalog has any.

use std::collections::HashMap;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, LazyLock, OnceLock};

use arc_swap::ArcSwap;
use server_sdk_catalog::Snippet;
use server_sdk_syntax::ast::Pattern;

use crate::format::Formatter;

/// By the address and length of their literals. A program has a fixed number of those, so these are kept for good.
static UNPACKED: LazyLock<ArcSwap<foldhash::HashMap<(usize, usize), &'static DefaultText>>> =
    LazyLock::new(ArcSwap::default);

/// How a message holds its [`DefaultText`].
#[derive(Clone, Debug)]
pub(crate) enum Carried {
    /// As a macro wrote it. Most are never needed, so it is unpacked at its first use.
    Packed(&'static str),
    Restored(Arc<DefaultText>),
}

/// A message's own text, its plural forms and the messages that it refers to.
pub(crate) struct DefaultText {
    /// Empty if the text is in the app's default locale.
    pub(in crate::format) locale: String,
    pub(super) snippets: Vec<Snippet>,
    compiled: OnceLock<ParsedTexts>,
}

struct ParsedTexts {
    patterns: HashMap<String, Pattern>,
    formatter: Option<Formatter>,
}

impl Carried {
    pub(crate) fn text(&self) -> &DefaultText {
        let packed = match self {
            Self::Packed(packed) => *packed,
            Self::Restored(text) => return text,
        };
        let id = (packed.as_ptr().addr(), packed.len());
        let known = UNPACKED.load().get(&id).copied();
        known.unwrap_or_else(|| {
            let (locale, snippets) = Snippet::unpack(packed);
            let text: &DefaultText = Box::leak(Box::new(DefaultText::new(locale, snippets)));
            UNPACKED.rcu(|known| {
                let mut more = foldhash::HashMap::clone(known);
                more.insert(id, text);
                more
            });
            text
        })
    }
}

impl DefaultText {
    pub(in crate::format) fn new(locale: String, snippets: Vec<Snippet>) -> Self {
        Self { locale, snippets, compiled: OnceLock::new() }
    }

    /// That of its language, where it names one.
    pub(crate) fn formatter(&self) -> Option<&Formatter> {
        self.compiled().formatter.as_ref()
    }

    pub(in crate::format) fn pattern(&self, key: &str) -> Option<&Pattern> {
        self.compiled().patterns.get(key)
    }

    fn compiled(&self) -> &ParsedTexts {
        self.compiled.get_or_init(|| {
            let parse = |snippet: &Snippet| Some((snippet.key().to_owned(), snippet.parse().ok()?));
            ParsedTexts {
                patterns: self.snippets.iter().filter_map(parse).collect(),
                formatter: self.locale.parse().ok().map(Formatter::new),
            }
        })
    }
}

// All that changes in it is caches. Without this, `Value` and `Args` could not cross a `catch_unwind`.
impl RefUnwindSafe for DefaultText {}

impl fmt::Debug for DefaultText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.snippets.fmt(f)
    }
}
