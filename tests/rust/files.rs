use server_sdk::create_server_i18n;
use server_sdk::source::Directory;

use crate::project::Project;

const SAMPLES: [(&str, &str); 4] = [
    ("de.json", "{\n  // A comment.\n  \"k\": \"Grüße\",\n}\n"),
    ("de.yml", "de:\n  k: Grüße\n"),
    ("de/main.ftl", "k =\n    Grüße\n"),
    ("de/LC_MESSAGES/app.po", "msgid \"k\"\nmsgstr \"\"\n\"Grü\"\n\"ße\"\n"),
];

#[tokio::test]
async fn a_file_reads_the_same_however_it_was_saved() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for (name, text) in SAMPLES {
        let marked = format!("\u{FEFF}{text}");
        let endings = ["\r\n", "\r"].map(|ending| text.replace('\n', ending).into_bytes());
        let encodings = [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
        ];
        for bytes in endings.into_iter().chain(encodings) {
            assert_eq!(
                Project::new(&[(name, &bytes)]).translator("de").await.t("k"),
                "Grüße",
                "{name}: {bytes:?}"
            );
        }
    }
    let declared = b"msgid \"\"\nmsgstr \"Content-Type: text/plain; charset=ISO-8859-1\\n\"\nmsgid \"k\"\nmsgstr \"Gr\xFC\xDFe\"\n";
    assert_eq!(Project::new(&[("de.po", declared)]).translator("de").await.t("k"), "Grüße");
}

#[tokio::test]
async fn a_fault_is_reported_with_its_place_and_costs_nothing_else() {
    let cases: [(&str, &[u8], &str, &str); 10] = [
        ("de/a.json", b"{\n\"k\": \"Gr\xFC\"}", "de/a.json:2:9: this is not valid UTF-8; save", "a.k"),
        (
            "de/a.json",
            b"{\"k\": \"1\",\n\"k\": \"2\"}",
            "de/a.json:2:6: \"k\": duplicate key, also defined on line 1",
            "2",
        ),
        ("de/a.json", b"{\"k\": \"1\"\n\"j\": \"2\"}", "this is not valid JSON", "a.k"),
        ("de/a.json", br#"{"k": "1", "j": "{n, number, ::permille}"}"#, "permille", "1"),
        ("de/a.json", br#"{"k": "1", "j_0": "{{count}}", "j_1": "{{count}}"}"#, "rename the suffixes", "1"),
        (
            "de/a.yml",
            b"k: ok\nj: {name}\n",
            "de/a.yml:2:4: \"j\": \"{name}\" is read as a map; put it in quotes",
            "ok",
        ),
        ("de/a.yml", b"k: ok\nj: {name} is here\n", "in quotes", "a.k"),
        ("de/a.ftl", b"j = {\na-k = ok\n", "de/a.ftl:", "ok"),
        (
            "de/a.po",
            b"msgid \"j\"\nmsgstr \"open\nmsgid \"a.k\"\nmsgstr \"ok\"\n",
            "de/a.po:2:1: \"j\": expected a string",
            "ok",
        ),
        ("DE/good.json", b"{\"j\": \"x\"}", "holds the messages of de too", "a.k"),
    ];
    for (name, content, report, text) in cases {
        let project = Project::new(&[(name, content), ("de/good.json", br#"{"k": "good"}"#)]);
        let t = project.translator("de").await;
        assert!(
            project.reports().iter().any(|line| line.contains(report)),
            "{report} in {:?}",
            project.reports()
        );
        assert_eq!([t.t("a.k"), t.t("good.k")], [text, "good"], "{report}");
    }
}

#[tokio::test]
async fn yaml_scalars_stay_as_written() {
    let yaml = "no:\n  no: No\n  404: 1.10\n  base: &base\n    a: é\n    b: off\n  more:\n    <<: *base\n    b: >-\n      two\n      lines\n";
    let t = Project::new(&[("no.yml", yaml)]).translator("nb").await;
    assert_eq!(
        ["no", "404", "base.b", "more.a", "more.b"].map(|key| t.t(key)),
        ["No", "1.10", "off", "é", "two lines"]
    );
}

#[tokio::test]
async fn descriptions_are_not_messages() {
    let project = Project::new(&[
        ("de.json", r#"{"k": {"defaultMessage": "Text", "description": "For translators"}}"#),
        ("app_fr.arb", r#"{"@@locale": "fr", "k": "Texte", "@k": {"description": "For translators"}}"#),
    ]);
    let (german, french) = (project.translator("de").await, project.translator("fr").await);
    assert_eq!([german.t("k"), french.t("k")], ["Text", "Texte"]);
    assert!(!german.has("k.description") && !french.has("@k.description") && !french.has("@@locale"));
}

#[tokio::test]
async fn a_pattern_covers_other_layouts() {
    for (name, pattern, key) in [
        ("pt_BR~ui.json", "{locale}~ui.json", "k"),
        ("cart-items~pt-BR.json", "{namespace}~{locale}.json", "cart-items.k"),
    ] {
        let project = Project::new(&[(name, r#"{"k": "v"}"#)]);
        assert!(project.i18n.preload().await.unwrap_err().to_string().contains("need a pattern"));
        let i18n = create_server_i18n(Directory::new(project.folder.path()).pattern(pattern), "en").unwrap();
        assert_eq!(i18n.get_translator("pt").await.t(key), "v");
    }
}

#[tokio::test]
async fn a_catalog_is_found_at_any_depth() {
    for depth in [6, 7, 40] {
        let folders = "part/".repeat(depth);
        let project = Project::new(&[
            (&*format!("{folders}en.yml"), "k: Deep\n"),
            (&*format!("{folders}de.yml"), "k: Tief\n"),
        ]);
        #[cfg(unix)]
        std::os::unix::fs::symlink(project.folder.path(), project.folder.path().join("part/again")).unwrap();
        project.i18n.preload().await.unwrap();
        assert_eq!(project.translator("de").await.t("k"), "Tief");
    }
}

#[cfg(unix)]
#[tokio::test]
async fn a_folder_that_cannot_be_opened_is_reported_and_keeps_its_text() {
    let (project, elsewhere) =
        (Project::new(&[("en/a.json", r#"{"k": "One"}"#)]), tempfile::tempdir().unwrap());
    let (link, mounted) = (project.folder.path().join("de"), elsewhere.path().join("mounted"));
    std::fs::create_dir(&mounted).unwrap();
    std::os::unix::fs::symlink(&mounted, &link).unwrap();
    project.write("de/a.json", r#"{"k": "Eins"}"#);
    project.i18n.preload().await.unwrap();

    std::fs::rename(&mounted, elsewhere.path().join("away")).unwrap();
    project.write("en/a.json", r#"{"k": "Edited"}"#);
    assert!(project.i18n.refresh().await.unwrap_err().to_string().contains("de:1:1: it cannot be opened"));
    assert!(project.reports().iter().any(|report| report.contains("de:1:1: it cannot be opened")));
    assert_eq!(project.translator("de").await.t("a.k"), "Eins");
    assert_eq!(project.translator("en").await.t("a.k"), "Edited");

    std::fs::remove_file(link).unwrap();
    project.i18n.refresh().await.unwrap();
    assert_eq!(project.translator("de").await.t("a.k"), "Edited");
}
