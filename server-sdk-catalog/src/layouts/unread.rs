//! Files that look like catalogs and are not read. None is passed over in silence.

use super::layout;
use crate::Locales;
use crate::{Diagnostic, DiagnosticKind};

/// An extension, the name of its format, and whether it is nearly always a catalog.
const FORMATS: [(&str, &str, bool); 14] = [
    ("properties", "Java properties", true),
    ("xlf", "XLIFF", true),
    ("xliff", "XLIFF", true),
    ("php", "Laravel's and Symfony's PHP", true),
    ("resx", ".NET resources", true),
    ("strings", "Apple's strings", true),
    ("mf2", "MessageFormat 2", true),
    ("mo", "compiled gettext", false),
    ("xml", "XML", false),
    ("json5", "JSON5", false),
    ("ini", "INI", false),
    ("csv", "CSV", false),
    ("js", "JavaScript", false),
    ("ts", "TypeScript or Qt Linguist", false),
];

/// Files that have a catalog's extension and are known to be something else.
const NOT_CATALOGS: [&str; 12] = [
    "package",
    "package-lock",
    "tsconfig",
    "jsconfig",
    "composer",
    "manifest",
    "cargo",
    "i18n",
    "l10n",
    "crowdin",
    "config",
    "settings",
];

/// What to say of a file in a format that is not read, if its path names a locale. `is_served` tells whether other
/// files hold that locale.
pub(crate) fn foreign(
    path: &str,
    locales: &dyn Locales,
    is_served: impl Fn(&str) -> bool,
) -> Option<Diagnostic> {
    let extension = path.rsplit_once('.')?.1.to_ascii_lowercase();
    let &(_, name, is_catalog) = FORMATS.iter().find(|(known, ..)| *known == extension)?;
    let unwrapped = path.replacen("values-", "", 1).replacen(".lproj", "", 1);
    let locale = layout::place(&unwrapped, None, locales)
        .filter(|place| is_catalog || place.layout != layout::Layout::Doubtful)?
        .locale;
    let kind = if is_catalog { DiagnosticKind::Foreign } else { DiagnosticKind::Ignored };
    let message = format!(
        "{name} is not read as a catalog; convert it to JSON, YAML or PO, or leave it out with a pattern"
    );
    (is_catalog || !is_served(&locale)).then(|| Diagnostic::new(kind, 0..0, message))
}

/// What to say of a file that could be read, and whose locale nothing shows.
pub(crate) fn unplaced(path: &str) -> Option<Diagnostic> {
    let stem = path.rsplit('/').next()?.rsplit_once('.')?.0.to_ascii_lowercase();
    let message = "it is not read, because its path names no locale; name it like de.json, or use an alias or a pattern";
    (!NOT_CATALOGS.contains(&&*stem) && !stem.ends_with("schema"))
        .then(|| Diagnostic::new(DiagnosticKind::Ignored, 0..0, message))
}
