//! What the path of a file says of it.

use crate::Locales;

/// Whether a name is one segment of a path, in a URL and on any disk.
pub fn is_segment(name: &str) -> bool {
    let is_allowed = |letter: char| letter.is_alphanumeric() || "-_.@+ ()[]$".contains(letter);
    (1..=128).contains(&name.len()) && !name.starts_with('.') && name.chars().all(is_allowed)
}

/// What editors, file managers and merges leave behind.
pub(crate) fn is_litter(path: &str) -> bool {
    let stem = path.rsplit_once('.').map_or(path, |(stem, _)| stem).to_ascii_lowercase();
    path.split('/').any(is_litter_name)
        || [".bak", ".orig", ".old", ".tmp", "~", " copy", ")"].iter().any(|end| stem.ends_with(end))
}

/// Whether a file of this name is litter, or all that is in a folder of this name.
pub(crate) fn is_litter_name(name: &str) -> bool {
    name.starts_with(['.', '#', '~'])
        || ["node_modules", "__MACOSX", "lost+found", "backup", "bak", "old", "tmp"].contains(&name)
}

/// What the path of a file says of it.
pub(crate) struct Place {
    pub(crate) locale: String,
    /// The rest of its path, which its translations have in common.
    pub(crate) name: Option<String>,
    pub(crate) layout: Layout,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    /// `de.json`, `de/name.json`, or a pattern. The name is a namespace.
    Namespaced,
    /// `name.de.yml` or `name/de.yml`, as back ends have it. The name adds nothing to the keys.
    Merged,
    /// `name_de.json`, or a code of three letters. `sign_in.json` looks the same, so other files must confirm it.
    Doubtful,
}

pub(crate) fn place(path: &str, pattern: Option<&str>, locales: &dyn Locales) -> Option<Place> {
    let placed =
        |locale, name: Option<&str>, layout| Some(Place { locale, name: name.map(Into::into), layout });
    if let Some(pattern) = pattern {
        let mut found = Captures::default();
        let matched = found.matches(pattern, path, &|name| locales.registered(name).is_some());
        return placed(
            locales.registered(found.locale).filter(|_| matched)?,
            found.namespace,
            Layout::Namespaced,
        );
    }
    // Android writes Brazilian as `pt-rBR`.
    let locale = |name: &str| locales.likely(name).or_else(|| locales.likely(&name.replacen("-r", "-", 1)));
    let is_short = |name: &str| name.split(['-', '_']).next().is_some_and(|language| language.len() == 2);
    let (stem, extension) = path.rsplit_once('.')?;
    let (folders, file) = stem.rsplit_once('/').unwrap_or(("", stem));
    // Shopify marks its default locale with the one, and go-i18n 1 its merged files with the other.
    let file = [".default", ".all"].iter().find_map(|mark| file.strip_suffix(mark)).unwrap_or(file);
    let last = file.rsplit('.').next()?;
    let by_file = locale(last);
    let classic = match stem.split_once('/') {
        // In `nav/de.yml`, the folder is not Navajo.
        Some((folder, _)) if !is_short(folder) && is_short(last) && by_file.is_some() => None,
        // In `de/errors.de.yml`, the folder only repeats the name.
        Some((folder, _)) if file != last && by_file.is_some() && locale(folder) == by_file => {
            let name = &stem[folder.len() + 1..stem.rfind(last)? - 1];
            return placed(by_file?, Some(name), Layout::Merged);
        }
        Some((folder, name)) => {
            locale(folder).map(|tag| (tag, Some(name.strip_prefix("LC_MESSAGES/").unwrap_or(name))))
        }
        None => locale(file).map(|tag| (tag, None)),
    };
    if let Some((locale, name)) = classic {
        return placed(locale, name, Layout::Namespaced);
    }
    let name = |prefix: &str| [folders, prefix].join("/").trim_matches(['/', '.']).to_owned();
    if let Some(locale) = by_file {
        let layout = if is_short(last) { Layout::Merged } else { Layout::Doubtful };
        return placed(locale, Some(&name(&file[..file.len() - last.len()])), layout);
    }
    // `locales/de/LC_MESSAGES/app.po`, with the source one level up.
    if let Some((outer, _)) = folders.split_once("/LC_MESSAGES")
        && let Some(locale) = locale(outer.rsplit('/').next()?)
    {
        return placed(locale, Some(stem), Layout::Merged);
    }
    // In `de-x-abc.json`, the end is not Ambala Ayta.
    let is_extended = |at: usize| crate::tag::has_extension(&file[at..]);
    if is_extended(0) || file.match_indices(['_', '-']).any(|(at, _)| is_extended(at + 1)) {
        return None;
    }
    let (at, locale) =
        file.match_indices(['_', '-']).find_map(|(at, _)| Some((at, locale(&file[at + 1..])?)))?;
    let is_flutter = extension.eq_ignore_ascii_case("arb");
    placed(locale, Some(&name(&file[..at])), if is_flutter { Layout::Merged } else { Layout::Doubtful })
}

#[derive(Default)]
struct Captures<'a> {
    locale: &'a str,
    namespace: Option<&'a str>,
}

impl<'a> Captures<'a> {
    /// A placeholder stands for part of one segment. The rest is compared without case.
    fn matches(&mut self, pattern: &str, path: &'a str, is_locale: &dyn Fn(&str) -> bool) -> bool {
        let placeholder =
            ["{locale}", "{namespace}", "{domain}"].into_iter().find(|name| pattern.starts_with(name));
        let Some(placeholder) = placeholder else {
            let (mut expected, mut found) = (pattern.chars(), path.chars());
            return match (expected.next(), found.next()) {
                (Some(a), Some(b)) => {
                    a.eq_ignore_ascii_case(&b) && self.matches(expected.as_str(), found.as_str(), is_locale)
                }
                (a, b) => a == b,
            };
        };
        let segment = path.find('/').unwrap_or(path.len());
        (1..=segment).rev().filter_map(|end| path.split_at_checked(end)).any(|(taken, rest)| {
            let fits = self.matches(&pattern[placeholder.len()..], rest, is_locale);
            if placeholder == "{locale}" {
                self.locale = taken;
                fits && is_locale(taken)
            } else {
                self.namespace = Some(taken);
                fits
            }
        })
    }
}
