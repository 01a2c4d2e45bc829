//! The same page from minijinja, Tera and askama.

use askama::Template;
use server_sdk::rich::{Element, Tags};
use server_sdk::source::Embedded;
use server_sdk::templates::{add_to_minijinja, add_to_tera, render_with};
use server_sdk::{Translator, create_server_i18n, msg, t};

const GERMAN: &[u8] = br#"{
    "files": "{count, plural, one {# Datei} other {# Dateien}}",
    "welcome": "Hallo {name}<script>x</script> <terms>AGB</terms>"
}"#;
const RUSSIAN: &[u8] = r#"{"@@syntax": "printf", "owes": "%s: %.2f"}"#.as_bytes();
const PAGE: &str = concat!(
    r#"1.200 Dateien|Hallo &lt;b&gt;x <a href="/terms">AGB</a>|"#,
    "Hallo <b><script>x</script> <terms>AGB</terms>"
);

fn translator(tag: &str) -> Translator {
    let source = Embedded::new(&[("de.json", GERMAN), ("ru.json", RUSSIAN)]);
    create_server_i18n(source, "en").unwrap().get_translator_blocking(tag)
}

fn tags() -> Tags {
    Tags::new().element("terms", Element::new("a").attribute("href", "/terms"))
}

/// Checks that the last part is escaped, which each engine spells in its own way.
fn assert_is_the_page(html: &str) {
    let (first, plain) = html.rsplit_once('|').unwrap();
    assert!(!plain.contains(['<', '>']), "{plain}");
    let entities =
        [("&lt;", "<"), ("&gt;", ">"), ("&#60;", "<"), ("&#62;", ">"), ("&#x2f;", "/"), ("&#x2F;", "/")];
    let plain = entities.iter().fold(plain.to_owned(), |text, (entity, letter)| text.replace(entity, letter));
    assert_eq!(format!("{first}|{plain}"), PAGE);
}

#[test]
fn minijinja_escapes_text_and_passes_only_sanitized_html() {
    let mut engine = minijinja::Environment::new();
    add_to_minijinja(&mut engine, tags());
    let page = r#"{% from "m.html" import files %}{{ files(1200) }}|{{ t_html("welcome", name=name) }}|{{ t("welcome", name=name) }}"#;
    engine.add_template("m.html", r#"{% macro files(n) %}{{ t("files", count=n) }}{% endmacro %}"#).unwrap();
    engine.add_template("page.html", page).unwrap();
    let render = || engine.get_template("page.html").unwrap().render(minijinja::context!(name => "<b>"));
    assert_is_the_page(&render_with(&translator("de"), render).unwrap());
    assert!(render().unwrap_err().to_string().contains("render_with"));

    let nested = render_with(&translator("de"), || {
        let inner = render_with(&translator("ru"), || engine.render_str(r#"{{ t("owes", "Al", 1.5) }}"#, ()));
        [inner, engine.render_str(r#"{{ t("files", count=1) }}"#, ())].map(Result::unwrap)
    });
    assert_eq!(nested, ["Al: 1.50", "1 Datei"]);
}

#[test]
fn tera_escapes_text_and_passes_only_sanitized_html() {
    let mut engine = tera::Tera::default();
    add_to_tera(&mut engine, tags());
    let page = r#"{{ t(key="files", count=1200) }}|{{ t_html(key="welcome", name=name) }}|{{ t(key="welcome", name=name) }}"#;
    engine
        .add_raw_templates([("page.html", page), ("owes.txt", r#"{{ t(key="owes", _0="Al", _1=1.5) }}"#)])
        .unwrap();
    let mut context = tera::Context::new();
    context.insert("name", "<b>");
    assert_is_the_page(&render_with(&translator("de"), || engine.render("page.html", &context)).unwrap());
    assert_eq!(render_with(&translator("ru"), || engine.render("owes.txt", &context)).unwrap(), "Al: 1.50");
    assert!(engine.render("page.html", &context).unwrap_err().to_string().contains("render_with"));
}

#[test]
fn tera_escapes_only_in_templates_whose_suffix_it_is_told() {
    let mut engine = tera::Tera::default();
    add_to_tera(&mut engine, tags());
    engine.add_raw_template("page.html.tera", r#"{{ t(key="welcome", name="<b>") }}"#).unwrap();
    let render = |engine: &tera::Tera| {
        render_with(&translator("de"), || engine.render("page.html.tera", &tera::Context::new())).unwrap()
    };
    assert!(render(&engine).contains("<b>"));
    engine.autoescape_on([".html", ".htm", ".xml", ".html.tera"]);
    assert!(!render(&engine).contains(['<', '>']));
}

#[test]
fn askama_takes_the_checked_macros() {
    #[derive(Template)]
    #[template(
        ext = "html",
        source = r#"{{ t!(self.t, "files", count = 1200) }}|{{ t.html(msg!("welcome", name = self.name), tags)|safe }}|{{ t!(self.t, "welcome", name = self.name) }}"#
    )]
    struct Page<'a> {
        t: Translator,
        tags: Tags,
        name: &'a str,
    }
    assert_is_the_page(&Page { t: translator("de"), tags: tags(), name: "<b>" }.render().unwrap());
}
