//! What there is against one value of an input.

use crate::error::Issue;
use crate::schema::Node;

pub(super) struct Finding {
    pub(super) issue: Issue,
    pub(super) fault: Fault,
    /// The schema of what should have been there.
    pub(super) expected: Option<Node<'static>>,
    pub(super) standing: Standing,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fault {
    WrongValue,
    Missing,
    UnknownName,
    /// The tag of an object names no variant, so nothing can be said of its other members.
    WrongTag,
}

/// A type can take more than its schema says, through an `alias` or a `deserialize_with`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standing {
    /// Only the schema has found it. It is dropped unless serde refuses the value too.
    Suspected,
    /// A field that seems missing has been given a stand-in. If serde calls that a duplicate, it came by an alias.
    Provisional,
    /// The client will hear of it.
    Confirmed,
}

impl Standing {
    pub(super) fn confirmed_if(is_certain: bool) -> Self {
        if is_certain { Self::Confirmed } else { Self::Suspected }
    }
}
