//! A translated error as JSON: tRPC's shape, or RFC 9457's problem details.

use http::StatusCode;
use serde::Serialize;

use super::{PathSegment, TranslatedError};
use crate::format::Args;
use crate::i18n::Message;
use crate::locale::Locale;

#[derive(Serialize)]
struct TrpcShape<'a> {
    message: &'a str,
    code: i32,
    data: TrpcData<'a>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct TrpcData<'a> {
    code: &'a str,
    http_status: u16,
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<&'a str>,
    #[serde(flatten)]
    details: Details<'a>,
}

#[derive(Serialize)]
struct Problem<'a> {
    r#type: &'a str,
    title: &'a str,
    status: u16,
    detail: &'a str,
    code: &'a str,
    #[serde(flatten)]
    details: Details<'a>,
}

/// What both envelopes carry for programs.
#[derive(Serialize)]
struct Details<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    key: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    params: Option<&'a Args<'a>>,
    locale: &'a Locale,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    issues: Vec<SentIssue<'a>>,
}

#[derive(Serialize)]
struct SentIssue<'a> {
    path: &'a [PathSegment],
    key: &'a str,
    params: &'a Args<'a>,
    message: &'a str,
}

impl TranslatedError<'_> {
    /// Appends tRPC's shape, and returns the HTTP status that goes with it.
    pub(crate) fn write_trpc(&self, out: &mut Vec<u8>) -> StatusCode {
        let code = self.error.code();
        let data = TrpcData {
            code: code.as_str(),
            http_status: code.status().as_u16(),
            path: self.path,
            details: self.details(),
        };
        self.write(
            out,
            &TrpcShape { message: self.text(), code: code.number(), data },
            code.status(),
            "/data/httpStatus",
        )
    }

    /// Appends problem details under a translated `title`, and returns their HTTP status.
    pub(crate) fn write_problem(&self, out: &mut Vec<u8>, title: &str) -> StatusCode {
        let (code, detail) = (self.error.code(), self.text());
        let status = code.status().as_u16();
        let problem = Problem {
            r#type: "about:blank",
            title,
            status,
            detail,
            code: code.as_str(),
            details: self.details(),
        };
        self.write(out, &problem, code.status(), "/status")
    }

    fn write(
        &self,
        out: &mut Vec<u8>,
        envelope: &impl Serialize,
        status: StatusCode,
        status_pointer: &str,
    ) -> StatusCode {
        // Neither can fail: every map here has string keys, and a `Vec` takes any write.
        let Some(reshaped) = self.reshaped(envelope) else {
            _ = serde_json::to_writer(out, envelope);
            return status;
        };
        _ = serde_json::to_writer(out, &reshaped);
        let chosen = reshaped.pointer(status_pointer).and_then(|status| u16::try_from(status.as_u64()?).ok());
        chosen
            .filter(|status| (200..600).contains(status))
            .and_then(|status| status.try_into().ok())
            .unwrap_or(status)
    }

    fn details(&self) -> Details<'_> {
        let issues = self.error.issues().iter().zip(&self.issues).map(|(issue, message)| SentIssue {
            path: &issue.path,
            key: issue.message.key(),
            params: issue.message.args(),
            message,
        });
        let params = self.error.message().map(Message::args);
        Details { key: self.error.key(), params, locale: self.locale(), issues: issues.collect() }
    }
}
