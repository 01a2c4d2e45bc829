//! What is wrong with one field of an input.

use std::fmt;

use crate::i18n::Message;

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
}

/// One step into an input.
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
