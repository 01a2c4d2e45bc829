//! Follows a schema's references and looks its keywords up, once.

use std::collections::HashMap;

use schemars::generate::SchemaSettings;
use serde_json::{Number, Value};

use crate::json::JsonType;

/// Has schemars describe one type.
pub(crate) type Describe = fn(&mut schemars::SchemaGenerator) -> schemars::Schema;

/// The formats of the integers that a JavaScript number cannot hold. `usize` counts things, and stays a number.
pub(crate) const BIG_INTEGERS: [&str; 4] = ["int64", "uint64", "int128", "uint128"];

/// References can form a circle, so no more schemas than this apply together.
const MAX_CONJUNCTS: usize = 96;

/// Every schema of one document. They name one another by position, and the root is first.
pub(crate) struct Schema(pub(super) Vec<Keywords>);

#[derive(Default)]
pub(super) struct Keywords {
    /// The schema as it is written, for the keywords that are not below.
    pub(super) written: Value,
    pub(super) types: Vec<String>,
    /// The types of value that `types` lets through whatever they hold, as a bit for each [`JsonType`].
    pub(super) takes: u8,
    pub(super) format: Option<String>,
    /// Whether a date-time or a big integer can stand here or anywhere inside.
    pub(super) has_rich_values: bool,
    /// The properties of which that is true.
    pub(super) rich_properties: Vec<(String, usize)>,
    /// `const` or `enum`.
    pub(super) constants: Option<Vec<Value>>,
    /// The least and the greatest number, as stated or else as the format implies.
    pub(super) bounds: [Option<Number>; 2],
    /// Itself, and all that `$ref` and `allOf` lead to.
    pub(super) conjuncts: Vec<usize>,
    /// Whether it only refers to another, and asks nothing itself.
    pub(super) is_bare_reference: bool,
    /// `oneOf` and `anyOf`.
    pub(super) alternatives: Vec<usize>,
    pub(super) properties: Vec<(String, usize)>,
    /// The position of each property, and whether it is required.
    pub(super) by_name: foldhash::HashMap<String, (usize, bool)>,
    /// The position of each property in `properties`, by its [`letters`].
    #[cfg(any(feature = "garde", feature = "validator"))]
    pub(super) by_letters: foldhash::HashMap<String, usize>,
    /// The properties that have one value, by which a variant is known.
    pub(super) tags: Vec<(String, Value)>,
    pub(super) required: Vec<String>,
    /// Whether it allows no member but its properties.
    pub(super) is_closed: bool,
    /// The schema of a map's entries.
    pub(super) entry: Option<usize>,
    /// Every schema of members that have no name of their own.
    pub(super) unnamed: Vec<usize>,
    pub(super) prefix_items: Vec<usize>,
    pub(super) items: Option<usize>,
    pub(super) exact_items: Option<u64>,
}

impl Schema {
    pub(crate) fn of_type(describe: Describe, settings: SchemaSettings) -> Self {
        let mut generator = settings.into_generator();
        let mut root = describe(&mut generator);
        root.insert("$defs".into(), generator.take_definitions(true).into());
        Self::new(root.as_value())
    }

    pub(crate) fn new(document: &Value) -> Self {
        let mut reader = Reader { document, all: Vec::new(), positions: HashMap::new() };
        reader.read(document);
        let mut all = reader.all;
        // So far each has only those that it names itself.
        let closed: Vec<Vec<usize>> = (0..all.len()).map(|start| closure(&all, start)).collect();
        all.iter_mut().zip(closed).for_each(|(keywords, conjuncts)| keywords.conjuncts = conjuncts);
        while let Some(position) = (0..all.len()).rfind(|&position| gains_rich_values(&all, &all[position])) {
            all[position].has_rich_values = true;
        }
        for position in 0..all.len() {
            let rich = all[position].properties.iter().filter(|(_, inner)| all[*inner].has_rich_values);
            all[position].rich_properties = rich.cloned().collect();
        }
        Self(all)
    }
}

fn gains_rich_values(all: &[Keywords], own: &Keywords) -> bool {
    let Keywords { conjuncts, alternatives, unnamed, prefix_items, items, properties, .. } = own;
    let inner = [conjuncts, alternatives, unnamed, prefix_items].into_iter().flatten().chain(items);
    !own.has_rich_values
        && inner
            .chain(properties.iter().map(|(_, position)| position))
            .any(|&inner| all[inner].has_rich_values)
}

/// `integer` has none, since it takes only some numbers.
fn type_bit(name: &str) -> u8 {
    let json_type = match name {
        "null" => JsonType::Null,
        "boolean" => JsonType::Boolean,
        "number" => JsonType::Number,
        "string" => JsonType::String,
        "array" => JsonType::Array,
        "object" => JsonType::Object,
        _ => return 0,
    };
    1 << json_type as u8
}

fn closure(all: &[Keywords], start: usize) -> Vec<usize> {
    let mut found = vec![start];
    for next in 0..MAX_CONJUNCTS {
        let Some(&position) = found.get(next) else { break };
        found.extend(&all[position].conjuncts);
    }
    found
}

struct Reader<'d> {
    document: &'d Value,
    all: Vec<Keywords>,
    /// By address, so that a type that is named twice, or that holds itself, is read once.
    positions: HashMap<*const Value, usize>,
}

impl<'d> Reader<'d> {
    fn read(&mut self, schema: &'d Value) -> usize {
        let position = *self.positions.entry(schema).or_insert(self.all.len());
        if position == self.all.len() {
            self.all.push(Keywords::default());
            self.all[position] = self.keywords(schema);
        }
        position
    }

    fn read_all(&mut self, schemas: impl IntoIterator<Item = &'d Value>) -> Vec<usize> {
        schemas.into_iter().map(|schema| self.read(schema)).collect()
    }

    fn keywords(&mut self, schema: &'d Value) -> Keywords {
        let list = |keyword: &str| schema[keyword].as_array().into_iter().flatten();
        let members = |keyword: &str| schema[keyword].as_object().into_iter().flatten();
        let object = |keyword: &str| Some(&schema[keyword]).filter(|schema| schema.is_object());
        let words =
            |keyword| list(keyword).chain([&schema[keyword]]).filter_map(Value::as_str).map(str::to_owned);
        let referred = schema["$ref"].as_str().and_then(|reference| {
            self.document.pointer(
                &percent_encoding::percent_decode_str(reference.strip_prefix('#')?).decode_utf8_lossy(),
            )
        });
        let entries =
            members("patternProperties").map(|(_, entry)| entry).chain(object("additionalProperties"));
        let properties: Vec<_> =
            members("properties").map(|(name, member)| (name.clone(), self.read(member))).collect();
        let tag = |(name, member): (&String, &Value)| Some((name.clone(), member.get("const")?.clone()));
        Keywords {
            written: without_definitions(schema),
            types: words("type").collect(),
            takes: words("type").map(|name| type_bit(&name)).reduce(|all, bit| all | bit).unwrap_or(u8::MAX),
            format: words("format").next(),
            rich_properties: Vec::new(),
            has_rich_values: words("format")
                .any(|format| format == "date-time" || BIG_INTEGERS.contains(&&*format)),
            constants: schema
                .get("const")
                .map(|only| vec![only.clone()])
                .or(schema["enum"].as_array().cloned()),
            bounds: bounds(schema),
            conjuncts: self.read_all(referred.into_iter().chain(list("allOf"))),
            is_bare_reference: schema.as_object().is_some_and(|all| {
                all.keys().all(|name| matches!(&**name, "$ref" | "$defs" | "description"))
            }),
            alternatives: self.read_all(list("oneOf").chain(list("anyOf"))),
            by_name: properties
                .iter()
                .map(|(name, position)| (name.clone(), (*position, list("required").any(|own| own == name))))
                .collect(),
            #[cfg(any(feature = "garde", feature = "validator"))]
            by_letters: properties.iter().map(|(name, _)| letters(name)).zip(0..).collect(),
            properties,
            tags: members("properties").filter_map(tag).collect(),
            required: words("required").collect(),
            is_closed: schema["additionalProperties"] == false,
            entry: entries.clone().next().map(|entry| self.read(entry)),
            unnamed: self.read_all(entries.chain(object("unevaluatedProperties"))),
            prefix_items: self.read_all(list("prefixItems")),
            items: schema.get("items").map(|items| self.read(items)),
            exact_items: schema["maxItems"].as_u64().filter(|&most| schema["minItems"] == most),
        }
    }
}

/// A name without its case convention, which `user_name` and `userName` have in common.
#[cfg(any(feature = "garde", feature = "validator"))]
pub(super) fn letters(name: &str) -> String {
    let letters = name.trim_start_matches("r#").chars().filter(|letter| letter.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

fn bounds(schema: &Value) -> [Option<Number>; 2] {
    let (least, most) = match schema["format"].as_str() {
        Some("int32") => Some((i32::MIN.into(), i32::MAX.into())),
        Some("uint32") => Some((0.into(), u32::MAX.into())),
        Some("int64" | "int") => Some((i64::MIN.into(), i64::MAX.into())),
        Some("uint64" | "uint") => Some((0.into(), u64::MAX.into())),
        _ => None,
    }
    .unzip();
    [schema["minimum"].as_number().cloned().or(least), schema["maximum"].as_number().cloned().or(most)]
}

fn without_definitions(schema: &Value) -> Value {
    let Some(keywords) = schema.as_object() else { return schema.clone() };
    keywords
        .iter()
        .filter(|(name, _)| *name != "$defs")
        .map(|(name, value)| (name.clone(), value.clone()))
        .collect()
}
