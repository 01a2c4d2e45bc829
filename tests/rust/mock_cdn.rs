//! A CDN on loopback that logs its requests and answers conditional ones.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use axum::extract::Request;
use axum::response::IntoResponse;
use http::StatusCode;
use serde_json::Value;
use sha2::{Digest, Sha256};

#[derive(Clone, Default)]
pub(crate) struct MockCdn {
    pub(crate) url: String,
    files: Arc<Mutex<HashMap<String, String>>>,
    log: Arc<Mutex<Vec<String>>>,
    pub(crate) last_headers: Arc<Mutex<http::HeaderMap>>,
}

impl MockCdn {
    pub(crate) async fn start(files: Value) -> Self {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let cdn = Self { url: format!("http://{}", listener.local_addr().unwrap()), ..Self::default() };
        cdn.publish(files);
        let server = cdn.clone();
        tokio::spawn(
            axum::serve(listener, axum::Router::new().fallback(async move |request| server.answer(&request)))
                .into_future(),
        );
        cdn
    }

    /// Sets files by their path and query. `null` removes one.
    pub(crate) fn publish(&self, files: Value) {
        let mut published = self.files.lock().unwrap();
        for (path, content) in files.as_object().unwrap() {
            if content.is_null() {
                published.remove(path)
            } else {
                published.insert(path.clone(), content.to_string())
            };
        }
    }

    /// The requests since the last call, sorted, each with its status unless that was 200.
    pub(crate) fn take_log(&self) -> Vec<String> {
        let mut log = std::mem::take(&mut *self.log.lock().unwrap());
        log.sort();
        log
    }

    fn answer(&self, request: &Request) -> axum::response::Response {
        let path = request.uri().to_string()[1..].to_owned();
        let body = self.files.lock().unwrap().get(&path).cloned();
        let etag = format!("\"{}\"", hex::encode(Sha256::digest(body.as_deref().unwrap_or_default())));
        let status = match &body {
            None => StatusCode::NOT_FOUND,
            Some(_) if request.headers().get("if-none-match").is_some_and(|known| *known == etag) => {
                StatusCode::NOT_MODIFIED
            }
            Some(_) => StatusCode::OK,
        };
        self.log.lock().unwrap().push(if status == 200 {
            path
        } else {
            format!("{path} {}", status.as_u16())
        });
        self.last_headers.lock().unwrap().clone_from(request.headers());
        (status, [("etag", etag)], body.filter(|_| status == 200).unwrap_or_default()).into_response()
    }
}
