//! One schema within its document, and what it says of a value.

use std::ops::Index;

use serde_json::{Number, Value};

use super::compile::{Keywords, Schema};
use crate::json::{Json, JsonIndex, JsonType};

/// References and alternatives can form a circle that consumes no input.
const MAX_HOPS: usize = 12;

/// A schema within its document.
#[derive(Clone, Copy)]
pub(crate) struct Node<'s> {
    document: &'s Schema,
    keywords: &'s Keywords,
}

impl Schema {
    pub(crate) fn root(&self) -> Node<'_> {
        Node { document: self, keywords: &self.0[0] }
    }

    /// Each schema that the root leads to.
    pub(super) fn all(&self) -> impl Iterator<Item = Node<'_>> {
        self.0.iter().map(|keywords| Node { document: self, keywords })
    }
}

impl<'s> Node<'s> {
    fn at(self, position: usize) -> Self {
        Self { keywords: &self.document.0[position], ..self }
    }

    fn each(self, positions: &'s [usize]) -> impl ExactSizeIterator<Item = Self> + Clone {
        positions.iter().map(move |&position| self.at(position))
    }

    #[cfg(feature = "rest")]
    pub(crate) fn written(self) -> &'s Value {
        &self.keywords.written
    }

    /// The schemas that apply together with this one, itself included.
    pub(crate) fn conjuncts(self) -> impl Iterator<Item = Self> + Clone {
        self.each(&self.keywords.conjuncts)
    }

    /// The branches of this schema's own `oneOf` or `anyOf`.
    pub(crate) fn alternatives(self) -> impl ExactSizeIterator<Item = Self> + Clone {
        self.each(&self.keywords.alternatives)
    }

    /// Every schema that describes `value` here, following the branches that it fits, or with no value all.
    pub(crate) fn applicable(self, value: Option<Json<'_>>) -> Vec<Self> {
        let mut all: Vec<Self> = self.conjuncts().collect();
        let mut next = 0;
        while let Some(&node) = all.get(next).filter(|_| next < MAX_HOPS * 64) {
            let branches = node.alternatives();
            match value {
                Some(value) => {
                    let mut fitting = branches.filter(|branch| branch.fits(value)).peekable();
                    let first = fitting.peek().copied();
                    let complete = fitting
                        .find(|branch| branch.conjuncts().all(|part| part.missing(value).next().is_none()));
                    all.extend(complete.or(first).into_iter().flat_map(Self::conjuncts));
                }
                None => all.extend(branches.flat_map(Self::conjuncts)),
            }
            next += 1;
        }
        all
    }

    /// The members that an object has here by name.
    pub(crate) fn members(self, value: Option<Json<'_>>) -> Vec<(&'s str, Self)> {
        self.applicable(value).into_iter().flat_map(Self::properties).collect()
    }

    pub(crate) fn properties(self) -> impl Iterator<Item = (&'s str, Self)> + Clone {
        self.keywords.properties.iter().map(move |(name, position)| (name.as_str(), self.at(*position)))
    }

    /// The schema of the field `name`.
    pub(crate) fn property(self, name: &str) -> Option<Self> {
        self.field(name).map(|(schema, _)| schema)
    }

    /// The same, and whether it is required.
    pub(crate) fn field(self, name: &str) -> Option<(Self, bool)> {
        self.keywords.by_name.get(name).map(|&(position, is_required)| (self.at(position), is_required))
    }

    /// The schema of the member `name`, be it a field or an entry of a map.
    pub(crate) fn member(self, name: &str) -> Option<Self> {
        self.property(name).or_else(|| self.keywords.entry.map(|position| self.at(position)))
    }

    /// The same, of a value that several schemas describe. A field of any comes before an entry.
    pub(crate) fn member_of_any(parts: &[Self], name: &str) -> Option<Self> {
        let field = parts.iter().find_map(|part| part.property(name));
        field.or_else(|| parts.iter().find_map(|part| part.member(name)))
    }

    /// The field that Rust calls `rust_name`, and its name on the wire, if only their case conventions differ.
    #[cfg(any(feature = "garde", feature = "validator"))]
    pub(crate) fn field_spelt_like(self, rust_name: &str) -> Option<(&'s str, Self)> {
        let Keywords { by_name, by_letters, properties, .. } = self.keywords;
        let exact = by_name.get_key_value(rust_name).map(|(name, (position, _))| (name, position));
        let (name, position) = exact.or_else(|| {
            let (name, position) = &properties[*by_letters.get(&super::compile::letters(rust_name))?];
            Some((name, position))
        })?;
        Some((name, self.at(*position)))
    }

    /// Every schema of members that are not fields.
    pub(super) fn unnamed_members(self) -> impl Iterator<Item = Self> {
        self.each(&self.keywords.unnamed)
    }

    pub(crate) fn item(self, index: usize) -> Option<Self> {
        self.keywords
            .prefix_items
            .get(index)
            .copied()
            .or(self.keywords.items)
            .map(|position| self.at(position))
    }

    /// Every schema of items, at whichever index.
    pub(super) fn items(self) -> impl Iterator<Item = Self> {
        self.each(&self.keywords.prefix_items).chain(self.each(self.keywords.items.as_slice()))
    }

    pub(crate) fn types(self) -> impl Iterator<Item = &'s str> {
        self.keywords.types.iter().map(String::as_str)
    }

    pub(crate) fn format(self) -> Option<&'s str> {
        self.keywords.format.as_deref()
    }

    /// Whether a date-time or a big integer can stand here or anywhere inside.
    pub(crate) fn has_rich_values(self) -> bool {
        self.keywords.has_rich_values
    }

    /// The schema of the member `name`, if that is true of it.
    #[inline]
    pub(crate) fn rich_member(self, name: &str) -> Option<Self> {
        if self.keywords.entry.is_some() {
            return self.member(name).filter(|member| member.has_rich_values());
        }
        self.keywords
            .rich_properties
            .iter()
            .find(|(own, _)| own == name)
            .map(|(_, position)| self.at(*position))
    }

    /// The one schema that says all there is about a value here, if no other applies with it.
    pub(crate) fn sole(self) -> Option<Self> {
        let only = match self.keywords.conjuncts[..] {
            [_] => self,
            [_, referred] if self.keywords.is_bare_reference => self.at(referred),
            _ => return None,
        };
        only.keywords.alternatives.is_empty().then_some(only)
    }

    /// The only values allowed, if they are listed.
    pub(crate) fn constants(self) -> Option<&'s [Value]> {
        self.keywords.constants.as_deref()
    }

    pub(crate) fn bounds(self) -> &'s [Option<Number>; 2] {
        &self.keywords.bounds
    }

    /// The members by which this variant is known, and their values.
    pub(crate) fn tags(self) -> &'s [(String, Value)] {
        &self.keywords.tags
    }

    /// Whether it allows no member but its fields.
    pub(crate) fn is_closed(self) -> bool {
        self.keywords.is_closed
    }

    pub(crate) fn exact_items(self) -> Option<u64> {
        self.keywords.exact_items
    }

    pub(crate) fn tuple_length(self) -> Option<usize> {
        Some(self.keywords.prefix_items.len()).filter(|&length| length > 0)
    }

    pub(crate) fn required(self) -> impl ExactSizeIterator<Item = &'s str> {
        self.keywords.required.iter().map(String::as_str)
    }

    /// The required members that `value` lacks.
    pub(crate) fn missing(self, value: Json<'_>) -> impl Iterator<Item = &'s str> {
        self.required().filter(move |name| value.is(JsonType::Object) && value.get(name).is_none())
    }

    /// Whether `value` is text or a flag, and this asks no more of it than that.
    pub(crate) fn plainly_takes(self, value: Json<'_>) -> bool {
        let Keywords { conjuncts, alternatives, constants, .. } = self.keywords;
        let is_plain = conjuncts.len() == 1 && alternatives.is_empty() && constants.is_none();
        is_plain
            && matches!(value.json_type(), JsonType::String | JsonType::Boolean)
            && self.has_type_of(value)
    }

    /// Whether no input at all decodes: as `null`, or as a struct with no members.
    pub(crate) fn accepts_absence(self) -> bool {
        self.accepts("null") || self.is_struct() && self.accepts("{}")
    }

    /// Whether `json`, which has nothing inside it, is all that it needs.
    pub(crate) fn accepts(self, json: &str) -> bool {
        JsonIndex::new(json.as_bytes()).is_some_and(|index| {
            let value = index.root();
            self.fits(value)
                && self.applicable(Some(value)).iter().all(|node| node.missing(value).count() == 0)
        })
    }

    pub(crate) fn is_struct(self) -> bool {
        !self.members(None).is_empty()
    }

    /// Whether it, or one of its variants, has a field of this name.
    pub(crate) fn has_field(self, name: &str) -> bool {
        self.applicable(None).iter().any(|node| node.property(name).is_some())
    }

    pub(crate) fn has_type(self, json_type: &str) -> bool {
        self.types().any(|name| name == json_type)
    }

    /// Whether it takes any JSON.
    pub(crate) fn is_anything(self) -> bool {
        self.applicable(None).iter().all(|node| node.types().next().is_none())
    }

    pub(crate) fn can_be_object(self) -> bool {
        self.applicable(None).iter().any(|node| node.has_type("object"))
    }

    /// Whether it can be an object, or a list of objects or of lists. As text, such a value is sent as JSON.
    #[cfg(feature = "rest")]
    pub(crate) fn is_nested(self) -> bool {
        let items = |schema: Self| schema.applicable(None).into_iter().filter_map(|node| node.item(0));
        self.can_be_object() || items(self).any(|item| item.can_be_object() || items(item).next().is_some())
    }

    pub(crate) fn allows_only_null(self) -> bool {
        self.conjuncts().any(|node| node.types().eq(["null"]))
    }

    pub(crate) fn has_type_of(self, value: Json<'_>) -> bool {
        let is_whole =
            || value.is_integer() || value.as_f64().is_some_and(|real| real.abs() >= 2_f64.powi(63));
        self.keywords.takes >> value.json_type() as u8 & 1 == 1
            || value.is(JsonType::Number) && self.has_type("integer") && is_whole()
    }

    /// Whether `value` is meant for this branch, by its type and its tag. It may still have issues inside.
    pub(crate) fn fits(self, value: Json<'_>) -> bool {
        self.fits_within(value, MAX_HOPS / 3)
    }

    fn fits_within(self, value: Json<'_>, hops: usize) -> bool {
        self.conjuncts().all(|node| {
            let is_other_variant = node.wrapper().is_some_and(|name| value.get(name).is_none());
            let mut branches = node.alternatives();
            node.has_type_of(value)
                && node.constants().is_none_or(|allowed| allowed.iter().any(|one| value.equals(one)))
                && node.tags().iter().all(|(name, tag)| value.get(name).is_some_and(|sent| sent.equals(tag)))
                && !is_other_variant
                && (branches.len() == 0
                    || hops == 0
                    || branches.any(|branch| branch.fits_within(value, hops - 1)))
        })
    }

    /// The name of the variant, if this is one as serde writes it by default: `{"Name": …}`.
    pub(crate) fn wrapper(self) -> Option<&'s str> {
        let [(name, _)] = &self.keywords.properties[..] else { return None };
        (self.is_closed() && self.required().next().is_some()).then_some(name)
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.keywords, other.keywords)
    }
}

impl Index<&str> for Node<'_> {
    type Output = Value;

    fn index(&self, keyword: &str) -> &Value {
        &self.keywords.written[keyword]
    }
}
