//! The language that a template is rendered in, whatever the engine.

use std::cell::RefCell;

use crate::format::{Argument, Tags};
use crate::i18n::{Message, Translator};

thread_local! {
    /// Not a value in the template's context, which a macro or a component may not see, and which in Tera cannot hold
    /// a translator. Rendering is synchronous, so it stays on one thread.
    static READER: RefCell<Option<Translator>> = const { RefCell::new(None) };
}

/// Runs `render`, during which a template's `t` and `t_html` use `translator`. Outside it they fail the template.
///
/// ```
/// # #[cfg(feature = "minijinja")] {
/// use server_sdk::templates::{add_to_minijinja, render_with};
///
/// let mut engine = minijinja::Environment::new();
/// add_to_minijinja(&mut engine, Default::default());
///
/// # let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en").unwrap();
/// let german = i18n.get_translator_blocking("de");
/// let mail = render_with(&german, || engine.render_str(r#"{{ t("files", count=2) }}"#, ()));
/// assert_eq!(mail.unwrap(), "2 Dateien");
/// # }
/// ```
pub fn render_with<T>(translator: &Translator, render: impl FnOnce() -> T) -> T {
    /// Puts the outer translator back, after a panic too.
    struct Restore(Option<Translator>);

    impl Drop for Restore {
        fn drop(&mut self) {
            READER.set(self.0.take());
        }
    }

    let _restore = Restore(READER.replace(Some(translator.clone())));
    render()
}

/// Plain text, or with `tags` HTML. Arguments come as JSON, so that a number stays one.
pub(super) fn translate(
    key: &str,
    arguments: &[(&str, serde_json::Value)],
    tags: Option<&Tags>,
) -> Result<String, &'static str> {
    let advice = "`t` has no language here; render inside `server_sdk::templates::render_with`";
    let translator = READER.with_borrow(Clone::clone).ok_or(advice)?;
    let message =
        Message::new(key, arguments.iter().map(|(name, value)| (*name, value.to_value())).collect());
    Ok(match tags {
        Some(tags) => translator.html(message, tags),
        None => translator.t(message),
    })
}
