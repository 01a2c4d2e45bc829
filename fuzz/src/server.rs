//! A server in process, for the targets that send requests. It is reached only through the public API.

use std::collections::BTreeMap;
use std::sync::{LazyLock, Mutex};

use bytes::Bytes;
use http::{Method, Request};
use http_body_util::Full;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use server_sdk::{
    FormData, PublicContext, RestService, Router, RpcError, RpcService, ServerI18n, public_procedure,
};
use tokio::runtime::Runtime;

/// An output with dates and big integers at any depth, under any key.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub enum Tree {
    Date(#[schemars(extend("format" = "date-time"))] String),
    Big(u64),
    Small(i32),
    Text(String),
    List(Vec<Tree>),
    Map(BTreeMap<String, Tree>),
}

/// An input that is easy to get wrong, so that the search for issues runs.
#[derive(Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Typed {
    a: Option<u8>,
    b: Option<bool>,
    #[serde(default)]
    c: Vec<i64>,
    d: Option<Box<Typed>>,
    e: Option<BTreeMap<String, (f32, String)>>,
}

/// What the procedure `tree` returns.
pub static TREE: Mutex<Tree> = Mutex::new(Tree::Small(0));
/// The inputs that handlers got. They are not echoed, since printing and parsing a float can change it.
static RECEIVED: Mutex<Vec<Value>> = Mutex::new(Vec::new());

async fn receive<T: Serialize>(_: PublicContext<()>, input: T) -> Result<(), RpcError> {
    RECEIVED.lock().unwrap().push(json!(input));
    Ok(())
}

async fn upload(ctx: PublicContext<()>, form: FormData) -> Result<(), RpcError> {
    let fields =
        form.fields().iter().map(|field| json!([field.name(), field.file_name(), field.bytes()[..]]));
    receive(ctx, Value::from_iter(fields)).await
}

static SERVICES: LazyLock<(Runtime, RpcService, RpcService, RestService)> = LazyLock::new(|| {
    let open = public_procedure();
    let tree = async |_: PublicContext<()>| Ok::<_, RpcError>(TREE.lock().unwrap().clone());
    let router = Router::new()
        .route("any", open.query(receive::<Value>).rest(Method::POST, "/any/{id}"))
        .route("typed", open.query(receive::<Typed>).rest(Method::GET, "/typed"))
        .route("lists", open.query(receive::<BTreeMap<String, Vec<String>>>).rest(Method::GET, "/lists"))
        .route("upload", open.mutation(upload))
        .route("tree", open.query(tree));
    let i18n = ServerI18n::builder("en").build().unwrap();
    let plain = RpcService::with_state(router, i18n, ()).method_override(true);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
    (runtime, plain.clone(), plain.clone().superjson(true), plain.rest())
});

#[derive(Clone, Copy)]
pub enum Service {
    Trpc,
    Superjson,
    Rest,
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub body: Value,
    /// The input of each handler that ran, in order.
    pub received: Vec<Value>,
}

impl Service {
    pub fn get(self, target: &str) -> Answer {
        self.send(Request::get(target).body(Full::default()).unwrap())
    }

    pub fn post(self, target: &str, json: &[u8]) -> Answer {
        self.post_as("application/json", target, json)
    }

    pub fn post_as(self, content_type: &str, target: &str, body: &[u8]) -> Answer {
        let request = Request::post(target).header("content-type", content_type);
        self.send(request.body(Bytes::copy_from_slice(body).into()).unwrap())
    }

    /// Whatever is sent, the answer is JSON and blames no server, and a refused call has not run.
    fn send(self, request: Request<Full<Bytes>>) -> Answer {
        let (runtime, plain, superjson, rest) = &*SERVICES;
        let response = match self {
            Self::Trpc => runtime.block_on(plain.handle(request)),
            Self::Superjson => runtime.block_on(superjson.handle(request)),
            Self::Rest => runtime.block_on(rest.handle(request)),
        };
        let answer = Answer {
            status: response.status().as_u16(),
            body: serde_json::from_slice(response.body().as_bytes().unwrap()).unwrap(),
            received: std::mem::take(&mut RECEIVED.lock().unwrap()),
        };
        assert!(answer.status < 500 && (answer.status < 400 || answer.received.is_empty()), "{answer:?}");
        answer
    }
}

/// What serde_json makes of `json`, unless it has the key by which serde_json marks a raw value.
pub fn parsed(json: &[u8]) -> Option<Value> {
    serde_json::from_slice(json).ok().filter(|_| !String::from_utf8_lossy(json).contains("serde_json"))
}

/// The keys and indices that lead to a value, as superjson writes them.
pub fn superjson_path(steps: &[String]) -> String {
    Vec::from_iter(steps.iter().map(|step| step.replace('\\', r"\\").replace('.', r"\."))).join(".")
}
