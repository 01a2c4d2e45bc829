//! Where a subscriber left off.

use crate::input::{ClientExtra, Encoding, Raw};
use crate::json::{JsonIndex, JsonType, Patch};
use crate::rpc::Route;

/// The id to resume from: `given` by the transport, or else found in the input. As tRPC does, it is also put into
/// an input that is an object or is absent, if the type has a field for it or takes any JSON.
pub(super) fn last_event_id(given: Option<String>, route: &Route, input: &mut Raw) -> Option<String> {
    let (given, member) = (given.filter(|id| !id.is_empty()), ClientExtra::LastEventId.name());
    let (Raw::Json(input), Encoding::Json(schema)) = (input, route.definition.input) else { return given };
    let text: &[u8] = if input.text.is_empty() { b"{}" } else { &input.text };
    let Some(index) = JsonIndex::new(text).filter(|index| index.root().is(JsonType::Object)) else {
        return given;
    };
    let (object, mut patch) = (index.root(), Patch::default());
    let Some(id) = given else { return Some(object.get(member)?.as_str()?.into_owned()) };
    if schema.root().has_field(member) || schema.root().is_anything() {
        object.members().filter(|(name, _)| name.is_str(member)).for_each(|(_, old)| patch.remove(old));
        patch.append(object, member, &serde_json::Value::from(id.as_str()).to_string());
        input.text = patch.apply(object).into();
    }
    Some(id)
}
