//! Validators name a field as Rust does, and the client knows it by serde's name. Neither crate tells the other's.
//!
//! Most names differ only in their case convention, and the schema maps those. A field that is renamed to another
//! word is known only if no other field can be meant. Otherwise its issue goes to the value around it.

use std::cell::OnceCell;

use serde_json::Value;

use super::Raw;
use crate::error::PathSegment;
use crate::json::{Json, JsonIndex};
use crate::schema::{InputSchema, Node};

/// A path that could lead to more places than this is not known.
const MAX_PLACES: usize = 256;

/// A place in an input, and what the client sent there.
#[derive(Clone)]
pub(super) struct Place<'j> {
    pub(super) path: Vec<PathSegment>,
    pub(super) schemas: Vec<Node<'static>>,
    pub(super) sent: Option<Json<'j>>,
}

/// What a validator tells of a field, beside its Rust path.
#[derive(Default)]
pub(super) struct Clues<'c> {
    pub(super) rejected: Option<&'c Value>,
    /// The SDK's name for the broken rule. schemars copies the common rules into the schema.
    pub(super) rule: &'c str,
}

/// The client's names in one input.
pub(super) struct Names<'j> {
    schema: Node<'static>,
    json: &'j [u8],
    index: OnceCell<Option<JsonIndex<'j>>>,
}

impl<'j> Names<'j> {
    pub(super) fn new(schema: InputSchema, raw: &'j Raw) -> Self {
        let json: &[u8] = if let Raw::Json(input) = raw { &input.text } else { &[] };
        Self { schema: schema.root(), json, index: OnceCell::new() }
    }

    /// The client's path for `rust_path`. Where that is in doubt, the error has as much of it as is known.
    pub(super) fn path(
        &self,
        rust_path: &[PathSegment],
        clues: &Clues<'_>,
    ) -> Result<Vec<PathSegment>, Vec<PathSegment>> {
        self.by_schema_alone(rust_path)
            .map_or_else(|| self.place(rust_path, clues).map(|place| place.path), Ok)
    }

    /// The path, if the schema has each of its steps and no variants to choose among.
    fn by_schema_alone(&self, rust_path: &[PathSegment]) -> Option<Vec<PathSegment>> {
        let mut schema = self.schema;
        let on_wire = |step: &PathSegment| {
            let mut parts = schema.conjuncts();
            parts.clone().all(|part| part.alternatives().len() == 0).then_some(())?;
            let spelt;
            (spelt, schema) = match step {
                PathSegment::Index(index) => (step.clone(), parts.find_map(|part| part.item(*index))?),
                PathSegment::Key(name) => parts
                    .find_map(|part| part.field_spelt_like(name))
                    .map(|(name, field)| (name.into(), field))?,
            };
            Some(spelt)
        };
        rust_path.iter().map(on_wire).collect()
    }

    /// As [`path`](Self::path), with what stands there.
    pub(super) fn place(
        &self,
        rust_path: &[PathSegment],
        clues: &Clues<'_>,
    ) -> Result<Place<'_>, Vec<PathSegment>> {
        let root = self.index.get_or_init(|| JsonIndex::new(self.json)).as_ref().map(JsonIndex::root);
        let mut places = vec![Place::new(Vec::new(), self.schema, root)];
        for (at, step) in rust_path.iter().enumerate() {
            let mut next: Vec<Place<'_>> = places.iter().filter_map(|place| place.named(step)).collect();
            if next.is_empty() {
                // A flattened field is no step on the wire.
                let is_last = at + 1 == rust_path.len();
                let flattened =
                    places.iter().filter(|place| matches!(step, PathSegment::Key(_)) && !place.is_empty());
                let renamed = places.iter().flat_map(|place| place.renamed(step));
                let possible = flattened.cloned().chain(renamed).filter(|place| is_last || !place.is_empty());
                next = possible.take(MAX_PLACES + 1).collect();
            }
            if next.is_empty() || next.len() > MAX_PLACES {
                return Err(common_start(&places));
            }
            places = next;
        }
        let holds_rejected = |place: &Place<'_>| clues.rejected.is_some_and(|value| place.holds(value));
        for is_meant in [&holds_rejected as &dyn Fn(&Place<'_>) -> bool, &|place| place.breaks(clues.rule)] {
            if places.len() > 1 && places.iter().any(is_meant) {
                places.retain(is_meant);
            }
        }
        if places.len() == 1 { Ok(places.remove(0)) } else { Err(common_start(&places)) }
    }
}

impl<'j> Place<'j> {
    fn new(path: Vec<PathSegment>, schema: Node<'static>, sent: Option<Json<'j>>) -> Self {
        Self { path, schemas: schema.applicable(sent.filter(|sent| sent.raw() != "null")), sent }
    }

    fn inner(&self, step: PathSegment, schema: Node<'static>, sent: Option<Json<'j>>) -> Self {
        Self::new([&self.path[..], &[step]].concat(), schema, sent)
    }

    fn member(&self, name: &str, schema: Node<'static>) -> Self {
        self.inner(name.into(), schema, self.sent.and_then(|object| object.get(name)))
    }

    /// The place that a step of a Rust path plainly names.
    fn named(&self, step: &PathSegment) -> Option<Self> {
        let mut schemas = self.schemas.iter();
        match step {
            PathSegment::Index(index) => {
                let item = schemas.find_map(|node| node.item(*index))?;
                Some(self.inner(step.clone(), item, self.sent.and_then(|list| list.item(*index))))
            }
            PathSegment::Key(name) => match schemas.find_map(|node| node.field_spelt_like(name)) {
                Some((name, field)) => Some(self.member(name, field)),
                None => Some(self.member(name, Node::member_of_any(&self.schemas, name)?))
                    .filter(|entry| entry.sent.is_some()),
            },
        }
    }

    /// The places that a step may stand for if it names none: any field, or any entry, since `validator` numbers
    /// those of a map.
    fn renamed(&self, step: &PathSegment) -> impl Iterator<Item = Self> {
        let is_field = matches!(step, PathSegment::Key(_));
        let entries = self.sent.into_iter().filter(move |_| !is_field).flat_map(Json::members);
        let entry = |(name, value): (Json<'j>, _)| {
            let name = name.as_str()?;
            let is_entry = self.schemas.iter().all(|node| node.property(&name).is_none());
            Some(self.inner(
                (*name).into(),
                Node::member_of_any(&self.schemas, &name).filter(|_| is_entry)?,
                Some(value),
            ))
        };
        self.fields().filter(move |_| is_field).chain(entries.map_while(entry))
    }

    pub(super) fn fields(&self) -> impl Iterator<Item = Self> {
        self.schemas.iter().flat_map(|node| node.properties()).map(|(name, field)| self.member(name, field))
    }

    /// Whether its type has nothing inside it.
    fn is_empty(&self) -> bool {
        !self.schemas.iter().any(|node| node.has_type("object") || node.has_type("array"))
    }

    /// Whether it has `value`, as it was sent or by default. A long list or object is compared only by its size.
    pub(super) fn holds(&self, value: &Value) -> bool {
        let size = value.as_array().map(Vec::len).or(value.as_object().map(|members| members.len()));
        match self.sent {
            Some(sent) if sent.is_container() && sent.raw().len() > 256 => sent.size() == size,
            Some(sent) => sent.equals(value),
            None => self.schemas.first().is_some_and(|node| node["default"] == *value),
        }
    }

    /// Whether its schema has a rule of this kind, and where that is a bound, the value is beyond it.
    fn breaks(&self, rule: &str) -> bool {
        let measure =
            self.sent.map_or(Some(0.0), |sent| sent.size().map(|size| size as f64).or(sent.as_f64()));
        let is_beyond = |node: &Node<'_>, keywords: [&str; 3], is_beyond: fn(&f64, &f64) -> bool| {
            keywords
                .iter()
                .filter_map(|keyword| measure.zip(node[keyword].as_f64()))
                .any(|(own, bound)| is_beyond(&own, &bound))
        };
        let is_below = |node| is_beyond(node, ["minLength", "minItems", "minimum"], f64::lt);
        let is_above = |node| is_beyond(node, ["maxLength", "maxItems", "maximum"], f64::gt);
        self.schemas.iter().any(|node| match rule {
            "email" => node.format() == Some("email"),
            "url" => node.format() == Some("uri"),
            "pattern" | "contains" => node["pattern"].is_string(),
            _ if rule.starts_with("min") => is_below(node),
            _ if rule.starts_with("max") => is_above(node),
            _ => rule.starts_with("exact") && (is_below(node) || is_above(node)),
        })
    }
}

fn common_start(places: &[Place<'_>]) -> Vec<PathSegment> {
    let first = places.first().map_or(&[][..], |place| &place.path);
    let is_shared = |&(at, step): &(usize, _)| places.iter().all(|place| place.path.get(at) == Some(step));
    first.iter().enumerate().take_while(is_shared).map(|(_, step)| step.clone()).collect()
}
