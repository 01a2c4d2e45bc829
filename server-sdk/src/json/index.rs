//! JSON that is looked at where it lies. A `serde_json::Value` can take a hundred times its text's size; this takes
//! sixteen bytes for each value, and steps over a value of any size at once.

use std::borrow::Cow;
use std::cell::RefCell;
use std::hash::BuildHasher;

use foldhash::HashMap;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::without_lone_surrogates;

/// A list or an object is searched one by one this far. Past that it gets a table, once.
const SHORT: usize = 8;

/// Well-formed JSON, with the place of each value and of each member's name.
pub(crate) struct JsonIndex<'j> {
    text: &'j str,
    tokens: Vec<Token>,
    /// The tokens of each long list's items.
    lists: RefCell<HashMap<u32, Vec<u32>>>,
    /// The hash and the token of each name of a large object, sorted.
    objects: RefCell<HashMap<u32, Vec<(u64, u32)>>>,
}

/// The memory of an index that is no longer needed.
#[derive(Default)]
pub(crate) struct Room(Vec<Token>);

struct Token {
    start: u32,
    end: u32,
    /// The first token after all that this one contains.
    next: u32,
    json_type: JsonType,
    /// Whether it is a string with a backslash in it.
    has_escape: bool,
}

/// One value of a [`JsonIndex`].
#[derive(Clone, Copy)]
pub(crate) struct Json<'j> {
    index: &'j JsonIndex<'j>,
    token: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum JsonType {
    Null,
    Boolean,
    Number,
    String,
    Array,
    Object,
}

impl<'j> JsonIndex<'j> {
    /// `None` unless `json` is well-formed.
    pub(crate) fn new(json: &'j [u8]) -> Option<Self> {
        Self::of_text(str::from_utf8(json).ok()?)
    }

    pub(crate) fn of_text(text: &'j str) -> Option<Self> {
        serde_json::from_str::<IgnoredAny>(text).ok()?;
        Self::of_well_formed(text)
    }

    /// For text that serde_json has written or read. `None` if it is too long.
    pub(crate) fn of_well_formed(text: &'j str) -> Option<Self> {
        Self::within(Room::default(), text)
    }

    /// As [`of_well_formed`](Self::of_well_formed), in the memory of an earlier index.
    pub(crate) fn within(Room(mut tokens): Room, text: &'j str) -> Option<Self> {
        u32::try_from(text.len()).ok()?;
        let (json, mut at, mut open) = (text.as_bytes(), 0, Vec::new());
        tokens.reserve_exact(room_for(json));
        while let Some(&byte) = json.get(at) {
            let (start, count, mut has_escape) = (at, tokens.len(), false);
            at += 1;
            let json_type = match byte {
                b',' | b':' | ..=b' ' => continue,
                b']' | b'}' => {
                    let container: &mut Token = &mut tokens[open.pop()?];
                    (container.end, container.next) = (at as u32, count as u32);
                    continue;
                }
                b'[' | b'{' => {
                    open.push(count);
                    if byte == b'[' { JsonType::Array } else { JsonType::Object }
                }
                b'"' => {
                    (at, has_escape) = string_end(json, at)?;
                    JsonType::String
                }
                _ => {
                    at += json[at..]
                        .iter()
                        .take_while(|next| !matches!(next, b',' | b']' | b'}' | ..=b' '))
                        .count();
                    match byte {
                        b'n' => JsonType::Null,
                        b't' | b'f' => JsonType::Boolean,
                        _ => JsonType::Number,
                    }
                }
            };
            tokens.push(Token {
                start: start as u32,
                end: at as u32,
                next: count as u32 + 1,
                json_type,
                has_escape,
            });
        }
        (!tokens.is_empty()).then(|| Self {
            text,
            tokens,
            lists: RefCell::default(),
            objects: RefCell::default(),
        })
    }

    pub(crate) fn into_room(mut self) -> Room {
        self.tokens.clear();
        Room(self.tokens)
    }

    pub(crate) fn root(&self) -> Json<'_> {
        Json { index: self, token: 0 }
    }

    /// Every value and every member's name, in the order written.
    pub(crate) fn all(&self) -> impl ExactSizeIterator<Item = Json<'_>> {
        (0..self.tokens.len() as u32).map(|token| Json { index: self, token })
    }
}

/// How many tokens to allocate for. A large index gets all its room at once, since growing it would leave the
/// allocator holding as much again.
fn room_for(json: &[u8]) -> usize {
    if json.len() < 256 * 1024 {
        return json.len() / 8 + 16;
    }
    1 + json.iter().filter(|byte| matches!(byte, b',' | b':' | b'[' | b'{')).count()
}

impl<'j> Json<'j> {
    /// Tells this value from every other of its index.
    pub(crate) fn id(self) -> u32 {
        self.token
    }

    pub(crate) fn span(self) -> std::ops::Range<usize> {
        let token = &self.index.tokens[self.token as usize];
        token.start as usize..token.end as usize
    }

    /// As written.
    pub(crate) fn raw(self) -> &'j str {
        &self.index.text[self.span()]
    }

    /// Where it starts, or if it is a member of an object, where its name does.
    pub(crate) fn start_with_name(self) -> usize {
        let start = self.span().start;
        let is_member = self.index.text.as_bytes()[..start].trim_ascii_end().ends_with(b":");
        if is_member { self.index.tokens[self.token as usize - 1].start as usize } else { start }
    }

    pub(crate) fn json_type(self) -> JsonType {
        self.index.tokens[self.token as usize].json_type
    }

    pub(crate) fn is(self, json_type: JsonType) -> bool {
        self.json_type() == json_type
    }

    pub(crate) fn is_container(self) -> bool {
        self.is(JsonType::Array) || self.is(JsonType::Object)
    }

    #[inline]
    pub(crate) fn as_str(self) -> Option<Cow<'j, str>> {
        let Token { start, end, json_type, has_escape, .. } = self.index.tokens[self.token as usize];
        match (json_type, has_escape) {
            (JsonType::String, false) => Some(self.index.text[start as usize + 1..end as usize - 1].into()),
            (JsonType::String, true) => self.unescaped(),
            _ => None,
        }
    }

    #[cold]
    fn unescaped(self) -> Option<Cow<'j, str>> {
        serde_json::from_slice(&without_lone_surrogates(self.raw().as_bytes())).ok().map(Cow::Owned)
    }

    pub(crate) fn as_f64(self) -> Option<f64> {
        self.is(JsonType::Number).then(|| self.raw().parse().ok())?
    }

    /// Whether it is a number that is written with digits alone.
    pub(crate) fn is_integer(self) -> bool {
        self.raw().bytes().all(|byte| byte.is_ascii_digit() || byte == b'-')
    }

    /// Whether it is this string. A long one is not decoded to find out that it is not.
    pub(crate) fn is_str(self, text: &str) -> bool {
        // Escapes make it longer, but at most six times.
        (text.len() + 2..=text.len() * 6 + 2).contains(&self.span().len())
            && self.as_str().is_some_and(|own| own == text)
    }

    pub(crate) fn equals(self, value: &Value) -> bool {
        match value {
            Value::String(text) => self.is_str(text),
            // A constant of a schema is short.
            _ => {
                self.raw().len() <= 4096
                    && serde_json::from_str::<Value>(self.raw()).is_ok_and(|own| own == *value)
            }
        }
    }

    /// The items, if it is a list.
    pub(crate) fn items(self) -> impl Iterator<Item = Self> {
        self.children(JsonType::Array)
    }

    /// Each name and value, if it is an object.
    pub(crate) fn members(self) -> impl Iterator<Item = (Self, Self)> {
        let mut children = self.children(JsonType::Object);
        std::iter::from_fn(move || children.next().zip(children.next()))
    }

    pub(crate) fn get(self, name: &str) -> Option<Self> {
        let mut members = self.members();
        let early = members.by_ref().take(SHORT).find(|(own, _)| own.is_str(name));
        if early.is_some() || members.next().is_none() {
            return early.map(|(_, value)| value);
        }
        let mut objects = self.index.objects.borrow_mut();
        let hasher = objects.hasher().clone();
        let names = objects.entry(self.token).or_insert_with(|| {
            let hashed =
                |(own, _): (Self, _)| (hasher.hash_one(&*own.as_str().unwrap_or_default()), own.token);
            let mut names: Vec<_> = self.members().map(hashed).collect();
            names.sort_unstable();
            names
        });
        let wanted = hasher.hash_one(name);
        let candidates = names[names.partition_point(|&(hash, _)| hash < wanted)..].iter();
        let mut candidates = candidates.map_while(|&(hash, token)| (hash == wanted).then_some(token));
        candidates
            .find(|&token| Self { token, ..self }.is_str(name))
            .map(|token| Self { token: token + 1, ..self })
    }

    pub(crate) fn item(self, position: usize) -> Option<Self> {
        if position < SHORT {
            return self.items().nth(position);
        }
        let mut lists = self.index.lists.borrow_mut();
        let items = lists.entry(self.token).or_insert_with(|| self.items().map(Self::id).collect());
        items.get(position).map(|&token| Self { token, ..self })
    }

    /// How many characters, items or members it has.
    #[cfg(any(feature = "garde", feature = "validator"))]
    pub(crate) fn size(self) -> Option<usize> {
        match self.json_type() {
            JsonType::String => self.as_str().map(|text| text.chars().count()),
            JsonType::Array => Some(self.items().count()),
            JsonType::Object => Some(self.members().count()),
            _ => None,
        }
    }

    fn children(self, of: JsonType) -> impl Iterator<Item = Self> {
        let after = move |token: u32| self.index.tokens[token as usize].next;
        let end = if self.is(of) { after(self.token) } else { 0 };
        let within = move |token: u32| (token < end).then_some(token);
        std::iter::successors(within(self.token + 1), move |&token| within(after(token)))
            .map(move |token| Self { token, ..self })
    }
}

/// Where the string that goes on at `at` ends, and whether it has an escape.
#[inline]
fn string_end(json: &[u8], mut at: usize) -> Option<(usize, bool)> {
    let mut has_escape = false;
    loop {
        at += first_quote_or_backslash(json.get(at..)?)?;
        if json[at] == b'"' {
            return Some((at + 1, has_escape));
        }
        (at, has_escape) = (at + 2, true);
    }
}

/// Most strings end before `memchr` has got going, so this looks at eight bytes at a time.
#[inline]
fn first_quote_or_backslash(text: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    // The lowest bit that this sets is in the first byte that is `wanted`.
    let marks = |word: u64, wanted: u8| {
        let differences = word ^ (ONES * u64::from(wanted));
        differences.wrapping_sub(ONES) & !differences & (ONES << 7)
    };
    let (words, rest) = text.as_chunks::<8>();
    let in_words =
        words.iter().map(|word| u64::from_le_bytes(*word)).enumerate().find_map(|(index, word)| {
            let found = marks(word, b'"') | marks(word, b'\\');
            (found != 0).then(|| index * 8 + found.trailing_zeros() as usize / 8)
        });
    in_words.or_else(|| Some(words.len() * 8 + rest.iter().position(|byte| matches!(byte, b'"' | b'\\'))?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_found_past_strings_that_look_like_structure() {
        let index = JsonIndex::new(br#" {"a]": ["\\", {"\"}": -1.5e3}, [] ], "\u0062" :null } "#).unwrap();
        let items: Vec<&str> = index.root().get("a]").unwrap().items().map(Json::raw).collect();
        assert_eq!(items, [r#""\\""#, r#"{"\"}": -1.5e3}"#, "[]"]);
        assert!(index.root().get("b").unwrap().is(JsonType::Null));
        for malformed in ["", "[", "1 2", r#""\"#, "{,}"] {
            assert!(JsonIndex::new(malformed.as_bytes()).is_none(), "{malformed}");
        }
    }
}
