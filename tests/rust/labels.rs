//! An enum's variants as messages.

use serde_json::json;
use server_sdk::{
    Context, Label, LocalizedError, Message, Router, RpcError, args, locale_procedure, messages, msg, t,
};

use crate::project::Project;

#[derive(Clone, Copy, Debug, Label)]
#[localized(prefix = "status")]
enum Status {
    Paid,
    OnHold,
    #[localized(key = "plans.pro")]
    Upgraded,
    #[localized(default = "lost")]
    Lost,
}

/// For the log. No reader may see it.
impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{self:?}")
    }
}

#[derive(Debug, thiserror::Error, LocalizedError)]
#[error("the order is {status}")]
#[localized(code = Conflict, key = "errors.wrongStatus")]
struct WrongStatus {
    status: Status,
    #[localized(param)]
    allowed: Vec<Status>,
}

messages! {
    mod orders {
        moved(from: Status, to: &Status) = "{from} > {to}";
    }
}

const GERMAN: &str = r#"{
    "status": {"paid": "bezahlt", "onHold": "pausiert"},
    "errors": {"wrongStatus": "Die Bestellung ist {status}."},
    "next": "{status, select, onHold {Warten: {status}} upgraded {Mehr} paid {Danke} other {Nichts}}"
}"#;

#[tokio::test]
async fn a_label_is_translated_wherever_a_message_is() {
    let project = Project::new(&[("de.json", GERMAN)]);
    let de = project.translator("de").await;
    let next = |status: Status| de.t_with("next", args! { status = status });
    for (shown, expected) in [
        (de.t(Status::OnHold), "pausiert"),
        (de.scope("elsewhere").t(Status::Paid), "bezahlt"),
        (de.t(Message::from(Status::Paid)), "bezahlt"),
        (de.t(Status::Upgraded), "Pro"),
        (de.t(Status::Lost), "lost"),
        (t!(de, "errors.wrongStatus", status = Status::OnHold), "Die Bestellung ist pausiert."),
        (t!(de, "errors.wrongStatus", status = Some(&Status::Paid)), "Die Bestellung ist bezahlt."),
        (
            t!(de, "errors.wrongStatus", status = [Status::Paid, Status::Lost]),
            "Die Bestellung ist bezahlt, lost.",
        ),
        // The sentence has no German, and is not half translated.
        (de.t(orders::moved(Status::OnHold, &Status::Paid)), "on hold > paid"),
        (next(Status::OnHold), "Warten: pausiert"),
        (next(Status::Upgraded), "Mehr"),
        (next(Status::Paid), "Danke"),
        (next(Status::Lost), "Nichts"),
    ] {
        assert_eq!(shown, expected);
    }
    assert_eq!(project.reports(), [""; 0]);
}

#[tokio::test]
async fn a_label_chooses_a_fluent_variant_and_an_i18next_context() {
    for (file, text) in [
        ("de.ftl", "next = { $context ->\n [onHold] Warten\n *[other] Nichts\n}\n"),
        ("de.json", r#"{"next": "Nichts", "next_onHold": "Warten", "hello": "{{name}}"}"#),
    ] {
        let de = Project::new(&[(file, text)]);
        assert_eq!(
            de.translator("de").await.t_with("next", args! { context = Status::OnHold }),
            "Warten",
            "{file}"
        );
    }
}

#[tokio::test]
async fn a_stored_label_keeps_its_name_and_its_default_text() {
    let project = Project::new(&[("de.json", GERMAN)]);
    let de = project.translator("de").await;
    for (message, expected) in [
        (Message::new("next", args! { status = Status::OnHold }), "Warten: pausiert"),
        (msg!("errors.wrongStatus", status = Status::Lost), "Die Bestellung ist lost."),
    ] {
        let restored: Message<'_> = serde_json::from_value(json!(message)).unwrap();
        assert_eq!((de.t(&restored), restored), (expected.to_owned(), message));
    }
    let row = json!({ "format": 1, "key": "next", "default": null, "args": { "status": { "label": {
        "name": "onHold", "message": { "format": 1, "key": "status.onHold", "args": {}, "default": null },
    } } } });
    assert_eq!(de.t(serde_json::from_value::<Message<'_>>(row).unwrap()), "Warten: pausiert");
}

#[tokio::test]
async fn a_label_in_an_error_is_sent_and_described_by_its_key() {
    let project = Project::new(&[
        ("de/errors.json", r#"{"wrongStatus": "Die Bestellung ist {status}."}"#),
        ("de/status.json", r#"{"paid": "bezahlt", "onHold": "pausiert"}"#),
    ]);
    let wrong = || WrongStatus { status: Status::OnHold, allowed: vec![Status::Paid] };
    let request = http::Request::get("/").header("accept-language", "de").body(()).unwrap().into_parts().0;
    let locale = project.i18n.request_locale(&request);
    let response = server_sdk::adapter::problem_response(&locale, RpcError::from(wrong())).await;
    let sent: serde_json::Value = serde_json::from_slice(response.body().as_bytes().unwrap()).unwrap();
    assert_eq!(sent["detail"], "Die Bestellung ist pausiert.");
    let param = |key| json!({ "key": key, "params": {} });
    assert_eq!(
        sent["params"],
        json!({ "status": param("status.onHold"), "allowed": [param("status.paid")] })
    );

    let ship = locale_procedure().mutation(move |_: Context<()>| async move { Err::<(), _>(wrong()) });
    let router = Router::new().route("ship", ship.rest(http::Method::POST, "/ship"));
    let types = router.typescript().to_string();
    assert!(
        types.contains(r#"key: "status.paid" | "status.onHold" | "plans.pro" | "status.lost""#),
        "{types}"
    );
    let document = router.openapi().to_json(&project.translator("de").await);
    let params = &document["components"]["schemas"]["Problem.errors.wrongStatus"]["properties"]["params"];
    assert_eq!(
        params["properties"]["status"]["properties"]["key"]["enum"],
        json!(["status.paid", "status.onHold", "plans.pro", "status.lost"])
    );
    let conflict =
        &document["paths"]["/ship"]["post"]["responses"]["409"]["content"]["application/problem+json"];
    assert_eq!(conflict["examples"]["errors.wrongStatus"]["summary"], "Die Bestellung ist bezahlt.");
}
