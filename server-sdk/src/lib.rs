//! Typed tRPC procedures and plain HTTP routes whose errors reach each client in that client's language.
//!
//! ```
//! use server_sdk::{Context, ErrorCode, Router, RpcError, RpcService, create_server_i18n, locale_procedure};
//! # use server_sdk::source::Embedded;
//!
//! async fn get_user(ctx: Context<()>, _id: u32) -> Result<String, RpcError> {
//!     Err(RpcError::new(ErrorCode::NotFound, ctx.t("errors.notFound")))
//! }
//!
//! # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let project = Embedded::new(&[("de.json", br#"{"errors": {"notFound": "Nicht gefunden"}}"#)]);
//! let i18n = create_server_i18n(project, "en")?; // "./locales", "my-org/api" or "https://…"
//! let router = Router::new().route("getUser", locale_procedure().query(get_user));
//! let service = RpcService::with_state(router, i18n, ());
//!
//! let request = http::Request::get("/getUser?input=7").header("accept-language", "de-CH").body(String::new())?;
//! let response = service.handle(request).await;
//! assert!(response.body().as_bytes().unwrap().starts_with(br#"{"error":{"message":"Nicht gefunden""#));
//! # Ok(()) }
//! ```
//!
//! `server-sdk-axum` and `server-sdk-actix` mount that service in one line, and translate the errors of plain
//! routes too.
//!
//! | To | Start at |
//! | --- | --- |
//! | load translations | [`create_server_i18n`], [`ServerI18n::builder`], [`source`] |
//! | translate | [`t!`], [`msg!`], [`messages!`], [`Label`], [`Translator`] |
//! | write procedures | [`Router`], [`locale_procedure`], [`public_procedure`], [`Context`] |
//! | fail | [`RpcError`], [`trait@LocalizedError`] |
//! | serve | [`RpcService`], [`Router::typescript`], [`Webhook`] |
//! | test | [`Caller`] |
//!
//! # Features
//!
//! | Feature | Default | What it adds |
//! | --- | --- | --- |
//! | `cdn` | yes | The HTTP client for CDN sources. |
//! | `datetime` | yes | Dates, times and zone names in messages. |
//! | `units` | yes | Currencies, percentages, units of measure and relative times. |
//! | `language-names` | yes | CLDR's names for [`ServerI18n::get_languages`]. |
//! | `yaml`, `toml`, `po`, `fluent` | yes | Those file formats. JSON is always there. |
//! | `validator` | yes | `Valid<T>`. |
//! | `websocket` | yes | `wsLink`. |
//! | `rest` | yes | REST routes and the OpenAPI document. |
//! | `uuid` | yes | `Uuid` as a [`Value`], as for [`RpcError::with_param`]. |
//! | `explorer` | no | Swagger UI, compiled in. |
//! | `anyhow` | no | `?` on an `anyhow::Error` in a handler. |
//! | `garde` | no | `Garde<T>`. |
//! | `minijinja`, `tera` | no | `t` and `t_html` in those engines' templates. |
//! | `chrono`, `time` | no | Those crates' types as arguments. `SystemTime` and jiff's always are. |
//! | `fluent-templates` | no | An existing `Loader` as a source. |

// The macros name this crate, and it uses them itself.
extern crate self as server_sdk;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
mod cache;
mod catalog;
mod error;
mod format;
mod i18n;
mod input;
mod json;
mod layer;
mod limits;
mod locale;
#[cfg(feature = "rest")]
mod openapi;
mod report;
#[cfg(feature = "rest")]
mod rest;
mod rpc;
mod runtime;
mod schema;
pub mod source;
#[cfg(any(feature = "minijinja", feature = "tera"))]
pub mod templates;
mod trpc;
mod typescript;

pub use cache::{CatalogStatus, LoadError, Status, Update};
pub use cookie::{Cookie, SameSite};
pub use error::{
    Envelope, ErrorCode, ErrorText, Issue, IssueText, LocalizedError, PathSegment, RpcError, TranslatedError,
    UnknownErrorCode,
};
pub use format::{Args, Argument, Money, TimeZone, UnknownTimeZone, Value};
/// The method of a [REST route](Procedure::rest), from `http` 1.
#[cfg(feature = "rest")]
pub use http::Method;
pub use i18n::{
    AsMessage, Builder, FormatError, Message, RequestLocale, ServerI18n, Tenant, TextError, Translation,
    Translator, create_server_i18n,
};
#[cfg(feature = "garde")]
pub use input::Garde;
#[cfg(feature = "validator")]
pub use input::Valid;
pub use input::{Binary, FormData, FormField, Input};
pub use layer::{LocaleLayer, LocaleService, ResponseBody, Webhook};
pub use limits::Limits;
pub use locale::{Detect, Direction, InvalidLocale, Language, Locale};
#[cfg(feature = "explorer")]
pub use openapi::Explorer;
#[cfg(feature = "rest")]
pub use openapi::OpenApi;
pub use report::{Report, ReportKind};
#[cfg(feature = "rest")]
pub use rest::RestService;
pub use rpc::{
    Caller, Context, Event, Handler, Lazy, Loaded, Mode, Next, Output, Procedure, ProcedureBuilder,
    ProcedureKind, PublicContext, Reply, RequestHead, Router, Tracked, Translates, from_fn, locale_procedure,
    public_procedure,
};
/// Gives each variant of an enum a key, which is checked as [`msg!`] checks one. A variant then goes wherever a
/// [`Message`] does: to [`Translator::t`], into another message as an argument, or into a field of a localized error.
///
/// | Attribute | On | What it sets |
/// | --- | --- | --- |
/// | `prefix = "status"` | the enum | The keys: `OnHold` has `status.onHold`. |
/// | `key = "…"` | a variant | Another whole key. |
/// | `default = "…"` | a variant | A text in the code, so that no catalog is needed to compile. |
/// | `locale = "…"` | the enum | The language of those texts, if it is not the default locale. |
///
/// A `select` goes by the variant's name in camel case: `{status, select, onHold {…} other {…}}`.
///
/// ```
/// use server_sdk::{Label, args};
///
/// #[derive(Clone, Copy, Debug, Label)]
/// #[localized(prefix = "users")]
/// enum Role {
///     Admin,
///     #[localized(default = "Guest")]
///     Guest,
/// }
///
/// # let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let german = i18n.get_translator_blocking("de");
/// assert_eq!(german.t(Role::Admin), "Verwalterin");
/// assert!(german.t_with("welcome", args! { name = Role::Admin }).starts_with("Hallo, Verwalterin!"));
/// # Ok::<(), server_sdk::ConfigError>(())
/// ```
pub use server_sdk_macros::Label;
/// Derives [`trait@LocalizedError`] for an enum or a struct that is also an `Error`. Each variant, or the
/// struct, takes one of these:
///
/// | Attribute | The client gets |
/// | --- | --- |
/// | `#[localized(code = Conflict, default = "…")]` | That [`ErrorCode`], and the text of the key `errors.variantName`. `key = "…"` sets another key, `locale = "…"` the language of the default text, and `status = 410` another 4xx or 5xx than the code's. |
/// | `#[localized(code = Conflict, key = "…")]` | The same, with the default text taken from the catalog and checked as [`msg!`] does. |
/// | `#[localized(internal)]` | A generic 500. The error is logged. |
/// | `#[localized(transparent)]` | What its one field, another localized error, gives. |
///
/// Beside a `code`, these can be added:
///
/// | Option | What it does |
/// | --- | --- |
/// | `field = "email"` | Also makes the message an [`Issue`] on that field of the input, and fills in `{field}`. |
/// | `header("www-authenticate", "Bearer")` | Adds a header to the response. The value can be a field: `header("retry-after", seconds)`. |
///
/// Only the fields that the default text names, or that are marked `#[localized(param)]`, are sent. A default text that
/// does not parse, or that names a field that is not there, does not compile.
///
/// ```
/// use server_sdk::{LocalizedError, RpcError};
///
/// #[derive(Debug, thiserror::Error, LocalizedError)]
/// #[error("row {row} has the title {title}")]
/// #[localized(code = Conflict, default = "“{title}” already exists.")]
/// struct TitleTaken {
///     title: String,
///     row: i64,
/// }
///
/// let error = RpcError::from(TitleTaken { title: "Hello".into(), row: 12 });
/// assert_eq!(error.key(), Some("errors.titleTaken"));
/// assert!(error.message().unwrap().args().get("row").is_none());
/// ```
pub use server_sdk_macros::LocalizedError;
/// Compiles the catalogs of a folder into the binary, as a [`source::Embedded`]. The path starts at the crate's
/// `Cargo.toml`.
///
/// ```
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("lang"), "en")?;
/// # Ok::<(), server_sdk::ConfigError>(())
/// ```
///
/// Cargo rebuilds when one of those files changes, but not when one is added, unless the crate has a `build.rs`
/// that prints `cargo::rerun-if-changed=lang`. A debug build that lacks a file of the folder [reports](Report) so.
/// A folder that is missing, or that holds no catalog, does not compile.
pub use server_sdk_macros::embed;
/// Declares typed messages. Each becomes a function that returns a [`Message`], so a misspelt key or a forgotten
/// argument does not compile. The default text is ICU MessageFormat, and is checked against the arguments.
///
/// ```
/// server_sdk::messages! {
///     pub mod posts {
///         /// Shown after saving. `server-i18n extract` passes this on to translators.
///         was_saved(title: &str, words: u32) = "Saved {title}: {words, plural, one {# word} other {# words}}";
///
///         #[localized(key = "legacy.heading", locale = "de")]
///         heading() = "Beiträge";
///     }
/// }
///
/// assert_eq!(posts::was_saved("Hello", 12).key(), "posts.wasSaved");
/// ```
///
/// Modules nest. `locale` names the language of a default text that is not in the app's default locale, as a
/// library's may not be.
pub use server_sdk_macros::messages;
/// Makes a [`Message`] whose key and arguments the compiler checks against the default locale's catalog, in any dialect
/// that the server reads. That text is compiled in, so the message answers even when no source does.
///
/// `Cargo.toml` says where the catalog is. The table can also be `[workspace.metadata.i18n]`.
///
/// ```toml
/// [package.metadata.i18n]
/// source = "locales"
/// default-locale = "en"
/// ```
///
/// Arguments are written as in [`args!`], and a variable can stand for `name = name`.
///
/// ```
/// use server_sdk::{ErrorCode, RpcError, msg};
///
/// // "errors": {"notFound": "User {id} was not found"}
/// let id = 7;
/// let error = RpcError::localized(ErrorCode::NotFound, msg!("errors.notFound", id));
/// assert_eq!(error.key(), Some("errors.notFound"));
/// ```
///
/// An unknown key, a forgotten or a surplus argument, and text where a plural needs a number do not compile. Only
/// `field` may be left out, because an [`Issue`] fills it in.
///
/// ```compile_fail
/// // locales/en.json has no text for "errors.notFund"; did you mean "errors.notFound"?
/// server_sdk::msg!("errors.notFund", id = 7);
/// ```
pub use server_sdk_macros::msg;
pub use server_sdk_syntax::style::TimeUnit;
pub use source::{ConfigError, Library};
pub use trpc::RpcService;
pub use typescript::TypeScript;

/// Messages with tags, as a tree or as safe HTML.
pub mod rich {
    pub use crate::format::{Element, Part, Tag, Tags, escape};
}

/// The parts that an adapter for a web framework is made of. An app needs none of them.
pub mod adapter {
    pub use crate::layer::{
        Rejection, add_language_headers, locale_redirect, localize_request, panic_error, problem_response,
        read_form, read_json, read_path, read_query,
    };
    #[doc(hidden)]
    pub use crate::layer::{problem_body, reads_header, route_problem};
    #[cfg(feature = "websocket")]
    pub use crate::trpc::Upgrade;
}
