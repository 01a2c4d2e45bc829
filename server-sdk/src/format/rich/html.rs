//! Rich text as HTML, on the assumption that the catalog is hostile.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use super::tree::{Part, Tag, VOID};

const ELEMENTS: [&str; 23] = [
    "a", "abbr", "b", "bdi", "br", "code", "del", "em", "i", "ins", "kbd", "li", "mark", "ol", "p", "q", "s",
    "small", "span", "strong", "sub", "sup", "ul",
];
const ATTRIBUTES: [&str; 4] = ["dir", "href", "lang", "title"];
const SCHEMES: [&str; 4] = ["http", "https", "mailto", "tel"];
const URL_ATTRIBUTES: [&str; 7] = ["action", "cite", "data", "formaction", "href", "poster", "src"];

/// How [`Translator::html`](crate::Translator::html) renders the tags of a message.
///
/// By default HTML's text-level elements, paragraphs, lists and links get through, with the attributes
/// `href`, `title`, `lang` and `dir`, and with URLs that are relative or `http`, `https`, `mailto` or `tel`.
/// Any other tag is dropped and its content kept.
///
/// ```
/// use server_sdk::rich::{Element, Tags};
///
/// let tags = Tags::new()
///     .element("terms", Element::new("a").attribute("href", "/terms"))
///     .function("badge", |inner| format!("<span class=\"badge\">{inner}</span>"));
/// ```
#[derive(Clone, Default)]
pub struct Tags {
    mapped: HashMap<String, Mapping>,
    attributes: Vec<String>,
    schemes: Vec<String>,
}

#[derive(Clone)]
enum Mapping {
    Element(Element),
    Function(Arc<dyn Fn(&str) -> String + Send + Sync>),
}

/// An HTML element that a tag stands for.
///
/// ```
/// use server_sdk::msg;
/// use server_sdk::rich::{Element, Tags};
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let german = i18n.get_translator("de").await;
/// let tags = Tags::new().element("terms", Element::new("a").attribute("href", "/terms"));
///
/// let html = german.html(msg!("welcome", name = "Ada"), &tags);
/// assert_eq!(html, r#"Hallo, Ada! Lies die <a href="/terms">Bedingungen</a>."#);
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
pub struct Element {
    name: &'static str,
    attributes: Vec<(&'static str, String)>,
    /// The attributes that a catalog cannot set.
    pinned: Vec<&'static str>,
}

impl Element {
    /// An element with no attributes.
    pub fn new(name: &'static str) -> Self {
        Self { name, attributes: Vec::new(), pinned: Vec::new() }
    }

    /// Adds an attribute. Its value is escaped. A URL whose scheme is not allowed is left out, with a warning in the log.
    #[must_use]
    pub fn attribute(mut self, name: &'static str, value: impl Into<String>) -> Self {
        self.attributes.push((name, value.into()));
        self
    }

    /// Adds an [attribute](Self::attribute) that a catalog cannot replace, such as the target of a link.
    ///
    /// ```
    /// use server_sdk::rich::{Element, Tags};
    ///
    /// server_sdk::messages! {
    ///     mod signup {
    ///         terms() = r#"<a href="https://example.org">Terms</a>"#;
    ///     }
    /// }
    ///
    /// let t = server_sdk::ServerI18n::builder("en").build()?.get_translator_blocking("en");
    /// let tags = Tags::new().element("a", Element::new("a").pinned_attribute("href", "/terms"));
    /// assert_eq!(t.html(signup::terms(), &tags), r#"<a href="/terms">Terms</a>"#);
    /// # Ok::<(), server_sdk::ConfigError>(())
    /// ```
    #[must_use]
    pub fn pinned_attribute(mut self, name: &'static str, value: impl Into<String>) -> Self {
        self.pinned.push(name);
        self.attribute(name, value)
    }
}

impl Tags {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Renders `tag` as `element`. The tag's own allowed attributes replace the element's, unless those are
    /// [pinned](Element::pinned_attribute).
    #[must_use]
    pub fn element(mut self, tag: impl Into<String>, element: Element) -> Self {
        self.mapped.insert(tag.into(), Mapping::Element(element));
        self
    }

    /// Renders `tag` by a function, which gets the content as HTML and returns HTML.
    #[must_use]
    pub fn function(
        mut self,
        tag: impl Into<String>,
        render: impl Fn(&str) -> String + Send + Sync + 'static,
    ) -> Self {
        self.mapped.insert(tag.into(), Mapping::Function(Arc::new(render)));
        self
    }

    /// Lets catalogs set one more attribute.
    #[must_use]
    pub fn allow_attribute(mut self, name: impl Into<String>) -> Self {
        self.attributes.push(name.into());
        self
    }

    /// Lets URLs have one more scheme, such as `sms`. A text that is no scheme allows nothing, and is logged.
    #[must_use]
    pub fn allow_scheme(mut self, scheme: impl Into<String>) -> Self {
        let scheme = scheme.into();
        if scheme.contains([':', '/', '?', '#']) {
            tracing::warn!(?scheme, "allow_scheme is ignored: a scheme is what stands before the colon");
        }
        self.schemes.push(scheme);
        self
    }

    pub(crate) fn render(&self, parts: &[Part]) -> String {
        let mut html = String::new();
        for part in parts {
            match part {
                Part::Text(text) => html.push_str(&escape(text)),
                Part::Tag(tag) => html.push_str(&self.render_tag(tag)),
            }
        }
        html
    }

    fn render_tag(&self, tag: &Tag) -> String {
        let inner = self.render(tag.children());
        let standard =
            ELEMENTS.into_iter().find(|name| name.eq_ignore_ascii_case(tag.name())).map(Element::new);
        let element = match (self.mapped.get(tag.name()), &standard) {
            (Some(Mapping::Function(render)), _) => return render(&inner),
            (Some(Mapping::Element(element)), _) | (None, Some(element)) => element,
            (None, None) => return inner,
        };
        let is_safe = |name, value| !is_among(name, &URL_ATTRIBUTES, &[]) || self.allows_url(value);
        let mut attributes: Vec<(&str, &str)> = Vec::new();
        let mut set = |name, value| {
            attributes.retain(|(earlier, _)| !earlier.eq_ignore_ascii_case(name));
            attributes.push((name, value));
        };
        for (name, value) in &element.attributes {
            match is_safe(*name, value.as_str()) {
                true => set(*name, value.as_str()),
                false => {
                    tracing::warn!(tag = ?tag.name(), attribute = name, "a URL is left out: its scheme needs allow_scheme")
                }
            }
        }
        for (name, value) in tag.attributes() {
            let may_set =
                is_among(name, &ATTRIBUTES, &self.attributes) && !is_among(name, &element.pinned, &[]);
            if may_set && is_safe(name, value) {
                set(name, value);
            }
        }
        let attributes: String =
            attributes.iter().map(|(name, value)| format!(" {name}=\"{}\"", escape(value))).collect();
        let name = element.name;
        if VOID.contains(&name) {
            format!("<{name}{attributes}>{inner}")
        } else {
            format!("<{name}{attributes}>{inner}</{name}>")
        }
    }

    /// Whatever stands before the first colon must be an allowed scheme, unless a path has begun by then.
    fn allows_url(&self, url: &str) -> bool {
        match url.split_once(':') {
            Some((scheme, _)) if !scheme.contains(['/', '?', '#']) => {
                is_among(scheme, &SCHEMES, &self.schemes)
            }
            _ => true,
        }
    }
}

impl fmt::Debug for Tags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tags").field("mapped", &self.mapped.keys()).finish_non_exhaustive()
    }
}

fn is_among(name: &str, defaults: &[&str], added: &[String]) -> bool {
    defaults
        .iter()
        .copied()
        .chain(added.iter().map(String::as_str))
        .any(|known| known.eq_ignore_ascii_case(name))
}

/// Text as HTML, safe between tags and inside a quoted attribute.
///
/// ```
/// assert_eq!(server_sdk::rich::escape("<b>Tom & Jerry</b>"), "&lt;b&gt;Tom &amp; Jerry&lt;/b&gt;");
/// ```
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            _ => escaped.push(character),
        }
    }
    escaped
}
