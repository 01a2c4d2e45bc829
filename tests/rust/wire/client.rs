//! A German client of the fixture's router.

use http::header::{ACCEPT_LANGUAGE, CONTENT_TYPE};
use http::{HeaderMap, HeaderName, Method};
use serde_json::Value;
use server_sdk::{Limits, RpcService, ServerI18n, embed};

use super::procedures::{create_context, router};

pub(super) type Request = http::Request<String>;

pub(super) fn service() -> RpcService {
    service_with(Limits::new())
}

pub(super) fn service_with(limits: Limits) -> RpcService {
    let i18n = ServerI18n::builder("en").source(embed!("fixture/locales")).limits(limits).build().unwrap();
    RpcService::new(router(), i18n, create_context)
}

/// JSON can stand in `target` as it is.
pub(super) fn request(method: Method, target: &str, body: &str) -> Request {
    let escape = |byte: u8| match byte {
        b'"' | b' ' | b'{' | b'}' | b'\\' => format!("%{byte:02X}"),
        _ => char::from(byte).to_string(),
    };
    let builder = http::Request::builder().method(method).uri(target.bytes().map(escape).collect::<String>());
    builder.header(ACCEPT_LANGUAGE, "de-CH").body(body.to_owned()).unwrap()
}

pub(super) fn get(target: &str) -> Request {
    request(Method::GET, target, "")
}

pub(super) fn post(target: &str, json: &str) -> Request {
    post_as("application/json", target, json)
}

pub(super) fn post_as(content_type: &str, target: &str, body: &str) -> Request {
    with_header(request(Method::POST, target, body), CONTENT_TYPE.as_str(), content_type)
}

pub(super) fn with_header(mut request: Request, name: &str, value: &str) -> Request {
    request.headers_mut().insert(name.parse::<HeaderName>().unwrap(), value.parse().unwrap());
    request
}

#[derive(Debug)]
pub(super) struct Answer {
    pub(super) status: u16,
    pub(super) text: String,
    /// The request's method and target, to name a row that fails.
    pub(super) label: String,
    pub(super) headers: HeaderMap,
}

impl Answer {
    pub(super) fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    pub(super) fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(|value| value.to_str().unwrap())
    }
}

/// Sends a request, and reads its response to the end.
pub(super) async fn send(service: &RpcService, request: Request) -> Answer {
    let label = format!("{} {}", request.method(), request.uri());
    let (head, body) = service.handle(request).await.into_parts();
    Answer { status: head.status.as_u16(), text: read(body).await, label, headers: head.headers }
}

pub(super) async fn read(body: server_sdk::ResponseBody) -> String {
    let bytes = axum::body::to_bytes(axum::body::Body::new(body), usize::MAX).await.unwrap();
    String::from_utf8(bytes.into()).unwrap()
}

/// The error of the fixture's `NotFound`.
pub(super) fn not_found(id: u32, path: &str) -> Value {
    serde_json::json!({
        "message": format!("Kein Eintrag {id}"),
        "code": -32004,
        "data": {
            "code": "NOT_FOUND", "httpStatus": 404, "path": path,
            "key": "errors.notFound", "params": { "id": id }, "locale": "de",
        },
    })
}
