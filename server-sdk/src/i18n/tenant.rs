//! One tenant, outside any request.

use std::collections::BTreeSet;
use std::sync::Arc;

use server_sdk_catalog::{Dialect, Document, FileFormat, Reading};
use server_sdk_syntax::ast::Pattern;
use server_sdk_syntax::usage::{self, Demands};

use super::chain::Needs;
use super::tenants::check_name;
use super::{ServerI18n, Translator};
use crate::cache::LoadError;
use crate::locale::Locale;
use crate::source::SourceError;

/// One customer's view of an instance: its own wording where it has any, and the base's everywhere else. Take it
/// from [`ServerI18n::tenant`]. Inside a request, use [`set_tenant`](crate::RequestLocale::set_tenant) instead.
///
/// ```
/// use server_sdk::source::Embedded;
/// use server_sdk::{ServerI18n, embed};
///
/// const ACME: Embedded = Embedded::new(&[("de.json", br#"{"users.admin": "Chefin"}"#)]);
///
/// # #[tokio::main] async fn main() -> Result<(), server_sdk::ConfigError> {
/// let i18n = ServerI18n::builder("en")
///     .source(embed!("examples/locales"))
///     .tenants(|name: &str| (name == "acme").then_some(ACME))
///     .build()?;
///
/// assert_eq!(i18n.tenant("acme").get_translator("de").await.t("users.admin"), "Chefin");
/// assert_eq!(i18n.tenant("other").get_translator("de").await.t("users.admin"), "Verwalterin");
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
pub struct Tenant {
    i18n: ServerI18n,
    name: String,
}

/// Why a text cannot stand in for the base's. It comes from [`Tenant::check`].
///
/// It prints in English. To tell the tenant in its own language, match on it.
///
/// ```
/// use server_sdk::{ErrorCode, Issue, RpcError, TextError};
///
/// fn refusal(error: TextError) -> RpcError {
///     let key = match error {
///         TextError::UnknownArgument { .. } => "errors.unknownPlaceholder",
///         _ => "errors.badWording",
///     };
///     RpcError::from(ErrorCode::BadRequest).with_issue(Issue::new(["text"], key))
/// }
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TextError {
    /// The locale is not on offer, so no reader would ask for it.
    #[error("that locale is not on offer")]
    UnknownLocale,
    /// No catalog of the base has the key, so the arguments that it gets are not known.
    #[error("the base has no such key")]
    UnknownKey,
    /// It is empty, or only white space.
    #[error("the text is blank")]
    Blank,
    /// It does not parse, could be misread, is too long, or refers to a message that does not exist.
    #[error("{reason}")]
    #[non_exhaustive]
    Malformed {
        /// In English.
        reason: String,
    },
    /// It needs an argument that the base's text does not use, and which the code therefore may not pass.
    #[error("the text needs the argument {name:?}, and can use {}", listed(known))]
    #[non_exhaustive]
    UnknownArgument {
        /// The first such argument.
        name: String,
        /// Those that it can use.
        known: Vec<String>,
    },
}

impl ServerI18n {
    /// The tenant of this name. One that has no [source](crate::Builder::tenants) reads the base's text.
    pub fn tenant(&self, name: impl Into<String>) -> Tenant {
        Tenant { i18n: self.clone(), name: name.into() }
    }
}

impl Tenant {
    /// As [`ServerI18n::get_translator`], with this tenant's wording.
    pub async fn get_translator(&self, locale: impl AsRef<str>) -> Translator {
        let tenant = self.i18n.shared().tenant(&self.name);
        self.i18n.translator(locale.as_ref(), tenant.as_deref(), Needs::Usual).await
    }

    /// Reads this tenant's files again, and waits for that. Call it after an edit. Without it, new text is live after
    /// the TTL and one request. Other processes do not hear of it.
    ///
    /// # Errors
    /// If the name cannot be a tenant's, or the source or one of its files fails. That file's last good text stays in
    /// use, and the other files are live all the same.
    pub async fn refresh(&self) -> Result<(), LoadError> {
        check_name(&self.name).map_err(|cause| LoadError::of(SourceError::new(cause)))?;
        let tenants = self.i18n.shared().tenants.as_ref();
        let Some(tenant) = tenants.and_then(|tenants| tenants.if_open(&self.name)) else { return Ok(()) };
        tenant.overrides.cache.revalidate(&|_| true);
        tenant.overrides.cache.finish(&|_| true).await
    }

    /// Checks a text that this tenant wants for `key` in `locale`, before it is saved.
    ///
    /// It is read in the [syntax](crate::source::Project::syntax) of the tenant's source, or if that names none, as
    /// the base's text is. It may use the arguments that the base's texts for that key use. Whether an argument has the type that it needs shows only when the text
    /// is used, and then the base's text takes its place.
    ///
    /// ```
    /// use server_sdk::{TextError, create_server_i18n, embed};
    ///
    /// # #[tokio::main] async fn main() -> Result<(), server_sdk::ConfigError> {
    /// let acme = create_server_i18n(embed!("examples/locales"), "en")?.tenant("acme");
    ///
    /// assert_eq!(acme.check("en", "errors.notFound", "There is no matter {id}.").await, Ok(()));
    /// let refused = acme.check("en", "errors.notFound", "There is no matter {name}.").await;
    /// assert!(matches!(refused, Err(TextError::UnknownArgument { name, .. }) if name == "name"));
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// With the reason why readers would not get this text.
    pub async fn check(&self, locale: impl AsRef<str>, key: &str, text: &str) -> Result<(), TextError> {
        let wanted = locale.as_ref().parse::<Locale>().map_err(|_| TextError::UnknownLocale)?;
        let base = self.i18n.translator(wanted.as_str(), None, Needs::Keys(&[key])).await;
        if *base.locale() != wanted {
            return Err(TextError::UnknownLocale);
        }
        let (known, dialect) = self.base_text(&base, key).ok_or(TextError::UnknownKey)?;
        let mut demands = Demands::default();
        let given: Vec<&str> = known.iter().map(String::as_str).collect();
        let pattern = self.parse(&wanted, text, dialect)?;
        if let Some(name) = usage::swallowed(&pattern, &given) {
            return Err(malformed(format_args!(
                "an apostrophe turns {{{name}}} into plain text; write '' or ’ instead"
            )));
        }
        let referred = demands.add(&pattern, &given);
        if let Some(name) = demands.missing.difference(&demands.optional).next() {
            return Err(TextError::UnknownArgument { name: name.clone(), known: Vec::from_iter(known) });
        }
        let own = self.get_translator(&wanted).await;
        match referred.iter().find(|other| other.is_needed && (other.key == key || !own.has(&other.key))) {
            Some(other) => Err(malformed(format_args!("it cannot refer to {:?}", other.key))),
            None => Ok(()),
        }
    }

    /// The arguments that the base's texts for `key` use, in any language that `base` falls back to, and the dialect
    /// of the first.
    fn base_text(&self, base: &Translator, key: &str) -> Option<(BTreeSet<String>, Dialect)> {
        let chain = Arc::clone(&self.i18n.shared().chain(&base.live));
        let key = chain.dotted(key);
        let mut texts = chain
            .catalogs
            .iter()
            .filter_map(|catalog| Some((catalog.find_any(&key)?, catalog.dialect)))
            .peekable();
        let dialect = match texts.peek() {
            Some((_, Dialect::Unknown | Dialect::Plain)) => Dialect::Icu,
            Some(&(_, dialect)) => dialect,
            // A field needs no label in the base, where its name stands for one.
            None => key.starts_with("fields.").then_some(Dialect::Icu)?,
        };
        Some((texts.flat_map(|(found, _)| found.body.arguments()).map(str::to_owned).collect(), dialect))
    }

    /// Compiles `text` as it would be in a JSON file of this tenant.
    fn parse(&self, locale: &Locale, text: &str, of_base: Dialect) -> Result<Pattern, TextError> {
        let shared = self.i18n.shared();
        if text.trim().is_empty() {
            return Err(TextError::Blank);
        } else if text.len() > shared.limits.message_bytes {
            return Err(malformed(format_args!(
                "it is longer than the limit of {} bytes",
                shared.limits.message_bytes
            )));
        }
        let (depth, tenant) = (shared.limits.message_depth, shared.tenant(&self.name));
        let file = serde_json::json!({ "key": text }).to_string();
        let read = |dialect| {
            let alone =
                Reading::alone(FileFormat::Json, locale.as_str(), &shared.cache.environment.policy.listing);
            let document = Document::read(file.as_bytes(), &Reading { dialect, max_depth: depth, ..alone })
                .map_err(|error| malformed(error.describe("the text")))?;
            let entry = document.entries.first().ok_or(TextError::Blank)?;
            document.compile(entry, depth).map_err(|diagnostic| malformed(diagnostic.message))
        };
        let named = tenant.map_or_else(|| shared.cache.dialect(), |tenant| tenant.overrides.cache.dialect());
        let pattern = read(named.or(Some(of_base)))?;
        // A file that names no syntax gets the one that its texts show, so each must show no other than the base's.
        let is_clear = named.is_some() || read(None).is_ok_and(|guessed| same(&guessed, &pattern));
        if is_clear {
            Ok(pattern)
        } else {
            Err(malformed("it could be read in two ways, and no syntax is named"))
        }
    }
}

/// Whether two readings of a text take the same arguments in the same way.
fn same(one: &Pattern, other: &Pattern) -> bool {
    usage::arguments(one) == usage::arguments(other)
}

fn listed(names: &[String]) -> String {
    if names.is_empty() { "none".into() } else { format!("only {}", names.join(", ")) }
}

fn malformed(reason: impl ToString) -> TextError {
    TextError::Malformed { reason: reason.to_string() }
}
