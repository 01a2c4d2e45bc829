//! Where a subscriber left off.

use std::collections::BTreeMap;

use serde_json::value::{RawValue, to_raw_value};

use crate::input::Raw;

const MEMBER: &str = "lastEventId";

/// The id to resume from: `given` by the transport, or else found in the input. As tRPC does, it is also put
/// into an input that is an object or is absent.
pub(super) fn last_event_id(given: Option<String>, input: &mut Raw) -> Option<String> {
    let given = given.filter(|id| !id.is_empty());
    let Raw::Json(json) = input else { return given };
    let text: &[u8] = if json.is_empty() { b"{}" } else { json };
    let Ok(mut members) = serde_json::from_slice::<BTreeMap<String, Box<RawValue>>>(text) else {
        return given;
    };
    let Some(id) = given else { return serde_json::from_str(members.get(MEMBER)?.get()).ok() };
    members.extend(to_raw_value(&id).ok().map(|id| (MEMBER.to_owned(), id)));
    if let Ok(merged) = serde_json::to_vec(&members) {
        *json = merged.into();
    }
    Some(id)
}
