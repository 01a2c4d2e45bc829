//! The issue for a broken rule, and the bound on how much the issues of one input may say.

use crate::error::{Issue, PathSegment};
use crate::format::Args;
use crate::i18n::Message;

/// An issue with one of the SDK's own texts.
pub(super) fn broken_rule(path: impl IntoIterator<Item = PathSegment>, rule: &str, args: Args<'_>) -> Issue {
    Issue::new(path, Message::new(["sdk.validation.", rule].concat(), args))
}

/// Whether `count` paths like this one are too much to send. Each issue repeats its path, whose names are the
/// client's. Only long paths count, so that an app can raise the limit on issues.
pub(super) fn is_too_much(path: &[PathSegment], count: usize) -> bool {
    let bytes: usize =
        path.iter().map(|step| if let PathSegment::Key(name) = step { name.len() + 3 } else { 3 }).sum();
    bytes > 256 && bytes * count > 32 << 10
}
