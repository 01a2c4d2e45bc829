//! From a key to its text: along a chain, until a message gives some.
//!
//! [`Resolver::resolve`] serves every call from outside. A message that is inside another, as an argument or by a
//! reference, is looked for in the language of the one around it first: see [`Resolver::nest`] and [`Place::refer`].

use super::chain::{Chain, LiveChain};
use super::shared::Shared;
use crate::catalog::Catalog;
use crate::format::{
    Args, AsMessage, Body, Carried, DefaultText, Evaluator, Failure, Formatter, Lookup, Message, Scope,
    Segment, Sink, TimeZone, Visit,
};
use crate::locale::Locale;
use crate::report::{Report, ReportKind};

/// Room for the arguments, so that most messages take one allocation.
const ARGUMENT_ALLOWANCE: usize = 24;

#[derive(Clone, Copy)]
pub(super) struct Resolver<'r> {
    pub(super) shared: &'r Shared,
    pub(super) chain: &'r Chain,
    pub(super) live: &'r LiveChain,
    /// The reader's own.
    pub(super) formats: &'r Formatter,
    pub(super) zone: &'r TimeZone,
    /// Whether text that is only white space is passed over, as it is for an error.
    pub(super) needs_substance: bool,
}

/// What a key came to.
pub(super) struct Resolved<'r> {
    /// The text, if a catalog has it just as it is shown. Any other text is appended to the output.
    pub(super) lent: Option<&'r str>,
    /// The locale that the text came from.
    pub(super) origin: &'r Locale,
}

impl<'r> Resolver<'r> {
    /// The text of a message and its origin: from the first catalog whose message is sound, or else from the code.
    /// This is where a fallback is counted and reported.
    #[inline(always)]
    pub(super) fn resolve(self, out: &mut Sink<'_>, lookup: Lookup<'r>) -> Option<Resolved<'r>> {
        let resolved = self.in_catalogs(out, lookup).or_else(|| self.in_defaults(out, lookup))?;
        if self.chain.is_pseudo {
            return Some(Resolved { origin: &self.chain.locale, ..resolved });
        }
        if *resolved.origin != self.chain.locale {
            self.chain.fallbacks.increment(1);
            self.report_if_fallback(lookup.key, resolved.origin);
        }
        Some(resolved)
    }

    #[inline(always)]
    fn in_catalogs(self, out: &mut Sink<'_>, lookup: Lookup<'r>) -> Option<Resolved<'r>> {
        let key = self.chain.dotted(lookup.key);
        for catalog in &self.chain.catalogs {
            let (found, origin) = (catalog.find(&key, lookup.args), catalog.locale());
            let is_written = match found.map(|found| (found.body, found.source.len())) {
                Some((Body::Text(text), _)) if self.can_lend(text) => {
                    return Some(Resolved { lent: Some(text), origin });
                }
                Some((body, length)) => {
                    if out.text.capacity() == 0 {
                        *out.text = String::with_capacity(length + ARGUMENT_ALLOWANCE);
                    }
                    self.write(out, body, lookup, &InChain { catalog, resolver: &self })
                }
                None => catalog.is_foreign() && self.write_foreign(out, catalog, lookup),
            };
            if is_written {
                return Some(Resolved { lent: None, origin });
            }
        }
        None
    }

    #[inline]
    fn can_lend(self, text: &str) -> bool {
        !self.chain.is_pseudo && text.len() <= self.shared.settings.max_length && !self.is_too_blank(text)
    }

    #[inline]
    fn is_too_blank(self, text: &str) -> bool {
        self.needs_substance && text.chars().all(char::is_whitespace)
    }

    fn write_foreign(self, out: &mut Sink<'_>, catalog: &Catalog, lookup: Lookup<'_>) -> bool {
        let text = catalog
            .format_foreign(lookup.key, lookup.args)
            .filter(|text| text.len() <= self.shared.settings.max_length && !self.is_too_blank(text));
        let keeps_marks = self.shared.settings.isolate;
        text.map(|text| out.push_opaque(&if keeps_marks { text } else { without_isolation(&text) })).is_some()
    }

    /// The text that the code or a PO file's `msgid` has for a message that no catalog translates.
    #[cold]
    fn in_defaults(self, out: &mut Sink<'_>, lookup: Lookup<'r>) -> Option<Resolved<'r>> {
        let (_, scope) = self.defaults(lookup).find(|(body, scope)| self.write(out, *body, lookup, scope))?;
        Some(Resolved { lent: None, origin: scope.formatter.locale() })
    }

    fn defaults(self, lookup: Lookup<'r>) -> impl Iterator<Item = (Body<'r>, Outside<'r>)> + use<'r> {
        let usual = &self.shared.default;
        let carried = lookup.default.map(Carried::text).and_then(|default| {
            let formatter = default.formatter().unwrap_or(usual);
            let scope = Outside { formatter, default: Some(default), resolver: self };
            Some((Body::in_default(default, lookup.key, lookup.args, formatter)?, scope))
        });
        let original = self.chain.catalogs.iter().find_map(|catalog| catalog.find_original(lookup.key));
        let scope = Outside { formatter: usual, default: None, resolver: self };
        carried.into_iter().chain(original.map(|found| (found.body, scope)))
    }

    /// The scope of a value by itself.
    pub(super) fn outside_catalogs(self, formatter: &'r Formatter) -> impl Scope + use<'r> {
        Outside { formatter, default: None, resolver: self }
    }

    /// [`Scope::nest`] for text in the language `around`. That language comes first, so that a borrowed sentence is
    /// not half translated.
    fn nest(self, around: &Locale, message: &'r Message<'r>, visit: &mut Visit<'_>) -> Option<String> {
        let (lookup, key) = (message.lookup(), self.chain.dotted(message.key()));
        let note = |locale: &Locale| self.report_if_fallback(lookup.key, locale);
        let mut succeeds = |body: Body<'_>, scope: &dyn Scope| {
            let visited = visit(body, scope);
            match &visited {
                Ok(()) => note(scope.formatter().locale()),
                Err(failure) => self.report(lookup.key, scope, "is passed over", failure),
            }
            visited.is_ok()
        };
        for is_same_language in [true, false] {
            let is_due = |locale: &Locale| around.reads(locale) == is_same_language;
            for catalog in self.chain.catalogs.iter().filter(|catalog| is_due(catalog.locale())) {
                if let Some(found) = catalog.find(&key, lookup.args) {
                    if succeeds(found.body, &InChain { catalog, resolver: &self }) {
                        return None;
                    }
                } else if let Some(text) = catalog.format_foreign(lookup.key, lookup.args) {
                    note(catalog.locale());
                    return Some(without_isolation(&text));
                }
            }
            let mut defaults = self.defaults(lookup).filter(|(_, scope)| is_due(scope.formatter.locale()));
            if defaults.any(|(body, scope)| succeeds(body, &scope)) {
                return None;
            }
        }
        self.report_missing(lookup.key);
        Some(shown_key(lookup.key).to_owned())
    }

    /// Appends one message, unless it has a fault, which is reported. Returns whether it did.
    #[inline]
    fn write(self, out: &mut Sink<'_>, body: Body<'_>, lookup: Lookup<'_>, scope: &dyn Scope) -> bool {
        let (start, settings) = (out.text.len(), &self.shared.settings);
        // Text with gaps needs no evaluator, unless its arguments are to be marked or something is wrong.
        let is_joined = matches!(body, Body::Segments(source, segments)
            if !self.chain.is_pseudo && !settings.isolate && out.opaque.is_none()
                && Segment::join(out.text, source, segments, lookup.args, settings.max_length));
        let is_written = is_joined || self.evaluate(out, body, lookup, scope);
        if is_written && self.is_too_blank(&out.text[start..]) {
            out.truncate(start);
            return false;
        }
        is_written
    }

    fn evaluate(self, out: &mut Sink<'_>, body: Body<'_>, lookup: Lookup<'_>, scope: &dyn Scope) -> bool {
        let mut evaluator = Evaluator::new(out, &self.shared.settings, self.zone, self.chain.is_pseudo);
        match evaluator.message(body, lookup.args, scope) {
            Ok(()) => {
                evaluator
                    .warning
                    .iter()
                    .for_each(|fault| self.report(lookup.key, scope, "is shown with a fault", fault));
                true
            }
            Err(failure) => {
                self.report(lookup.key, scope, "is passed over", &failure);
                false
            }
        }
    }

    /// The formats for text that `own` is the language of: the reader's, unless it is another language or script.
    fn formats_for(self, own: &'r Formatter) -> &'r Formatter {
        let (reader, text) = (self.formats.locale(), own.locale());
        if reader == text || !self.chain.is_pseudo && reader.reads(text) { self.formats } else { own }
    }

    #[cold]
    fn report(self, key: &str, scope: &dyn Scope, consequence: &str, cause: &Failure) {
        let (kind, locale) = (ReportKind::BadMessage, scope.formatter().locale());
        let report = || {
            Report::new(kind, Some(locale), Some(key), format!("{key:?} in {locale} {consequence}: {cause}"))
        };
        let tenant = self.live.overrides.as_ref().filter(|_| scope.is_override());
        tenant.map_or(self.shared.reporter(), |tenant| tenant.reporter()).once((kind, locale, key), report);
    }

    /// Reports text in `shown` if that is another language than the reader's.
    fn report_if_fallback(self, key: &str, shown: &Locale) {
        let wanted = &self.chain.locale;
        if shown != wanted && !self.chain.is_pseudo && !wanted.reads(shown) {
            self.shared.cache.environment.reporter.fallback(key, wanted, shown);
        }
    }

    #[cold]
    pub(super) fn report_missing(self, key: &str) {
        let (kind, locale) = (ReportKind::MissingKey, &self.chain.locale);
        let key = &key[..key.floor_char_boundary(512)];
        self.chain.misses.increment(1);
        let report = || {
            Report::new(
                kind,
                Some(locale),
                Some(key),
                format!("no catalog has usable text for {key:?} in {locale}"),
            )
        };
        self.shared.cache.environment.reporter.once((kind, key), report);
    }
}

/// What is shown for a key that has no text. As in gettext, a context is no part of that.
pub(super) fn shown_key(key: &str) -> &str {
    key.split_once('\u{4}').map_or(key, |(_, id)| id)
}

fn without_isolation(text: &str) -> String {
    text.replace(['\u{2068}', '\u{2069}'], "")
}

/// A catalog within its chain.
struct InChain<'p> {
    catalog: &'p Catalog,
    resolver: &'p Resolver<'p>,
}

impl Scope for InChain<'_> {
    fn formatter(&self) -> &Formatter {
        self.catalog.formatter()
    }

    fn formats(&self) -> &Formatter {
        self.resolver.formats_for(self.catalog.formatter())
    }

    fn is_override(&self) -> bool {
        self.catalog.is_override
    }

    /// A message finds another in its own language first, even if it is borrowed. Within that language the chain's
    /// order holds, so a regional file's term reaches the messages that it inherits.
    fn refer(&self, reference: &str, args: &Args<'_>, visit: &mut Visit<'_>) -> Result<(), Failure> {
        let Self { resolver, .. } = *self;
        let all = resolver.chain.catalogs.iter().map(|catalog| &**catalog);
        let own_language =
            all.clone().filter(|other| other.locale().language() == self.catalog.locale().language());
        // A term's attributes are private to a language: German must not take a gender from English.
        let is_private = reference.starts_with('-') && reference.contains('.');
        let catalogs = own_language.chain(all.filter(|_| !is_private));
        for key in self.catalog.spelling().qualify(reference).iter() {
            let dotted = resolver.chain.dotted(key);
            for (catalog, found) in
                catalogs.clone().filter_map(|catalog| Some((catalog, catalog.find(&dotted, args)?)))
            {
                let scope = InChain { catalog, resolver };
                match visit(found.body, &scope) {
                    // A tenant's broken term must not break the base's messages that use it.
                    Err(failure) if catalog.is_override && !self.catalog.is_override => {
                        resolver.report(key, &scope, "is passed over", &failure);
                    }
                    visited => return visited,
                }
            }
        }
        self.catalog.formatter().refer(reference, args, visit)
    }

    fn nest(&self, message: &Message<'_>, visit: &mut Visit<'_>) -> Option<String> {
        self.resolver.nest(self.catalog.locale(), message, visit)
    }
}

/// A default text, or a value by itself. It can refer only to what it carries, but its arguments can be messages.
struct Outside<'o> {
    formatter: &'o Formatter,
    default: Option<&'o DefaultText>,
    resolver: Resolver<'o>,
}

impl Scope for Outside<'_> {
    fn formatter(&self) -> &Formatter {
        self.formatter
    }

    fn formats(&self) -> &Formatter {
        self.resolver.formats_for(self.formatter)
    }

    fn refer(&self, reference: &str, args: &Args<'_>, visit: &mut Visit<'_>) -> Result<(), Failure> {
        match self.default.and_then(|default| Body::in_default(default, reference, args, self.formatter)) {
            Some(body) => visit(body, self),
            None => self.formatter.refer(reference, args, visit),
        }
    }

    fn nest(&self, message: &Message<'_>, visit: &mut Visit<'_>) -> Option<String> {
        self.resolver.nest(self.formatter.locale(), message, visit)
    }
}
