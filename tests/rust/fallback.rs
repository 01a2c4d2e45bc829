use server_sdk::source::{Embedded, Project as Source};
use server_sdk::{Library, Limits, ServerI18n, args, messages};

use crate::project::Project;

messages! {
    pub mod shop {
        items_left(count: u32) = "{count, plural, one {# left} other {# left}}";
        pub mod cart {
            #[localized(key = "legacy.title", locale = "de")]
            title(total: f64, owner: std::net::Ipv4Addr) = "{total, number} für {owner}";
        }
    }
}

#[tokio::test]
async fn each_key_falls_back_by_itself() {
    let behind = Embedded::new(&[("es-MX.json", br#"{"b": "second source", "c": "second source"}"#)]);
    let project = Project::with(
        &[
            ("es-MX.json", r#"{"a": "MX", "b": "MX", "c": "", "d": "{", "e": "{absent}"}"#),
            ("es-419.json", r#"{"c": "419", "d": "419"}"#),
            ("es.json", r#"{"e": "es"}"#),
            ("es-AR.json", r#"{"f": "AR"}"#),
            ("en.json", r#"{"f": "en", "g": "{n, plural, one {# item} other {# items}}"}"#),
        ],
        |builder| builder.source(behind),
    );
    let t = project.translator("es-MX").await;
    for _ in 0..2 {
        assert_eq!(
            ["a", "b", "c", "d", "e", "f", "h"].map(|key| t.t(key)),
            ["MX", "MX", "second source", "419", "es", "AR", "h"]
        );
    }
    let borrowed = t.translate(server_sdk::Message::new("g", args! { n = 12345.5 })).unwrap();
    assert_eq!((borrowed.text(), borrowed.locale().as_str()), ("12,345.5 items", "en"));
    let reports = project.reports();
    assert_eq!(reports.len(), 4, "{reports:?}");
    for expected in [
        "es-MX.json:1:39: \"d\"",
        "\"c\": the message is empty",
        "needs the argument \"absent\"",
        "usable text for \"h\"",
    ] {
        assert!(reports.iter().any(|report| report.contains(expected)), "{expected} in {reports:?}");
    }
}

#[tokio::test]
async fn keys_are_flat_whatever_the_nesting() {
    let project = Project::new(&[
        (
            "en/common.json",
            r#"{"a": "leaf", "a.b": "dotted", "c": {"d.e": "mixed"}, "list": ["x", 1.10, true], "p": "{n}"}"#,
        ),
        ("en/translations.json", r#"{"bare": "bare"}"#),
    ]);
    let t = project.translator("en").await;
    let keys = ["common.a", "common:a.b", "common.c.d.e", "common.list.1", "bare", "translations.bare"];
    assert_eq!(keys.map(|key| t.t(key)), ["leaf", "dotted", "mixed", "1.10", "bare", "bare"]);
    assert_eq!(t.scope("common").scope("c").t("d.e"), "mixed");
    assert_eq!(
        (t.raw("common.p").as_deref(), t.has("common.p"), t.has("common.c")),
        (Some("{n}"), true, false)
    );
}

#[tokio::test]
async fn a_typed_message_has_its_key_and_falls_back_on_its_own_text() {
    let project = Project::new(&[("de.json", r#"{"shop": {"itemsLeft": "noch {count, number}"}}"#)]);
    assert_eq!(project.translator("de").await.scope("other").t(shop::items_left(1200)), "noch 1.200");
    let t = project.translator("en").await;
    assert_eq!(t.t(shop::items_left(1200)), "1,200 left");
    let message = shop::cart::title(1234.5, std::net::Ipv4Addr::LOCALHOST);
    assert_eq!((message.key(), t.t(&message).as_str()), ("legacy.title", "1.234,5 für 127.0.0.1"));
}

#[tokio::test]
async fn libraries_answer_after_the_app_under_their_own_prefixes() {
    let inner = Library::new("tax", Embedded::new(&[("de.json", br#"{"tax": {"rate": "Satz"}}"#)]));
    let outer = Library::new(
        "billing",
        Embedded::new(&[("de.json", br#"{"a": "A", "b": "B"}"#), ("fr.json", br#"{"a": "fr"}"#)]),
    );
    let module = Source::from(Embedded::new(&[("de.json", br#"{"x": "X"}"#)])).prefix("module");
    let project = Project::with(&[("de.json", r#"{"billing": {"b": "mine"}}"#)], |builder| {
        builder.library(outer.with(inner)).source(module)
    });
    let t = project.translator("de").await;
    assert_eq!(
        ["billing.a", "billing.b", "tax.rate", "module.x"].map(|key| t.t(key)),
        ["A", "mine", "Satz", "X"]
    );
    assert_eq!(project.i18n.get_locales().await, ["en", "de"]);
}

#[tokio::test]
async fn the_pseudo_locale_marks_text_and_leaves_values_and_tags() {
    let project =
        Project::with(&[("en.json", r#"{"k": "Hi <b>{name}</b>"}"#)], |builder| builder.pseudo_locale(true));
    assert_eq!(project.translator("en-XA").await.t_with("k", args! { name = "Ada" }), "[Ĥî <b>Ada</b>]");
    assert_eq!(project.translator("en-AU").await.locale(), "en");
}

#[tokio::test]
async fn isolation_marks_and_limits_are_options() {
    let files = [("en.json", r#"{"k": "{a}{a}", "deep": "{a, select, other {{a, select, other {x}}}}"}"#)];
    let limits = Limits::new().message_bytes(20).message_depth(1);
    let project = Project::with(&files, |builder| builder.isolate_arguments(true).limits(limits));
    let t = project.translator("en").await;
    assert_eq!(t.t_with("k", args! { a = "x" }), "\u{2068}x\u{2069}\u{2068}x\u{2069}");
    assert_eq!([t.t_with("k", args! { a = "too long" }), t.t_with("deep", args! { a = 1 })], ["k", "deep"]);
    assert!(project.reports().iter().any(|report| report.contains("limit of 20 bytes")));
}

#[test]
fn a_wrong_setting_is_refused_with_its_cure() {
    let error = |builder: server_sdk::Builder| builder.build().unwrap_err().to_string();
    assert!(error(ServerI18n::builder("en").source("locales")).contains(r#"write "./locales""#));
    assert!(error(ServerI18n::builder("en").source("org/../x")).contains("org/project"));
    assert!(error(ServerI18n::builder("en").source("file:///etc")).contains("https://"));
    assert!(error(ServerI18n::builder("e n")).contains("not a language tag"));
    assert!(error(ServerI18n::builder("en").number_format("price", "currency/E")).contains("\"price\""));
}
