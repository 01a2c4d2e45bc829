//! A formatted message as a tree of text and tags.

use std::ops::Range;

use server_sdk_syntax::markup::{self, End, Token};

/// Tags that HTML never closes.
pub(super) const VOID: [&str; 5] = ["br", "hr", "img", "input", "wbr"];

/// A piece of a rich message.
///
/// [`Translator::rich`](crate::Translator::rich) gives these, for markup other than HTML.
///
/// ```
/// use server_sdk::msg;
/// use server_sdk::rich::Part;
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let german = i18n.get_translator("de").await;
///
/// fn markdown(parts: &[Part]) -> String {
///     let one = |part: &Part| match part {
///         Part::Text(text) => text.clone(),
///         Part::Tag(tag) => format!("[{}](/{})", markdown(tag.children()), tag.name()),
///         _ => String::new(),
///     };
///     parts.iter().map(one).collect()
/// }
///
/// let parts = german.rich(msg!("welcome", name = "Ada"));
/// assert_eq!(markdown(&parts), "Hallo, Ada! Lies die [Bedingungen](/terms).");
/// # Ok(()) }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// Text, not escaped. An argument's value is always text, whatever it holds.
    Text(String),
    /// A tag and what it encloses.
    Tag(Tag),
}

/// A tag in a message: `<b>…</b>`, `<0>…</0>`, `<br>`. It comes from the catalog, so trust it no further.
///
/// ```
/// use server_sdk::msg;
/// use server_sdk::rich::Part;
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let german = i18n.get_translator("de").await;
///
/// // An argument is always text, so only the catalog's own tag is one.
/// let parts = german.rich(msg!("welcome", name = "<b>Ada</b>"));
/// let names: Vec<&str> = parts.iter().filter_map(|part| if let Part::Tag(tag) = part { Some(tag.name()) } else { None }).collect();
/// assert_eq!(names, ["terms"]);
/// # Ok(()) }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tag {
    name: String,
    attributes: Vec<(String, String)>,
    children: Vec<Part>,
}

impl Tag {
    /// The name, as written.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names and values of its attributes, as written.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// What it encloses.
    pub fn children(&self) -> &[Part] {
        &self.children
    }
}

/// A tag that has no partner, or lies deeper than `max_depth`, is text.
pub(crate) fn parts(text: &str, opaque: &[Range<usize>], max_depth: usize) -> Vec<Part> {
    let mut tree = Tree::default();
    for token in markup::tokens(text, opaque) {
        let Some(tag) = &token.tag else {
            tree.push(Part::Text(token.text.into()));
            continue;
        };
        let is_void = VOID.iter().any(|void| tag.name.eq_ignore_ascii_case(void));
        match tag.end {
            End::Both => tree.push(element(tag, Vec::new())),
            End::Open if is_void => tree.push(element(tag, Vec::new())),
            End::Open if tree.open.len() < max_depth => tree.open.push((token, Vec::new())),
            End::Close if tree.close(tag.name) => {}
            End::Open | End::Close => tree.push(Part::Text(token.text.into())),
        }
    }
    tree.abandon(0);
    tree.root
}

fn element(tag: &markup::Tag<'_>, children: Vec<Part>) -> Part {
    let unmarked = |value: &str| value.replace(['\u{2068}', '\u{2069}'], "");
    let attributes = tag.attributes.iter().map(|&(name, value)| (name.into(), unmarked(value))).collect();
    Part::Tag(Tag { name: tag.name.into(), attributes, children })
}

#[derive(Default)]
struct Tree<'a> {
    root: Vec<Part>,
    open: Vec<(Token<'a>, Vec<Part>)>,
}

impl Tree<'_> {
    fn push(&mut self, part: Part) {
        let siblings = self.open.last_mut().map_or(&mut self.root, |(_, children)| children);
        match (siblings.last_mut(), part) {
            (Some(Part::Text(before)), Part::Text(text)) => before.push_str(&text),
            (_, part) => siblings.push(part),
        }
    }

    fn close(&mut self, name: &str) -> bool {
        let opens_it = |(token, _): &(Token<'_>, _)| token.tag.as_ref().is_some_and(|tag| tag.name == name);
        let Some(depth) = self.open.iter().rposition(opens_it) else { return false };
        self.abandon(depth + 1);
        if let Some((Token { tag: Some(tag), .. }, children)) = self.open.pop() {
            self.push(element(&tag, children));
        }
        true
    }

    /// Turns the tags that are open below `depth` back into text.
    fn abandon(&mut self, depth: usize) {
        for (token, children) in self.open.split_off(depth) {
            self.push(Part::Text(token.text.into()));
            children.into_iter().for_each(|child| self.push(child));
        }
    }
}
