//! Which dialect a file, and each message in it, is written in.
//!
//! The answer is a function of the file and of its source's [`Conventions`], which come from the default locale's
//! files alone. So it does not depend on what has been loaded, or on who asks.

use std::collections::BTreeSet;

use super::arb::Styles;
use super::sign::{Sign, puts_percent_first};
use crate::Dialect;
use crate::tag::language;

/// What one file shows by itself.
#[derive(Clone, Debug, Default)]
pub(crate) struct Evidence {
    /// By `@@syntax`, or by a form that only one library has.
    pub(crate) declared: Option<Dialect>,
    /// By a `_version`, a locale as its root key or go-i18n's members. Its messages can speak against this.
    pub(crate) hinted: Option<Dialect>,
    /// How many messages have each sign.
    votes: [usize; Sign::COUNT],
    puts_percent_first: bool,
    /// The keys of the messages that have `%{name}`, unless most do.
    percent_keys: Vec<String>,
    /// Its outermost keys that could be taken for locales, and are not.
    pub(crate) groups: Vec<String>,
    pub(crate) styles: Styles,
}

/// What the default locale's files show of how a source is written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Conventions {
    /// That of most messages.
    pub(crate) dialect: Dialect,
    pub(crate) hinted: Option<Dialect>,
    has_percent_braces: bool,
    /// Whether so many messages have `%{name}` that `{name}` in the others could be text.
    doubts_braces: bool,
    /// The keys of the few messages that have `%{name}` among many that do not.
    percent_keys: BTreeSet<String>,
    pub(crate) groups: BTreeSet<String>,
    pub(crate) styles: Styles,
}

impl Evidence {
    pub(crate) fn new(locale: &str) -> Self {
        Self { puts_percent_first: puts_percent_first(locale), ..Self::default() }
    }

    pub(crate) fn add(&mut self, key: &str, text: &str) {
        let Some(sign) = Sign::of(text) else { return };
        self.votes[sign as usize] += 1;
        if sign == Sign::Percent && !self.puts_percent_first {
            self.percent_keys.push(key.to_owned());
        }
    }

    fn count(&self, sign: Sign) -> usize {
        self.votes[sign as usize]
    }

    /// The dialect of most messages. Of two that tie, it is the earlier here.
    fn majority(&self, hinted: Option<Dialect>) -> Dialect {
        let braces = self.count(Sign::Icu) + self.count(Sign::Braces);
        let is_percent_sign = self.puts_percent_first && hinted.is_none() && braces > 0;
        let candidates = [
            (if self.count(Sign::Icu) > 0 { Dialect::Icu } else { Dialect::Plain }, braces),
            (Dialect::I18next, self.count(Sign::I18next)),
            (Dialect::GoI18n, self.count(Sign::Go)),
            (
                hinted.filter(|hinted| *hinted == Dialect::Rails).unwrap_or(Dialect::RustI18n),
                if is_percent_sign { 0 } else { self.count(Sign::Percent) },
            ),
            (Dialect::Printf, self.count(Sign::Printf)),
        ];
        let most =
            candidates.into_iter().rev().max_by_key(|(_, votes)| *votes).filter(|(_, votes)| *votes > 0);
        most.map_or(Dialect::Unknown, |(dialect, _)| dialect)
    }

    /// The dialect of the file, unless it or the app declares one.
    pub(crate) fn dialect(&self, conventions: &Conventions) -> Dialect {
        let (hinted, usual) = (self.hinted.or(conventions.hinted), conventions.dialect);
        let has_percent_braces = self.count(Sign::Percent) > 0 || conventions.has_percent_braces;
        if let Some(hinted) = self.hinted.filter(|hinted| hinted.has_percent_braces() && has_percent_braces)
            && (conventions.has_percent_braces || !matches!(usual, Dialect::Plain | Dialect::Icu))
            && self.count(Sign::Icu) <= self.count(Sign::Percent)
        {
            return hinted;
        }
        match (self.majority(hinted), usual) {
            // The default locale has `{n}%` where this file has `%{n}`.
            (Dialect::RustI18n | Dialect::Rails, Dialect::Plain | Dialect::Icu)
                if !conventions.has_percent_braces =>
            {
                usual
            }
            (Dialect::Plain, Dialect::Unknown | Dialect::Printf) => Dialect::Plain,
            (Dialect::Plain, _) => usual,
            (Dialect::Printf, Dialect::Unknown | Dialect::Plain | Dialect::Icu) => {
                hinted.unwrap_or(Dialect::Printf)
            }
            (Dialect::Unknown, Dialect::Unknown) => hinted.unwrap_or_default(),
            (Dialect::Unknown, Dialect::Plain | Dialect::Icu) => Dialect::Unknown,
            (Dialect::Unknown | Dialect::Printf, _) => usual,
            (own, _) => own,
        }
    }

    /// The dialect of one message of a file in `dialect`. It differs where the text could only be misread in that.
    pub(crate) fn exception(
        &self,
        key: &str,
        text: &str,
        dialect: Dialect,
        conventions: &Conventions,
    ) -> Option<Dialect> {
        let is_only_braces = || self.majority(None) == Dialect::Plain && self.count(Sign::Percent) == 0;
        let is_marked = self.hinted.or(conventions.hinted) == Some(dialect);
        let reads_braces = dialect.is_like_icu() || dialect == Dialect::Flutter;
        let exception = match Sign::of(text)? {
            _ if is_marked && dialect.has_percent_braces() => return None,
            Sign::Icu if !reads_braces && crate::dialects::sign::has_icu_branches(text) => Dialect::Icu,
            Sign::Braces if !reads_braces && is_only_braces() => Dialect::OptionalBraces,
            Sign::Braces
                if dialect == Dialect::Plain && conventions.doubts_braces && !text.contains("''") =>
            {
                Dialect::OptionalBraces
            }
            Sign::Go if !dialect.has_percent_braces() => Dialect::GoI18n,
            Sign::Printf if dialect.is_like_icu() || dialect == Dialect::GoI18n => Dialect::Printf,
            Sign::Percent if !dialect.has_percent_braces() => {
                let stands_alone = conventions.dialect == Dialect::Unknown && !self.puts_percent_first;
                (stands_alone || conventions.percent_keys.contains(key)).then_some(Dialect::RustI18n)?
            }
            _ => return None,
        };
        Some(exception).filter(|exception| *exception != dialect)
    }
}

impl Conventions {
    /// `hinted` is what any file of the folder hints at, whatever its locale.
    pub(crate) fn of<'e>(files: impl Iterator<Item = &'e Evidence> + Clone, hinted: Option<Dialect>) -> Self {
        let mut all = Evidence {
            puts_percent_first: files.clone().all(|file| file.puts_percent_first),
            ..Evidence::default()
        };
        for file in files.clone() {
            let mut votes = file.votes;
            votes[Sign::Percent as usize] *= usize::from(all.puts_percent_first || !file.puts_percent_first);
            all.votes.iter_mut().zip(votes).for_each(|(sum, count)| *sum += count);
        }
        let hinted = hinted.or(files.clone().find_map(|file| file.hinted));
        let dialect = all.majority(hinted);
        let percent_keys =
            files.clone().filter(|_| !dialect.has_percent_braces()).flat_map(|file| &file.percent_keys);
        Self {
            dialect,
            hinted,
            has_percent_braces: all.count(Sign::Percent) > 0
                && (dialect.has_percent_braces() || !all.puts_percent_first),
            doubts_braces: !all.puts_percent_first && all.count(Sign::Percent) * 4 > all.count(Sign::Braces),
            percent_keys: percent_keys.cloned().collect(),
            groups: files.clone().flat_map(|file| &file.groups).cloned().collect(),
            styles: files.flat_map(|file| file.styles.clone()).collect(),
        }
    }
}

/// The one of `locales` whose files set the conventions: the default, or else the first of its language.
pub fn reference_locale<'l>(default: &str, locales: impl Iterator<Item = &'l str>) -> Option<&'l str> {
    let related = locales.filter(|locale| language(locale) == language(default));
    related.min_by_key(|locale| (*locale != default, locale.len(), *locale))
}
