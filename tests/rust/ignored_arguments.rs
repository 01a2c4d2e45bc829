//! A method that cannot fail logs an argument that it cannot use.

use std::sync::Arc;
use std::time::Duration;

use server_sdk::rich::{Element, Tags};
use server_sdk::{ErrorCode, Router, RpcError, RpcService, ServerI18n};

use crate::project::Project;

fn warnings_of<T>(action: impl FnOnce() -> T) -> String {
    let log = tempfile::NamedTempFile::new().unwrap();
    let subscriber = tracing_subscriber::fmt().with_max_level(tracing::Level::WARN);
    // With one subscriber alone, tracing lets a thread that has none switch a warning off for all.
    let _second = tracing::Dispatch::new(tracing_subscriber::registry());
    tracing::subscriber::with_default(
        subscriber.with_writer(Arc::new(log.reopen().unwrap())).finish(),
        action,
    );
    std::fs::read_to_string(log).unwrap()
}

/// Each of `bad` is logged on one line that has `words`, and none of `good` is logged.
#[track_caller]
fn check<A: Copy + std::fmt::Debug, T>(words: &str, good: &[A], bad: &[A], call: impl Fn(A) -> T) {
    for &argument in good {
        assert_eq!(warnings_of(|| call(argument)), "", "{argument:?}");
    }
    for &argument in bad {
        let log = warnings_of(|| call(argument));
        assert!(log.contains(words) && log.lines().count() == 1, "{argument:?}: {log}");
    }
}

#[tokio::test]
async fn an_argument_that_is_not_used_as_given_is_logged() {
    let i18n = ServerI18n::builder("en").build().unwrap();
    let service = || RpcService::with_state(Router::new(), i18n.clone(), ());
    let t = Project::new(&[("en.json", r#"{"k": "<a>x</a>"}"#.to_owned())]).translator("en").await;
    let code = ErrorCode::NotFound;

    check("with_status", &[400, 599], &[0, 200, 399, 600, 1000], |status: u16| {
        RpcError::from(code).with_status(status)
    });
    check("with_param", &[false], &[true], |is_literal| {
        if is_literal { RpcError::new(code, "Gone") } else { code.into() }.with_param("id", 7)
    });
    check("Caller::locale", &["de", "pt_BR", "fr, de;q=0.5"], &["", "de\n", "not a tag", "é"], |tag| {
        Router::new().caller(i18n.clone(), ()).locale(tag)
    });
    check("ttl", &[100], &[0, 99], |ms| ServerI18n::builder("en").ttl(Duration::from_millis(ms)));
    check("keep_alive", &[10], &[0, 9], |ms| service().keep_alive(Duration::from_millis(ms)));
    check(
        "allow_origin",
        &["https://app.example/", "http://[::1]:8080", "null"],
        &["*", "app.example", "https://*.example", "https://app.example/page"],
        |origin| service().allow_origin(origin),
    );
    check("allow_scheme", &["sms"], &["sms:", "app://"], |scheme| Tags::new().allow_scheme(scheme));
    check("URL is left out", &["/terms"], &["sms:1"], |url| {
        t.html("k", &Tags::new().element("a", Element::new("a").attribute("href", url)))
    });
}
