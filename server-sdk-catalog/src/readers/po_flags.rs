//! Which placeholders a PO entry has. Its `#,` comment says so, or else its `msgid` shows it.

use server_sdk_syntax::gettext::Flags;

use crate::dialects::sign::{Sign, has_printf, puts_percent_first};

/// What the comments above an entry say.
#[derive(Default)]
pub(super) struct Comments {
    pub(super) is_fuzzy: bool,
    /// The argument that chooses the plural form, in Lingui's files.
    pub(super) counter: Option<String>,
    flagged: Flags,
    /// `no-c-format` and the like.
    denies_printf: bool,
}

impl Comments {
    pub(super) fn take(&mut self, line: &str) {
        if let Some(flags) = line.strip_prefix("#,") {
            flags.split(',').for_each(|flag| self.flag(flag.trim()));
        } else if let Some((_, rest)) =
            line.strip_prefix("#. js-lingui").and_then(|rest| rest.split_once("pluralize_on="))
        {
            self.counter = rest.split('&').next().map(str::to_owned);
        }
    }

    fn flag(&mut self, flag: &str) {
        let flags = &mut self.flagged;
        match flag.strip_suffix("-format") {
            None => self.is_fuzzy |= flag == "fuzzy",
            Some("python-brace" | "perl-brace" | "csharp" | "rust" | "c++") => flags.braces = true,
            Some("elixir" | "ex") => (flags.percent_braces, flags.no_braces) = (true, true),
            Some("ruby") => (flags.percent_braces, flags.printf) = (true, true),
            Some(
                "c" | "python" | "php" | "perl" | "javascript" | "java-printf" | "objc" | "awk" | "lua"
                | "go",
            ) => {
                flags.printf = true;
            }
            Some(other) => self.denies_printf |= other.starts_with("no-"),
        }
    }

    /// A `msgid` that is only a key shows nothing, and then the translation has to.
    pub(super) fn flags(&self, originals: &[String], forms: &[String], locale: &str) -> Flags {
        let shows = |texts: &[String], sign| texts.iter().any(|text| Sign::of(text) == Some(sign));
        let is_key = originals.iter().all(|id| !id.contains(['%', '{', ' ']));
        let has_percent_braces = originals.iter().any(|id| id.contains("%{"))
            || shows(originals, Sign::Percent)
            || is_key && !puts_percent_first(locale) && shows(forms, Sign::Percent);
        let looks_like_printf =
            originals.iter().chain(forms.iter().filter(|_| is_key)).any(|text| has_printf(text));
        Flags {
            percent_braces: self.flagged.percent_braces || has_percent_braces && !self.flagged.braces,
            maybe_printf: looks_like_printf && !self.denies_printf,
            ..self.flagged
        }
    }
}
