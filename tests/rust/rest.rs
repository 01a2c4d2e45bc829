//! Procedures as REST routes, on both adapters.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use futures_util::stream;
use http::Request;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use server_sdk::{
    Binary, Context, ErrorCode, Method, Next, Procedure, Reply, RequestHead, Router, RpcError, RpcService,
    ServerI18n, Valid, locale_procedure,
};

use crate::both_adapters::Apps;

#[derive(Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Order {
    New,
    Old,
}

#[derive(Deserialize, Serialize, JsonSchema)]
struct Span {
    from: u8,
}

#[derive(Default, Deserialize, Serialize, JsonSchema, validator::Validate)]
#[serde(default)]
pub(crate) struct Search {
    /// Whose posts.
    team: String,
    #[validate(range(max = 100))]
    #[serde(skip_serializing_if = "Option::is_none")]
    size: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    open: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    order: Option<Order>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    tag: Vec<u8>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    spans: Vec<Span>,
}

async fn search(_: Context<()>, Valid(input): Valid<Search>) -> Result<Search, RpcError> {
    Ok(input)
}

async fn echo<T>(_: Context<()>, input: T) -> Result<T, RpcError> {
    Ok(input)
}

async fn own_team(ctx: Context<()>, next: Next<()>) -> Result<Reply, RpcError> {
    match &*next.input::<Search>()?.team {
        "other" => Err(RpcError::from(ErrorCode::Forbidden).with_header("retry-after", 5)),
        "locked" => Err(ErrorCode::Unauthorized.into()),
        "expired" => {
            Err(RpcError::from(ErrorCode::Unauthorized).with_header("www-authenticate", "Bearer realm=a"))
        }
        _ => next.run(ctx).await,
    }
}

pub(crate) fn router() -> Router<()> {
    let (open, guarded) = (locale_procedure(), locale_procedure().middleware(own_team).needs_bearer());
    let size = async |_: Context<()>, body: Binary| Ok::<_, RpcError>(body.0.len());
    let save =
        guarded.mutation(search).rest(Method::POST, "/teams/{team}").rest(Method::PUT, "/teams/{team}");
    Router::new()
        .route("search", open.query(search).describe("Finds posts.").rest(Method::GET, "/teams/{team}"))
        .route("save", save.success_status(201))
        .route("mine", open.query(echo::<()>).rest(Method::GET, "/teams/für mich"))
        .route("drop", open.mutation(echo::<u32>).rest(Method::DELETE, "/posts/{id}").success_status(204))
        .route("sum", open.query(echo::<Vec<u8>>).rest(Method::POST, "/sums"))
        .route("map", open.query(echo::<BTreeMap<String, u8>>).rest(Method::GET, "/"))
        .route("size", open.mutation(size).rest(Method::PUT, "/blob"))
}

fn apps() -> Apps {
    let i18n = ServerI18n::builder("en").build().unwrap();
    let rest = RpcService::with_state(router(), i18n.clone(), ()).rest();
    Apps {
        i18n,
        axum: server_sdk_axum::rest("/{tenant}/api", rest.clone()),
        actix: Box::new(move |config| {
            _ = config.service(server_sdk_actix::rest("/{tenant}/api", rest.clone()))
        }),
    }
}

#[actix_web::test]
async fn path_query_and_body_merge_into_the_input() {
    let apps = apps();
    for (method, target, body, expected) in [
        (
            "GET",
            "/teams/007?size=5&open=true&order=old&tag=1&tag=2",
            "",
            r#"{"team":"007","size":5,"open":true,"order":"old","tag":[1,2]}"#,
        ),
        ("GET", "/teams/a%2Fb+%25%C3%BC?team=x&tag=1", "", r#"{"team":"a/b+%ü","tag":[1]}"#),
        ("GET", "/teams/a?spans=%5B%7B%22from%22:1%7D%5D", "", r#"{"team":"a","spans":[{"from":1}]}"#),
        ("GET", "/teams/a?size=x&open=2&order=no", "", "400 open boolean, order oneOf, size integer"),
        ("GET", "/teams/a?size=101", "", "400 size max"),
        ("GET", "/teams/%FF", "", "400 team string"),
        ("GET", "/teams/f%C3%BCr%20mich", "", "null"),
        ("GET", "/?a=1", "", r#"{"a":1}"#),
        ("GET", "?a=1", "", r#"{"a":1}"#),
        (
            "POST",
            "/teams/a?size=1&open=on",
            r#"{"te\u0061m":"b","size":2}"#,
            r#"201 {"team":"a","size":2,"open":true}"#,
        ),
        ("PUT", "/teams/a", "", r#"201 {"team":"a"}"#),
        ("POST", "/teams/other", r#"{"team":"a"}"#, "403 sdk.code.forbidden"),
        ("POST", "/teams/a", r#"["b"]"#, "400  object"),
        ("POST", "/teams/a", "{", "400 sdk.protocol.malformedJson"),
        ("POST", "/sums", "[1,2]", "[1,2]"),
        ("DELETE", "/posts/7", "", "204 "),
        ("DELETE", "/posts/x", "", "400  integer"),
        ("GET", "/teams/", "", "404 sdk.code.notFound"),
        ("GET", "/teams/a/b", "", "404 sdk.code.notFound"),
    ] {
        let headers = [("content-type", "application/json")];
        let reply = apps.send(method, &format!("/acme/api{target}"), &headers, body).await;
        let outcome = if (201..300).contains(&reply.status) {
            format!("{} {}", reply.status, reply.body)
        } else {
            reply.outcome()
        };
        assert_eq!(outcome, expected, "{method} {target}");
    }
}

#[actix_web::test]
async fn what_a_page_on_another_site_can_send_is_refused() {
    let apps = apps();
    for (label, body) in [
        ("text/plain", "{}"),
        ("application/x-www-form-urlencoded", ""),
        ("multipart/form-data", ""),
        ("", ""),
    ] {
        let headers = [("accept-language", "de"), ("content-type", label)];
        let reply = apps
            .send("POST", "/acme/api/teams/a?size=1", &headers[..if label.is_empty() { 1 } else { 2 }], body)
            .await;
        assert_eq!(reply.outcome(), "415 sdk.protocol.contentType");
        assert!(reply.body.contains(r#""locale":"de""#), "{}", reply.body);
    }
    let upload =
        apps.send("PUT", "/acme/api/blob", &[("content-type", "application/octet-stream")], "12345").await;
    assert_eq!(upload.outcome(), "5");
}

#[tokio::test]
async fn errors_carry_their_headers_and_reach_the_hooks_with_their_procedure() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&seen);
    let builder = ServerI18n::builder("en")
        .on_error(move |sent| log.lock().unwrap().push(sent.path().map(str::to_owned)));
    let create_context = async |head: RequestHead| head.set_cookie(("seen", "1"));
    let rest = RpcService::new(router(), builder.build().unwrap(), create_context).rest();
    let send = async |method: &str, target: &str| {
        rest.handle(Request::builder().method(method).uri(target).body(String::new()).unwrap()).await
    };
    let wrong = send("PATCH", "/teams/a").await;
    assert_eq!(
        (wrong.status().as_u16(), wrong.headers()["allow"].to_str().unwrap()),
        (405, "GET, HEAD, POST, PUT")
    );
    let refused = send("PUT", "/teams/other").await;
    let header =
        |name| Vec::from_iter(refused.headers().get_all(name).iter().map(|value| value.to_str().unwrap()));
    assert_eq!(
        [header("retry-after"), header("set-cookie"), header("content-type")],
        [["5"], ["seen=1"], ["application/problem+json"]]
    );
    assert_eq!(send("HEAD", "/teams/a").await.status(), 200);
    assert_eq!(*seen.lock().unwrap(), [None, Some("save".to_owned())]);
    for (target, challenge) in [("/teams/locked", "Bearer"), ("/teams/expired", "Bearer realm=a")] {
        let response = send("PUT", target).await;
        assert_eq!(Vec::from_iter(response.headers().get_all("www-authenticate")), [challenge]);
    }
}

#[tokio::test(start_paused = true)]
async fn a_mutation_outlives_its_client_and_shutdown_waits_for_it() {
    let is_done = Arc::new(Mutex::new(false));
    let slow = async |ctx: Context<Arc<Mutex<bool>>>| {
        tokio::time::sleep(std::time::Duration::from_secs(5)).await;
        *ctx.lock().unwrap() = true;
        Ok::<_, RpcError>(())
    };
    let router = Router::new().route("slow", locale_procedure().mutation(slow).rest(Method::DELETE, "/all"));
    let service =
        RpcService::with_state(router, ServerI18n::builder("en").build().unwrap(), Arc::clone(&is_done));
    let (rest, request) = (service.rest(), Request::delete("/all").body(String::new()).unwrap());
    tokio::time::timeout(std::time::Duration::from_secs(1), rest.handle(request)).await.unwrap_err();
    service.shutdown().await;
    assert!(*is_done.lock().unwrap());
}

#[tokio::test(start_paused = true)]
async fn shutdown_ends_while_mutations_keep_coming_and_none_runs_after_it() {
    use std::time::Duration;

    use tokio::time::{sleep, timeout};

    // How long `create_context` takes, and how long a client waits.
    for (context_ms, patience_ms) in [(0, 60_000), (0, 100), (4000, 60_000), (4000, 100)] {
        let counts = Arc::new(Mutex::new((0, 0)));
        let slow = async |ctx: Context<Arc<Mutex<(u32, u32)>>>| {
            ctx.lock().unwrap().0 += 1;
            sleep(Duration::from_secs(1)).await;
            ctx.lock().unwrap().1 += 1;
            Ok::<_, RpcError>(())
        };
        let router =
            Router::new().route("slow", locale_procedure().mutation(slow).rest(Method::DELETE, "/all"));
        let state = Arc::clone(&counts);
        let service = RpcService::new(router, ServerI18n::builder("en").build().unwrap(), move |_| {
            let state = Arc::clone(&state);
            async move {
                sleep(Duration::from_millis(context_ms)).await;
                Ok::<_, RpcError>(state)
            }
        });
        let rest = service.rest();
        let send = move || {
            let (rest, request) = (rest.clone(), Request::delete("/all").body(String::new()).unwrap());
            tokio::spawn(
                async move { timeout(Duration::from_millis(patience_ms), rest.handle(request)).await },
            )
        };
        let load = async {
            loop {
                send();
                sleep(Duration::from_millis(50)).await;
            }
        };
        tokio::select! {
            () = load => {}
            ended = async { sleep(Duration::from_secs(1)).await; timeout(Duration::from_secs(10), service.shutdown()).await } => ended.unwrap(),
        }
        let (started, finished) = *counts.lock().unwrap();
        assert!(started > 0 && started == finished, "{started} started, {finished} finished");
        assert_eq!(send().await.unwrap().unwrap().status(), 503);
        sleep(Duration::from_secs(60)).await;
        assert_eq!(*counts.lock().unwrap(), (started, finished));
    }
}

#[test]
fn a_route_that_cannot_work_is_refused_by_name() {
    let open = locale_procedure();
    let events = async |_: Context<()>| Ok::<_, RpcError>(stream::empty::<Result<u8, RpcError>>());
    let cases: [(Procedure<()>, &str); 9] = [
        (
            open.query(search).rest(Method::GET, "/teams/{team}"),
            r#"it clashes with "search" at GET /teams/{team}"#,
        ),
        (
            open.mutation(echo::<u8>).rest(Method::PATCH, "/teams/{id}"),
            r#"it clashes with "save" at POST /teams/{team}"#,
        ),
        (open.query(search).rest(Method::GET, "/x/{id}"), r#"its input has no field "id""#),
        (open.query(echo::<()>).rest(Method::GET, "/x/{id}"), r#"its input has no field "id""#),
        (open.mutation(search).rest(Method::GET, "/x"), "it is a mutation"),
        (open.subscription(events).rest(Method::GET, "/x"), "it gives a stream"),
        (open.query(search).rest(Method::GET, "/x/:team"), "such as {id}"),
        (open.query(search).rest(Method::GET, "x"), "starts with a slash"),
        (open.query(echo::<u8>).rest(Method::GET, "/x"), "needs a method with a body"),
    ];
    for (procedure, cause) in cases {
        let router = router().route("wrong", procedure);
        let service = RpcService::with_state(router.clone(), ServerI18n::builder("en").build().unwrap(), ());
        let starts: [&dyn Fn(); 2] = [&|| drop(service.rest()), &|| drop(router.openapi())];
        for start in starts {
            let message = catch_unwind(AssertUnwindSafe(start)).unwrap_err().downcast::<String>().unwrap();
            assert!(
                message.starts_with(r#"cannot serve the procedure "wrong" at "#) && message.contains(cause),
                "{message}"
            );
        }
    }
}
