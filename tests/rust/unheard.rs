//! Mutations whose client has left.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use http::Request;
use server_sdk::{Context, Method, Router, RpcError, RpcService, ServerI18n, locale_procedure};
use tokio::time::{sleep, timeout};

#[tokio::test(start_paused = true)]
async fn each_runs_once_and_its_failure_reaches_the_hook() {
    let requests = [
        ("/save", "application/json", 1),
        ("/save?batch=1", "application/json", 1),
        ("/save,save,save?batch=1", "application/json", 3),
        ("/save,save,save?batch=1", "application/jsonl", 3),
        ("/rest", "application/json", 1),
    ];
    // The client leaves during `create_context`, or during the handler.
    for ((target, accept, calls), patience) in requests.into_iter().flat_map(|one| [(one, 1), (one, 3)]) {
        let seen = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&seen);
        let i18n = ServerI18n::builder("en").on_error(move |sent| {
            log.lock().unwrap().push(format!("{:?} {}", sent.path(), sent.error().status()))
        });
        let save = async |_: Context<()>| {
            sleep(Duration::from_secs(2)).await;
            Err::<(), _>(RpcError::internal("the disk is full"))
        };
        let create_context = async |_| {
            sleep(Duration::from_secs(2)).await;
            Ok::<_, RpcError>(())
        };
        let router =
            Router::new().route("save", locale_procedure().mutation(save).rest(Method::POST, "/rest"));
        let service = RpcService::new(router, i18n.build().unwrap(), create_context);
        let request =
            Request::post(target).header("content-type", "application/json").header("accept", accept);
        let request = request.body("{}".to_owned()).unwrap();
        let response = async {
            if target == "/rest" {
                service.rest().handle(request).await
            } else {
                service.handle(request).await
            }
        };
        timeout(Duration::from_secs(patience), response).await.unwrap_err();
        service.shutdown().await;
        assert_eq!(
            *seen.lock().unwrap(),
            vec![r#"Some("save") 500 Internal Server Error"#; calls],
            "{target} {accept}"
        );
    }
}
