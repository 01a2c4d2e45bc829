//! The ways that libraries write their messages.

/// The rules that a message is read by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// Nothing shows which, so it is read as [`Plain`](Self::Plain).
    #[default]
    Unknown,
    /// `{name}`, with no sign that its author knows the rest of ICU.
    Plain,
    /// `{name}` is filled in if it is given, and all else is text.
    OptionalBraces,
    /// ICU MessageFormat.
    Icu,
    /// ICU as Lingui reads it.
    Lingui,
    /// ICU as Flutter reads it.
    Flutter,
    /// i18next.
    I18next,
    /// Gettext.
    Gettext,
    /// `%s`, `%[1]s` and `%(name)s`, outside a PO file.
    Printf,
    /// rust-i18n.
    RustI18n,
    /// Rails.
    Rails,
    /// go-i18n.
    GoI18n,
    /// Project Fluent.
    Fluent,
}

const NAMES: [(Dialect, &str); 12] = [
    (Dialect::Plain, "plain"),
    (Dialect::OptionalBraces, "optional-braces"),
    (Dialect::Icu, "icu"),
    (Dialect::Lingui, "lingui"),
    (Dialect::Flutter, "flutter"),
    (Dialect::I18next, "i18next"),
    (Dialect::Gettext, "gettext"),
    (Dialect::Printf, "printf"),
    (Dialect::RustI18n, "rust-i18n"),
    (Dialect::Rails, "rails"),
    (Dialect::GoI18n, "go-i18n"),
    (Dialect::Fluent, "fluent"),
];

impl Dialect {
    /// The dialect that `@@syntax` or `--syntax` names.
    pub fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|(_, own)| *own == name).map(|(dialect, _)| *dialect)
    }

    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        NAMES.into_iter().map(|(_, name)| name)
    }

    /// Its name for `@@syntax`.
    pub fn name(self) -> &'static str {
        NAMES.iter().find(|(own, _)| *own == self).map_or("plain", |(_, name)| name)
    }

    /// Whether `count`, `ordinal` and `context` choose among keys such as `item_one`, before the key itself is tried.
    pub fn has_suffixes(self) -> bool {
        matches!(self, Self::Unknown | Self::I18next | Self::Printf)
    }

    /// Whether `{name}` is its placeholder.
    pub fn is_like_icu(self) -> bool {
        matches!(self, Self::Unknown | Self::Plain | Self::Icu)
    }

    /// Whether `%{name}` is.
    pub fn has_percent_braces(self) -> bool {
        matches!(self, Self::RustI18n | Self::Rails)
    }
}
