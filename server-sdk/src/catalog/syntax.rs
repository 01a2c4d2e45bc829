//! The syntaxes that messages are written in, and how a file's is recognised.

use std::str::FromStr;

use server_sdk_syntax::{DEFAULT_DEPTH, icu};

use super::Document;

/// The syntax of the messages in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// ICU MessageFormat: `{count, plural, one {# file} other {# files}}`.
    Icu,
    /// i18next: `{{name}}`, `$t(key)` and suffixes such as `_one`.
    I18next,
    /// Gettext: `%s`, `%(name)s` and `{name}`.
    Gettext,
    /// ICU as Lingui reads it, where an apostrophe before a tag is only an apostrophe.
    Lingui,
    /// Project Fluent: `{ $name }`.
    Fluent,
}

/// Text that names no [`Syntax`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a syntax; there are icu, i18next, gettext, lingui and fluent")]
pub struct UnknownSyntax(String);

impl FromStr for Syntax {
    type Err = UnknownSyntax;

    fn from_str(name: &str) -> Result<Self, UnknownSyntax> {
        match name {
            "icu" => Ok(Self::Icu),
            "i18next" => Ok(Self::I18next),
            "gettext" => Ok(Self::Gettext),
            "lingui" => Ok(Self::Lingui),
            "fluent" => Ok(Self::Fluent),
            _ => Err(UnknownSyntax(name.to_owned())),
        }
    }
}

impl Document {
    /// The syntax that the file declares or that most of its messages show. `None` if nothing tells.
    pub fn evident_syntax(&self) -> Option<Syntax> {
        self.declared.or_else(|| {
            let lead: isize = self.entries.iter().map(|entry| vote(&entry.text)).sum();
            (lead != 0).then_some(if lead > 0 { Syntax::Icu } else { Syntax::I18next })
        })
    }
}

/// Whether a text has a `plural` or a `select`, even if it goes wrong after that.
pub(super) fn has_icu_branches(text: &str) -> bool {
    let mut between_commas = text.split(',').skip(1);
    text.contains('{')
        && between_commas.any(|word| matches!(word.trim(), "plural" | "select" | "selectordinal"))
}

/// 1 for ICU, -1 for i18next.
fn vote(text: &str) -> isize {
    if text.contains("$t(") {
        -1
    } else if !text.contains('{') {
        0
    } else if !text.contains("{{") || has_icu_branches(text) || icu::parse(text, DEFAULT_DEPTH).is_ok() {
        1
    } else {
        -1
    }
}
