//! Whose formats a text has.

use std::time::{Duration, UNIX_EPOCH};

use server_sdk::{Translator, args};

use crate::project::Project;

const FILES: [(&str, &str); 5] = [
    ("en.json", r#"{"due": "Due {on, date, short}", "only": "{on, date, short}"}"#),
    ("en-GB.json", r#"{"other": "x"}"#),
    ("de.json", r#"{"due": "Bis {n, number}"}"#),
    ("pt.json", r#"{"due": "{n, plural, one {one} other {other}} {big, number}"}"#),
    ("pt-PT.json", r#"{"other": "x"}"#),
];

fn text(t: &Translator, key: &str, n: f64) -> String {
    let fifth_of_march = UNIX_EPOCH + Duration::from_secs(1_772_712_000);
    t.t_with(key, args! { on = fifth_of_march, n = n, big = 12345 }).replace('\u{a0}', " ")
}

#[tokio::test]
async fn text_in_the_readers_language_takes_the_readers_formats_and_keeps_its_plurals() {
    let project = Project::new(&FILES);
    for (reader, key, n, expected) in [
        ("en", "due", 0.0, "Due 3/5/26"),
        ("en-GB", "due", 0.0, "Due 05/03/26"),
        ("de", "only", 0.0, "3/5/26"),
        ("de-CH", "due", 0.5, "Bis 0,5"),
        ("pt", "due", 0.0, "one 12.345"),
        ("pt-PT", "due", 0.0, "one 12 345"),
    ] {
        assert_eq!(text(&project.translator(reader).await, key, n), expected, "{reader}");
    }
}

#[tokio::test]
async fn regional_formats_follow_the_tag_that_chose_the_locale() {
    let project = Project::with(&[FILES[0], FILES[2]], |builder| builder.regional_formats(true));
    for (header, key, locale, expected) in [
        ("en-GB", "due", "en", "Due 05/03/26"),
        ("fr-CH, en-GB-oxendict;q=0.5", "due", "en", "Due 05/03/26"),
        ("en, en-GB;q=0.5", "due", "en", "Due 3/5/26"),
        ("fr-CH", "due", "en", "Due 3/5/26"),
        ("de-CH", "due", "de", "Bis 0.5"),
        ("de-CH", "only", "de", "3/5/26"),
        ("de-ZZ", "due", "de", "Bis 0,5"),
    ] {
        let (head, ()) =
            http::Request::get("/").header("accept-language", header).body(()).unwrap().into_parts();
        let t = project.i18n.request_locale(&head).translator().await;
        assert_eq!((t.locale().as_str(), &*text(&t, key, 0.5)), (locale, expected), "{header}");
    }
    assert_eq!(project.translator("de-CH").await.format_number(0.5, "").unwrap(), "0.5");
}

#[test]
fn any_number_of_regions_takes_bounded_memory() {
    let project = Project::with(&FILES, |builder| builder.regional_formats(true));
    let ask = |tags: &mut dyn Iterator<Item = String>| {
        let read = |tag| _ = project.i18n.get_translator_blocking(tag).format_number(1, "");
        allocation_counter::measure(|| tags.for_each(read)).bytes_current
    };
    let few = ask(&mut (1..500).map(|region| format!("en-{region:03}")));
    let many = ask(&mut ["de", "en", "pt"]
        .iter()
        .flat_map(|language| (1..999).map(move |region| format!("{language}-{region:03}"))));
    assert!(many < few, "{few} and then {many}");
}
