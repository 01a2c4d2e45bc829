//! Why a message does not parse.

use std::fmt;
use std::ops::Range;

/// Why a message does not parse, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// The sort of mistake.
    pub kind: ErrorKind,
    /// The cause and, where there is one, the cure.
    pub message: String,
    /// The bytes of the source at fault.
    pub span: Range<usize>,
}

/// The sorts of [`SyntaxError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The syntax forbids it.
    Invalid,
    /// The syntax allows it, but it cannot be shown as asked or passes a limit.
    Unsupported,
}

impl SyntaxError {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), span: 0..0 }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    pub(crate) fn too_deep(limit: usize) -> Self {
        Self::unsupported(format!("nested deeper than the limit of {limit} levels"))
    }

    pub(crate) fn at(self, span: Range<usize>) -> Self {
        Self { span, ..self }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for SyntaxError {}
