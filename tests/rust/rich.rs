use server_sdk::rich::{Element, Part, Tags};
use server_sdk::{Message, args};

use crate::project::Project;

#[tokio::test]
async fn html_has_only_the_markup_that_is_allowed() {
    let link = Element::new("a").attribute("href", "/terms").attribute("class", "link");
    let tags = Tags::new()
        .element("0", link)
        .function("upper", str::to_uppercase)
        .allow_attribute("id")
        .allow_scheme("app");
    for (message, value, expected) in [
        ("<b>{v}</b><br>&", "<i>x</i>", "<b>&lt;i&gt;x&lt;/i&gt;</b><br>&amp;"),
        ("<0>{v}</0>", "x", r#"<a href="/terms" class="link">x</a>"#),
        (
            "<0 href=\"{v}\" class=\"x\" id=\"y\">x</0>",
            "app:a&b",
            r#"<a class="link" href="app:a&amp;b" id="y">x</a>"#,
        ),
        ("<0 href=\"{v}\">x</0>", "javascript:x", r#"<a href="/terms" class="link">x</a>"#),
        ("<b title=\"{v}\">x</b>", "\" onclick=\"x", r#"<b title="&quot; onclick=&quot;x">x</b>"#),
        ("<{v}>x</{v}>", "b", "&lt;b&gt;x&lt;/b&gt;"),
        ("<b>{v}", "</b>", "&lt;b&gt;&lt;/b&gt;"),
        ("<upper>{v}</upper><script>y</script>", "x", "Xy"),
        ("'<b>'{v}'</b>'", "x", "&lt;b&gt;x&lt;/b&gt;"),
    ] {
        let t = Project::new(&[("en.json", serde_json::json!({ "k": message }).to_string())])
            .translator("en")
            .await;
        assert_eq!(t.html(Message::new("k", args! { v = value }), &tags), expected);
    }
}

#[tokio::test]
async fn rich_text_is_a_tree_of_bounded_depth() {
    let deep = format!("{}x{}", "<b>".repeat(50_000), "</b>".repeat(50_000));
    let t = Project::new(&[(
        "en.json",
        serde_json::json!({ "k": "a <x y=\"1\">b</x>", "deep": deep }).to_string(),
    )])
    .translator("en")
    .await;
    let parts = t.rich("k");
    let [Part::Text(before), Part::Tag(tag)] = &parts[..] else { panic!("{parts:?}") };
    assert_eq!(
        (before.as_str(), tag.name(), tag.attributes().next(), tag.children()),
        ("a ", "x", Some(("y", "1")), &[Part::Text("b".into())][..])
    );
    assert_eq!(t.html("deep", &Tags::new()).matches("<b>").count(), 32);
}

#[tokio::test]
async fn a_catalog_cannot_replace_a_pinned_attribute() {
    for (pinned, message, expected) in [
        ("/terms", r#"<0 href="/other">x</0>"#, r#"<a href="/terms" title="ours">x</a>"#),
        ("/terms", r#"<0 HREF="/other" title="theirs">x</0>"#, r#"<a href="/terms" title="theirs">x</a>"#),
        ("javascript:x", r#"<0 href="/other">x</0>"#, r#"<a title="ours">x</a>"#),
    ] {
        let link = Element::new("a").pinned_attribute("href", pinned).attribute("title", "ours");
        let project = Project::new(&[("en.json", serde_json::json!({ "k": message }).to_string())]);
        assert_eq!(project.translator("en").await.html("k", &Tags::new().element("0", link)), expected);
    }
}
