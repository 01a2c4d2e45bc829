use std::sync::Mutex;

use futures_util::{StreamExt, stream};
use server_sdk::{
    Context, ErrorCode, Lazy, Next, Procedure, PublicContext, Reply, Router, RpcError, ServerI18n, Tracked,
    locale_procedure, public_procedure,
};

use crate::project::Project;

fn nothing() -> Procedure<()> {
    public_procedure().query(async |_: PublicContext<()>, (): ()| Ok::<_, RpcError>(()))
}

#[test]
fn a_taken_or_invalid_name_is_refused_by_name() {
    let base = || Router::new().route("a", nothing()).nest("b", Router::new().route("c", nothing()));
    let cases: [(&str, &dyn Fn() -> Router<()>); 6] = [
        ("\"a\"", &|| base().route("a", nothing())),
        ("\"b.c\"", &|| base().route("b", nothing())),
        ("\"a.x\"", &|| base().nest("a", Router::new().route("x", nothing()))),
        ("\"a\"", &|| base().merge(base())),
        ("\"x,y\"", &|| base().route("x,y", nothing())),
        ("\"then\"", &|| base().route("then", nothing())),
    ];
    for (name, build) in cases {
        let panic = std::panic::catch_unwind(std::panic::AssertUnwindSafe(build)).unwrap_err();
        assert!(panic.downcast_ref::<String>().unwrap().contains(name), "{name}");
    }
}

#[tokio::test]
async fn middleware_wraps_a_call_in_order_and_sees_what_it_is() {
    type Log = Mutex<Vec<String>>;
    async fn outer(ctx: PublicContext<Log>, next: Next<Log, Lazy>) -> Result<Reply, RpcError> {
        ctx.lock().unwrap().push(format!("{} {}", ctx.kind().as_str(), ctx.path()));
        next.run(ctx).await.map_err(|error| RpcError::new(ErrorCode::Conflict, format!("after {error}")))
    }
    async fn inner(ctx: PublicContext<Log>, next: Next<String, Lazy>) -> Result<Reply, RpcError> {
        let so_far = ctx.lock().unwrap().concat();
        next.run(ctx.with(so_far)).await
    }
    let handler = async |ctx: PublicContext<String>, (): ()| {
        Err::<(), _>(RpcError::new(ErrorCode::Timeout, ctx.as_str()))
    };
    let router = Router::new().nest(
        "a",
        Router::new().route("b", public_procedure().middleware(outer).middleware(inner).mutation(handler)),
    );
    let error = router
        .caller(ServerI18n::builder("en").build().unwrap(), Log::default())
        .call::<()>("a.b", ())
        .await
        .unwrap_err();
    assert_eq!(error.to_string(), "CONFLICT: after TIMEOUT: mutation a.b");
}

#[tokio::test]
async fn a_call_has_its_own_locale_and_time_zone() {
    let handler = async |mut ctx: Context<()>, (): ()| {
        ctx.set_time_zone("Europe/Berlin".parse().unwrap()).await;
        ctx.set_locale("tlh").await;
        Ok::<_, RpcError>(ctx.t_with("k", server_sdk::args! { d = "2026-07-01T10:00:00Z" }))
    };
    let project = Project::new(&[("de.json", r#"{"k": "um {d, time, short}"}"#)]);
    let caller = Router::new()
        .route("p", locale_procedure().query(handler))
        .caller(project.i18n.clone(), ())
        .locale("de");
    assert_eq!(caller.call::<String>("p", ()).await.unwrap(), "um 12:00");
}

#[tokio::test]
async fn a_stream_ends_at_a_panic_or_an_id_that_would_break_the_wire() {
    let handler = async |_: Context<()>, id: String| {
        let event = move |number: u8| {
            Ok::<_, RpcError>(Tracked::new(if number == 0 { "0" } else { &id }, 2 / (2 - number)))
        };
        Ok::<_, RpcError>(stream::iter(0..5).map(event))
    };
    let caller = Router::new()
        .route("p", locale_procedure().subscription(handler))
        .caller(ServerI18n::builder("en").build().unwrap(), ());
    let broken = Err(ErrorCode::InternalServerError);
    for (id, expected) in [("1", vec![Ok(1), Ok(2), broken]), ("1\ndata: x", vec![Ok(1), broken])] {
        let events =
            caller.stream::<u8>("p", id).await.unwrap().map(|event| event.map_err(|error| error.code()));
        assert_eq!(events.collect::<Vec<_>>().await, expected);
    }
}
