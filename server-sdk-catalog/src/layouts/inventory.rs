//! Which files of a folder are catalogs, and how they are written.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use super::layout::{self, Layout, Place};
use super::peek::{MAX_LOCALES, Memo, Peek};
use super::unread;
use crate::Found;
use crate::dialects::evidence::Evidence;
use crate::dialects::sign::puts_percent_first;
use crate::tag::language;
use crate::{
    Conventions, Diagnostic, DiagnosticKind, Dialect, Document, FileFormat, Lines, Locales, Parsed, Reading,
    reference_locale,
};

/// The catalogs of a folder, on disk or in a binary.
#[derive(Debug, Default)]
pub struct Inventory {
    /// Where two have one key, the first answers.
    pub files: Vec<Listed>,
    /// What the default locale's files show.
    pub conventions: Conventions,
    /// What is wrong with a file as a whole, by its path.
    pub diagnostics: Vec<(String, Diagnostic)>,
}

/// The messages of one locale in one file.
#[derive(Debug)]
pub struct Listed {
    /// The file.
    pub file: Found,
    /// The canonical tag.
    pub locale: String,
    /// What stands before each key.
    pub namespace: Option<String>,
    /// What may stand before each key, where one library takes the file's name for a namespace and another does not.
    pub optional_namespace: Option<String>,
    /// Whether it is a PO file that is read only for its `msgid`s.
    pub is_source_text: bool,
    /// The whole file, if it holds several locales.
    pub parsed: Option<Arc<Parsed>>,
}

/// What the app says of a folder.
#[derive(Clone, Copy, Debug)]
pub struct Options<'o> {
    /// The names of the files, with `{locale}` and perhaps `{namespace}`.
    pub pattern: Option<&'o str>,
    /// The canonical tag of the locale that has every key.
    pub default_locale: &'o str,
    /// How names are read as locales.
    pub locales: &'o dyn Locales,
}

/// A file in a format that is read.
struct Candidate {
    file: Found,
    format: FileFormat,
    place: Option<Place>,
    peek: Peek,
}

impl Inventory {
    /// Sorts out the `found` files. `read` gives the bytes of one. Only those of the default locale are parsed, and
    /// those whose names cannot say what they hold.
    ///
    /// # Errors
    /// Words to follow the folder's name, if the pattern is wrong or no file is a catalog.
    pub fn take<'b>(
        mut found: Vec<Found>,
        options: &Options<'_>,
        read: impl Fn(&str) -> Option<Cow<'b, [u8]>>,
        memo: &mut Memo,
    ) -> Result<Self, String> {
        if let Some(pattern) = options.pattern.filter(|pattern| !pattern.contains("{locale}")) {
            return Err(format!("cannot be read: the pattern {pattern:?} lacks {{locale}}"));
        }
        found.retain(|file| !layout::is_litter(&file.path));
        found.sort();
        let (mut inventory, mut known) = (Self::default(), std::mem::take(memo));
        let mut candidates: Vec<Candidate> =
            found.iter().filter_map(|file| Candidate::new(file, options, &read, &mut known, memo)).collect();
        confirm(&mut candidates, options.default_locale);
        let unplaced = inventory.list(&candidates, options.default_locale);
        inventory.add_shared(&unplaced, options.default_locale);
        if options.pattern.is_none() {
            inventory.name_unread(&found, options);
        }
        if inventory.files.is_empty() {
            let usual = "{locale}.json or {locale}/{namespace}.json; other names need a pattern";
            let unread = inventory
                .diagnostics
                .iter()
                .take(3)
                .map(|(path, found)| format!("; {}", found.describe(path, &Lines::new(""))));
            return Err(format!(
                "holds no catalog: expected {}{}",
                options.pattern.unwrap_or(usual),
                String::from_iter(unread)
            ));
        }
        inventory.files.iter_mut().for_each(|one| one.parsed = memo.parsed(&one.file.path));
        let is_marked = candidates.iter().any(|one| matches!(one.peek, Peek::Version1 | Peek::Version2(_)));
        let evidence = inventory.survey(options, &read, &mut known, memo);
        inventory.conventions = Conventions::of(evidence.iter(), is_marked.then_some(Dialect::RustI18n));
        inventory.order();
        Ok(inventory)
    }

    /// Lists each file under the locales that it holds. Returns those that name none.
    fn list<'c>(&mut self, candidates: &'c [Candidate], default: &str) -> Vec<&'c Candidate> {
        let mut of_default = candidates.iter().filter(|one| {
            one.format == FileFormat::Yaml
                && one.place.as_ref().is_some_and(|place| language(&place.locale) == language(default))
        });
        // `en.yml` with the one group `id` is not Indonesian, unless this folder is known to name its roots.
        let is_rooted = of_default.clone().next().is_none() || of_default.any(|one| one.own_root().is_some());
        let (mut unplaced, mut claims) = (Vec::new(), HashMap::new());
        for candidate @ Candidate { file, format, place, peek } in candidates {
            let (mut locales, has_namespace) = match (peek, place) {
                _ if is_template(&file.path) => (Vec::new(), false),
                (Peek::Version2(tags), _) => {
                    (tags.iter().map(String::as_str).chain([default]).collect(), false)
                }
                (Peek::Roots(tags), Some(place)) if *format == FileFormat::Yaml && is_rooted => {
                    match &tags[..] {
                        [only] if only == language(&place.locale) => (vec![&*place.locale], false),
                        _ => (tags.iter().map(String::as_str).collect(), false),
                    }
                }
                (_, Some(place)) => (vec![&*place.locale], place.layout == Layout::Namespaced),
                (Peek::Roots(tags), None) => (tags.iter().map(String::as_str).collect(), false),
                (_, None) => (Vec::new(), false),
            };
            let mut seen = HashSet::new();
            locales.retain(|locale| seen.insert(*locale));
            if locales.len() > MAX_LOCALES {
                let message = format!("it holds more than the limit of {MAX_LOCALES} locales; split it");
                self.diagnostics
                    .push((file.path.clone(), Diagnostic::new(DiagnosticKind::Foreign, 0..0, message)));
                continue;
            }
            unplaced.extend(locales.is_empty().then_some(candidate));
            let name = place.as_ref().and_then(|place| place.name.as_ref());
            if let Some(place) = place.as_ref().filter(|_| has_namespace)
                && let Some(other) = claims.insert((&place.locale, name), &file.path)
            {
                let message = format!(
                    "{other} holds the messages of {} too, and answers first; keep one file",
                    place.locale
                );
                self.diagnostics
                    .push((file.path.clone(), Diagnostic::new(DiagnosticKind::Duplicate, 0..0, message)));
            }
            let name = name.filter(|_| format.has_namespaces()).map(|name| name.replace('/', "."));
            let (namespace, optional_namespace) = if has_namespace { (name, None) } else { (None, name) };
            self.files.extend(locales.into_iter().map(|locale| Listed {
                namespace: namespace.clone(),
                optional_namespace: optional_namespace.clone(),
                ..Listed::new(file, locale)
            }));
        }
        unplaced
    }

    /// Adds the Fluent files that all locales share, and the `msgid`s for a default locale that has no PO file.
    fn add_shared(&mut self, unplaced: &[&Candidate], default: &str) {
        let with =
            |format| self.files.iter().filter(move |one| FileFormat::of(&one.file.path) == Some(format));
        let in_fluent: BTreeSet<&str> = with(FileFormat::Fluent).map(|one| &*one.locale).collect();
        let shared =
            unplaced.iter().filter(|one| one.format == FileFormat::Fluent && !one.file.path.contains('/'));
        let mut added: Vec<Listed> =
            shared.flat_map(|one| in_fluent.iter().map(|locale| Listed::new(&one.file, locale))).collect();

        if !with(FileFormat::Po).any(|one| language(&one.locale) == language(default)) {
            let mut sources: Vec<&Found> =
                unplaced.iter().map(|one| &one.file).filter(|file| is_template(&file.path)).collect();
            let first = with(FileFormat::Po).next().filter(|_| sources.is_empty());
            sources.extend(
                with(FileFormat::Po)
                    .filter(|one| first.is_some_and(|first| first.locale == one.locale))
                    .map(|one| &one.file),
            );
            let has_translations = with(FileFormat::Po).next().is_some() || self.files.is_empty();
            let sources = sources.into_iter().filter(|_| has_translations);
            added.extend(sources.map(|file| Listed { is_source_text: true, ..Listed::new(file, default) }));
        }
        self.files.extend(added);
    }

    fn name_unread(&mut self, found: &[Found], options: &Options<'_>) {
        let stem = |path: &str| path.rsplit_once('.').map_or(path, |(stem, _)| stem).to_owned();
        let listed: HashSet<&str> = self
            .files
            .iter()
            .map(|one| &*one.file.path)
            .chain(self.diagnostics.iter().map(|(path, _)| &**path))
            .collect();
        let (stems, served): (HashSet<String>, HashSet<&str>) =
            self.files.iter().map(|one| (stem(&one.file.path), &*one.locale)).unzip();
        let unread = found
            .iter()
            .map(|file| &file.path)
            .filter(|path| !listed.contains(&***path) && !is_template(path));
        let diagnose = |path: &String| match FileFormat::of(path) {
            Some(_) => unread::unplaced(path),
            // Beside a file of the same name, it is that file compiled or exported.
            None if stems.contains(&stem(path)) => None,
            None => unread::foreign(path, options.locales, |locale| served.contains(locale)),
        };
        let named: Vec<_> = unread.filter_map(|path| Some((path.clone(), diagnose(path)?))).collect();
        self.diagnostics.extend(named);
    }

    /// What the default locale's files show. Where `%{n}` is ambiguous in that language, English's count too.
    fn survey<'b>(
        &self,
        options: &Options<'_>,
        read: &impl Fn(&str) -> Option<Cow<'b, [u8]>>,
        known: &mut Memo,
        memo: &mut Memo,
    ) -> Vec<Evidence> {
        let reference = |wanted| reference_locale(wanted, self.files.iter().map(|one| &*one.locale));
        let own = reference(options.default_locale);
        let english = reference("en").filter(|_| own.is_none_or(puts_percent_first));
        let surveyed = self.files.iter().filter(|one| [own, english].contains(&Some(&*one.locale)));
        let evidence = |Listed { file, locale, parsed, .. }: &Listed| {
            let format = FileFormat::of(&file.path).filter(|format| format.has_namespaces())?;
            let look = || {
                let reading = Reading::alone(format, locale, options.locales);
                let document = match parsed {
                    Some(parsed) => parsed.document(&reading),
                    None => Document::read(&read(&file.path)?, &reading),
                };
                Some((file.revision.clone(), document.map(|document| document.evidence).unwrap_or_default()))
            };
            let key = (file.path.clone(), locale.clone());
            let (revision, evidence) = match known.evidence.remove(&key) {
                Some(earlier) if file.revision.is_some() && earlier.0 == file.revision => earlier,
                // While the file cannot be opened, the others are read as they were.
                earlier => look().or(earlier)?,
            };
            memo.evidence.insert(key, (revision, evidence.clone()));
            Some(evidence)
        };
        surveyed.filter_map(evidence).collect()
    }

    /// Puts the files of each locale in the order in which they answer.
    fn order(&mut self) {
        let merges = self.conventions.dialect.has_percent_braces()
            || self.conventions.dialect == Dialect::Unknown
                && self.conventions.hinted.is_some_and(Dialect::has_percent_braces);
        let mut ranks = HashMap::new();
        for Listed { locale, .. } in &self.files {
            let rank = ranks.len();
            ranks.entry(locale.clone()).or_insert(rank);
        }
        if merges {
            // rust-i18n and Rails merge all files, and the one that they read last wins.
            self.files.reverse();
            self.diagnostics.retain(|(_, found)| found.kind != DiagnosticKind::Duplicate);
        }
        self.files.sort_by_key(|one| (ranks[&one.locale], !merges && one.optional_namespace.is_some()));
    }
}

impl Listed {
    fn new(file: &Found, locale: &str) -> Self {
        Self {
            file: file.clone(),
            locale: locale.to_owned(),
            namespace: None,
            optional_namespace: None,
            is_source_text: false,
            parsed: None,
        }
    }
}

impl Candidate {
    fn new<'b>(
        file: &Found,
        options: &Options<'_>,
        read: &impl Fn(&str) -> Option<Cow<'b, [u8]>>,
        known: &mut Memo,
        memo: &mut Memo,
    ) -> Option<Self> {
        let (format, place) =
            (FileFormat::of(&file.path)?, layout::place(&file.path, options.pattern, options.locales));
        if options.pattern.is_some() && place.is_none() {
            return None;
        }
        // A front end can have thousands of `de/name.json`, and no back end lays its files out so.
        let is_settled = place.as_ref().is_some_and(|place| match format {
            FileFormat::Json => place.layout == Layout::Namespaced && place.name.is_some(),
            _ => format == FileFormat::Arb,
        });
        let peek = if format.has_namespaces() && !is_settled {
            memo.peek(file, known, (format, options.locales), || read(&file.path))
        } else {
            Peek::Silent
        };
        Some(Self { file: file.clone(), format, place, peek })
    }

    /// The root key that is in the language of its path.
    fn own_root(&self) -> Option<&String> {
        let (Peek::Roots(tags), Some(place)) = (&self.peek, &self.place) else { return None };
        tags.iter().find(|tag| language(tag) == language(&place.locale))
    }
}

/// Forgets each doubtful place that has no file of the same name in the default language or in two others.
fn confirm(candidates: &mut [Candidate], default: &str) {
    let mut families: HashMap<Option<String>, HashSet<String>> = HashMap::new();
    for place in candidates
        .iter()
        .filter_map(|one| one.place.as_ref())
        .filter(|place| place.layout != Layout::Namespaced)
    {
        families.entry(place.name.clone()).or_default().insert(language(&place.locale).to_owned());
    }
    for candidate in candidates {
        candidate.place.take_if(|place| {
            let is_confirmed =
                |languages: &HashSet<String>| languages.len() > 2 || languages.contains(language(default));
            place.layout == Layout::Doubtful && !families.get(&place.name).is_some_and(is_confirmed)
        });
    }
}

fn is_template(path: &str) -> bool {
    path.to_ascii_lowercase().ends_with(".pot")
}
