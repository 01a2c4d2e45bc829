//! An entry's text becomes a pattern, by its dialect.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use server_sdk_syntax::ast::Pattern;
use server_sdk_syntax::gettext::{self, Flags, PluralForms};
use server_sdk_syntax::{ErrorKind, SyntaxError, go, i18next, icu, percent, table};

use super::entry::Gettext;
use crate::dialects::sign::is_word;
use crate::{Content, Diagnostic, DiagnosticKind, Dialect, Document, Entry, Role};

impl Entry {
    /// Parses the message.
    ///
    /// # Errors
    /// If it is not valid in its dialect.
    pub fn parse(&self, max_depth: usize) -> Result<Pattern, SyntaxError> {
        let flags = Flags { printf: true, ..Flags::default() };
        match &self.content {
            Content::Parsed(parsed) => (**parsed).clone(),
            Content::Gettext(po) if po.originals.len() > 1 => {
                self.plural(po, &po.forms, po.formula.as_ref().map_err(Clone::clone)?.as_ref(), max_depth)
            }
            Content::Gettext(po) => parse(&self.text, self.dialect, po.flags, max_depth),
            Content::Table(forms) => {
                let parsed = forms
                    .iter()
                    .map(|(name, text, dialect)| Ok((&**name, parse(text, *dialect, flags, max_depth)?)));
                let forms: Vec<_> = parsed.collect::<Result<_, SyntaxError>>()?;
                // As in go-i18n, `other` beside a description is a message by itself.
                let is_go = self.dialect == Dialect::GoI18n || forms.len() == 1 && self.role == Role::Implied;
                Ok(if is_go { table::join_go(forms) } else { table::join(forms) })
            }
            Content::Text | Content::Restyled(_) => parse(self.whole_text(), self.dialect, flags, max_depth),
        }
    }

    /// The source text of an entry and its pattern: a `msgid`, unless it is a key such as `errors.notFound` or a
    /// hash, a key that is a sentence, or a text that is empty on purpose.
    pub fn original(&self, max_depth: usize) -> Option<(&str, Pattern)> {
        if self.role == Role::SourceText {
            return Some((&self.key, parse(&self.key, self.dialect, Flags::default(), max_depth).ok()?));
        }
        if self.is_empty_on_purpose() {
            return Some(("", Pattern::default()));
        }
        let Content::Gettext(po) = &self.content else { return None };
        let id = po.source_text()?;
        let parsed = match po.originals.len() {
            1 => parse(id, self.dialect, po.flags, max_depth),
            _ => self.plural(po, &po.originals, None, max_depth),
        };
        Some((id, parsed.ok()?))
    }

    fn plural(
        &self,
        po: &Gettext,
        forms: &[String],
        formula: Option<&Arc<PluralForms>>,
        max_depth: usize,
    ) -> Result<Pattern, SyntaxError> {
        let form = |text: &String| match po.counter {
            Some(_) => icu::parse_lingui_form(text, max_depth),
            None => gettext::parse(text, Flags { counted: true, ..po.flags }),
        };
        gettext::join_plural(
            forms.iter().map(form).collect::<Result<_, _>>()?,
            formula,
            po.counter.as_deref(),
        )
    }

    /// Whether the text is the whole message in every dialect, so that it need not be parsed.
    pub fn is_plain(&self) -> bool {
        let is_special = |byte| matches!(byte, b'{' | b'}' | b'\'' | b'$' | b'%');
        matches!(self.content, Content::Text)
            && !self.text.bytes().any(is_special)
            && !self.text.starts_with(':')
    }
}

/// Whether each brace of a text that is not valid ICU is a plain argument, Rust's `{}`, or the start of some JSON.
fn has_only_harmless_braces(text: &str) -> bool {
    let is_harmless = |inside: &str| {
        inside.trim_start().starts_with('"')
            || inside.split_once('}').is_some_and(|(name, _)| name.is_empty() || is_word(name))
    };
    text.split('{').skip(1).all(is_harmless)
}

fn parse(text: &str, dialect: Dialect, flags: Flags, max_depth: usize) -> Result<Pattern, SyntaxError> {
    match dialect {
        Dialect::Unknown | Dialect::Plain => match icu::parse_plain(text, max_depth) {
            Err(_) if has_only_harmless_braces(text) => gettext::parse(text, Flags::default()),
            parsed => parsed,
        },
        Dialect::OptionalBraces => gettext::parse(text, Flags::default()),
        Dialect::Icu => icu::parse(text, max_depth),
        Dialect::Lingui => icu::parse_lingui(text, max_depth),
        Dialect::Flutter => icu::parse_flutter(text, max_depth),
        Dialect::I18next => i18next::parse(text),
        Dialect::Gettext => gettext::parse(text, flags),
        Dialect::Printf => {
            gettext::parse(text, Flags { maybe_printf: true, no_braces: true, ..Flags::default() })
        }
        Dialect::RustI18n => Ok(percent::parse_rust_i18n(text)),
        Dialect::Rails => percent::parse_rails(text),
        Dialect::GoI18n => go::parse(text),
        #[cfg(feature = "fluent")]
        Dialect::Fluent => server_sdk_syntax::fluent::parse_value(text, max_depth),
        #[cfg(not(feature = "fluent"))]
        Dialect::Fluent => Err(SyntaxError {
            kind: ErrorKind::Unsupported,
            message: "Fluent needs the `fluent` feature of server-sdk".into(),
            span: 0..0,
        }),
    }
}

impl Document {
    /// The pattern of an entry, or why it is passed over.
    pub fn compile(&self, entry: &Entry, max_depth: usize) -> Result<Pattern, Diagnostic> {
        if entry.text.is_empty() {
            return Err(Diagnostic::new(DiagnosticKind::Empty, entry.span.clone(), "the message is empty")
                .of(&entry.key));
        }
        entry.parse(max_depth).map_err(|error| {
            let kind = if entry.dialect == Dialect::GoI18n && error.kind == ErrorKind::Unsupported {
                DiagnosticKind::Foreign
            } else if error.kind == ErrorKind::Invalid {
                DiagnosticKind::Syntax
            } else {
                DiagnosticKind::Unsupported
            };
            Diagnostic::new(kind, self.locate(entry, error.span), error.message).of(&entry.key)
        })
    }

    /// Where a part of a message stands in the file. With escapes in the way, that is the whole message.
    pub fn locate(&self, entry: &Entry, within: Range<usize>) -> Range<usize> {
        let written = self.text.get(entry.span.clone()).unwrap_or_default();
        match written.find(&entry.text).map(|at| entry.span.start + at) {
            Some(start) if within.end > 0 && entry.text.get(within.clone()).is_some() => {
                start + within.start..start + within.end
            }
            _ => entry.span.clone(),
        }
    }

    /// Finds the plurals of i18next 3, `key_0` and `key_1`, whose numbers mean something else in each language.
    pub(crate) fn numbered_plurals(&self) -> Vec<Diagnostic> {
        let counted = self.entries.iter().filter(|entry| entry.text.contains("{{count"));
        let mut stems = counted
            .filter_map(|entry| {
                let (stem, number) = entry.key.rsplit_once('_')?;
                matches!(number, "0" | "1" | "2" | "3" | "4" | "5").then_some((stem, entry))
            })
            .peekable();
        if stems.peek().is_none() {
            return Vec::new();
        }
        let (keys, mut seen): (HashSet<&str>, _) =
            (self.entries.iter().map(|entry| &*entry.key).collect(), HashSet::new());
        let has = |stem: &str, suffix: &str| keys.contains(format!("{stem}_{suffix}").as_str());
        let message = "numbered plurals are i18next 3's and are never chosen; rename the suffixes to _one, _few, \
                       _many and _other, or run i18next-v4-format-converter";
        stems
            .filter(|&(stem, _)| has(stem, "0") && !has(stem, "other") && seen.insert(stem))
            .map(|(_, entry)| {
                Diagnostic::new(DiagnosticKind::Unsupported, entry.span.clone(), message).of(&entry.key)
            })
            .collect()
    }
}
