//! The files that a source holds.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use server_sdk_catalog::{Diagnostic, Found, Inventory, Listed, Memo, Options};

use super::{File, ListRequest, SourceError};
use crate::locale::Locale;

/// The files that a source holds.
///
/// Their locales are the ones on offer. [`Source`](super::Source) has a whole example.
///
/// ```
/// use server_sdk::source::{File, Listing};
///
/// let listing = Listing::new([File::new("en".parse()?, "en.json"), File::new("de".parse()?, "de.json")]);
/// assert_eq!(listing.files()[1].locale(), "de");
/// # Ok::<(), server_sdk::InvalidLocale>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Listing {
    pub(crate) files: Vec<File>,
    /// What a manifest says of each language: `name`, `nativeName` and so on.
    pub(crate) details: BTreeMap<Locale, BTreeMap<String, String>>,
    /// What is wrong with a file as a whole, by its path.
    pub(crate) diagnostics: Vec<(String, Diagnostic)>,
}

impl Listing {
    /// A listing of these files. Where two have one locale and namespace, both load and the first answers first.
    pub fn new(files: impl IntoIterator<Item = File>) -> Self {
        Self { files: files.into_iter().collect(), ..Self::default() }
    }

    /// The catalogs among the files of a folder, which `place` names.
    pub(super) fn of_folder<'b>(
        place: &str,
        found: Vec<Found>,
        (pattern, request): (Option<&str>, &ListRequest),
        read: impl Fn(&str) -> Option<Cow<'b, [u8]>>,
        memo: &mut Memo,
    ) -> Result<Self, SourceError> {
        let options = Options { pattern, default_locale: request.default_locale.as_str(), locales: request };
        let Inventory { files, conventions, diagnostics } = Inventory::take(found, &options, read, memo)
            .map_err(|cause| SourceError::new(format_args!("{place} {cause}")))?;
        let conventions = Some(Arc::new(conventions));
        let file = |Listed {
                        file: Found { path, revision },
                        locale,
                        namespace,
                        optional_namespace,
                        is_source_text,
                        parsed,
                    }| {
            Some(File {
                namespace,
                revision,
                conventions: conventions.clone(),
                optional_namespace,
                is_source_text,
                parsed,
                ..File::new(locale.parse().ok()?, path)
            })
        };
        Ok(Self { diagnostics, ..Self::new(files.into_iter().filter_map(file)) })
    }

    /// The files.
    pub fn files(&self) -> &[File] {
        &self.files
    }
}
