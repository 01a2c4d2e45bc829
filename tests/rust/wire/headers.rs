//! The headers that calls set: what a cache may do with a response, cookies, and headers that come too late.

use std::io::Write;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use http::Method;
use serde_json::{Value, json};
use server_sdk::adapter::Upgrade;
use server_sdk::{
    ErrorCode, PublicContext, RequestHead, Router, RpcError, RpcService, ServerI18n, public_procedure,
};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::sleep;

use super::client::{Answer, Request, get, post, read, request, send, with_header};

/// Each step is `name: value` to set a header, `kept name: value` to set it on the head that `create_context` kept,
/// `error name: value` to fail with it, `fail`, or `wait` and a number of seconds.
async fn act(ctx: PublicContext<RequestHead>, steps: Vec<String>) -> Result<u8, RpcError> {
    for step in steps {
        let (words, value) = step.split_once(": ").unwrap_or((&step, ""));
        let set = |head: &RequestHead, name: &str| {
            head.set_response_header(name.parse().unwrap(), value.parse().unwrap())
        };
        match words.split_once(' ').unwrap_or(("", words)) {
            ("", "fail") => return Err(ErrorCode::Conflict.into()),
            ("error", name) => return Err(RpcError::from(ErrorCode::Conflict).with_header(name, value)),
            ("wait", seconds) => sleep(Duration::from_secs(seconds.parse().unwrap())).await,
            ("", "cookie") => ctx.request().set_cookie((value, "1"))?,
            ("kept", name) => set(ctx.state(), name),
            (_, name) => set(ctx.request(), name),
        }
    }
    Ok(1)
}

#[derive(serde::Deserialize, schemars::JsonSchema)]
struct Steps {
    step: Vec<String>,
}

fn service() -> RpcService {
    let open = public_procedure();
    let by_name = async |ctx: PublicContext<RequestHead>, input: Steps| act(ctx, input.step).await;
    let router = Router::new()
        .route("read", open.query(act))
        .route("write", open.mutation(act))
        .route("rest", open.query(by_name).rest(Method::GET, "/rest"))
        .route(
            "hurried",
            open.mutation(by_name).timeout(Duration::from_secs(1)).rest(Method::POST, "/hurried"),
        );
    RpcService::new(router, ServerI18n::builder("en").build().unwrap(), async |head: RequestHead| {
        if let Some(value) = head.headers().get("x-default") {
            head.set_response_header(http::header::CACHE_CONTROL, value.clone());
        }
        match head.header("x-refuse") {
            Some(cookie) => Err(RpcError::from(ErrorCode::Unauthorized).with_header("set-cookie", cookie)),
            None => Ok(head.clone()),
        }
    })
}

fn batch(path: &str, calls: &[&[&str]]) -> Request {
    let input: Value = calls.iter().enumerate().map(|(at, steps)| (at.to_string(), json!(steps))).collect();
    let target = format!("/{}?batch=1", vec![path; calls.len()].join(","));
    if path == "read" { get(&format!("{target}&input={input}")) } else { post(&target, &input.to_string()) }
}

fn lone(steps: &[&str]) -> Request {
    get(&format!("/read?input={}", json!(steps)))
}

fn streamed(request: Request) -> Request {
    with_header(request, "trpc-accept", "application/jsonl")
}

/// The headers that the SDK does not always send, in order of name.
fn own(answer: &Answer) -> String {
    let usual = ["content-type", "content-language", "vary", "x-accel-buffering"];
    let mut lines: Vec<_> =
        answer.headers.iter().filter(|(name, _)| !usual.contains(&name.as_str())).collect();
    lines.sort_by_key(|(name, _)| name.as_str());
    let lines = lines.iter().map(|(name, value)| format!("{name}: {}", value.to_str().unwrap()));
    lines.collect::<Vec<_>>().join(" | ")
}

const PUBLIC: &str = "cache-control: public, s-maxage=60";
const NO_STORE: &str = "cache-control: no-store";

#[tokio::test]
async fn a_batch_has_the_strictest_cache_control_of_its_calls_in_either_order() {
    for (one, other, expected) in [
        ("private, no-store", "public, s-maxage=60", "private, no-store"),
        ("No-Store", "public, max-age=9", "no-store"),
        ("public, s-maxage=60", "public, s-maxage=60", "public, s-maxage=60"),
        ("public, max-age=60, immutable", "public,max-age=\"5\"", "public, max-age=5"),
        ("private, max-age=60", "public, max-age=90, s-maxage=600", "private, max-age=60"),
        ("public, max-age=10", "public, s-maxage=60", "public, max-age=0, s-maxage=10"),
        ("public, max-age=soon", "max-age=60", "max-age=0"),
        ("no-cache", "public, max-age=60, must-revalidate", "no-cache, must-revalidate, max-age=0"),
        ("private=\"a, public, b\", max-age=5", "public, max-age=5", "private, max-age=5"),
        ("max-age=5, stale-if-error=9", "max-age=5, stale-while-revalidate=9", "max-age=5"),
        ("max-age=5, stale-if-error=9", "max-age=6, stale-if-error=7", "max-age=5, stale-if-error=7"),
        ("public", "x-unknown", "no-store"),
    ] {
        let [one, other] = [one, other].map(|value| format!("cache-control: {value}"));
        for (first, second) in [(&one, &other), (&other, &one)] {
            let answer = send(&service(), batch("read", &[&[first], &[second]])).await;
            assert_eq!(answer.header("cache-control"), Some(expected), "{first} and {second}");
        }
    }
}

#[tokio::test]
async fn no_call_makes_another_one_cacheable() {
    let (future, past) = ("expires: Fri, 01 Jan 2100 00:00:00 GMT", "expires: Thu, 01 Jan 1970 00:00:00 GMT");
    let (cdn, modified) = ("cdn-cache-control: max-age=600", "last-modified: Thu, 01 Jan 2015 00:00:00 GMT");
    let by_default = |request| with_header(request, "x-default", "public, max-age=5");
    let rows: [(Request, &str); 21] = [
        (batch("read", &[&[], &["fail"]]), ""),
        (batch("read", &[&[PUBLIC]]), PUBLIC),
        (batch("read", &[&[PUBLIC], &[]]), NO_STORE),
        (batch("read", &[&[PUBLIC], &[PUBLIC, "fail"]]), NO_STORE),
        (batch("read", &[&[PUBLIC], &[&format!("error {PUBLIC}")]]), NO_STORE),
        (get(&format!(r#"/read,nope?batch=1&input={{"0":["{PUBLIC}"]}}"#)), NO_STORE),
        (
            batch("read", &[&["etag: \"a\"", future, modified, cdn, "surrogate-control: max-age=9"], &[]]),
            NO_STORE,
        ),
        (batch("read", &[&[PUBLIC, "etag: \"a\"", modified], &[PUBLIC]]), PUBLIC),
        (batch("read", &[&[future], &[past]]), NO_STORE),
        (batch("read", &[&[future], &[future]]), future),
        (batch("read", &[&[PUBLIC, "x-accel-expires: 0"], &[PUBLIC]]), NO_STORE),
        (batch("read", &[&[PUBLIC, cdn], &[PUBLIC]]), &format!("{PUBLIC} | cdn-cache-control: no-store")),
        (batch("read", &[&[cdn], &["cdn-cache-control: max-age=7"]]), "cdn-cache-control: max-age=7"),
        (batch("read", &[&["kept cache-control: private"], &[&format!("kept {PUBLIC}")]]), NO_STORE),
        (
            with_header(
                batch("read", &[&[PUBLIC], &["cache-control: max-age=5"]]),
                "authorization",
                "Bearer a",
            ),
            "cache-control: private, max-age=0",
        ),
        (by_default(batch("read", &[&[], &[]])), "cache-control: public, max-age=5"),
        (by_default(batch("read", &[&[], &["cache-control: private"]])), "cache-control: private, max-age=0"),
        (by_default(batch("read", &[&[], &["fail"]])), NO_STORE),
        (by_default(streamed(batch("read", &[&[], &[]]))), "cache-control: no-store, no-transform"),
        (lone(&[PUBLIC, "etag: \"a\"", "fail"]), NO_STORE),
        (lone(&["etag: \"a\"", &format!("error {PUBLIC}")]), PUBLIC),
    ];
    for (request, expected) in rows {
        let answer = send(&service(), request).await;
        assert_eq!(own(&answer), expected, "{}", answer.label);
    }
}

#[tokio::test]
async fn a_batch_varies_and_is_purged_by_what_any_of_its_calls_is() {
    let calls: [&[&str]; 2] =
        [&[PUBLIC, "vary: x-team", "surrogate-key: a"], &[PUBLIC, "vary: origin", "surrogate-key: b c"]];
    let answer = send(&service(), batch("read", &calls)).await;
    assert!(answer.header("vary").unwrap().starts_with("x-team, origin, trpc-accept"), "{answer:?}");
    assert_eq!(answer.header("surrogate-key"), Some("a b c"));
}

#[tokio::test]
async fn the_tag_of_a_batch_changes_with_that_of_any_call() {
    let tagged =
        |[a, b]: [&str; 2]| batch("read", &[&[&format!("etag: \"{a}\"")], &[&format!("etag: \"{b}\"")]]);
    let tag = send(&service(), tagged(["1", "2"])).await.header("etag").unwrap().to_owned();
    for (tags, held, status) in [
        (["1", "2"], &*tag, 304),
        (["3", "2"], &tag, 200),
        (["1", "3"], &tag, 200),
        (["2", "1"], &tag, 200),
        (["1", "2"], "\"1\", \"2\"", 200),
    ] {
        assert_eq!(send(&service(), with_header(tagged(tags), "if-none-match", held)).await.status, status);
    }
}

#[tokio::test]
async fn a_query_whose_tag_the_client_holds_is_not_sent_again() {
    let (service, steps) = (service().method_override(true), [PUBLIC, "etag: \"a,b\""]);
    let rest = format!("/rest?step={}&step={}", steps[0], steps[1]);
    for (held, status) in [
        ("\"a,b\"", 304),
        ("W/\"a,b\"", 304),
        ("\"x\" , \"a,b\"", 304),
        ("*", 304),
        ("\"a\"", 200),
        ("", 200),
    ] {
        let holding = |request| with_header(request, "if-none-match", held);
        for response in [
            service.handle(holding(lone(&steps))).await,
            service.handle(holding(batch("read", &[&steps]))).await,
            service.rest().handle(holding(get(&rest))).await,
            service.rest().handle(holding(request(Method::HEAD, &rest, ""))).await,
        ] {
            let (head, body) = response.into_parts();
            assert_eq!(
                (head.status.as_u16(), read(body).await.is_empty()),
                (status, status == 304),
                "{held}"
            );
            assert!(["etag", "cache-control", "vary"].iter().all(|name| head.headers.contains_key(*name)));
        }
    }
    for (request, status) in [
        (post("/read", &json!(steps).to_string()), 200),
        (post("/write", &json!(steps).to_string()), 200),
        (lone(&["error etag: \"a,b\""]), 409),
    ] {
        assert_eq!(send(&service, with_header(request, "if-none-match", "\"a,b\"")).await.status, status);
    }
}

#[tokio::test(start_paused = true)]
async fn no_cookie_replaces_another() {
    let both = "set-cookie: a=1 | set-cookie: b=1";
    let in_stream = format!("cache-control: no-cache, no-transform | {both}");
    let rows: [(Request, &str); 8] = [
        (lone(&["cookie: a", "error set-cookie: b=1"]), both),
        (batch("write", &[&["error set-cookie: a=1"], &["error set-cookie: b=1"]]), both),
        (batch("write", &[&["cookie: a"], &["set-cookie: b=1"]]), both),
        (with_header(batch("read", &[&[], &[]]), "x-refuse", "a=1"), "set-cookie: a=1"),
        (streamed(batch("write", &[&["wait 1", "cookie: a", "error set-cookie: b=1"]])), &in_stream),
        (streamed(batch("write", &[&["cookie: a"], &["cookie: b", "wait 9"]])), &in_stream),
        (streamed(batch("write", &[&["wait 9"], &["wait 1", "cookie: a", "cookie: b"]])), &in_stream),
        (streamed(post("/nope,write?batch=1", r#"{"1":["wait 1","cookie: a","cookie: b"]}"#)), &in_stream),
    ];
    for (request, expected) in rows {
        let answer = send(&service(), request).await;
        assert_eq!(own(&answer), expected, "{answer:?}");
    }
    let response = service().rest().handle(get("/rest?step=cookie: a&step=error set-cookie: b=1")).await;
    assert_eq!(Vec::from_iter(response.headers().get_all("set-cookie")), ["a=1", "b=1"]);
}

#[tokio::test(start_paused = true)]
async fn a_streamed_batch_of_mutations_waits_for_its_first_result_only() {
    let start = tokio::time::Instant::now();
    let response = service().handle(streamed(batch("write", &[&["wait 9"], &["wait 2"]]))).await;
    assert_eq!(start.elapsed().as_secs(), 2);
    let text = read(response.into_body()).await;
    assert_eq!(text.lines().map(|line| &line[..2]).collect::<Vec<_>>(), ["{\"", "[1", "[0"]);
}

#[tokio::test(start_paused = true)]
async fn a_timeout_has_a_status_that_no_client_repeats() {
    let (service, input) = (service(), r#"{"step":["wait 2"]}"#);
    let answer = send(&service, post("/hurried", input)).await;
    let data = &answer.json()["error"]["data"];
    assert_eq!(json!([answer.status, data["httpStatus"], data["code"]]), json!([504, 504, "TIMEOUT"]));
    assert_eq!(send(&service, post("/hurried?batch=1", &format!(r#"{{"0":{input}}}"#))).await.status, 504);

    let (head, body) = service.rest().handle(post("/hurried", input)).await.into_parts();
    let problem: Value = serde_json::from_str(&read(body).await).unwrap();
    assert_eq!(
        json!([head.status.as_u16(), problem["status"], problem["code"]]),
        json!([504, 504, "TIMEOUT"])
    );

    let limited = public_procedure().timeout(Duration::from_secs(1));
    let router = Router::new().route("a", limited.mutation(act));
    let english = ServerI18n::builder("en").build().unwrap().get_translator("en").await;
    let document = router.openapi().trpc_path("/trpc").to_json(&english).to_string();
    assert!(document.contains(r#""504""#) && !document.contains(r#""408""#));

    let code_of = |status: u16| ErrorCode::from_status(status.try_into().unwrap());
    assert_eq!([408, 504].map(code_of), [Some(ErrorCode::Timeout), Some(ErrorCode::GatewayTimeout)]);
}

#[derive(Clone, Default)]
struct Log(Arc<Mutex<Vec<u8>>>);

impl Write for Log {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        Write::write(&mut *self.0.lock().unwrap(), bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// Makes one call on a new socket, and waits for its answer.
async fn call_on_socket(service: &RpcService, steps: &[&str]) {
    let (mut near, far) = tokio::io::duplex(4096);
    let handshake = http::Request::get("/").header("upgrade", "websocket").header("connection", "upgrade");
    let handshake = handshake.header("sec-websocket-version", 13).extension(Upgrade::new(far));
    let handshake = handshake.header("sec-websocket-key", "AAAAAAAAAAAAAAAAAAAAAA==").body(String::new());
    assert_eq!(service.handle(handshake.unwrap()).await.status(), 101);
    let call = json!({ "id": 1, "method": "mutation", "params": { "path": "write", "input": steps } });
    let call = call.to_string();
    // A short text frame, masked with zeros.
    near.write_all(&[&[0x81, 0x80 | call.len() as u8, 0, 0, 0, 0], call.as_bytes()].concat()).await.unwrap();
    assert_eq!(near.read_u8().await.unwrap(), 0x81);
}

#[tokio::test(start_paused = true)]
async fn a_header_that_comes_too_late_is_logged_once_with_its_procedure() {
    let (log, service) = (Log::default(), service());
    let writer = log.clone();
    let subscriber = tracing_subscriber::fmt().with_max_level(tracing::Level::WARN);
    let _guard = tracing::subscriber::set_default(subscriber.with_writer(move || writer.clone()).finish());
    for _ in 0..2 {
        send(&service, lone(&["x-in-time: 1"])).await;
        let answer = send(&service, streamed(batch("read", &[&["cookie: secret"]]))).await;
        assert!(answer.text.contains(r#"{"data":1}"#), "{answer:?}");
        send(&service, streamed(batch("write", &[&[], &["wait 1", "error retry-after: 1"]]))).await;
        call_on_socket(&service, &["x-socket: 1"]).await;
        service.rest().handle(post("/hurried", r#"{"step":["wait 2","x-overdue: 1"]}"#)).await;
    }
    service.shutdown().await;

    let text = String::from_utf8(log.0.lock().unwrap().clone()).unwrap();
    let late: Vec<&str> = text.lines().filter(|line| line.contains("too late")).collect();
    let expected =
        [("read", "set-cookie"), ("write", "retry-after"), ("write", "x-socket"), ("hurried", "x-overdue")];
    assert_eq!(late.len(), expected.len(), "{text}");
    for (line, (path, header)) in late.iter().zip(expected) {
        assert!(line.contains(path) && line.contains(header) && !line.contains("secret"), "{line}");
    }
}
