//! One message of a file, before it is compiled.

use std::ops::Range;
use std::sync::Arc;

use server_sdk_syntax::SyntaxError;
use server_sdk_syntax::ast::Pattern;
use server_sdk_syntax::gettext::{Flags, PluralForms};

use crate::Dialect;

/// One message of a [`Document`](crate::Document).
#[derive(Debug)]
pub struct Entry {
    /// The key, without the file's namespace.
    pub key: String,
    /// The message as written, once the file format's own escapes are undone. For a plural, it is one of the forms.
    pub text: String,
    /// Where it stands in the document's text.
    pub span: Range<usize>,
    /// That of its file, unless its text could only be misread in that.
    pub dialect: Dialect,
    /// Why it is there.
    pub role: Role,
    /// What else the format says of it.
    pub content: Content,
}

/// Why a file has an [`Entry`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Its author wrote it as a message.
    Message,
    /// It is one form of a plural table, which can also be asked for by itself.
    Form,
    /// A group of messages that may be one message, as `{"one": …, "other": …}` may. It answers only if asked for.
    Implied,
    /// It has no text in this locale, and its key is a sentence that serves as the last resort.
    SourceText,
}

/// What a file format says of an [`Entry`] beyond its text.
#[derive(Debug)]
pub enum Content {
    /// Nothing.
    Text,
    /// It is already parsed.
    Parsed(Box<Result<Pattern, SyntaxError>>),
    /// It comes from a PO file.
    Gettext(Box<Gettext>),
    /// It is a plural table: the name, the text and the dialect of each form.
    Table(Vec<(String, String, Dialect)>),
    /// Its text with the formats that ARB's metadata gives its arguments.
    Restyled(String),
}

/// The parts of a PO entry.
#[derive(Debug)]
pub struct Gettext {
    /// `msgid`, and `msgid_plural` if there is one.
    pub originals: Vec<String>,
    /// Each `msgstr`. A fuzzy entry has none.
    pub forms: Vec<String>,
    /// Which placeholders it has.
    pub flags: Flags,
    /// The file's `Plural-Forms`, if it has one.
    pub formula: Result<Option<Arc<PluralForms>>, SyntaxError>,
    /// The argument that chooses the form, where Lingui names one.
    pub counter: Option<String>,
}

impl Gettext {
    /// The `msgid`, unless it is a key such as `errors.notFound` or a hash.
    pub(crate) fn source_text(&self) -> Option<&str> {
        let id = self.originals.first()?;
        let is_joined = id.trim_end_matches('.').contains(['.', '_']);
        let is_key =
            is_joined && id.chars().all(|letter| letter.is_ascii_alphanumeric() || "._-".contains(letter));
        (!is_key).then_some(id)
    }
}

impl Entry {
    /// A message that is nothing but its text.
    pub fn new(key: &str, text: &str, span: Range<usize>, dialect: Dialect) -> Self {
        Self {
            key: key.to_owned(),
            text: text.to_owned(),
            span,
            dialect,
            role: Role::Message,
            content: Content::Text,
        }
    }

    /// Whether the file has a text under this very key, and not a group that stands for one.
    pub fn is_written(&self) -> bool {
        matches!(self.role, Role::Message | Role::Form) && !matches!(self.content, Content::Table(_))
    }

    /// rust-i18n shows an empty text as it is. Here that is the last resort, which is better than a raw key.
    pub(crate) fn is_empty_on_purpose(&self) -> bool {
        self.text.is_empty() && self.dialect == Dialect::RustI18n && !self.key.contains(' ')
    }

    /// The text that means the same as the entry with no metadata beside it.
    pub fn whole_text(&self) -> &str {
        if let Content::Restyled(text) = &self.content { text } else { &self.text }
    }
}
