//! What is wrong with one field of an input.

use std::fmt;

use crate::i18n::{Message, Translator};

/// Longer than this, the name of a member is cut: it came from the client.
const MAX_NAME: usize = 128;

/// What is wrong with one field of an input. Its message can use `{field}`, the field's translated name.
///
/// ```
/// use server_sdk::{ErrorCode, Issue, RpcError};
///
/// let error = RpcError::from(ErrorCode::BadRequest).with_issue(Issue::new(["user", "name"], "errors.nameTaken"));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Issue {
    pub(crate) path: Vec<PathSegment>,
    pub(crate) message: Message<'static>,
    /// The SDK's key for the rule, in case the app's own key has no text.
    pub(crate) fallback: Option<String>,
    /// Set while the key is a word that may be prose: the key to use if no catalog has that word.
    pub(super) if_prose: Option<String>,
    /// Whether its message is that of its error, whose text then names the field too.
    pub(super) repeats_error: bool,
}

impl Issue {
    /// An issue at `path`, as the client spells it.
    pub fn new<'m>(
        path: impl IntoIterator<Item: Into<PathSegment>>,
        message: impl Into<Message<'m>>,
    ) -> Self {
        Self {
            path: path.into_iter().map(Into::into).collect(),
            message: message.into().into_owned(),
            fallback: None,
            if_prose: None,
            repeats_error: false,
        }
    }

    /// Where the field is in the input.
    pub fn path(&self) -> &[PathSegment] {
        &self.path
    }

    /// The key and the parameters.
    pub fn message(&self) -> &Message<'static> {
        &self.message
    }

    /// Takes the word that is its key for prose, unless `t` has it.
    pub(super) fn settle_key(&mut self, t: &Translator) {
        if let Some(key) = self.if_prose.take().filter(|_| !t.has(self.message.key())) {
            self.message = Message::new(key, self.message.args.clone());
        }
    }
}

#[cfg(any(feature = "garde", feature = "validator"))]
impl Issue {
    /// Puts the app's key for a rule in place of the SDK's, which becomes the fallback.
    pub(crate) fn with_key(mut self, key: &str) -> Self {
        self.fallback.get_or_insert_with(|| self.message.key().to_owned());
        Self { message: Message::new(key.to_owned(), self.message.args), ..self }
    }

    /// The same for a rule's message. Prose is ignored: it is in one language, and may quote the value. A single
    /// word can be either, and then the catalogs decide.
    pub(crate) fn with_key_or_prose(self, text: &str) -> Self {
        if text.is_empty() || text.contains(char::is_whitespace) {
            return self;
        }
        let joins_words = |pair: &[u8]| {
            b"._".contains(&pair[0]) && pair[1].is_ascii_alphanumeric()
                || pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase()
        };
        let is_key = text.ends_with(char::is_alphanumeric) && text.as_bytes().windows(2).any(joins_words);
        Self { if_prose: (!is_key).then(|| self.message.key().to_owned()), ..self.with_key(text) }
    }
}

/// One step into an input.
///
/// ```
/// use server_sdk::{Issue, PathSegment};
///
/// // The second of the input's tags.
/// let issue = Issue::new([PathSegment::from("tags"), 1.into()], "errors.unknownTag");
/// assert_eq!(serde_json::to_string(issue.path()).unwrap(), r#"["tags",1]"#);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum PathSegment {
    /// A member of an object.
    Key(String),
    /// An item of a list.
    Index(usize),
}

impl From<&str> for PathSegment {
    fn from(name: &str) -> Self {
        Self::Key(name[..name.floor_char_boundary(MAX_NAME)].to_owned())
    }
}

impl From<String> for PathSegment {
    fn from(name: String) -> Self {
        name.as_str().into()
    }
}

impl From<usize> for PathSegment {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

impl fmt::Display for PathSegment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Key(name) => name.fmt(f),
            Self::Index(index) => index.fmt(f),
        }
    }
}
