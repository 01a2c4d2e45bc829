//! Requests that break the protocol or a limit.

use serde_json::json;
use server_sdk::{Limits, RpcService};

use super::client::{get, post, post_as, send, service_with, with_header};

fn limited() -> RpcService {
    service_with(Limits::new().body_bytes(32).batch_calls(2).json_depth(3))
}

#[tokio::test]
async fn a_refusal_has_its_status_and_key_in_the_language_of_the_client() {
    let service = limited();
    // A request, its status, the last part of its key, and the call that the error names.
    for (request, status, key, path) in [
        (get("/nope"), 404, "procedureNotFound", Some("nope")),
        (get("/user"), 404, "procedureNotFound", Some("user")),
        (get("/ping,ping"), 404, "procedureNotFound", Some("ping,ping")),
        (get("/user.touch"), 405, "wrongMethod", Some("user.touch")),
        (get("/echo?input={"), 400, "malformedJson", Some("echo")),
        (get(r#"/echo?input="%FF""#), 400, "malformedJson", Some("echo")),
        (post("/user.slow", "1 2"), 400, "malformedJson", Some("user.slow")),
        (get("/hello?input=1"), 400, "invalidInput", Some("hello")),
        (get("/echo?input=[[[[]]]]"), 400, "tooDeep", Some("echo")),
        (post("/user.slow", &format!("{:33}", 0)), 413, "bodyTooLarge", Some("user.slow")),
        (post_as("text/plain", "/user.touch", ""), 415, "contentType", None),
        (post_as("application/x-www-form-urlencoded", "/user.touch", ""), 415, "contentType", None),
        (get(r#"/stream.count?input={"count":1}"#), 415, "streamRequired", Some("stream.count")),
        (get("/ping,ping,ping?batch=1"), 400, "batchTooLarge", None),
        (get("/ping,user.touch?batch=1"), 400, "mixedBatch", None),
        (get("/ping?batch=1&input=[]"), 400, "batchInput", Some("ping")),
        (get("/stream.plain?batch=1"), 400, "subscriptionInBatch", Some("stream.plain")),
        (with_header(get("/ping"), "trpc-accept", "application/jsonl"), 400, "streamWithoutBatch", None),
        (get("/ping?input[cursor]=1"), 400, "inputParameter", Some("ping")),
        (get("/echo?input=1&input%5Ba%5D%5B0%5D=1"), 400, "inputParameter", Some("echo")),
        (get("/echo?input.cursor=1"), 400, "inputParameter", Some("echo")),
        (get("/echo?batch=1&input[0][cursor]"), 400, "inputParameter", Some("echo")),
        (get("/pi%zzng"), 400, "invalidPath", None),
        (get(r#"/ping?connectionParams={"a":1}"#), 400, "connectionParams", None),
    ] {
        let answer = send(&service, request).await;
        let body = answer.json();
        let data = &body.get(0).unwrap_or(&body)["error"]["data"];
        assert_eq!(
            json!([answer.status, data["httpStatus"], data["key"], data["path"], data["locale"]]),
            json!([status, status, format!("sdk.protocol.{key}"), path, "de"]),
            "{}",
            answer.label
        );
    }
}

#[tokio::test(start_paused = true)]
async fn what_is_just_inside_a_limit_is_served() {
    for request in
        [get("/echo?input=[[[]]]"), get("/ping,ping?batch=1"), post("/user.slow", &format!("{:32}", 0))]
    {
        let answer = send(&limited(), request).await;
        assert_eq!(answer.status, 200, "{answer:?}");
    }
}
