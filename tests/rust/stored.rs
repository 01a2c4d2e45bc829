//! What a release has stored must open in every later one, so the bytes here never change.

use server_sdk::source::{Contents, ListRequest, Listing, ReadRequest, Source, SourceError, async_trait};
use server_sdk::{Args, ServerI18n};
use sha2::{Digest, Sha256};

/// A source of this name that never answers.
struct Down(String);

#[async_trait]
impl Source for Down {
    fn name(&self) -> String {
        self.0.clone()
    }

    async fn list(&self, _: &ListRequest) -> Result<Listing, SourceError> {
        Err(SourceError::new("down"))
    }

    async fn read(&self, _: &ReadRequest) -> Result<Contents, SourceError> {
        Err(SourceError::new("down"))
    }
}

const LISTING: &str = concat!(
    r#"{"files":[{"locale":"de","path":"de/errors.json","namespace":"errors","revision":"1","#,
    r#""shares_revision":false,"version":null,"is_empty":false}],"details":{"de":{"name":"Teutonic"}}}"#,
    "\n"
);
const CATALOG: &str = concat!(r#"{"revision":"1","etag":null}"#, "\n", r#"{"gone": "Weg"}"#);

#[tokio::test]
async fn snapshots_of_format_1_open_unless_they_are_damaged() {
    for (damage, expected) in [("", "Weg"), (" ", "errors.gone")] {
        let folder = tempfile::tempdir().unwrap();
        for (path, rest, damage) in [("", LISTING, ""), ("de/errors.json", CATALOG, damage)] {
            let name = hex::encode(&Sha256::digest(format!("down\n{path}"))[..16]);
            let content =
                format!("server-sdk-snapshot 1 {}\n{rest}{damage}", hex::encode(Sha256::digest(rest)));
            std::fs::write(folder.path().join(name + ".snapshot"), content).unwrap();
        }
        let i18n = ServerI18n::builder("en")
            .source(Down("down".into()))
            .snapshot_dir(folder.path())
            .build()
            .unwrap();
        assert_eq!(i18n.get_translator("de").await.t("errors.gone"), expected);
        assert_eq!(i18n.get_languages().await[1].name(), "Teutonic");
    }
}

#[tokio::test]
async fn the_snapshots_that_3e46a45_wrote_open_whole() {
    #[derive(serde::Deserialize)]
    struct Sample {
        source: String,
        args: serde_json::Map<String, serde_json::Value>,
        texts: Vec<(String, String, String)>,
    }
    let Sample { source, args, texts } =
        serde_json::from_str(include_str!("../stored/texts-3e46a45.json")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/stored/snapshots-3e46a45")).unwrap() {
        let file = file.unwrap();
        std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let i18n = ServerI18n::builder("en").source(Down(source)).snapshot_dir(folder.path()).build().unwrap();
    for (locale, key, text) in texts {
        let t = i18n.get_translator(&*locale).await;
        assert_eq!(t.t_with(&key, args.iter().collect::<Args<'_>>()), text, "{locale} {key}");
    }
}

#[test]
fn messages_of_format_1_open_whole() {
    let t = ServerI18n::builder("en").build().unwrap().get_translator_blocking("en");
    let rows: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../stored/messages-1.json")).unwrap();
    for row in rows {
        let message: server_sdk::Message<'_> = serde_json::from_value(row["message"].clone()).unwrap();
        assert_eq!(t.t(&message), row["shows"]);
        assert_eq!(serde_json::to_value(&message).unwrap(), row["message"]);
    }
}
