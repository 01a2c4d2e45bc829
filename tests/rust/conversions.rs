//! The standard traits of the public types.

use std::error::Error;

use serde_json::{from_value, json};
use server_sdk::{ErrorCode, Garde, RpcError, Valid, args};

#[test]
fn a_problem_is_an_error_that_leads_to_its_cause() {
    let error = RpcError::from(ErrorCode::Conflict).with_source("row 7");
    let problems: [Box<dyn Error + Send + Sync>; 2] = [
        server_sdk_axum::Problem::from(error.clone()).into(),
        server_sdk_actix::Problem::from(error.clone()).into(),
    ];
    for problem in problems {
        assert_eq!(problem.to_string(), error.to_string());
        let inner = problem.source().unwrap().downcast_ref::<RpcError>().unwrap();
        assert_eq!(
            (inner.code(), inner.source().unwrap().to_string()),
            (ErrorCode::Conflict, "row 7".into())
        );
    }
}

#[test]
fn a_code_is_read_back_from_its_name_and_from_nothing_else() {
    let by_status = (400..600).filter_map(|status| ErrorCode::from_status(status.try_into().unwrap()));
    let codes: Vec<_> = by_status.chain([ErrorCode::ParseError]).collect();
    assert_eq!(codes.len(), 21);
    for code in codes {
        assert_eq!(code.to_string().parse(), Ok(code));
        assert_eq!(json!(code), code.as_str());
        assert_eq!(from_value::<ErrorCode>(json!(code)).unwrap(), code);
    }
    for name in ["", "NotFound", "not_found", " NOT_FOUND", "404"] {
        assert!(name.parse::<ErrorCode>().unwrap_err().to_string().starts_with(&format!("{name:?} is not")));
        assert!(from_value::<ErrorCode>(json!(name)).is_err());
    }
}

#[test]
fn a_checked_input_can_be_changed_and_taken_out() {
    let (mut valid, mut garde) = (Valid(vec![1]), Garde(vec![1]));
    valid.push(2);
    garde.push(2);
    assert_eq!([valid.into_inner(), garde.into_inner()], [[1, 2], [1, 2]]);
}

#[test]
fn extended_arguments_keep_the_last_value_of_each_name() {
    let mut args = args! { a = 1, b = 2 };
    args.extend([("a", 3), ("c", 4), ("d", 5), ("e", 6), ("e", 7)]);
    assert_eq!(args, args! { a = 3, b = 2, c = 4, d = 5, e = 7 });
}
