//! What a client is told of a broken rule, where the validator leaves that in doubt.

#![expect(dead_code, reason = "fields with no rule stand beside those that have one")]

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};
use server_sdk::adapter::read_json;
use server_sdk::{Garde, Input, RpcError, ServerI18n, Valid};
use validator::Validate;

use crate::errors::sent;
use crate::project::Project;

fn rejection<T: Input>(i18n: &ServerI18n, body: String) -> RpcError {
    let request = http::Request::post("/").header("content-type", "application/json").body(()).unwrap();
    let (head, ()) = request.into_parts();
    let locale = i18n.request_locale(&head);
    let read = read_json::<T, _>(&locale, &head.headers, body);
    futures_util::FutureExt::now_or_never(read).unwrap().err().unwrap()
}

/// Each issue as `path key: message`, in English.
async fn issues<T: Input>(input: Value) -> Vec<String> {
    let catalog = r#"{"taken": "{field} is taken", "Reserved": "Reserved!", "errors.short": "Short"}"#;
    let project = Project::new(&[("en.json", catalog)]);
    let problem = sent(&project.i18n, rejection::<T>(&project.i18n, input.to_string())).await;
    let describe = |issue: &Value| {
        let key = issue["key"].as_str().unwrap().trim_start_matches("sdk.validation.");
        format!("{} {key}: {}", issue["path"], issue["message"].as_str().unwrap()).replace('"', "")
    };
    problem["issues"].as_array().unwrap().iter().map(describe).collect()
}

#[derive(Deserialize, JsonSchema, Validate, garde::Validate)]
#[garde(allow_unvalidated)]
struct Signup {
    #[serde(default)]
    alias: String,
    #[serde(default, rename = "pw")]
    password: String,
    #[validate(must_match(other = "password"))]
    #[garde(matches(password))]
    repeated: String,
    zone: Option<String>,
}

#[derive(Deserialize, JsonSchema, Validate)]
struct Signups {
    #[validate(nested)]
    all: Vec<Signup>,
}

#[derive(Deserialize, JsonSchema, garde::Validate)]
#[serde(rename_all = "camelCase")]
#[garde(allow_unvalidated)]
struct Change {
    new_password: String,
    #[garde(matches(new_password))]
    repeated: String,
}

#[tokio::test]
async fn a_mismatch_names_the_field_that_the_rule_does_or_none() {
    let (named, vague) =
        ("[repeated] mustMatch: “repeated” must match “pw”.", "[repeated] invalid: “repeated” is not valid.");
    let long = "a".repeat(6000);
    for (input, expected) in [
        (json!({ "alias": "a", "pw": "b", "repeated": "c" }), named),
        (json!({ "alias": "a", "pw": "a", "repeated": "c" }), vague),
        (json!({ "alias": "a", "pw": "a", "repeated": "c", "zone": "a" }), vague),
        (json!({ "alias": "", "repeated": "c" }), vague),
        (json!({ "alias": "a", "repeated": "c" }), named),
        (json!({ "repeated": "c", "extra": "" }), vague),
        (json!({ "alias": "c", "pw": "a", "repeated": "c", "extra": "a" }), named),
        (json!({ "alias": long, "pw": long, "repeated": "c" }), vague),
    ] {
        assert_eq!(issues::<Valid<Signup>>(input.clone()).await, [expected], "{input}");
        assert_eq!(issues::<Garde<Signup>>(input.clone()).await, [vague], "{input}");
        let all = issues::<Valid<Signups>>(json!({ "all": vec![&input; 100] })).await;
        let ending = expected.rsplit_once("repeated”").unwrap().1;
        assert!(all.len() == 100 && all.iter().all(|issue| issue.ends_with(ending)), "{all:?}");
    }
    assert_eq!(
        issues::<Garde<Change>>(json!({ "newPassword": "a", "repeated": "b" })).await,
        ["[repeated] mustMatch: “repeated” must match “newPassword”."]
    );
}

#[derive(Deserialize, JsonSchema, garde::Validate)]
#[serde(default)]
struct Lengths {
    #[garde(length(min = 3, max = 4))]
    bytes: String,
    #[garde(length(chars, min = 3, max = 4))]
    chars: String,
}

impl Default for Lengths {
    fn default() -> Self {
        Self { bytes: "abc".into(), chars: "abc".into() }
    }
}

#[tokio::test]
async fn a_length_is_worded_truly_whichever_unit_garde_counted() {
    for (input, expected) in [
        (json!({ "bytes": "äöü" }), "[bytes] maxBytes: “bytes” can have at most 4 bytes."),
        (json!({ "bytes": "äöüäöü" }), "[bytes] maxLength: “bytes” can have at most 4 characters."),
        (json!({ "bytes": "ä" }), "[bytes] tooShort: “bytes” is too short."),
        (json!({ "bytes": "abcde" }), "[bytes] maxLength: “bytes” can have at most 4 characters."),
        (json!({ "chars": "äöüäöü" }), "[chars] maxLength: “chars” can have at most 4 characters."),
        (json!({ "chars": "ä" }), "[chars] tooShort: “chars” is too short."),
        (json!({ "chars": "äö" }), "[chars] minLength: “chars” must have at least 3 characters."),
    ] {
        assert_eq!(issues::<Garde<Lengths>>(input).await, [expected]);
    }
}

#[derive(Default, Deserialize, JsonSchema, Validate, garde::Validate)]
#[serde(default)]
struct Absent {
    #[validate(length(min = 1))]
    #[garde(length(min = 1))]
    name: String,
    #[validate(length(min = 1))]
    #[garde(length(min = 1))]
    tags: Vec<String>,
}

#[tokio::test]
async fn an_absent_field_is_measured_as_its_type_is() {
    let expected = [
        "[name] minLength: “name” must have at least 1 character.",
        "[tags] minItems: “tags” must have at least 1 item.",
    ];
    assert_eq!(issues::<Valid<Absent>>(json!({})).await, expected);
    assert_eq!(issues::<Garde<Absent>>(json!({})).await, expected);
}

#[derive(Default, Deserialize, JsonSchema, Validate)]
#[serde(default)]
struct Worded {
    #[validate(email(message = "Invalid"))]
    a: String,
    #[validate(email(message = "Invalid."))]
    b: String,
    #[validate(email(message = "必須です"))]
    c: String,
    #[validate(email(message = "wrong", code = "errors.short"))]
    d: String,
    #[validate(email(message = "taken"))]
    e: String,
    #[validate(email(message = "Reserved"))]
    f: String,
    #[validate(email(message = "only_the_client_has_it"))]
    g: String,
    #[validate(email(code = "unlisted"))]
    h: String,
}

#[derive(Deserialize, JsonSchema, garde::Validate)]
struct Custom {
    #[garde(custom(|word: &String, _| garde::Result::Err(garde::Error::new(word.clone()))))]
    word: String,
}

#[tokio::test]
async fn one_word_is_a_key_only_if_it_is_spelt_as_one_or_a_catalog_has_it() {
    let expected = [
        "[a] email: “a” must be an email address.",
        "[b] email: “b” must be an email address.",
        "[c] email: “c” must be an email address.",
        "[d] errors.short: Short",
        "[e] taken: e is taken",
        "[f] Reserved: Reserved!",
        "[g] only_the_client_has_it: “g” must be an email address.",
        "[h] unlisted: “h” is not valid.",
    ];
    assert_eq!(issues::<Valid<Worded>>(json!({})).await, expected);
    for (word, expected) in [
        ("Nope!", "[word] invalid: “word” is not valid."),
        ("taken", "[word] taken: word is taken"),
        ("errors.short", "[word] errors.short: Short"),
    ] {
        assert_eq!(issues::<Garde<Custom>>(json!({ "word": word })).await, [expected]);
    }
}

#[derive(Default, Deserialize, JsonSchema, Validate, garde::Validate)]
#[serde(default)]
#[garde(allow_unvalidated)]
struct Bulk {
    #[validate(length(min = 1))]
    #[garde(length(min = 1))]
    name: String,
    #[garde(inner(range(max = 1)))]
    numbers: Vec<u8>,
    objects: Vec<Small>,
}

#[derive(Deserialize, JsonSchema)]
struct Small {
    a: u8,
}

#[test]
fn finding_the_paths_of_a_large_input_takes_little_memory() {
    let i18n = ServerI18n::builder("en").build().unwrap();
    let unknown: BTreeMap<_, _> = (0..190_000).map(|key| (format!("{key:x}"), 0)).collect();
    for body in [
        format!(r#"{{"numbers":[{}2]}}"#, "0,".repeat(1_000_000)),
        format!(r#"{{"objects":[{}{{"a":0}}]}}"#, r#"{"a":0},"#.repeat(250_000)),
        json!(unknown).to_string(),
    ] {
        for reject in [rejection::<Valid<Bulk>>, rejection::<Garde<Bulk>>] {
            let peak =
                allocation_counter::measure(|| assert!(!reject(&i18n, body.clone()).issues().is_empty()));
            assert!(peak.bytes_max < 28 << 20, "{} bytes for {}", peak.bytes_max, &body[..20]);
        }
    }
}
