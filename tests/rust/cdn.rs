use futures_util::future::join_all;
use serde_json::{Value, json};
use server_sdk::source::Cdn;
use server_sdk::{
    Context, ErrorCode, PublicContext, Router, RpcError, RpcService, ServerI18n, create_server_i18n,
    locale_procedure, public_procedure,
};

use crate::mock_cdn::MockCdn;
use crate::project::eventually;

const NONE: [&str; 0] = [];

fn whole_files() -> Value {
    json!({
        "manifest.json": { "languages": [{ "code": "en" }, null, {}, { "code": "pt-br", "nativeName": "Brasileiro" }, { "code": "fr" }], "updatedAt": "1" },
        "en/translations.json": { "k": "en" },
        "pt-br/translations.json": { "translations": { "k": "pt" } },
    })
}

fn namespaces(batch: bool) -> Value {
    json!({
        "manifest.json": { "languages": [{ "code": "en" }], "namespaces": ["cart", "errors", "legal"], "batch": batch, "updatedAt": "1" },
        "en/cart.json": { "k": "cart", "both": "$t(legal:k)" },
        "en/errors.json": { "k": "errors" },
        "en/legal.json": { "k": "legal" },
    })
}

#[tokio::test]
async fn nothing_is_fetched_before_it_is_needed_or_more_than_once() {
    let cdn = MockCdn::start(whole_files()).await;
    let i18n = create_server_i18n(&cdn.url, "en").unwrap();
    let router = Router::new().route(
        "health",
        public_procedure().query(async |_: PublicContext<()>, (): ()| Ok::<_, RpcError>(true)),
    );
    RpcService::with_state(router, i18n.clone(), ())
        .handle(http::Request::get("/health").body(String::new()).unwrap())
        .await;
    // A fetch that had begun by now would arrive before a later instance has made its two in a row.
    let other = MockCdn::start(whole_files()).await;
    assert_eq!(create_server_i18n(&other.url, "en").unwrap().get_translator("en").await.t("k"), "en");
    assert_eq!(cdn.take_log(), NONE);

    assert_eq!(i18n.get_languages().await[1].native_name(), "Brasileiro");
    assert_eq!(cdn.take_log(), ["manifest.json"]);
    let callers = join_all((0..100).map(|_| i18n.get_translator("pt"))).await;
    assert!(callers.iter().all(|t| t.t("k") == "pt" && t.t("translations.k") == "pt"));
    assert_eq!(cdn.take_log(), ["en/translations.json", "pt-br/translations.json"]);
    for serial in 0..10_000 {
        assert_eq!(i18n.get_translator(format!("qaa-v{serial:05}")).await.t("k"), "en");
    }
    assert_eq!(cdn.take_log(), NONE);
}

#[tokio::test]
async fn only_the_namespaces_that_are_named_or_hold_an_error_are_fetched() {
    let cdn = MockCdn::start(namespaces(false)).await;
    let i18n = create_server_i18n(&cdn.url, "en").unwrap();
    let fail = async |_: PublicContext<()>, (): ()| {
        Err::<(), _>(RpcError::localized(ErrorCode::NotFound, "errors.k"))
    };
    let text = async |ctx: Context<()>, (): ()| Ok::<_, RpcError>(ctx.t("cart.both"));
    let router = Router::new()
        .route("fail", public_procedure().query(fail))
        .route("text", locale_procedure().namespaces(["cart"]).query(text));
    let service = RpcService::with_state(router, i18n, ());
    for (path, text, fetched) in [
        ("/fail", "\"errors\"", ["en/errors.json", "manifest.json"]),
        ("/text", "\"legal\"", ["en/cart.json", "en/legal.json"]),
    ] {
        let response = service.handle(http::Request::get(path).body(String::new()).unwrap()).await;
        assert!(str::from_utf8(response.body().as_bytes().unwrap()).unwrap().contains(text));
        assert_eq!(cdn.take_log(), fetched);
    }
    let narrow = ServerI18n::builder("en").source(&cdn.url).namespaces(["legal"]).build().unwrap();
    narrow.preload().await.unwrap();
    assert_eq!(cdn.take_log(), ["en/legal.json", "manifest.json"]);
    assert_eq!(narrow.get_translator_for("en", ["errors"]).await.t("errors.k"), "errors");
}

#[tokio::test]
async fn what_a_batch_leaves_out_is_fetched_singly() {
    let cdn = MockCdn::start(namespaces(true)).await;
    cdn.publish(
        json!({ "en/batch.json?ns=cart,errors,legal": { "cart": { "k": "batched" }, "errors": {} } }),
    );
    let t = create_server_i18n(&cdn.url, "en").unwrap().get_translator("en").await;
    assert_eq!(["cart.k", "errors.k", "legal.k"].map(|key| t.t(key)), ["batched", "errors", "legal"]);
    assert_eq!(
        cdn.take_log(),
        ["en/batch.json?ns=cart,errors,legal", "en/errors.json", "en/legal.json", "manifest.json"]
    );
}

#[tokio::test]
async fn a_refresh_fetches_only_what_changed() {
    let manifest = |cart: &str| {
        let namespaces = json!({ "cart": { "lastModified": cart }, "errors": { "lastModified": "1" } });
        json!({ "languages": [{ "code": "en" }, { "code": "de" }], "files": { "en": { "lastModified": cart, "namespaces": namespaces } } })
    };
    let cdn = MockCdn::start(namespaces(false)).await;
    cdn.publish(json!({ "manifest.json": manifest("1"), "de/translations.json": { "k": "undated" } }));
    let i18n = create_server_i18n(&cdn.url, "en").unwrap();
    let t = i18n.get_translator("en").await;
    cdn.take_log();
    i18n.refresh().await.unwrap();
    assert_eq!(cdn.take_log(), ["manifest.json 304"]);

    // An edge cache serves the new manifest before the new file.
    cdn.publish(json!({ "manifest.json": manifest("2") }));
    i18n.refresh().await.unwrap();
    cdn.publish(json!({ "en/cart.json": { "k": "new" } }));
    i18n.refresh().await.unwrap();
    assert_eq!(cdn.take_log(), ["en/cart.json", "en/cart.json 304", "manifest.json", "manifest.json 304"]);
    assert_eq!(t.t("cart.k"), "new");

    i18n.get_translator("de").await;
    i18n.refresh().await.unwrap();
    assert_eq!(cdn.take_log(), ["de/translations.json", "de/translations.json 304", "manifest.json 304"]);
    cdn.publish(json!({ "en/errors.json": { "k": "unannounced" } }));
    i18n.invalidate();
    eventually(async || t.t("errors.k") == "unannounced").await;
}

#[tokio::test]
async fn a_manifest_cannot_steer_a_fetch_out_of_the_project() {
    let id = "0b9f6c1e-aaaa-4bbb-8ccc-0123456789ab";
    let files = json!({
        "en": { "version": "abc123-de45", "url": "/elsewhere" },
        "de": { "version": "../../x", "namespaces": { "../x": {}, "a/b": {}, "%2e%2e": {}, "..": {}, "a?b": {}, "ok": { "url": "/elsewhere" } } },
    });
    let cdn = MockCdn::start(json!({
        format!("{id}/manifest.json"): { "languages": [{ "code": "en" }, { "code": "de" }, { "code": "../fr" }], "files": files },
        format!("{id}/v/abc123-de45/en/translations.json"): { "k": "versioned" },
        format!("{id}/de/ok.json"): { "k": "v" },
    }))
    .await;
    let source = Cdn::with_base_url(&cdn.url, &id.to_uppercase())
        .unwrap()
        .header(http::header::AUTHORIZATION, "token".parse().unwrap());
    create_server_i18n(source, "en").unwrap().preload().await.unwrap();
    assert_eq!(
        cdn.take_log(),
        ["de/ok.json", "manifest.json", "v/abc123-de45/en/translations.json"]
            .map(|path| format!("{id}/{path}"))
    );
    assert_eq!(cdn.last_headers.lock().unwrap()["authorization"], "token");
}

#[tokio::test]
async fn preload_and_status_name_what_failed_and_an_empty_namespace_is_no_failure() {
    let cdn = MockCdn::start(namespaces(false)).await;
    cdn.publish(json!({ "en/legal.json": {}, "en/errors.json": null }));
    let i18n = create_server_i18n(&cdn.url, "en").unwrap();
    let failed = i18n.preload().await.unwrap_err();
    assert_eq!(
        failed.to_string(),
        format!("cannot load translations:\n  {}/en/errors.json: the server answered 404 Not Found", cdn.url)
    );
    let status = i18n.status();
    let states: Vec<_> = status
        .catalogs()
        .iter()
        .map(|one| (one.namespace().unwrap(), one.age().is_some(), one.last_error().is_some()))
        .collect();
    assert_eq!(
        (status.is_ready(), &states[..]),
        (false, &[("cart", true, false), ("errors", false, true)][..])
    );
    cdn.publish(namespaces(false));
    eventually(async || i18n.status().is_ready() && i18n.get_translator("en").await.has("legal.k")).await;
}

#[tokio::test]
async fn a_restart_starts_from_snapshots_and_else_from_the_source_behind() {
    let (cdn, snapshots) = (MockCdn::start(whole_files()).await, tempfile::tempdir().unwrap());
    let behind = server_sdk::source::Embedded::new(&[("pt-BR.json", br#"{"k": "embedded"}"#)]);
    let start = |folder: &std::path::Path| {
        ServerI18n::builder("en").source(&cdn.url).source(behind).snapshot_dir(folder).build().unwrap()
    };
    start(snapshots.path()).get_translator("pt").await;
    cdn.publish(json!({ "manifest.json": null, "pt-br/translations.json": null }));
    let restarted = start(snapshots.path());
    assert_eq!(restarted.get_translator("pt").await.t("k"), "pt");
    assert!(restarted.status().catalogs()[0].is_from_snapshot());
    assert_eq!(start(&snapshots.path().join("empty")).get_translator("pt").await.t("k"), "embedded");
}

#[tokio::test]
async fn a_snapshot_that_could_not_be_written_is_tried_again_even_while_the_source_is_down() {
    let (cdn, home) = (MockCdn::start(whole_files()).await, tempfile::tempdir().unwrap());
    let snapshots = home.path().join("snapshots");
    let start = || ServerI18n::builder("en").source(&cdn.url).snapshot_dir(&snapshots).build().unwrap();
    std::fs::write(&snapshots, "a file in the folder's place").unwrap();
    let first = start();
    assert_eq!(first.get_translator("pt").await.t("k"), "pt");

    std::fs::remove_file(&snapshots).unwrap();
    cdn.publish(json!({ "manifest.json": null, "pt-br/translations.json": null }));
    first.refresh().await.unwrap_err();
    assert_eq!(start().get_translator("pt").await.t("k"), "pt");
}
