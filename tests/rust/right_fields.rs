//! An input is read as it was sent, and an issue never names a field that is right.

#![expect(dead_code, reason = "only how these types decode is of interest")]

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use http::Request;
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Value, json};
use server_sdk::{Context, Detect, Method, Router, RpcError, RpcService, ServerI18n, locale_procedure};
use server_sdk::{Garde, Valid};

use crate::both_adapters::Apps;
use crate::refused_values::{Code, issues};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Colour {
    #[serde(alias = "gray")]
    Grey,
    Red,
}

fn number_or_text<'d, D: Deserializer<'d>>(input: D) -> Result<u8, D::Error> {
    Value::deserialize(input)?
        .to_string()
        .replace("none", "0")
        .trim_matches('"')
        .parse()
        .map_err(serde::de::Error::custom)
}

#[derive(Deserialize, JsonSchema)]
struct Person {
    #[serde(alias = "nick")]
    name: String,
    age: u8,
    colour: Option<Colour>,
    #[serde(default, deserialize_with = "number_or_text")]
    shoes: u8,
    code: Option<Code>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Strict {
    #[serde(alias = "nick")]
    name: String,
    age: u8,
}

#[derive(Deserialize, JsonSchema)]
struct Counts(BTreeMap<String, u8>);

#[derive(Deserialize, JsonSchema)]
#[serde(tag = "type")]
enum Tagged {
    Inline(BTreeMap<String, u8>),
    Named(Counts),
    #[serde(alias = "Human")]
    Person(Person),
    Stay {
        dates: Span,
    },
}

#[derive(Deserialize, JsonSchema)]
struct Flat {
    id: u8,
    #[serde(flatten)]
    person: Person,
}

#[derive(Deserialize, JsonSchema)]
struct Ends {
    from: u8,
    to: u8,
    note: String,
}

/// Refused as a whole, though each of its fields is right.
#[derive(Deserialize, JsonSchema)]
#[serde(try_from = "Ends")]
struct Span;

impl TryFrom<Ends> for Span {
    type Error = &'static str;

    fn try_from(ends: Ends) -> Result<Self, &'static str> {
        if ends.from <= ends.to { Ok(Self) } else { Err("backwards") }
    }
}

#[actix_web::test]
async fn no_issue_names_a_field_that_serde_takes() {
    let backwards = json!({ "from": 2, "to": 1, "note": "" });
    let mut many = vec![json!({ "nick": "Ada", "age": 1, "colour": "gray" }); 2000];
    many[1500]["age"] = "x".into();
    let cases = [
        (issues::<Person>(json!({ "nick": "Ada", "age": "x" })).await, "age integer"),
        (issues::<Person>(json!({ "nick": "Ada" })).await, "age required"),
        (issues::<Person>(json!({ "nmae": "Ada" })).await, "age required, name required"),
        (issues::<Person>(json!({ "nick": 5, "age": 300 })).await, "age max, nick invalid"),
        (
            issues::<Person>(json!({ "name": 5, "age": 1, "colour": "gray", "shoes": "7" })).await,
            "name string",
        ),
        (
            issues::<Person>(json!({ "nick": "", "age": "1", "colour": "blue", "code": "x" })).await,
            "age integer, code invalid, colour oneOf",
        ),
        (issues::<Person>(json!({ "name": "", "age": "old", "shoes": "none" })).await, "age integer"),
        (issues::<Strict>(json!({ "nick": "Ada", "age": -1 })).await, "age min"),
        (
            issues::<Strict>(json!({ "nick": "Ada", "age": 1, "a": 1, "z": 1 })).await,
            "a unknownField, z unknownField",
        ),
        (issues::<Tagged>(json!({ "type": "Inline", "a": 1, "b": "x" })).await, "b integer"),
        (issues::<Tagged>(json!({ "type": "Named", "a": 256, "b": "2" })).await, "a max, b integer"),
        (
            issues::<Tagged>(json!({ "type": "Person", "nick": "", "colour": "gray", "age": true })).await,
            "age integer",
        ),
        (issues::<Tagged>(json!({ "type": "Human", "name": "", "age": true })).await, "age invalid"),
        (
            issues::<Flat>(json!({ "id": 1, "nick": "", "shoes": "7", "age": 1, "code": "x" })).await,
            "code invalid",
        ),
        (issues::<Flat>(json!({ "id": "x", "nick": "" })).await, "age required, id integer"),
        (issues::<Vec<Span>>(json!([backwards])).await, "0 invalid"),
        (issues::<Tagged>(json!({ "type": "Stay", "dates": backwards })).await, "dates invalid"),
        (issues::<Vec<Person>>(json!(many)).await, "1500.age integer"),
        (issues::<BTreeMap<u8, u8>>(json!({ "1": 1, "x": 1, "y": 1 })).await, "x invalid, y invalid"),
        (issues::<BTreeMap<String, u8>>(json!({ "a": 1, "direction": 999 })).await, "direction max"),
        (
            issues::<Strict>(json!({ "name": "", "age": 1, "direction": "forward" })).await,
            "direction unknownField",
        ),
        (issues::<Option<Person>>(json!({})).await, "age required, name required"),
        (issues::<Option<u8>>(json!({})).await, " integer"),
    ];
    let wrong: Vec<_> =
        cases.iter().filter(|(found, expected)| *found != format!("400 {expected}")).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// Spoils some fields of an input that uses every alias, and holds the issues to exactly those fields.
#[actix_web::test]
async fn the_issues_are_exactly_the_fields_that_were_spoilt() {
    let mut random = fastrand::Rng::with_seed(7);
    let spoilers = [
        ("age", json!("x")),
        ("age", json!("1")),
        ("age", json!(null)),
        ("age", json!([1])),
        ("colour", json!("blue")),
        ("colour", json!(3)),
        ("shoes", json!("7x")),
        ("code", json!("x")),
    ];
    for _ in 0..60 {
        let (mut people, mut expected) = (Vec::new(), Vec::new());
        for index in 0..4 {
            let mut person =
                json!({ "type": "Person", "id": 1, "age": 1, "colour": "gray", "shoes": "7", "code": "ok" });
            person[if random.bool() { "name" } else { "nick" }] = "Ada".into();
            for (field, value) in spoilers.iter().filter(|_| random.u8(0..6) == 0) {
                person[field] = value.clone();
                expected.push(format!("{index}.{field}"));
            }
            people.push(person);
        }
        expected.sort();
        expected.dedup();
        let input = json!(people);
        let outcomes = [
            issues::<Vec<Person>>(input.clone()).await,
            issues::<Vec<Flat>>(input.clone()).await,
            issues::<Vec<Tagged>>(input.clone()).await,
        ];
        for outcome in outcomes {
            let named: Vec<&str> = outcome.split([' ', ',']).filter(|word| word.contains('.')).collect();
            assert_eq!(named, expected, "{input}");
        }
    }
}

#[derive(Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Page {
    size: u8,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tags: Vec<u8>,
}

async fn echo<T>(_: Context<()>, input: T) -> Result<T, RpcError> {
    Ok(input)
}

#[actix_web::test]
async fn only_what_a_client_or_the_locale_adds_is_left_out_of_an_input() {
    let (open, i18n) =
        (locale_procedure(), ServerI18n::builder("en").detect(Detect::query("lang")).build().unwrap());
    let router = Router::new()
        .route("page", open.query(echo::<Page>).rest(Method::GET, "/page").rest(Method::GET, "/tags/{tags}"))
        .route("maybe", open.query(echo::<Option<Page>>).rest(Method::GET, "/maybe"))
        .route("map", open.query(echo::<BTreeMap<String, u8>>).rest(Method::GET, "/map"))
        .route("labels", open.mutation(echo::<Vec<String>>).rest(Method::DELETE, "/labels/{names}"));
    let service = RpcService::with_state(router, i18n.clone(), ());
    let size = |page: Option<Page>| format!("{:?}", page.map(|page| page.size));
    let plain = axum::routing::get(move |server_sdk_axum::QueryParams(page)| async move { size(page) });
    let axum =
        server_sdk_axum::rest("/api", service.rest()).merge(server_sdk_axum::trpc("/trpc", service.clone()));
    let actix = Box::new(move |app: &mut actix_web::web::ServiceConfig| {
        app.service(server_sdk_actix::rest("/api", service.rest()));
        app.service(server_sdk_actix::trpc("/trpc", service.clone()));
        app.route(
            "/plain",
            actix_web::web::get().to(move |server_sdk_actix::QueryParams(page)| async move { size(page) }),
        );
    });
    let apps = Apps { i18n, axum: axum.route("/plain", plain), actix };
    for (request, expected) in [
        (r#"GET /trpc/page?input={"size":1,"direction":"forward"}"#, r#"{"result":{"data":{"size":1}}}"#),
        (r#"GET /trpc/page?input={"size":1,"direction":"up"}"#, "400 direction unknownField"),
        (r#"GET /trpc/page?input={"size":1,"lastEventId":"1"}"#, "400 lastEventId unknownField"),
        (r#"GET /trpc/maybe?input={"direction":"forward"}"#, r#"{"result":{"data":null}}"#),
        (r#"GET /trpc/map?input={"a":1,"direction":"forward"}"#, "400 direction integer"),
        ("GET /api/page?size=1&direction=forward", "400 direction unknownField"),
        ("GET /api/page?size=1&lang=de", r#"{"size":1}"#),
        ("GET /api/map?a=1&lang=de", r#"{"a":1}"#),
        ("GET /api/maybe?lang=de", "null"),
        ("GET /api/maybe?tags=1", "400 size required"),
        ("GET /plain?size=1&lang=de", "Some(1)"),
        ("GET /plain?lang=de", "None"),
        ("GET /api/tags/1,2?size=1", r#"{"size":1,"tags":[1,2]}"#),
        ("GET /api/tags/1,x?size=1", "400 tags.1 integer"),
        ("DELETE /api/labels/red,blue,a%2Cb", r#"["red","blue","a,b"]"#),
        ("DELETE /api/labels/red", r#"["red"]"#),
    ] {
        let (method, uri) = request.split_once(' ').unwrap();
        let uri = uri.replace('"', "%22").replace('{', "%7B").replace('}', "%7D");
        assert_eq!(apps.send(method, &uri, &[], "").await.outcome(), expected, "{request}");
    }
}

#[tokio::test]
async fn a_low_limit_on_issues_lets_no_right_field_through() {
    let i18n = ServerI18n::builder("en").limits(server_sdk::Limits::new().issues(2)).build().unwrap();
    let procedure = locale_procedure().query(async |_: Context<()>, _: Person| Ok::<_, RpcError>(()));
    let caller = Router::new().route("p", procedure).caller(i18n, ());
    let error = caller.call::<()>("p", json!({ "nick": "Ada" })).await.unwrap_err();
    assert_eq!(Vec::from_iter(error.issues().iter().map(|issue| issue.path()[0].to_string())), ["age"]);
}

#[tokio::test]
async fn the_calls_of_a_batch_share_one_budget() {
    static DECODED: AtomicUsize = AtomicUsize::new(0);

    #[derive(Deserialize, JsonSchema)]
    #[serde(try_from = "String")]
    struct Counted;

    impl TryFrom<String> for Counted {
        type Error = &'static str;

        fn try_from(text: String) -> Result<Self, &'static str> {
            DECODED.fetch_add(1, Ordering::Relaxed);
            if text == "ok" { Ok(Self) } else { Err("refused") }
        }
    }

    let procedure =
        locale_procedure().mutation(async |_: Context<()>, _: Vec<Counted>| Ok::<_, RpcError>(()));
    let service = RpcService::with_state(
        Router::new().route("p", procedure),
        ServerI18n::builder("en").build().unwrap(),
        (),
    );
    let inputs: BTreeMap<_, _> = (0..256).map(|call| (call, [["ok"; 200], ["no"; 200]].concat())).collect();
    let request = Request::post(format!("/{}?batch=1", ["p"; 256].join(",")))
        .header("content-type", "application/json");
    let response = service.handle(request.body(json!(inputs).to_string()).unwrap()).await;
    let answers: Vec<Value> = serde_json::from_slice(response.body().as_bytes().unwrap()).unwrap();
    assert!(answers.iter().all(|answer| answer["error"]["data"]["issues"][0]["path"] == json!([200])));
    assert!(DECODED.load(Ordering::Relaxed) < 10 * 256 * 400, "{DECODED:?}");
}

#[actix_web::test]
async fn a_rule_runs_once_for_a_request() {
    static RUNS: AtomicUsize = AtomicUsize::new(0);

    fn counted(_: &str) -> Result<(), validator::ValidationError> {
        RUNS.fetch_add(1, Ordering::Relaxed);
        Ok(())
    }

    #[derive(Deserialize, JsonSchema, validator::Validate, garde::Validate)]
    #[garde(allow_unvalidated)]
    struct Form {
        #[validate(custom(function = "counted"))]
        #[garde(custom(|text: &String, _| counted(text).map_err(|_| garde::Error::new(""))), length(min = 3))]
        other: String,
        #[serde(rename = "pw")]
        password: String,
        #[validate(must_match(other = "password"))]
        #[garde(matches(password))]
        again: String,
    }

    let input = json!({ "other": "ä", "pw": "ä", "again": "b" });
    assert_eq!(issues::<Valid<Form>>(input.clone()).await, "400 again invalid");
    assert_eq!(issues::<Garde<Form>>(input).await, "400 again invalid, other tooShort");
    // Each was four requests.
    assert_eq!(RUNS.load(Ordering::Relaxed), 8);
}
