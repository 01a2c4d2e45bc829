//! One message apart from its file, as named strings. `msg!` compiles these in, and a stored `Message` holds them, so
//! the names and their meanings are a released format: see docs/messages.md.

use std::collections::BTreeMap;
use std::sync::Arc;

use server_sdk_syntax::ast::Pattern;
use server_sdk_syntax::gettext::{Flags, PluralForms};
use server_sdk_syntax::table::CATEGORIES;
use server_sdk_syntax::{DEFAULT_DEPTH, ErrorKind, SyntaxError};

use super::entry::Gettext;
use crate::{Content, Dialect, Entry, Role};

/// All that is needed to parse a message, and the key that it answers to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Snippet(pub BTreeMap<String, String>);

impl Snippet {
    /// An ICU message.
    pub fn icu(key: &str, text: &str) -> Self {
        Self::new(key, Dialect::Icu).with("text", text)
    }

    /// The text of an entry, or else its source text, under `key`. `None` if it has neither.
    pub fn of(key: &str, entry: &Entry) -> Option<Self> {
        let snippet = Self::new(key, entry.dialect);
        Some(match &entry.content {
            _ if entry.role == Role::SourceText => snippet.with("text", &entry.key),
            Content::Gettext(po) => snippet.with_gettext(po, !entry.text.is_empty())?,
            _ if entry.text.is_empty() && !entry.is_empty_on_purpose() => return None,
            Content::Table(forms)
                if let [(_, text, dialect)] = &forms[..]
                    && entry.role == Role::Implied =>
            {
                Self::new(key, *dialect).with("text", text)
            }
            Content::Table(forms) => forms.iter().fold(snippet, |snippet, (name, text, dialect)| {
                let snippet = snippet.with(name, text);
                if *dialect == entry.dialect {
                    snippet
                } else {
                    snippet.with(&syntax_of(name), dialect.name())
                }
            }),
            _ => snippet.with("text", entry.whole_text()),
        })
    }

    fn new(key: &str, dialect: Dialect) -> Self {
        Self(BTreeMap::new()).with("key", key).with("syntax", dialect.name())
    }

    fn with(mut self, name: &str, value: &str) -> Self {
        self.0.insert(name.to_owned(), value.to_owned());
        self
    }

    fn with_gettext(self, po: &Gettext, is_translated: bool) -> Option<Self> {
        let mut flags = po.flags;
        let set: Vec<&str> =
            named(&mut flags).into_iter().filter(|(_, is_set)| **is_set).map(|(name, _)| name).collect();
        let mut snippet = self.with("flags", &set.join(" "));
        let forms = if is_translated { &po.forms } else { po.source_text().map(|_| &po.originals)? };
        if po.originals.len() == 1 {
            return Some(snippet.with("text", forms.iter().find(|form| !form.is_empty())?));
        }
        let formula = po.formula.as_ref().ok().and_then(Option::as_deref).filter(|_| is_translated);
        for (name, value) in
            [("plural", formula.map(PluralForms::source)), ("counter", po.counter.as_deref())]
        {
            snippet = value.into_iter().fold(snippet, |snippet, value| snippet.with(name, value));
        }
        Some(
            forms
                .iter()
                .enumerate()
                .fold(snippet, |snippet, (index, form)| snippet.with(&index.to_string(), form)),
        )
    }

    /// Snippets and their locale as one string. A literal costs the compiler far less than a `static` would.
    pub fn pack(locale: &str, snippets: &[Self]) -> String {
        let members = snippets.iter().flat_map(|Self(members)| {
            // An empty name starts each snippet.
            [["", ""]].into_iter().chain(members.iter().map(|(name, value)| [name.as_str(), value.as_str()]))
        });
        [locale]
            .into_iter()
            .chain(members.flatten())
            .map(|field| format!("{}:{field}", field.len()))
            .collect()
    }

    /// What [`pack`](Self::pack) was given.
    pub fn unpack(mut packed: &str) -> (String, Vec<Self>) {
        let mut next = || {
            let (length, rest) = packed.split_once(':')?;
            let field;
            (field, packed) = rest.split_at_checked(length.parse().ok()?)?;
            Some(field.to_owned())
        };
        let (locale, mut snippets) = (next().unwrap_or_default(), Vec::<Self>::new());
        while let Some((name, value)) = next().zip(next()) {
            match snippets.last_mut().filter(|_| !name.is_empty()) {
                Some(Self(members)) => _ = members.insert(name, value),
                None => snippets.push(Self(BTreeMap::new())),
            }
        }
        (locale, snippets)
    }

    /// The key that it answers to.
    pub fn key(&self) -> &str {
        self.get("key").unwrap_or_default()
    }

    /// Parses the message, as its entry would be.
    ///
    /// # Errors
    /// If it is not valid in its dialect, or names none.
    pub fn parse(&self) -> Result<Pattern, SyntaxError> {
        let dialect = self.get("syntax").and_then(Dialect::named).ok_or_else(|| SyntaxError {
            kind: ErrorKind::Unsupported,
            message: "its syntax is not known".into(),
            span: 0..0,
        })?;
        let text = self.get("text");
        let content = match (self.get("flags"), text) {
            (Some(flags), _) => Content::Gettext(Box::new(self.gettext(flags))),
            (None, Some(_)) => Content::Text,
            (None, None) => {
                let form = |name: &str| {
                    let own = self.get(&syntax_of(name)).and_then(Dialect::named);
                    Some((name.to_owned(), self.get(name)?.to_owned(), own.unwrap_or(dialect)))
                };
                Content::Table(["0", "1"].into_iter().chain(CATEGORIES).filter_map(form).collect())
            }
        };
        Entry { content, ..Entry::new(self.key(), text.unwrap_or_default(), 0..0, dialect) }
            .parse(DEFAULT_DEPTH)
    }

    fn gettext(&self, set: &str) -> Gettext {
        let mut flags = Flags::default();
        for (name, flag) in named(&mut flags) {
            *flag = set.split(' ').any(|word| word == name);
        }
        let formula = self.get("plural").map(|formula| PluralForms::parse(&format!("plural={formula}")));
        Gettext {
            // Only their number counts here: two make it a plural.
            originals: vec![String::new(); if self.get("text").is_some() { 1 } else { 2 }],
            forms: (0..).map_while(|index: usize| self.0.get(&index.to_string()).cloned()).collect(),
            flags,
            formula: formula.map(|parsed| parsed.map(Arc::new)).transpose(),
            counter: self.0.get("counter").cloned(),
        }
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }
}

fn syntax_of(form: &str) -> String {
    format!("{form}.syntax")
}

fn named(flags: &mut Flags) -> [(&'static str, &mut bool); 5] {
    let Flags { printf, maybe_printf, braces, no_braces, percent_braces, counted: _ } = flags;
    [
        ("printf", printf),
        ("maybe-printf", maybe_printf),
        ("braces", braces),
        ("no-braces", no_braces),
        ("percent-braces", percent_braces),
    ]
}
