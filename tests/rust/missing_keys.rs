//! A key that `t` found nothing for never becomes the text of an error.

use serde_json::Value;
use server_sdk::source::Embedded;
use server_sdk::{
    Context, ErrorCode, RequestHead, Router, RpcError, RpcService, ServerI18n, args, locale_procedure,
};

/// Translates `key` between two runs of `count` fallbacks and `count` other missing keys.
async fn fail(ctx: Context<String>, (key, count): (String, u32)) -> Result<(), RpcError> {
    let crowd = |numbers: std::ops::Range<u32>| {
        numbers.for_each(|n| drop([ctx.t_with("english", args! { n = n }), ctx.t(format!("absent.{n}"))]))
    };
    crowd(0..count);
    let text = if key == "kept" { String::clone(&ctx) } else { ctx.t_with(&key, args! { n = 0 }) };
    crowd(count..2 * count);
    Err(RpcError::new(ErrorCode::Forbidden, text))
}

#[tokio::test]
async fn a_missing_key_is_known_however_much_else_is_translated() {
    let files = Embedded::new(&[
        ("en.json", br#"{"english": "Number {n}", "german": "Not for you"}"#),
        ("de.json", br#"{"german": "Nicht erlaubt"}"#),
    ]);
    let i18n = ServerI18n::builder("en").source(files).build().unwrap();
    let general = i18n.get_translator("de").await.t("sdk.code.forbidden");
    let router = Router::new().route("fail", locale_procedure().query(fail));
    let service = RpcService::new(router, i18n, async |head: RequestHead| {
        Ok::<_, RpcError>(head.locale().translator().await.t("missing.in.context"))
    });
    for count in [0, 17, 3000] {
        for (key, text, locale) in [
            ("no.such.key", &*general, "de"),
            ("No%20such%20key", &general, "de"),
            ("kept", &general, "de"),
            ("german", "Nicht erlaubt", "de"),
            ("english", "Number 0", "en"),
        ] {
            let target = format!("/fail,nope?batch=1&input=%7B%220%22:[%22{key}%22,{count}]%7D");
            let request = http::Request::get(target).header("accept-language", "de").body(String::new());
            let response = service.handle(request.unwrap()).await;
            let body: Value = serde_json::from_slice(response.body().as_bytes().unwrap()).unwrap();
            let error = &body[0]["error"];
            assert_eq!([&error["message"], &error["data"]["locale"]], [text, locale], "{key} among {count}");
        }
    }
}
