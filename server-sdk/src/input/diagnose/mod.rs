//! Why an input does not decode.
//!
//! [`check`] holds it against its schema, which words each fault. Serde is the judge of what is a fault, so [`search`]
//! then decodes the [`remainder`] of the input, and [`locate`] finds each value that serde still refuses.

mod check;
mod complaint;
mod finding;
mod locate;
mod remainder;
mod search;
mod stand_in;

use self::check::Extent;
pub(super) use self::complaint::Decode;
use self::complaint::Decoder;
use super::Budget;
use crate::error::Issue;
use crate::json::JsonIndex;
use crate::schema::Node;

/// Serde would fill a struct from a list, field by field, so this is asked even of input that decodes.
pub(super) fn has_list_for_struct(schema: Node<'static>, input: &JsonIndex<'_>, budget: Budget) -> bool {
    !check::findings(schema, input, Extent::ListsAsStructs, 1, budget).is_empty()
}

/// At most `limit` issues, and at least one. `error` is serde's for this very text, if it has one. The check and the
/// search each get the whole `budget`.
pub(super) fn issues(
    schema: Node<'static>,
    input: JsonIndex<'_>,
    error: Option<&serde_json::Error>,
    decode: Decode<'_>,
    limit: usize,
    budget: Budget,
) -> Vec<Issue> {
    let refused_at = error.filter(|error| error.line() == 1).map(serde_json::Error::column);
    let found = check::findings(schema, &input, Extent::Everything { refused_at }, limit, budget);
    search::issues(found, schema, input, Decoder::new(decode, budget), limit)
}
