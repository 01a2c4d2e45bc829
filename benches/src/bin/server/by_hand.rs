//! What a team would write without the SDK: axum with `accept-language`, `fluent-bundle` and `validator`. It sends
//! envelopes of the same shape, with the same two headers. The bare server is this one with a fixed text.

use axum::extract::{Path, Query, State};
use axum::http::header::{ACCEPT_LANGUAGE, CONTENT_LANGUAGE, CONTENT_TYPE, VARY};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router, body::Bytes};
use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource};
use serde::{Deserialize, Serialize};
use validator::Validate;

use crate::api::{NotFound, Order, UserId, find, items};

const LOCALES: [&str; 2] = ["en", "de"];
const TEXTS: [&str; 2] = [
    "not-found = User { $value } was not found\ninvalid = The input is not valid: { $value }\ntitle = Nothing was found.",
    "not-found = Benutzer { $value } nicht gefunden\ninvalid = Die Eingabe ist ungültig: { $value }\ntitle = Es wurde nichts gefunden.",
];

type Bundle = FluentBundle<FluentResource>;
/// One for each locale, or none for a fixed text.
type Bundles = &'static [Bundle];

pub fn app(translates: bool) -> anyhow::Result<Router> {
    let bundle = |(locale, text): (&str, &str)| {
        let mut bundle = FluentBundle::new_concurrent(vec![locale.parse()?]);
        bundle.set_use_isolating(false);
        bundle.add_resource_overriding(
            FluentResource::try_new(text.into()).map_err(|_| anyhow::anyhow!("bad Fluent"))?,
        );
        anyhow::Ok(bundle)
    };
    let bundles = LOCALES.into_iter().zip(TEXTS).filter(|_| translates).map(bundle);
    let bundles: Bundles = bundles.collect::<Result<Vec<_>, _>>()?.leak();
    Ok(Router::new()
        .route("/trpc/getUser", get(get_user))
        .route("/trpc/order", post(order))
        .route("/trpc/items", get(async || Json(Success::of(items()))))
        .route("/trpc/items,items", get(async || Json([Success::of(items()), Success::of(items())])))
        .route("/users/{id}", get(plain_user))
        .with_state(bundles))
}

struct Reader {
    locale: &'static str,
    bundle: Option<&'static Bundle>,
}

impl Reader {
    fn of(bundles: Bundles, headers: &HeaderMap) -> Self {
        let header = headers
            .get(ACCEPT_LANGUAGE)
            .filter(|_| !bundles.is_empty())
            .and_then(|value| value.to_str().ok());
        let best =
            header.and_then(|header| accept_language::intersection(header, &LOCALES).into_iter().next());
        let index = best.and_then(|best| LOCALES.iter().position(|locale| *locale == best)).unwrap_or(0);
        Self { locale: LOCALES[index], bundle: bundles.get(index) }
    }

    fn text(&self, key: &str, value: &str) -> String {
        let Some(bundle) = self.bundle else { return format!("User {value} was not found") };
        let pattern = bundle.get_message(key).and_then(|message| message.value()).expect("the key exists");
        bundle
            .format_pattern(pattern, Some(&FluentArgs::from_iter([("value", value)])), &mut Vec::new())
            .into_owned()
    }

    fn reply(&self, status: StatusCode, body: impl Serialize) -> Response {
        let mut response = (status, Json(body)).into_response();
        response.headers_mut().insert(CONTENT_LANGUAGE, HeaderValue::from_static(self.locale));
        response
            .headers_mut()
            .insert(VARY, const { HeaderValue::from_static("trpc-accept, accept, accept-language") });
        response
    }

    fn bad_order(&self, cause: &str) -> Response {
        let (locale, key) = (self.locale, "errors.invalid");
        let data = Data { code: "BAD_REQUEST", http_status: 400, path: "order", key, params: (), locale };
        self.reply(
            StatusCode::BAD_REQUEST,
            Failure::Error { message: self.text("invalid", cause), code: -32600, data },
        )
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum Success<T> {
    Result { data: T },
}

impl<T> Success<T> {
    fn of(data: T) -> Self {
        Self::Result { data }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum Failure<P> {
    Error { message: String, code: i32, data: Data<P> },
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data<P> {
    code: &'static str,
    http_status: u16,
    path: &'static str,
    key: &'static str,
    params: P,
    locale: &'static str,
}

#[derive(Serialize)]
struct Problem {
    r#type: &'static str,
    title: String,
    status: u16,
    detail: String,
    code: &'static str,
    key: &'static str,
    params: NotFound,
    locale: &'static str,
}

#[derive(Deserialize)]
pub struct Call {
    input: String,
}

async fn get_user(
    State(bundles): State<Bundles>,
    Query(call): Query<Call>,
    request: axum::extract::Request,
) -> Response {
    let reader = Reader::of(bundles, request.headers());
    match serde_json::from_str(&call.input).map(find) {
        Err(_) => StatusCode::BAD_REQUEST.into_response(),
        Ok(Ok(user)) => reader.reply(StatusCode::OK, Success::of(user)),
        Ok(Err(params)) => {
            let (message, locale, key) =
                (reader.text("not-found", &params.id), reader.locale, "errors.notFound");
            let data = Data { code: "NOT_FOUND", http_status: 404, path: "getUser", key, params, locale };
            reader.reply(StatusCode::NOT_FOUND, Failure::Error { message, code: -32004, data })
        }
    }
}

/// The bare server's `get_user`, for actix-web.
pub async fn get_user_on_actix(call: actix_web::web::Query<Call>) -> actix_web::HttpResponse {
    use actix_web::HttpResponse;
    use actix_web::http::header::{CONTENT_LANGUAGE, HeaderValue, VARY};

    let Ok(Err(params)) = serde_json::from_str(&call.input).map(find) else {
        return HttpResponse::BadRequest().finish();
    };
    let (message, locale, key) = (format!("User {} was not found", params.id), "en", "errors.notFound");
    let data = Data { code: "NOT_FOUND", http_status: 404, path: "getUser", key, params, locale };
    HttpResponse::NotFound()
        .insert_header((CONTENT_LANGUAGE, HeaderValue::from_static(locale)))
        .insert_header((VARY, const { HeaderValue::from_static("trpc-accept, accept, accept-language") }))
        .json(Failure::Error { message, code: -32004, data })
}

async fn plain_user(State(bundles): State<Bundles>, Path(id): Path<UserId>, headers: HeaderMap) -> Response {
    let reader = Reader::of(bundles, &headers);
    let params = match find(id) {
        Ok(user) => return reader.reply(StatusCode::OK, user),
        Err(params) => params,
    };
    let (title, detail) = (reader.text("title", ""), reader.text("not-found", &params.id));
    let (code, key, locale) = ("NOT_FOUND", "errors.notFound", reader.locale);
    let problem = Problem { r#type: "about:blank", title, status: 404, detail, code, key, params, locale };
    let mut response = reader.reply(StatusCode::NOT_FOUND, problem);
    response
        .headers_mut()
        .insert(CONTENT_TYPE, const { HeaderValue::from_static("application/problem+json") });
    response
}

async fn order(State(bundles): State<Bundles>, headers: HeaderMap, body: Bytes) -> Response {
    let reader = Reader::of(bundles, &headers);
    let order = match Json::<Order>::from_bytes(&body) {
        Ok(Json(order)) => order,
        Err(rejection) => return reader.bad_order(&rejection.body_text()),
    };
    match order.validate() {
        Ok(()) => reader.reply(StatusCode::OK, Success::of(order.quantity)),
        Err(errors) => reader.bad_order(&errors.to_string()),
    }
}
