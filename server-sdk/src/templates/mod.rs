//! Translations in the templates of minijinja and Tera.
//!
//! Each engine gains two functions. `t` gives plain text, which the engine escapes like any other value: only in
//! templates whose names it takes for HTML. `t_html` gives [sanitized HTML](crate::Translator::html), and marks it as safe.
//!
//! | Engine | Feature | In a template |
//! | --- | --- | --- |
//! | minijinja 3 | `minijinja` | `{{ t("files", count=2) }}` |
//! | Tera 2 | `tera` | `{{ t(key="files", count=2) }}` |
//!
//! One engine serves every language. [`render_with`] says which is meant.

#[cfg(feature = "minijinja")]
mod minijinja;
mod reader;
#[cfg(feature = "tera")]
mod tera;

#[cfg(feature = "minijinja")]
pub use self::minijinja::add_to_minijinja;
pub use self::reader::render_with;
#[cfg(feature = "tera")]
pub use self::tera::add_to_tera;
