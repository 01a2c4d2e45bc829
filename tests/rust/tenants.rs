//! Each tenant's own wording.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures_util::future::join_all;
use futures_util::{StreamExt, stream};
use http::Request;
use http_body_util::BodyExt;
use serde_json::{Value, json};
use server_sdk::source::{
    Contents, Directory, Embedded, File, ListRequest, Listing, ReadRequest, Source, SourceError, async_trait,
};
use server_sdk::{
    Builder, Context, ErrorCode, Limits, Method, RequestHead, Router, RpcError, RpcService, ServerI18n,
    TextError, args, locale_procedure,
};
use tokio::time::sleep;

use crate::both_adapters::Apps;
use crate::project::Project;

const BASE: Embedded = Embedded::new(&[
    ("en.json", br#"{"a": "en", "b": "en", "c": "en", "d": "en", "e": "en", "f": "en", "gone": "no {id}"}"#),
    ("de.json", br#"{"a": "de", "b": "de", "c": "de", "d": "de", "gone": "kein {id}"}"#),
    ("de-CH.json", br#"{"a": "de-CH", "b": "de-CH"}"#),
]);
const TTL: Duration = Duration::from_secs(60);

/// Every tenant's files, and what has been asked of them.
#[derive(Default)]
struct Table {
    files: Mutex<BTreeMap<(String, String), String>>,
    lists: AtomicUsize,
    reads: AtomicUsize,
    reports: Mutex<Vec<(Option<String>, String)>>,
}

struct Rows(Arc<Table>, String);

#[async_trait]
impl Source for Rows {
    fn name(&self) -> String {
        "table".into()
    }

    async fn list(&self, _: &ListRequest) -> Result<Listing, SourceError> {
        self.0.lists.fetch_add(1, SeqCst);
        tokio::task::yield_now().await;
        if self.1 == "down" {
            return Err(SourceError::new("no connection"));
        }
        let files = self.0.files.lock().unwrap();
        let own = files.keys().filter(|(tenant, _)| *tenant == self.1);
        Ok(Listing::new(own.map(|(_, locale)| File::new(locale.parse().unwrap(), locale))))
    }

    async fn read(&self, request: &ReadRequest) -> Result<Contents, SourceError> {
        self.0.reads.fetch_add(1, SeqCst);
        Ok(Contents::new(
            self.0.files.lock().unwrap()[&(self.1.clone(), request.file().path().into())].clone(),
        ))
    }
}

impl Table {
    fn set(&self, tenant: &str, locale: &str, file: Value) {
        self.files.lock().unwrap().insert((tenant.into(), locale.into()), file.to_string());
    }

    fn builder(self: &Arc<Self>) -> Builder {
        let (table, log) = (Arc::downgrade(self), Arc::downgrade(self));
        let builder = ServerI18n::builder("en").source(BASE).ttl(TTL).on_report(move |report| {
            let report = (report.tenant().map(str::to_owned), report.to_string());
            log.upgrade().unwrap().reports.lock().unwrap().push(report);
        });
        builder.tenants(move |name| Some(Rows(table.upgrade()?, name.into())))
    }

    /// How many tenants the instance keeps.
    fn open(self: &Arc<Self>) -> usize {
        Arc::strong_count(self) - 1
    }
}

fn setup() -> (Arc<Table>, ServerI18n) {
    let table = Arc::<Table>::default();
    let i18n = table.builder().build().unwrap();
    (table, i18n)
}

async fn read(i18n: &ServerI18n, tenant: &str, key: &str) -> String {
    i18n.tenant(tenant).get_translator("de").await.t_with(key, args! { id = 7 })
}

#[tokio::test]
async fn the_language_comes_before_the_tenant() {
    let (table, i18n) = setup();
    table.set("acme", "de-CH", json!({ "a": "own de-CH" }));
    table.set("acme", "de", json!({ "a": "own de", "b": "own de", "c": "own de" }));
    table.set("acme", "en", json!({ "d": "own en", "e": "own en" }));
    table.set("acme", "fr", json!({ "a": "own fr" }));
    let t = i18n.tenant("acme").get_translator("de-CH").await;
    assert_eq!(
        ["a", "b", "c", "d", "e", "f"].map(|key| t.t(key)),
        ["own de-CH", "de-CH", "own de", "de", "own en", "en"]
    );
    assert_eq!(i18n.tenant("acme").get_translator("fr").await.t("a"), "en");
    assert_eq!(i18n.get_translator("de-CH").await.t("c"), "de");
}

#[tokio::test]
async fn a_faulty_text_gives_way_to_the_base_and_is_reported_with_its_tenant() {
    let (table, i18n) = setup();
    for (tenant, file) in [
        ("unparsed", json!({ "gone": "kein {id" })),
        ("greedy", json!({ "gone": "kein {name}" })),
        ("i18next", json!({ "gone": "kein {{name}}" })),
        ("mistyped", json!({ "gone": "{id, select, a {x}}" })),
        ("circular", json!({ "gone": "$t(gone) {{id}}" })),
        ("listed", json!(7)),
        ("down", json!({})),
        ("../up", json!({ "gone": "never read" })),
    ] {
        table.set(tenant, "de", file);
        assert_eq!(read(&i18n, tenant, "gone").await, "kein 7", "{tenant}");
        let reports = std::mem::take(&mut *table.reports.lock().unwrap());
        let is_named = |(name, text): &(Option<String>, String)| {
            name.as_deref() == Some(tenant) && text.contains(tenant)
        };
        assert!(!reports.is_empty() && reports.iter().all(is_named), "{tenant}: {reports:?}");
    }
}

#[tokio::test]
async fn a_broken_term_of_a_tenant_leaves_the_messages_of_the_base_whole() {
    const TERMS: Embedded =
        Embedded::new(&[("de/main.ftl", b"-thing = Projekt\ngone = Kein { -thing } { $id }\n")]);
    const GOOD: Embedded = Embedded::new(&[("de/main.ftl", b"-thing = Vorgang\n")]);
    const BAD: Embedded = Embedded::new(&[("de/main.ftl", b"-thing = Vor { -nothing }\n")]);
    let i18n =
        ServerI18n::builder("de").source(TERMS).tenants(|name| Some(if name == "good" { GOOD } else { BAD }));
    let i18n = i18n.build().unwrap();
    assert_eq!(
        [read(&i18n, "good", "gone").await, read(&i18n, "bad", "gone").await],
        ["Kein Vorgang 7", "Kein Projekt 7"]
    );
}

#[tokio::test]
async fn a_name_that_could_leave_a_folder_never_reaches_the_app() {
    let asked = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&asked);
    let find = move |name: &str| {
        log.lock().unwrap().push(name.to_owned());
        None::<Directory>
    };
    let i18n = ServerI18n::builder("en").source(BASE).tenants(find).build().unwrap();
    let long = "x".repeat(129);
    for name in
        ["", ".", "..", ".. ", "../x", "/x", r"..\x", "c:x", "%2e%2e", "x?y", "x#y", "x\0", "x\n", &long]
    {
        assert_eq!(read(&i18n, name, "a").await, "de");
        assert!(i18n.tenant(name).refresh().await.is_err(), "{name}");
    }
    let names = ["acme.example", "Müller & Co", "org:7"];
    join_all(names.map(|name| read(&i18n, name, "a"))).await;
    assert_eq!(*asked.lock().unwrap(), names);
}

#[tokio::test(start_paused = true)]
async fn a_tenant_is_loaded_once_asked_only_while_in_use_and_then_evicted() {
    let (table, i18n) = setup();
    table.set("acme", "de", json!({ "a": "alt" }));
    let texts = join_all((0..50).map(|_| read(&i18n, "acme", "a"))).await;
    assert!(texts.iter().all(|text| text == "alt"));
    assert_eq!((table.lists.load(SeqCst), table.reads.load(SeqCst), table.open()), (1, 1, 1));

    table.set("acme", "de", json!({ "a": "neu" }));
    sleep(TTL * 5).await;
    assert_eq!(table.lists.load(SeqCst), 1);
    assert_eq!(read(&i18n, "acme", "a").await, "alt");
    sleep(Duration::from_secs(1)).await;
    assert_eq!(read(&i18n, "acme", "a").await, "neu");

    sleep(TTL * 11).await;
    assert_eq!((table.lists.load(SeqCst), table.open()), (2, 0));
    assert_eq!(read(&i18n, "acme", "a").await, "neu");
}

#[tokio::test(start_paused = true)]
async fn a_kept_translator_follows_a_refresh_and_while_in_use_the_ttl() {
    let (table, i18n) = setup();
    table.set("acme", "de", json!({ "a": "erst" }));
    let kept = i18n.tenant("acme").get_translator("de").await;
    sleep(TTL * 30).await;
    for (file, expected) in [
        (json!({ "a": "dann" }), "dann"),
        (json!({ "a": "{" }), "de"),
        (json!({ "a": "3" }), "3"),
        (json!({}), "de"),
    ] {
        table.set("acme", "de", file);
        i18n.tenant("acme").refresh().await.unwrap();
        assert_eq!(kept.t("a"), expected);
    }
    table.set("acme", "de", json!({ "a": "zuletzt" }));
    for _ in 0..5 {
        sleep(TTL / 2).await;
        kept.t("a");
    }
    assert_eq!(kept.t("a"), "zuletzt");
}

#[tokio::test]
async fn unknown_names_do_not_pile_up_or_push_a_tenant_out() {
    let (table, i18n) = setup();
    table.set("acme", "de", json!({ "a": "eigen" }));
    read(&i18n, "acme", "a").await;
    for number in 0..2500 {
        read(&i18n, &format!("nobody{number}"), "a").await;
        assert!(table.open() <= 1030);
    }
    assert_eq!((read(&i18n, "acme", "a").await, table.reads.load(SeqCst)), ("eigen".into(), 1));
}

async fn gone(_: Context<()>) -> Result<(), RpcError> {
    Err(RpcError::localized(ErrorCode::NotFound, "gone").with_param("id", 7))
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn no_tenant_gets_anothers_text_in_batches_across_evictions_and_refreshes() {
    let table = Arc::<Table>::default();
    let opened = Arc::<AtomicUsize>::default();
    let (rows, count) = (Arc::clone(&table), Arc::clone(&opened));
    let builder = table.builder().tenants(move |name| {
        count.fetch_add(1, SeqCst);
        Some(Rows(Arc::clone(&rows), name.into()))
    });
    let i18n = builder.limits(Limits::new().tenants(4)).max_wait(Duration::from_secs(60)).build().unwrap();
    (0..12).for_each(|tenant| {
        table.set(&format!("t{tenant}"), "en", json!({ "gone": format!("t{tenant} {{id}}") }))
    });
    let switch = async |mut ctx: Context<()>, tenant: Option<String>| {
        if let Some(tenant) = tenant {
            ctx.set_tenant(tenant).await;
        }
        tokio::task::yield_now().await;
        gone(ctx).await
    };
    let service =
        RpcService::with_state(Router::new().route("p", locale_procedure().query(switch)), i18n.clone(), ());
    let client = |seed| {
        let (service, i18n, mut random) = (service.clone(), i18n.clone(), fastrand::Rng::with_seed(seed));
        tokio::spawn(async move {
            for _ in 0..40 {
                let [one, other, edited] = [(); 3].map(|()| format!("t{}", random.u8(0..12)));
                let uri = format!("/p,p,p?batch=1&input=%7B%220%22:%22{one}%22,%222%22:%22{other}%22%7D");
                let response = service.handle(Request::get(uri).body(String::new()).unwrap()).await;
                let answers: Vec<Value> =
                    serde_json::from_slice(response.body().as_bytes().unwrap()).unwrap();
                let texts: Vec<_> =
                    answers.iter().map(|answer| answer["error"]["message"].as_str().unwrap()).collect();
                assert_eq!(texts, [&*format!("{one} 7"), "no 7", &format!("{other} 7")]);
                i18n.tenant(edited).refresh().await.unwrap();
            }
        })
    };
    join_all((0..8).map(client)).await.into_iter().for_each(Result::unwrap);
    assert!(opened.load(SeqCst) > 12, "no tenant was evicted and opened again");
}

#[actix_web::test]
async fn errors_issues_and_streams_follow_the_tenant_on_both_adapters() {
    let (table, i18n) = setup();
    table.set("acme", "en", json!({ "a": "own", "gone": "no matter {id}", "fields.size": "Volume" }));
    let sized = async |_: Context<()>, _: BTreeMap<String, u8>| Ok::<_, RpcError>(());
    let events = async |ctx: Context<()>| {
        Ok::<_, RpcError>(stream::once(async move { Ok(ctx.t("a")) }).chain(stream::once(async {
            Err(RpcError::localized(ErrorCode::NotFound, "gone").with_param("id", 7))
        })))
    };
    let router = Router::new()
        .route("gone", locale_procedure().query(gone).rest(Method::GET, "/gone"))
        .route("sized", locale_procedure().query(sized).rest(Method::GET, "/sized"))
        .route("events", locale_procedure().subscription(events));
    let sign_in = async |head: RequestHead| {
        head.locale().set_tenant("acme");
        Ok::<_, RpcError>(())
    };
    let service = RpcService::new(router, i18n.clone(), sign_in);
    let error = || RpcError::localized(ErrorCode::NotFound, "gone").with_param("id", 7);
    let plain = axum::routing::get(move |reader: server_sdk_axum::I18n| async move {
        reader.set_tenant("acme");
        Err::<(), server_sdk_axum::Problem>(error().into())
    });
    let axum =
        server_sdk_axum::trpc("/trpc", service.clone()).merge(server_sdk_axum::rest("/api", service.rest()));
    let shared = service.clone();
    let actix = Box::new(move |app: &mut actix_web::web::ServiceConfig| {
        app.service(server_sdk_actix::trpc("/trpc", shared.clone()))
            .service(server_sdk_actix::rest("/api", shared.rest()));
        let plain = move |reader: server_sdk_actix::I18n| async move {
            reader.set_tenant("acme");
            Err::<&str, server_sdk_actix::Problem>(error().into())
        };
        app.route("/plain", actix_web::web::get().to(plain));
    });
    let apps = Apps { i18n, axum: axum.route("/plain", plain), actix };
    for (uri, accept, expected) in [
        ("/trpc/gone", "*/*", "no matter 7"),
        ("/trpc/gone,gone?batch=1", "*/*", "no matter 7"),
        ("/trpc/gone?batch=1", "application/jsonl", "no matter 7"),
        ("/api/gone", "*/*", "no matter 7"),
        ("/api/sized?size=x", "*/*", "“Volume” must be"),
        ("/plain", "*/*", "no matter 7"),
    ] {
        let reply = apps.send("GET", uri, &[("accept", accept)], "").await;
        assert!(reply.body.contains(expected) && !reply.body.contains("no 7"), "{uri}: {reply:?}");
    }
    let stream = service.handle(Request::get("/events").body(String::new()).unwrap()).await;
    let sent = String::from_utf8(stream.into_body().collect().await.unwrap().to_bytes().into()).unwrap();
    assert!(sent.contains(r#"data: "own""#) && sent.contains("no matter 7"), "{sent}");
}

#[tokio::test]
async fn labels_and_templates_follow_the_tenant() {
    #[derive(server_sdk::Label)]
    #[localized(prefix = "kind")]
    enum Kind {
        #[localized(default = "project")]
        Project,
    }
    const KINDS: Embedded = Embedded::new(&[("en.json", br#"{"a": "project", "gone": "no {id}"}"#)]);
    const ACME: Embedded = Embedded::new(&[("en.json", br#"{"a": "matter", "kind.project": "matter"}"#)]);
    let i18n = ServerI18n::builder("en")
        .source(KINDS)
        .tenants(|name| (name == "acme").then_some(ACME))
        .build()
        .unwrap();
    let mut engine = minijinja::Environment::new();
    server_sdk::templates::add_to_minijinja(&mut engine, server_sdk::rich::Tags::new());
    for (tenant, word) in [("acme", "matter"), ("globex", "project")] {
        let t = i18n.tenant(tenant).get_translator("en").await;
        assert_eq!(t.t_with("gone", args! { id = Kind::Project }), format!("no {word}"));
        let page =
            server_sdk::templates::render_with(&t, || engine.render_str(r#"{{ t("gone", id=t("a")) }}"#, ()));
        assert_eq!(page.unwrap(), format!("no {word}"));
    }
}

#[tokio::test]
async fn a_text_is_checked_before_it_is_saved() {
    let acme = setup().1.tenant("acme");
    for (locale, key, text, expected) in [
        ("de", "gone", "Akte {id, number}", "fine"),
        ("de", "gone", "keine Akte", "fine"),
        ("de", "fields.size", "Umfang", "fine"),
        ("de", "sdk.validation.min", "{field} ab {min}", "fine"),
        (
            "de",
            "gone",
            "{id, select, a {{name}} other {x}}",
            r#"the text needs the argument "name", and can use only id"#,
        ),
        ("de", "gone", "l'acte {id}, 50% 'neu'", "fine"),
        ("de", "gone", "Akte {id", "malformed"),
        ("de", "gone", "Akte {{id}}", "malformed"),
        ("de", "gone", "Akte '{id}'", "malformed"),
        ("de", "gone", "Pas d'{id}", "malformed"),
        ("de", "gone", "$t(nothing) {{id}}", "malformed"),
        ("de", "gone", &"x".repeat(2 << 20), "malformed"),
        ("de", "gone", " ", "the text is blank"),
        ("de", "gnoe", "x", "the base has no such key"),
        ("fr", "gone", "x", "that locale is not on offer"),
    ] {
        let verdict = match acme.check(locale, key, text).await {
            Ok(()) => "fine".into(),
            Err(TextError::Malformed { .. }) => "malformed".into(),
            Err(error) => error.to_string(),
        };
        assert_eq!(verdict, expected, "{}", &text[..text.len().min(40)]);
    }
}

#[tokio::test]
async fn a_text_is_checked_in_the_dialect_of_the_base() {
    const DIALECTS: Embedded = Embedded::new(&[
        ("en.json", br#"{"gone": "no {{id}}"}"#),
        ("de.yml", b"de:\n  gone: kein %{id}\n"),
        ("fr/main.ftl", b"gone = pas de { $id }\n"),
    ]);
    let acme = ServerI18n::builder("en").source(DIALECTS).build().unwrap().tenant("acme");
    for (locale, text, is_fine) in [
        ("en", "no matter {{id}}", true),
        ("en", "no matter", true),
        ("en", "no matter {id}", false),
        ("de", "keine Akte %{id}", true),
        ("de", "keine Akte {{id}}", false),
        ("fr", "pas de dossier", true),
        ("fr", "pas de {{name}}", false),
    ] {
        assert_eq!(acme.check(locale, "gone", text).await.is_ok(), is_fine, "{text}");
    }
}

#[tokio::test]
async fn a_file_whose_locale_has_a_private_subtag_is_refused() {
    for name in
        ["de-x-acme.json", "de-x-acme/main.json", "de-x-abc.json", "main.de-x-acme.json", "de-u-nu-latn.json"]
    {
        let project = Project::new(&[("en.json", r#"{"a": "en"}"#), (name, r#"{"a": "acme"}"#)]);
        assert_eq!(project.i18n.get_locales().await, ["en"], "{name}");
        assert!(
            project.reports().iter().any(|report| report.contains("de-")),
            "{name}: {:?}",
            project.reports()
        );
    }
}
