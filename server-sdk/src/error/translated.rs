//! An error that is about to be sent: translated, logged and shown to the hooks.

use http::{HeaderMap, Method};

use super::rpc_error::NO_HEADERS;
use super::text::{issue_text, message_text, settle_literal};
use super::{Issue, IssueText, RpcError};
use crate::i18n::{Message, Needs, RequestLocale, Translation, Translator};
use crate::locale::Locale;
use crate::report::OneLine;

/// Longer than this, a path is cut in the log: it came from the client.
const MAX_LOGGED_PATH: usize = 512;

/// An error with its text, as it is about to be sent. The hooks of [`Builder`](crate::Builder) see it.
///
/// ```
/// use server_sdk::{Router, RpcService, ServerI18n};
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let (log, logged) = std::sync::mpsc::channel();
/// let i18n = ServerI18n::builder("en").on_error(move |sent| _ = log.send(sent.text().to_owned())).build()?;
/// let service = RpcService::with_state(Router::new(), i18n, ());
///
/// service.handle(http::Request::get("/missing").body(String::new())?).await;
/// assert_eq!(logged.try_recv()?, "There is no procedure named “missing”.");
/// # Ok(()) }
/// ```
#[derive(Debug)]
pub struct TranslatedError<'a> {
    pub(super) error: RpcError,
    pub(super) translation: Translation,
    /// The text of each issue that is sent.
    pub(super) issues: Vec<String>,
    site: Site<'a>,
    envelope: Envelope,
    pub(super) request: &'a RequestLocale,
}

/// Where an error arose.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Site<'a> {
    /// In a call, whose procedure may be unknown.
    Procedure(Option<&'a str>),
    /// On a plain route, at this path.
    Route(&'a Method, &'a str),
}

/// The JSON that an error is sent in.
///
/// A hook needs it to know where a member belongs.
///
/// ```
/// use server_sdk::{Envelope, ServerI18n};
///
/// let builder = ServerI18n::builder("en").format_error(|sent, json| match sent.envelope() {
///     Envelope::Trpc => json["data"]["help"] = "https://example.com/help".into(),
///     _ => json["help"] = "https://example.com/help".into(),
/// });
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Envelope {
    /// tRPC's `{message, code, data}`.
    Trpc,
    /// RFC 9457's `application/problem+json`.
    Problem,
}

impl<'a> TranslatedError<'a> {
    /// Translates `error`, logs it and shows it to the error hook.
    pub(crate) async fn new(
        mut error: RpcError,
        request: &'a RequestLocale,
        envelope: Envelope,
        site: Site<'a>,
    ) -> Self {
        let literal = match settle_literal(&mut error, Some(request)) {
            Some((text, Some(locale))) => Some(Translation { text, locale }),
            Some((text, None)) => Some(Translation { text, locale: request.content_language().await }),
            None => None,
        };
        if !error.issues().is_empty() {
            Box::pin(error.settle_keys(request)).await;
        }
        let sent = &error.issues()[..error.issues().len().min(request.i18n().shared().limits.issues)];
        let (translation, issues) = match literal {
            Some(literal) if sent.is_empty() => (literal, Vec::new()),
            literal => {
                let t = match request.whole_translator() {
                    Some(t) => t,
                    None => Box::pin(translator_for(request, error.message(), sent)).await,
                };
                (
                    literal.unwrap_or_else(|| message_text(&t, &error)),
                    sent.iter().map(|issue| issue_text(&t, issue)).collect(),
                )
            }
        };
        let translated = Self { error, translation, issues, site, envelope, request };
        translated.log();
        translated.notify();
        translated
    }

    /// The error: its code, key, issues and cause.
    pub fn error(&self) -> &RpcError {
        &self.error
    }

    /// The text that the client gets.
    pub fn text(&self) -> &str {
        self.translation.text()
    }

    /// The language of the text.
    pub fn locale(&self) -> &Locale {
        self.translation.locale()
    }

    /// The procedure that failed, if the error belongs to one.
    pub fn path(&self) -> Option<&str> {
        match self.site {
            Site::Procedure(path) => path,
            Site::Route(..) => None,
        }
    }

    /// The issues that the client gets, each with its text.
    ///
    /// ```
    /// let builder = server_sdk::ServerI18n::builder("en").format_error(|sent, json| {
    ///     let texts: Vec<String> = sent.issues().iter().map(|issue| issue.text().to_owned()).collect();
    ///     *json = serde_json::json!({ "errors": texts });
    /// });
    /// ```
    pub fn issues(&self) -> Vec<IssueText> {
        let sent = self.error.issues().iter().zip(&self.issues);
        sent.map(|(issue, text)| IssueText::new(issue, text.clone())).collect()
    }

    /// The headers of the request, or of the one that opened its WebSocket. On a plain route they are those that
    /// reached `localize`, so a layer that adds a request id belongs outside it.
    ///
    /// ```
    /// let builder = server_sdk::ServerI18n::builder("en").format_error(|sent, json| {
    ///     let id = sent.headers().get("x-request-id").and_then(|id| id.to_str().ok());
    ///     json["requestId"] = id.into();
    /// });
    /// ```
    pub fn headers(&self) -> &HeaderMap {
        self.request.headers().unwrap_or(&NO_HEADERS)
    }

    /// The JSON that it is sent in.
    pub fn envelope(&self) -> Envelope {
        self.envelope
    }

    fn log(&self) {
        match (self.error.status().is_server_error(), self.site) {
            (true, Site::Route(method, path)) => {
                let path = &path[..path.floor_char_boundary(MAX_LOGGED_PATH)];
                tracing::error!(%method, ?path, "{}", OneLine(&self.error.causes()));
            }
            (true, Site::Procedure(path)) => tracing::error!(?path, "{}", OneLine(&self.error.causes())),
            (false, _) => tracing::debug!(path = ?self.path(), "{}", OneLine(&self.error.causes())),
        }
    }
}

/// Loads only the namespaces that an error's texts are in.
async fn translator_for(
    request: &RequestLocale,
    message: Option<&Message<'_>>,
    issues: &[Issue],
) -> Translator {
    let of_issues = issues.iter().flat_map(|issue| issue.message.keys().into_iter().chain(["fields"]));
    let keys: Vec<&str> =
        message.into_iter().flat_map(Message::keys).chain(["sdk"]).chain(of_issues).collect();
    request.translator_for(Needs::Keys(&keys)).await
}
