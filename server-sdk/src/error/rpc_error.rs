//! An error on its way to a client.

use std::any::Any;
use std::borrow::Cow;
use std::error::Error;
use std::fmt;
use std::sync::{Arc, LazyLock};

use http::header::{CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_TYPE, TRANSFER_ENCODING};
use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};

use super::{ErrorCode, Issue, PathSegment, status};
use crate::format::{Args, Value};
use crate::i18n::{Message, Needs, RequestLocale};

pub(super) static NO_HEADERS: LazyLock<HeaderMap> = LazyLock::new(HeaderMap::new);

/// An error on its way to a client, from a procedure or a plain route.
///
/// ```
/// use server_sdk::{ErrorCode, RpcError};
///
/// // Translated when it is sent, with its key and parameters beside the text.
/// let missing = RpcError::localized(ErrorCode::NotFound, "errors.notFound").with_param("id", 7);
/// // The SDK's own text for the code.
/// let forbidden = RpcError::from(ErrorCode::Forbidden);
/// // Logged. The client gets the text of `InternalServerError`.
/// let broken = RpcError::internal(std::io::Error::other("disk full"));
/// ```
#[derive(Clone)]
pub struct RpcError(Box<Inner>);

#[derive(Clone)]
struct Inner {
    code: ErrorCode,
    /// In place of the code's.
    status: Option<StatusCode>,
    text: Text,
    issues: Vec<Issue>,
    headers: Option<Box<HeaderMap>>,
    source: Option<Arc<dyn Error + Send + Sync>>,
}

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "the error is boxed as a whole")]
pub(super) enum Text {
    Literal(String),
    Localized(Message<'static>),
}

impl RpcError {
    /// An error whose text is sent as it is, such as the result of `ctx.t(…)`.
    ///
    /// If the text is blank, or is a key that `ctx.t` found nothing for, the SDK's text for `code` is sent.
    pub fn new(code: ErrorCode, text: impl Into<String>) -> Self {
        Self::with_text(code, Text::Literal(text.into()))
    }

    /// An error that is translated when it is sent, from a key or a typed message.
    pub fn localized<'m>(code: ErrorCode, message: impl Into<Message<'m>>) -> Self {
        Self::with_text(code, Text::Localized(message.into().into_owned()))
    }

    /// A failure that is logged, and that the client learns nothing of.
    pub fn internal(cause: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self::from(ErrorCode::InternalServerError).with_source(cause)
    }

    /// For the derive, whose key and names need no copy.
    #[doc(hidden)]
    #[inline]
    pub fn derived(
        code: ErrorCode,
        message: Message<'static>,
        source: impl Error + Send + Sync + 'static,
    ) -> Self {
        let (text, source) = (Text::Localized(message), Arc::new(source));
        Self(Box::new(Inner {
            code,
            status: None,
            text,
            issues: Vec::new(),
            headers: None,
            source: Some(source),
        }))
    }

    /// For the derive: makes the error's message an issue on the field at a dotted `path`.
    #[doc(hidden)]
    #[must_use]
    pub fn derived_issue(self, path: &str) -> Self {
        let Some(message) = self.message().cloned() else { return self };
        let step = |name: &str| name.parse().map_or_else(|_| name.into(), PathSegment::Index);
        self.with_issue(Issue { repeats_error: true, ..Issue::new(path.split('.').map(step), message) })
    }

    #[inline]
    fn with_text(code: ErrorCode, text: Text) -> Self {
        Self(Box::new(Inner { code, status: None, text, issues: Vec::new(), headers: None, source: None }))
    }

    /// The error that a status stands for by itself.
    pub(crate) fn from_status(status: StatusCode) -> Self {
        Self::localized(status::nearest_code(status), status::key(status)).with_status(status)
    }

    pub(crate) fn from_panic(payload: Box<dyn Any + Send>) -> Self {
        let text =
            payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Self::internal(format!("panicked: {}", text.unwrap_or("(no message)")))
    }

    /// Adds an argument of the message, which the client also gets in `params`. A literal text takes none: there
    /// it is left out, with a warning in the log.
    ///
    /// For a type that only has `Display`, use [`with_params`](Self::with_params).
    #[must_use]
    pub fn with_param<'v>(mut self, name: impl Into<Cow<'static, str>>, value: impl Into<Value<'v>>) -> Self {
        let Inner { text, issues, .. } = &mut *self.0;
        match text {
            Text::Localized(message) => {
                message.args.insert(name, value.into().into_owned());
                if let Some(issue) = issues.first_mut().filter(|issue| issue.repeats_error) {
                    issue.message.clone_from(message);
                }
            }
            Text::Literal(_) => warn_of_param(&name.into()),
        }
        self
    }

    /// Adds each of `args` as [`with_param`](Self::with_param) does. [`args!`](crate::args) takes whatever
    /// [`msg!`](crate::msg) takes, so any type with `Display` will do.
    ///
    /// ```
    /// use server_sdk::{ErrorCode, RpcError, args};
    ///
    /// let address = std::net::Ipv4Addr::LOCALHOST;
    /// let error = RpcError::localized(ErrorCode::Forbidden, "errors.blocked").with_params(args! { address = address });
    /// assert_eq!(error.message().unwrap().args().get("address"), Some(&"127.0.0.1".into()));
    /// ```
    #[must_use]
    pub fn with_params(self, args: Args<'_>) -> Self {
        args.iter().fold(self, |error, (name, value)| error.with_param(name.to_owned(), value))
    }

    /// Says what is wrong with one field of the input.
    #[must_use]
    pub fn with_issue(mut self, issue: Issue) -> Self {
        self.0.issues.push(issue);
        self
    }

    /// Keeps the cause for the log and the error hook. It is never sent.
    #[must_use]
    pub fn with_source(mut self, cause: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        self.0.source = Some(cause.into().into());
        self
    }

    /// Sends the error with this HTTP status in place of its code's, for a status that tRPC has no code for.
    /// The code and the text stay as they are. A status that is neither 4xx nor 5xx is ignored, with a warning
    /// in the log.
    ///
    /// ```
    /// use server_sdk::{ErrorCode, RpcError};
    ///
    /// let deleted = RpcError::localized(ErrorCode::NotFound, "errors.deleted").with_status(410);
    /// assert_eq!((deleted.code(), deleted.status()), (ErrorCode::NotFound, http::StatusCode::GONE));
    /// ```
    #[must_use]
    pub fn with_status(mut self, status: impl TryInto<StatusCode>) -> Self {
        match status.try_into().ok() {
            Some(status) if status.is_client_error() || status.is_server_error() => {
                self.0.status = Some(status)
            }
            status => tracing::warn!(?status, "with_status is ignored: an error's status is from 400 to 599"),
        }
        self
    }

    /// Adds a header to the response that the error is sent in. A `Set-Cookie` joins the cookies set before it.
    /// Once the headers [have left](crate::RequestHead::set_response_header), it is only logged.
    ///
    /// A header that is not valid, or that describes the body, is left out with a warning in the log.
    ///
    /// ```
    /// use server_sdk::{ErrorCode, RpcError};
    ///
    /// let busy = RpcError::from(ErrorCode::TooManyRequests).with_header("retry-after", 30);
    /// assert_eq!(busy.headers()["retry-after"], "30");
    /// ```
    #[must_use]
    pub fn with_header(mut self, name: impl TryInto<HeaderName>, value: impl TryInto<HeaderValue>) -> Self {
        let of_body = [CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_TYPE, TRANSFER_ENCODING];
        match (name.try_into().ok(), value.try_into()) {
            (Some(name), Ok(value)) if !of_body.contains(&name) => {
                _ = self.0.headers.get_or_insert_default().try_append(name, value);
            }
            (name, _) => tracing::warn!(
                ?name,
                "an error's header is left out: it is not valid, or it describes the body"
            ),
        }
        self
    }

    /// The headers that [`with_header`](Self::with_header) has added, for an app that builds its own response.
    pub fn headers(&self) -> &HeaderMap {
        self.0.headers.as_deref().unwrap_or(&NO_HEADERS)
    }

    /// The code.
    pub fn code(&self) -> ErrorCode {
        self.0.code
    }

    /// The HTTP status: the code's, unless [`with_status`](Self::with_status) gave another.
    ///
    /// ```
    /// use server_sdk::{ErrorCode, RpcError};
    ///
    /// assert_eq!(RpcError::from(ErrorCode::Conflict).status(), 409);
    /// ```
    pub fn status(&self) -> StatusCode {
        self.0.status.unwrap_or_else(|| self.0.code.status())
    }

    /// The message, unless the text is literal.
    pub fn message(&self) -> Option<&Message<'static>> {
        match &self.0.text {
            Text::Localized(message) => Some(message),
            Text::Literal(_) => None,
        }
    }

    /// The key of the message, unless the text is literal.
    pub fn key(&self) -> Option<&str> {
        self.message().map(Message::key)
    }

    /// What is wrong with the input, field by field.
    pub fn issues(&self) -> &[Issue] {
        &self.0.issues
    }

    /// The key of the title of its problem details, which names the status.
    pub(crate) fn title_key(&self) -> &'static str {
        self.0.status.map_or(self.0.code.key(), status::key)
    }

    /// Decides, for each issue whose key may be a word of prose, by the catalogs of `request`.
    pub(crate) async fn settle_keys(&mut self, request: &RequestLocale) {
        let doubtful = self.0.issues.iter().filter(|issue| issue.if_prose.is_some());
        let words: Vec<&str> = doubtful.map(|issue| issue.message.key()).collect();
        if !words.is_empty() {
            let t = request.translator_for(Needs::Keys(&words)).await;
            self.0.issues.iter_mut().for_each(|issue| issue.settle_key(&t));
        }
    }

    /// It and its sources on one line, for the log.
    pub(crate) fn causes(&self) -> String {
        let chain = std::iter::successors(Some(self as &dyn Error), |&error| error.source());
        chain.take(32).map(ToString::to_string).collect::<Vec<_>>().join(": ")
    }

    pub(super) fn has_own_status(&self) -> bool {
        self.0.status.is_some()
    }

    pub(super) fn text(&self) -> &Text {
        &self.0.text
    }

    pub(super) fn set_text(&mut self, text: Text) {
        self.0.text = text;
    }
}

#[cold]
fn warn_of_param(name: &str) {
    tracing::warn!(?name, "with_param is ignored: the error's text is literal; use RpcError::localized");
}

impl From<ErrorCode> for RpcError {
    fn from(code: ErrorCode) -> Self {
        Self::with_text(code, Text::Localized(code.key().into()))
    }
}

impl From<std::convert::Infallible> for RpcError {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}

impl fmt::Display for RpcError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.text() {
            Text::Literal(text) => write!(f, "{}: {text}", self.code()),
            Text::Localized(message) => write!(f, "{}: {}", self.code(), message.key()),
        }
    }
}

impl fmt::Debug for RpcError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Inner { code, status, text, issues, source, .. } = &*self.0;
        f.debug_struct("RpcError")
            .field("code", code)
            .field("status", status)
            .field("text", text)
            .field("issues", issues)
            .field("source", source)
            .finish_non_exhaustive()
    }
}

impl Error for RpcError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}
