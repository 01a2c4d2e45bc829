//! Bodies that are not JSON.

use serde_json::json;
use server_sdk::Limits;

use super::client::{post, post_as, send, service, service_with};

const BINARY: &str = "application/octet-stream";
const MULTIPART: &str = "multipart/form-data; boundary=x";
const FORM: &str = "--x\r\nContent-Disposition: form-data; name=\"title\"\r\n\r\nHi\r\n\
    --x\r\nContent-Disposition: form-data; name=\"file\"; filename=\"a.txt\"\r\n\r\n1\r\n2\r\n--x--\r\n";

#[tokio::test]
async fn bytes_and_forms_reach_the_handler() {
    for (request, data) in [
        (post_as(BINARY, "/user.bytes", ""), json!(0)),
        (post_as(BINARY, "/user.bytes", "{\0ü"), json!(4)),
        (post_as(MULTIPART, "/user.upload", "--x--"), json!([])),
        (post_as(MULTIPART, "/user.upload", FORM), json!([["title", null, 2], ["file", "a.txt", 4]])),
        (
            post_as(MULTIPART, "/user.upload", &FORM.replace("a.txt", r#"a\";b.txt"#)),
            json!([["title", null, 2], ["file", "a\";b.txt", 4]]),
        ),
    ] {
        let answer = send(&service(), request).await;
        assert_eq!(answer.json(), json!({ "result": { "data": data } }), "{}", answer.label);
    }
}

#[tokio::test]
async fn superjson_wraps_the_result_of_an_upload_and_not_its_body() {
    let answer = send(&service().superjson(true), post_as(BINARY, "/user.bytes", "abc")).await;
    assert_eq!(answer.text, r#"{"result":{"data":{"json":3}}}"#);
}

#[tokio::test]
async fn a_body_of_the_wrong_type_or_shape_or_size_is_refused() {
    let service = service_with(Limits::new().body_bytes(FORM.len()));
    for (request, status, key) in [
        (post("/user.bytes", "{}"), 415, "contentType"),
        (post_as(BINARY, "/user.upload", FORM), 415, "contentType"),
        (post_as(MULTIPART, "/user.touch", FORM), 415, "contentType"),
        (post_as(BINARY, "/user.bytes?batch=1", "a"), 415, "contentType"),
        (post_as("multipart/form-data", "/user.upload", FORM), 400, "malformedForm"),
        (post_as(MULTIPART, "/user.upload", &FORM[..FORM.len() - 8]), 400, "malformedForm"),
        (post_as(MULTIPART, "/user.upload", "--x\r\n\r\nv\r\n--x--"), 400, "malformedForm"),
        (post_as(MULTIPART, "/user.upload", &FORM.replace(" name=", " n=")), 400, "malformedForm"),
        (post_as(MULTIPART, "/user.upload", &format!("{FORM} ")), 413, "bodyTooLarge"),
        (post_as(BINARY, "/user.bytes", &format!("{FORM} ")), 413, "bodyTooLarge"),
    ] {
        let answer = send(&service, request).await;
        assert_eq!(answer.status, status, "{answer:?}");
        assert_eq!(answer.json()["error"]["data"]["key"], format!("sdk.protocol.{key}"), "{answer:?}");
    }
}
