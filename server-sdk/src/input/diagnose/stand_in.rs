//! A value to put in the place of a refused one, so that serde reads on to the values after it.

use serde_json::Value;

use crate::schema::Node;

/// A type can require itself, through one of its variants.
const MAX_DEPTH: usize = 4;

/// JSON that a type with this schema is likely to accept.
pub(super) fn stand_in(schema: Node<'_>) -> Option<String> {
    value(schema, MAX_DEPTH).map(|value| value.to_string())
}

fn value(schema: Node<'_>, depth: usize) -> Option<Value> {
    let depth = depth.checked_sub(1)?;
    schema.conjuncts().find_map(|node| {
        let stated = node["examples"].get(0).or(node.constants().and_then(<[Value]>::first));
        let of_type = |name| match name {
            "string" => Some(text(node.format()).into()),
            "integer" | "number" => Some(node["minimum"].as_u64().unwrap_or(1).max(1).into()),
            "boolean" => Some(true.into()),
            "array" => {
                (0..node.exact_items().unwrap_or(0)).map(|at| value(node.item(at as usize)?, depth)).collect()
            }
            "object" => {
                node.required().map(|name| Some((name, value(node.property(name)?, depth)?))).collect()
            }
            _ => None,
        };
        let of_variant = || node.alternatives().find_map(|variant| value(variant, depth));
        stated.cloned().or_else(of_variant).or_else(|| node.types().find_map(of_type))
    })
}

fn text(format: Option<&str>) -> &'static str {
    match format.unwrap_or_default() {
        "uuid" => "00000000-0000-4000-8000-000000000000",
        "date" => "2000-01-01",
        "date-time" => "2000-01-01T00:00:00Z",
        "partial-date-time" => "2000-01-01T00:00:00",
        "zoned-date-time" => "2000-01-01T00:00:00+00:00[UTC]",
        "time" | "partial-time" => "00:00:00",
        "duration" => "PT1S",
        "ip" | "ipv4" => "192.0.2.1",
        "ipv6" => "2001:db8::1",
        "uri" => "https://example.com/",
        "email" => "a@example.com",
        _ => "a",
    }
}
