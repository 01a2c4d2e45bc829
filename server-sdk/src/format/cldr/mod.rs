//! Locale data from the Unicode Consortium's CLDR, under the license in this folder.
//!
//! The script in the repository's `cldr` folder writes the tables, and describes their format. A language is
//! unpacked when it is first needed, and then kept for the life of the process.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use icu_locale::LocaleExpander;

use crate::locale::Locale;

pub(super) static PLURALS: Dataset = Dataset::new(include_bytes!("plurals.bin"));
pub(super) static NUMBERS: Dataset = Dataset::new(include_bytes!("numbers.bin"));
#[cfg(feature = "units")]
pub(super) static CURRENCIES: Dataset = Dataset::new(include_bytes!("currencies.bin"));
#[cfg(feature = "units")]
pub(super) static CURRENCY_NAMES: Dataset = Dataset::new(include_bytes!("currency_names.bin"));
#[cfg(feature = "units")]
pub(super) static UNITS: Dataset = Dataset::new(include_bytes!("units.bin"));
#[cfg(feature = "datetime")]
pub(super) static DATES: Dataset = Dataset::new(include_bytes!("dates.bin"));
#[cfg(feature = "datetime")]
pub(super) static CALENDARS: Dataset = Dataset::new(include_bytes!("calendars.bin"));
#[cfg(feature = "datetime")]
pub(super) static ZONES: Dataset = Dataset::new(include_bytes!("zones.bin"));
#[cfg(feature = "datetime")]
pub(super) static ZONE_NAMES: Dataset = Dataset::new(include_bytes!("zone_names.bin"));

/// What one locale changes in the entries that it inherits.
type Section = BTreeMap<Box<str>, Box<str>>;

pub(super) struct Dataset {
    packed: &'static [u8],
    languages: OnceLock<Vec<Language>>,
}

struct Language {
    code: &'static [u8],
    packed: &'static [u8],
    sections: OnceLock<BTreeMap<Box<str>, Section>>,
}

/// A table as one locale sees it: its own section, its language's and the root's.
#[derive(Clone, Copy)]
pub(super) struct Entries([Option<&'static Section>; 3]);

impl Dataset {
    const fn new(packed: &'static [u8]) -> Self {
        Self { packed, languages: OnceLock::new() }
    }

    pub(super) fn entries(&'static self, locale: &Locale) -> Entries {
        let (language, mut likely) = (locale.language(), locale.id().clone());
        LocaleExpander::new_extended().maximize(&mut likely);
        // The script may be implied, as in `zh-TW`. The region may not: `ar` is not `ar-EG`.
        let script = likely.script.map(|script| format!("-{script}")).unwrap_or_default();
        let region = locale.id().region.map(|region| format!("-{region}")).unwrap_or_default();
        let tags = [[language, &script, &region], [language, &script, ""], [language, "", &region]];
        let own = tags.iter().find_map(|tag| self.section(language, &tag.concat()));
        Entries([own, self.section(language, language), self.section("und", "und")])
    }

    /// For a table that lists a locale only where it differs from its parent, which may be of another language.
    #[cfg(any(feature = "datetime", feature = "units"))]
    pub(super) fn inherited(&'static self, locale: &Locale) -> Entries {
        let fallbacker = icu_locale::LocaleFallbacker::new().for_config(Default::default());
        let (mut steps, root) = (fallbacker.fallback_for(locale.id().into()), self.section("und", "und"));
        while !steps.get().is_unknown() {
            let language = steps.get().language.as_str();
            if let own @ Some(_) = self.section(language, &steps.get().to_string()) {
                return Entries([own, self.section(language, language), root]);
            }
            steps.step();
        }
        Entries([None, None, root])
    }

    fn section(&'static self, language: &str, tag: &str) -> Option<&'static Section> {
        let languages = self.languages.get_or_init(|| {
            let mut rest = self.packed;
            std::iter::from_fn(|| Language::take(&mut rest)).collect()
        });
        let language = languages.iter().find(|known| known.code == language.as_bytes())?;
        language.sections.get_or_init(|| language.unpack()).get(tag)
    }
}

impl Language {
    fn take(rest: &mut &'static [u8]) -> Option<Self> {
        let code = rest.split(|&byte| byte == 0).next()?;
        let (length, after) = rest.get(code.len() + 1..)?.split_first_chunk()?;
        let packed;
        (packed, *rest) = after.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        Some(Self { code, packed, sections: OnceLock::new() })
    }

    fn unpack(&self) -> BTreeMap<Box<str>, Section> {
        let bytes = miniz_oxide::inflate::decompress_to_vec(self.packed).unwrap_or_default();
        let mut sections: Vec<(Box<str>, Section)> = Vec::new();
        for line in String::from_utf8_lossy(&bytes).lines() {
            match (line.split_once('\t'), sections.last_mut()) {
                (Some((key, value)), Some((_, section))) => _ = section.insert(key.into(), value.into()),
                _ => sections.push((line.into(), Section::new())),
            }
        }
        sections.into_iter().collect()
    }
}

impl Entries {
    pub(super) fn get(self, key: &str) -> Option<&'static str> {
        let value = self.0.into_iter().flatten().find_map(|section| section.get(key))?;
        Some(&**value).filter(|value| !value.is_empty())
    }

    /// The entries whose key starts with `prefix`, by the rest of their key.
    #[cfg(feature = "datetime")]
    pub(super) fn under(self, prefix: char) -> BTreeMap<&'static str, &'static str> {
        let keys = self.0.into_iter().flatten().flat_map(Section::keys);
        keys.filter_map(|key| Some((key.strip_prefix(prefix)?, self.get(key)?))).collect()
    }
}

/// The form for a plural category, from an entry such as `{0} days|one={0} day`.
pub(super) fn plural_form<'a>(forms: &'a str, category: &str) -> &'a str {
    own_form(forms, category).or_else(|| forms.split('|').next()).unwrap_or(forms)
}

/// The form for `count`, unless it is left to the form for `other`.
pub(super) fn own_form<'a>(forms: &'a str, count: &str) -> Option<&'a str> {
    forms.split('|').skip(1).find_map(|form| form.strip_prefix(count)?.strip_prefix('='))
}
