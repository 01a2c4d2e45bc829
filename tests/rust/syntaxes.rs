use std::sync::Arc;

use server_sdk::source::{FluentLoader, Project as Source, Syntax};
use server_sdk::{Args, args, create_server_i18n};

use crate::project::Project;

async fn assert_rows(files: &[(&str, &str)], locale: &str, rows: Vec<(&str, Args<'_>, &str)>) {
    let t = Project::new(files).translator(locale).await;
    for (key, args, expected) in rows {
        assert_eq!(t.t_with(key, args.clone()), expected, "{key} with {args:?}");
    }
}

#[tokio::test]
async fn i18next_files_format_as_in_i18next() {
    let app = r#"{
        "raw": "{{- a}} it's {b}", "item_zero": "none", "item_one": "one", "item_other": "{{count, number}}",
        "old": "one", "old_plural": "many", "friend": "friend", "friend_male": "he", "friend_male_other": "they",
        "place_ordinal_two": "{{count}}nd", "place_ordinal_other": "{{count}}th",
        "nested": "$t(item, {\"count\": {{n}} }) $t(other:word)", "list": "{{all, list(type: disjunction)}}",
        "price": "{{n, currency(USD)}}", "ago": "{{n, relativetime(hour)}}"
    }"#;
    let rows = vec![
        ("app.raw", args! { a = "$t(old) {{a}}" }, "$t(old) {{a}} it's {b}"),
        ("app.item", args! { count = 0 }, "none"),
        ("app:item", args! { count = 1200 }, "1,200"),
        ("app.item_one", args! {}, "one"),
        ("app.old", args! { count = 1 }, "one"),
        ("app.old", args! { count = 2 }, "many"),
        ("app.friend", args! { context = "female" }, "friend"),
        ("app.friend", args! { context = "male", count = 1 }, "he"),
        ("app.friend", args! { context = "male", count = 2 }, "they"),
        ("app.place", args! { count = 22, ordinal = true }, "22nd"),
        ("app.nested", args! { n = 1 }, "one ''"),
        ("app.list", args! { all = ["a", "b"] }, "a or b"),
        ("app.price", args! { n = 5 }, "$5.00"),
        ("app.ago", args! { n = -2 }, "2 hours ago"),
    ];
    assert_rows(&[("en/app.json", app), ("en/other.json", r#"{"word": "''", "x": "{{x}}"}"#)], "en", rows)
        .await;
}

#[tokio::test]
async fn fluent_files_format_as_in_fluent() {
    let terms = "-app = { $case ->\n [genitive] Programms\n *[other] Programm\n}\n .gender = neuter\n";
    let main = "errors = Fehler\n .notFound = Attribut\nerrors-too-long = Ende des { -app(case: \"genitive\") }\n\
                article = { -app.gender ->\n [neuter] das\n *[other] der\n} { -app }\n\
                count = { $n ->\n [0] keine\n [one] eine\n *[other] { $n }\n} { errors }\n\
                exact = { NUMBER($n, minimumFractionDigits: 2) } am { DATETIME($d, month: \"long\", day: \"numeric\") }\n";
    let rows = vec![
        ("errors.notFound", args! {}, "Attribut"),
        ("errors.tooLong", args! {}, "Ende des Programms"),
        ("article", args! {}, "das Programm"),
        ("count", args! { n = 0 }, "keine Fehler"),
        ("count", args! { n = 1234.5 }, "1.234,5 Fehler"),
        ("exact", args! { n = 1, d = "2026-03-05T00:00:00Z" }, "1,00 am 5. März"),
    ];
    assert_rows(&[("de/terms.ftl", terms), ("de/main.ftl", main)], "de", rows).await;
}

#[tokio::test]
async fn po_files_format_as_in_gettext() {
    let po = r#"msgid ""
msgstr "Plural-Forms: nplurals=3; plural=n==1 ? 0 : n<5 ? 1 : 2;\n"

#, c-format
msgid "%d file"
msgid_plural "%d files"
msgstr[0] "plik"
msgstr[1] "%d pliki"
msgstr[2] ""

msgctxt "verb"
msgid "File"
msgstr "l'{name} 100%s"

#, fuzzy, python-format
msgid "Hi %(name)s"
msgstr "unsure"

#, c-format
msgid "%s of %s"
msgstr "%2$05.1f z %1$s, 5%%"
"#;
    let rows = vec![
        ("%d file", args! { count = 3 }, "3 pliki"),
        ("%d file", args! { count = 22 }, "22 files"),
        ("verb\u{4}File", args! { name = "x" }, "l'x 100%s"),
        ("Hi %(name)s", args! { name = "x" }, "Hi x"),
        ("%s of %s", args! { 0 = "a", 1 = 2.26 }, "002.3 z a, 5%"),
    ];
    assert_rows(&[("pl/LC_MESSAGES/app.po", po)], "pl", rows).await;
    let lingui = "msgid \"k\"\nmsgstr \"l'<0>{n, plural, one {# a} other {# b}}</0>\"\n";
    assert_rows(&[("fr/messages.po", lingui)], "fr", vec![("k", args! { n = 1 }, "l'<0>1 a</0>")]).await;
}

#[tokio::test]
async fn a_syntax_can_be_set() {
    let project = Project::new(&[("en.json", r#"{"k": "{a} %s"}"#)]);
    for (syntax, expected) in [(Syntax::Icu, "x %s"), (Syntax::I18next, "{a} %s"), (Syntax::Gettext, "x y")] {
        let i18n = create_server_i18n(Source::from(project.folder.path()).syntax(syntax), "en").unwrap();
        assert_eq!(i18n.get_translator("en").await.t_with("k", args! { a = "x", 0 = "y" }), expected);
    }
}

#[tokio::test]
async fn a_fluent_templates_loader_is_a_source() {
    let project =
        Project::new(&[("en/main.ftl", "other = x"), ("de/main.ftl", "errors-not-found = { $name } fehlt")]);
    let loader =
        fluent_templates::ArcLoader::builder(project.folder.path(), "en".parse().unwrap()).build().unwrap();
    let t =
        create_server_i18n(FluentLoader::new(Arc::new(loader)), "en").unwrap().get_translator("de-AT").await;
    assert_eq!(t.t_with("errors.notFound", args! { name = "Ada" }), "Ada fehlt");
}
