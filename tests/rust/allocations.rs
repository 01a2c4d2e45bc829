use server_sdk::{Message, args, messages};

use crate::project::Project;

messages! {
    pub mod typed {
        saved(title: &str, words: u32) = "{title}: {words, plural, one {# word} other {# words}}";
    }
}

#[tokio::test]
async fn writing_a_message_into_a_buffer_allocates_nothing() {
    let project = Project::new(&[
        (
            "de/a.json",
            r#"{"plain": "Text", "mixed": "{name}: {n, plural, one {#} other {# {g, select, other {{x, number}}}}}"}"#,
        ),
        ("de/b.json", r#"{"item_other": "{{count}}"}"#),
        ("en/a.json", r#"{"borrowed": "{n, number, ::.00}"}"#),
    ]);
    let (t, mut buffer) = (project.translator("de").await, String::with_capacity(1024));
    let scoped = t.scope("a");
    let write = |buffer: &mut String| {
        buffer.clear();
        scoped.write(buffer, "plain");
        t.write(buffer, Message::new("a.mixed", args! { name = " x", n = 12345, g = "y", x = 0.5 }));
        t.write(buffer, Message::new("b.item", args! { count = 2 }));
        t.write(buffer, Message::new("a.borrowed", args! { n = 3 }));
        t.write(buffer, typed::saved(" t", 1));
    };
    write(&mut buffer);
    assert_eq!(allocation_counter::measure(|| write(&mut buffer)).count_total, 0);
    assert_eq!(buffer, "Text x: 12.345 0,523.00 t: 1 word");
    assert_eq!(allocation_counter::measure(|| drop(t.t("a.plain"))).count_total, 1);
    assert_eq!(
        allocation_counter::measure(|| t.with_text("a.plain", |text| assert_eq!(text, "Text"))).count_total,
        0
    );
    assert_eq!(t.with_text(Message::new("b.item", args! { count = 2 }), str::to_owned), "2");
    assert_eq!(t.with_text("a.missing", str::to_owned), "a.missing");
}

#[test]
fn a_kept_translator_follows_each_load_and_keeps_no_old_catalog() {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let large = serde_json::json!({ "word": "alt", "large": "x".repeat(900_000) }).to_string();
    let project = Project::new(&[("de.json", large)]);
    let kept = runtime.block_on(project.translator("de"));
    assert_eq!(kept.t("word"), "alt");

    project.write("de.json", r#"{"word": "neu"}"#);
    let freed = allocation_counter::measure(|| {
        runtime.block_on(project.i18n.refresh()).unwrap();
        runtime.block_on(project.translator("en"));
    });
    assert!(freed.bytes_current < -800_000, "{freed:?}");
    assert_eq!(kept.t("word"), "neu");
}
