//! `t` and `t_html` for minijinja.

use minijinja::value::{Kwargs, Rest, ValueKind, ValueOrKwargs, from_args};
use minijinja::{Environment, Error, ErrorKind, Value};
use serde_json::Value as Json;

use super::reader::translate;
use crate::format::Tags;

/// A template's value can hold itself.
const MAX_DEPTH: usize = 8;

/// Adds the functions `t` and `t_html` to a minijinja environment. `tags` is what `t_html` renders with.
///
/// The key comes first. Arguments follow by name, or by position for placeholders such as `%s`. minijinja escapes the
/// result of `t` only in templates whose names end in `.html`, `.htm` or `.xml`.
///
/// ```
/// use server_sdk::rich::{Element, Tags};
/// use server_sdk::templates::{add_to_minijinja, render_with};
///
/// let mut engine = minijinja::Environment::new();
/// add_to_minijinja(&mut engine, Tags::new().element("terms", Element::new("a").attribute("href", "/terms")));
/// engine.add_template("page.html", r#"{{ t_html("welcome", name=name) }}"#)?;
///
/// # let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let page = engine.get_template("page.html")?;
/// let html = render_with(&i18n.get_translator_blocking("en"), || page.render(minijinja::context!(name => "<Ada>")))?;
/// assert_eq!(html, r#"Hello, &lt;Ada&gt;! Read the <a href="/terms">terms</a>."#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn add_to_minijinja(environment: &mut Environment<'_>, tags: Tags) {
    environment.add_function("t", |key: &str, rest: Rest<ValueOrKwargs>| call(key, rest, None));
    environment.add_function("t_html", move |key: &str, rest: Rest<ValueOrKwargs>| {
        call(key, rest, Some(&tags)).map(Value::from_safe_string)
    });
}

fn call(key: &str, rest: Rest<ValueOrKwargs>, tags: Option<&Tags>) -> Result<String, Error> {
    let rest = rest.into_values();
    let (positional, named): (&[Value], Kwargs) = from_args(&rest)?;
    let positions: Vec<String> = (0..positional.len()).map(|position| position.to_string()).collect();
    let mut given: Vec<(&str, Value)> =
        positions.iter().map(String::as_str).zip(positional.iter().cloned()).collect();
    for name in named.args() {
        given.push((name, named.peek(name)?));
    }
    let defined = given.into_iter().filter(|(_, value)| !value.is_undefined());
    let arguments: Vec<_> = defined.map(|(name, value)| (name, json(&value, MAX_DEPTH))).collect();
    translate(key, &arguments, tags).map_err(|advice| Error::new(ErrorKind::InvalidOperation, advice))
}

fn json(value: &Value, depth: usize) -> Json {
    let items = || value.try_iter().into_iter().flatten().take_while(|_| depth > 0);
    let member = |name: Value| Some((name.to_string(), json(&value.get_item(&name).ok()?, depth - 1)));
    match value.kind() {
        ValueKind::Undefined | ValueKind::None => Json::Null,
        ValueKind::Bool => value.is_true().into(),
        ValueKind::Number if let Some(integer) = value.as_i64().filter(|_| value.is_integer()) => {
            integer.into()
        }
        // A larger integer goes on as its digits, which stay exact.
        ValueKind::Number if !value.is_integer() => f64::try_from(value.clone()).ok().into(),
        ValueKind::Seq | ValueKind::Iterable => items().map(|item| json(&item, depth - 1)).collect(),
        ValueKind::Map => items().filter_map(member).collect(),
        _ => value.to_string().into(),
    }
}
