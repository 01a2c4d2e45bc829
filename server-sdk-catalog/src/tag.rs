//! Names as language tags, and what CLDR knows of each.

use icu_locale::fallback::{LocaleFallbackConfig, LocaleFallbacker};
use icu_locale::subtags::{language, script};
use icu_locale::{DataLocale, LanguageIdentifier, LocaleCanonicalizer, LocaleExpander};

/// Longer than this, text is not a language tag that anyone uses.
pub const MAX_LENGTH: usize = 96;

/// Nearly every three letters are some language's code. In a project's folders these are far more often words.
const WORDS: [&str; 32] = [
    "all", "api", "app", "bak", "bin", "cdn", "cli", "css", "dev", "doc", "env", "etc", "gen", "img", "key",
    "lib", "log", "map", "new", "old", "out", "pkg", "pot", "raw", "res", "sdk", "src", "tmp", "url", "var",
    "web", "www",
];

/// Reads a tag as headers, file names and POSIX spell it, and makes it canonical.
pub fn parse(text: &str) -> Option<LanguageIdentifier> {
    Some(whole(text)?.id)
}

/// Whether a tag has subtags that [`parse`] drops, as `de-x-acme` has. A file of that name is not German's.
pub fn has_extension(text: &str) -> bool {
    whole(text).is_some_and(|locale| !locale.extensions.is_empty())
}

fn whole(text: &str) -> Option<icu_locale::Locale> {
    if text.len() > MAX_LENGTH {
        return None;
    }
    let (name, modifier) = text.trim().split_once('@').unwrap_or((text.trim(), ""));
    let mut locale = icu_locale::Locale::try_from_str(&strip_charset(name).replace('_', "-")).ok()?;
    match modifier.to_ascii_lowercase().as_str() {
        "" | "euro" => {}
        "latin" | "latn" => locale.id.script = Some(script!("Latn")),
        "cyrillic" | "cyrl" => locale.id.script = Some(script!("Cyrl")),
        variant => _ = locale.id.variants.push(variant.parse().ok()?),
    }
    LocaleCanonicalizer::new_extended().canonicalize(&mut locale);
    Some(locale).filter(|locale| !locale.id.language.is_unknown())
}

/// The same, if the language exists, however small it is.
pub fn registered(name: &str) -> Option<LanguageIdentifier> {
    // CLDR has plural rules for these two groups of languages, but no likely script.
    let is_group = |id: &LanguageIdentifier| ["nah", "smi"].iter().any(|group| id.normalizing_eq(group));
    let id = whole(name).filter(|locale| locale.extensions.is_empty())?.id;
    Some(id).filter(|id| maximized(id.clone()).script.is_some() || is_group(id))
}

/// The locale that a file, a folder or a path's segment is likely named for. A word is judged as it is written, since
/// parsing turns `src` into Sardinian.
pub fn likely(name: &str) -> Option<LanguageIdentifier> {
    let first = name.split(['-', '_']).next()?;
    registered(name).filter(|_| !WORDS.iter().any(|word| word.eq_ignore_ascii_case(first)))
}

/// `de_DE.UTF-8`, as POSIX writes it.
fn strip_charset(name: &str) -> &str {
    let is_charset =
        |suffix: &str| ["utf", "iso"].iter().any(|start| suffix.to_ascii_lowercase().starts_with(start));
    name.split_once('.').filter(|(_, suffix)| is_charset(suffix)).map_or(name, |(name, _)| name)
}

/// A locale with its likely script and region.
pub fn maximized(mut id: LanguageIdentifier) -> LanguageIdentifier {
    LocaleExpander::new_extended().maximize(&mut id);
    id
}

/// Where a locale stands among CLDR's parents.
#[derive(Debug)]
pub struct Lineage {
    /// The locale and then its parents, each spelt one way: `zh-Hans` is `zh`, and `nb` is `no`.
    pub line: Vec<DataLocale>,
    /// The locale with its likely script and region.
    pub likely: LanguageIdentifier,
}

impl Lineage {
    /// Looks a locale up.
    pub fn of(id: &LanguageIdentifier) -> Self {
        let fallbacker = LocaleFallbacker::new().for_config(LocaleFallbackConfig::default());
        let mut steps = fallbacker.fallback_for(id.into());
        let mut line = Vec::new();
        while !steps.get().language.is_unknown() {
            let mut step = *steps.get();
            if step.language == language!("nb") {
                step.language = language!("no");
            }
            line.push(step);
            steps.step();
        }
        line.dedup();
        let mut likely = id.clone();
        if likely.language == language!("nb") {
            likely.language = language!("no");
        }
        Self { line, likely: maximized(likely) }
    }

    /// How many steps up `other` is, if it is this locale or a parent in the same script.
    pub fn steps_to(&self, other: &Self) -> Option<usize> {
        let first = other.line.first().filter(|_| other.likely.script == self.likely.script)?;
        self.line.iter().position(|step| step == first)
    }
}

pub(crate) fn language(tag: &str) -> &str {
    tag.split('-').next().unwrap_or(tag)
}

/// How names are read as locales.
pub trait Locales: std::fmt::Debug {
    /// The canonical tag that the app has made `name` an alias of.
    fn aliased(&self, name: &str) -> Option<String>;

    /// The canonical tag of `name`, if it is an alias or a tag of a language that exists.
    fn registered(&self, name: &str) -> Option<String> {
        self.aliased(name).or_else(|| Some(registered(name)?.to_string()))
    }

    /// The same, but for names that in a project are far more often words, such as `app` and `src`.
    fn likely(&self, name: &str) -> Option<String> {
        self.aliased(name).or_else(|| Some(likely(name)?.to_string()))
    }
}
