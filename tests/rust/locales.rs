use http::{HeaderMap, HeaderName, HeaderValue};
use server_sdk::{Detect, Direction, Locale, ServerI18n};

use crate::project::Project;

async fn negotiate(offer: &str, header: &[u8]) -> Locale {
    let i18n = ServerI18n::builder("en").locales(offer.split(',')).build().unwrap();
    let headers =
        HeaderMap::from_iter([(http::header::ACCEPT_LANGUAGE, HeaderValue::from_bytes(header).unwrap())]);
    i18n.detect_locale_from_headers(&headers).await
}

#[tokio::test]
async fn negotiation_picks_the_closest_acceptable_locale() {
    let poison = (0..30)
        .map(|at| if at % 2 == 0 { "fr;q=NaN".into() } else { format!("it;q=0.{at}") })
        .collect::<Vec<String>>()
        .join(",");
    for (offer, header, expected) in [
        ("de,fr", "fr;q=0.3, DE_at;q=0.8", "de"),
        ("de,fr", "de;q=0,fr;q=0.1", "fr"),
        ("de", "de-CH,de;q=0", "en"),
        ("de-CH", "de-CH,de;q=0", "de-CH"),
        ("de,fr", "en;q=0,de;q=0,*", "fr"),
        ("de,fr", "fr;q=9,fr;q=-1,fr;x=1,é,,de;q=0.001", "de"),
        ("es,es-419,es-MX", "es-AR", "es-419"),
        ("en-GB", "en-NZ", "en-GB"),
        ("en-GB", "en-US", "en"),
        ("pt-PT,pt-BR", "pt", "pt-BR"),
        ("zh-Hans,zh-Hant", "zh-MO", "zh-Hant"),
        ("zh", "zh-TW", "en"),
        ("sr", "sr-ME", "en"),
        ("nb-NO", "no", "nb-NO"),
        ("fil,id", "tl", "fil"),
        ("fil,id", "in-ID", "id"),
        ("fr,it", &poison, "it"),
        ("de", &format!("{}de", "xx,".repeat(64)), "en"),
        ("de", &format!("{}de", "xx,".repeat(63)), "de"),
        ("de", &format!("{},de", "x".repeat(4096)), "en"),
    ] {
        assert_eq!(negotiate(offer, header.as_bytes()).await, expected, "{header} against {offer}");
    }
    assert_eq!(negotiate("de", b"\xff\xfe,de").await, "de");
}

#[tokio::test]
async fn a_named_header_and_a_function_come_before_accept_language() {
    let (named, tenant) = (HeaderName::from_static("x-locale"), HeaderName::from_static("x-tenant"));
    let by_tenant = Detect::custom([tenant], |request| {
        (request.headers.get("x-tenant")? == "paris").then(|| "fr".into())
    });
    let i18n = ServerI18n::builder("en").detect(Detect::header(named)).detect(by_tenant).build().unwrap();
    for (locale, tenant, expected) in [("ja-JP", "paris", "ja"), ("tlh", "paris", "fr"), ("", "rome", "de")] {
        let request = http::Request::get("/")
            .header("x-locale", locale)
            .header("x-tenant", tenant)
            .header("accept-language", "de");
        let layer = tower::Layer::layer(
            &server_sdk::LocaleLayer::new(i18n.clone()),
            tower::service_fn(async |_| Ok::<_, ()>(http::Response::new(()))),
        );
        let response = tower::ServiceExt::oneshot(layer, request.body(()).unwrap()).await.unwrap();
        assert_eq!(response.headers()["content-language"], expected);
        assert_eq!(response.headers()["vary"], "accept-language, x-locale, x-tenant");
    }
}

#[test]
fn a_locale_converts_to_and_from_unic_langid() {
    let id: unic_langid::LanguageIdentifier = "iw_IL".parse().unwrap();
    let locale = Locale::try_from(id).unwrap();
    assert_eq!((locale.as_str(), locale.direction()), ("he-IL", Direction::RightToLeft));
    assert_eq!(unic_langid::LanguageIdentifier::from(locale).to_string(), "he-IL");
    assert!(["", "*", "und", "../en", "e", "en--US"].iter().all(|text| text.parse::<Locale>().is_err()));
}

#[tokio::test]
async fn the_locales_on_offer_are_those_of_the_files() {
    let names = [
        "ar.json",
        "cn.json",
        "kab.json",
        "PT-br.JSON",
        "package.json",
        "src/x.json",
        "README.md",
        "fr.pot",
        "fr.json~",
        ".fr.json",
    ];
    let project =
        Project::with(&names.map(|name| (name, r#"{"k":"v"}"#)), |builder| builder.alias("cn", "zh-Hans"));
    assert_eq!(project.i18n.get_locales().await, ["en", "pt-BR", "ar", "zh-Hans", "kab"]);
    let arabic = &project.i18n.get_languages().await[2];
    assert_eq!(
        (arabic.name(), arabic.native_name(), arabic.direction()),
        ("Arabic", "العربية", Direction::RightToLeft)
    );
    let links = project.i18n.hreflang_links("https://example.com/", "/a?b=\"").await;
    assert!(links.contains(r#"hreflang="ar" href="https://example.com/ar/a?b=&quot;""#), "{links}");
}
