//! Every message of a source, compiled and grouped by the key that a program asks for.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use server_sdk::Locale;
use server_sdk_catalog::Dialect;
use server_sdk_catalog::{Content, Diagnostic, DiagnosticKind, Document, Entry, Role};
use server_sdk_syntax::ast::{Kind, Operand, Pattern};
use server_sdk_syntax::markup::{self, End};
use server_sdk_syntax::{DEFAULT_DEPTH, usage};

use super::finding::{Finding, Rule};
use crate::catalogs::{CatalogFile, Catalogs};
use server_sdk_catalog::key::split_plural;

pub(super) struct Messages<'a> {
    /// The locale of the files that answer for the default, if there are any.
    pub(super) default_locale: Option<&'a Locale>,
    pub(super) locales: BTreeMap<&'a Locale, Groups<'a>>,
    /// What translations are held against: the default locale's messages, and else each `msgid`.
    pub(super) reference: Groups<'a>,
    /// The locale of each file that could not be read, and what all of its keys would start with.
    unread: Vec<(&'a Locale, String)>,
}

pub(super) type Groups<'a> = BTreeMap<String, Group<'a>>;

/// One key's message, or in i18next its plural forms.
#[derive(Clone, Default)]
pub(super) struct Group<'a>(pub(super) Vec<Message<'a>>);

#[derive(Clone)]
pub(super) struct Message<'a> {
    pub(super) file: &'a CatalogFile,
    pub(super) document: &'a Document,
    pub(super) entry: &'a Entry,
    /// i18next's plural suffix.
    pub(super) form: Option<&'a str>,
    /// `None` if it is empty or broken.
    pub(super) pattern: Option<Pattern>,
}

impl<'a> Messages<'a> {
    /// Adds to `findings` what is wrong with each file by itself.
    pub(super) fn compile(
        catalogs: &'a Catalogs,
        default_locale: &Locale,
        findings: &mut Vec<Finding<'a>>,
    ) -> Self {
        let (mut locales, mut reference) = (BTreeMap::<_, Groups<'_>>::new(), Groups::new());
        let locale_at: HashMap<&str, &Locale> =
            catalogs.files.iter().map(|file| (&*file.place, file.file.locale())).collect();
        for (place, Diagnostic { kind, span, message, .. }) in &catalogs.diagnostics {
            let locale = locale_at.get(&**place).copied();
            findings.push(
                Finding::new(rule(*kind), (place, ""), span.clone(), message.clone()).about(locale, None),
            );
        }
        let unread = catalogs.files.iter().filter(|file| file.bytes.is_err() || file.document.is_err());
        let unread = unread.map(|file| (file.file.locale(), file.whole_key(""))).collect();
        for file in &catalogs.files {
            let groups = locales.entry(file.file.locale()).or_default();
            let document = match (&file.bytes, &file.document) {
                (Ok(_), Ok(document)) => document,
                (Err(error), _) => {
                    findings.push(whole_file(file, Rule::Syntax, error));
                    continue;
                }
                (_, Err(unreadable)) => {
                    findings.push(finding(file, &unreadable.text, &unreadable.diagnostic));
                    continue;
                }
            };
            findings.extend(document.diagnostics.iter().map(|found| finding(file, &document.text, found)));
            // Without i18next's braces, `kind_other` is a plural form only beside `kind_one`.
            let stems: BTreeSet<&str> =
                document.entries.iter().filter_map(|entry| entry.key.strip_suffix("_one")).collect();
            let is_form =
                |key: &str| document.dialect == Dialect::I18next || stems.contains(split_plural(key).0);
            let is_checked = |entry: &&Entry| {
                entry.role == Role::Message
                    || entry.role == Role::SourceText && file.file.locale() == default_locale
            };
            for entry in document.entries.iter().filter(is_checked) {
                let (key, form) =
                    if matches!(file.dialect(), Dialect::I18next | Dialect::Plain) && is_form(&entry.key) {
                        split_plural(&entry.key)
                    } else {
                        (&*entry.key, None)
                    };
                let (key, compiled) = (file.whole_key(key), document.compile(entry, DEFAULT_DEPTH));
                let message = Message { file, document, entry, form, pattern: None };
                if !reference.contains_key(&key)
                    && let Some((_, pattern)) = entry.original(DEFAULT_DEPTH)
                {
                    reference.insert(
                        key.clone(),
                        Group(vec![Message { pattern: Some(pattern), ..message.clone() }]),
                    );
                }
                // In the default locale an empty `msgstr` means that the `msgid` is the text.
                let is_original = entry.text.is_empty()
                    && file.file.locale() == default_locale
                    && reference.contains_key(&key);
                findings.extend(
                    compiled
                        .as_ref()
                        .err()
                        .filter(|_| !is_original)
                        .map(|found| finding(file, &document.text, found)),
                );
                let group = groups.entry(key).or_default();
                findings.extend(group.0.first().and_then(|first| message.hidden_by(first)));
                group.0.push(Message { pattern: compiled.ok(), ..message });
            }
        }
        let is_default = |locale: &&Locale| *locale == default_locale;
        let known: Vec<&Locale> = locales.keys().copied().collect();
        let stand_in = known
            .iter()
            .copied()
            .find(is_default)
            .or(known.iter().copied().find(|locale| locale.language() == default_locale.language()));
        if let Some(own) = stand_in.and_then(|locale| locales.get(locale)) {
            reference.retain(|key, _| own.contains_key(key));
            for (key, group) in own {
                let originals = reference.remove(key).unwrap_or_default().0;
                reference.insert(key.clone(), Group(group.0.iter().cloned().chain(originals).collect()));
            }
        }
        Self { default_locale: stand_in, locales, reference, unread }
    }

    /// Whether `key` may be in a file of `locale` that could not be read. Then its absence is no finding.
    pub(super) fn may_be_unread(&self, locale: Option<&Locale>, key: &str) -> bool {
        self.unread.iter().any(|(own, start)| Some(*own) == locale && key.starts_with(start))
    }

    pub(super) fn has_reference(&self) -> bool {
        !self.reference.is_empty()
    }
}

fn whole_file<'a>(file: &'a CatalogFile, rule: Rule, message: &str) -> Finding<'a> {
    Finding::new(rule, (&file.place, ""), 0..0, message.into()).about(Some(file.file.locale()), None)
}

fn rule(kind: DiagnosticKind) -> Rule {
    match kind {
        DiagnosticKind::Syntax | DiagnosticKind::Unopened => Rule::Syntax,
        DiagnosticKind::Unsupported => Rule::Unsupported,
        DiagnosticKind::Foreign => Rule::Dialect,
        DiagnosticKind::Ignored => Rule::Ignored,
        DiagnosticKind::Duplicate => Rule::Duplicate,
        DiagnosticKind::Empty => Rule::Empty,
    }
}

fn finding<'a>(file: &'a CatalogFile, text: &'a str, diagnostic: &Diagnostic) -> Finding<'a> {
    let key = diagnostic.key.as_deref().map(|key| file.whole_key(key));
    Finding::new(
        rule(diagnostic.kind),
        (&file.place, text),
        diagnostic.span.clone(),
        diagnostic.message.clone(),
    )
    .about(Some(file.file.locale()), key.as_deref())
}

impl<'a> Message<'a> {
    /// A finding at a part of this message's text, or at all of it for an empty range.
    pub(super) fn finding(&self, rule: Rule, within: Range<usize>, message: String) -> Finding<'a> {
        let (span, key) = (self.document.locate(self.entry, within), self.file.whole_key(&self.entry.key));
        Finding::new(rule, (&self.file.place, &self.document.text), span, message)
            .about(Some(self.file.file.locale()), Some(&key))
    }

    /// rust-i18n and Rails merge a locale's files, so a key that two of them have loses one of its texts.
    fn hidden_by(&self, first: &Self) -> Option<Finding<'a>> {
        let is_hidden = self.document.dialect.has_percent_braces()
            && first.file.place != self.file.place
            && first.pattern.is_some()
            && first.entry.text != self.entry.text;
        let message = || format!("{} has this key too, and answers first; remove one", first.file.place);
        is_hidden.then(|| self.finding(Rule::Ignored, 0..0, message()))
    }

    pub(super) fn visit<'m>(&'m self, mut visit: impl FnMut(&'m server_sdk_syntax::ast::Node)) {
        usage::walk(self.pattern.as_deref().unwrap_or_default(), &mut visit);
    }

    pub(super) fn is_term(&self) -> bool {
        self.file.dialect() == Dialect::Fluent && self.entry.key.starts_with('-')
    }
}

impl Group<'_> {
    pub(super) fn has_text(&self) -> bool {
        self.0.iter().any(|message| message.pattern.is_some())
    }

    /// Whether a program passes it `count` to choose a form, though no form may show it.
    pub(super) fn is_counted(&self) -> bool {
        let has_forms = |entry: &Entry| match &entry.content {
            Content::Gettext(po) => po.originals.len() > 1,
            content => matches!(content, Content::Table(_)),
        };
        self.0.iter().any(|message| message.form.is_some() || has_forms(message.entry))
    }

    pub(super) fn arguments(&self) -> BTreeSet<&str> {
        self.0
            .iter()
            .flat_map(|message| usage::arguments(message.pattern.as_deref().unwrap_or_default()).into_keys())
            .collect()
    }

    /// The keys of the messages that it passes its arguments on to.
    pub(super) fn references(&self) -> Vec<String> {
        let mut keys = Vec::new();
        for message in &self.0 {
            message.visit(|node| {
                if let Kind::Placeholder(placeholder) = &node.kind
                    && let Operand::Reference(reference) = &placeholder.operand
                    && let (Operand::Text(key), false) = (&reference.key, reference.is_term)
                {
                    keys.push(if key.contains(':') {
                        key.replacen(':', ".", 1)
                    } else {
                        message.file.whole_key(key)
                    });
                }
            });
        }
        keys
    }

    /// The names of the tags that enclose something. A line break is a matter of taste.
    pub(super) fn tags(&self) -> BTreeSet<&str> {
        let mut names = BTreeSet::new();
        for message in &self.0 {
            message.visit(|node| {
                if let Kind::Text(text) = &node.kind {
                    let tags = markup::tokens(text, &[]).into_iter().filter_map(|token| token.tag);
                    names.extend(
                        tags.filter(|tag| tag.end != End::Open && tag.name != "br").map(|tag| tag.name),
                    );
                }
            });
        }
        names
    }
}
