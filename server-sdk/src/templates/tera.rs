//! `t` and `t_html` for Tera.

use tera::{Error, Kwargs, State, Tera, TeraResult, Value};

use super::reader::translate;
use crate::format::Tags;

/// Adds the functions `t` and `t_html` to a Tera instance. `tags` is what `t_html` renders with.
///
/// Call it before adding templates, since Tera refuses one that names an unknown function. The key is the argument
/// `key`. Tera has no arguments by position, so `_0` and `_1` fill placeholders such as `%s`.
///
/// Tera escapes the result of `t` only in templates whose names end in `.html`, `.htm` or `.xml`. For a name such as
/// `page.html.tera`, give the suffix to [`Tera::autoescape_on`].
///
/// ```
/// use server_sdk::templates::{add_to_tera, render_with};
///
/// let mut engine = tera::Tera::default();
/// add_to_tera(&mut engine, Default::default());
/// engine.add_raw_template("page.html", r#"<p>{{ t(key="files", count=1) }}</p>"#)?;
///
/// # let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let html = render_with(&i18n.get_translator_blocking("de"), || engine.render("page.html", &tera::Context::new()))?;
/// assert_eq!(html, "<p>1 Datei</p>");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn add_to_tera(tera: &mut Tera, tags: Tags) {
    tera.register_function("t", |given: Kwargs, _: &State<'_>| call(&given, None));
    tera.register_function("t_html", move |given: Kwargs, _: &State<'_>| {
        call(&given, Some(&tags)).map(|html| Value::safe_string(&html))
    });
}

fn call(given: &Kwargs, tags: Option<&Tags>) -> TeraResult<String> {
    let mut arguments = Vec::new();
    for (name, value) in given.iter().filter(|(_, value)| !value.is_undefined()) {
        let Some(name) = name.as_str().filter(|name| *name != "key") else { continue };
        let position = name.strip_prefix('_').filter(|digits| digits.parse::<u8>().is_ok());
        // An integer that JSON cannot hold goes on as its digits, which stay exact.
        let json = serde_json::to_value(value).unwrap_or_else(|_| value.to_string().into());
        arguments.push((position.unwrap_or(name), json));
    }
    translate(given.must_get::<&str>("key")?, &arguments, tags).map_err(Error::message)
}
