//! An app's existing `fluent-templates` loader as a source.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use async_trait::async_trait;
use fluent_templates::Loader;
use fluent_templates::fluent_bundle::FluentValue;

use super::{Contents, Fetched, File, Kind, ListRequest, Listing, ReadRequest, Source, SourceError};
use crate::catalog::External;
use crate::format::Args;
use crate::locale::Locale;

/// A `fluent_templates::Loader` as a source. The loader formats its own messages, by its own rules and with its
/// own fallback; their text is never read for tags.
///
/// Pass `&*LOCALES` for a `static_loader!`, and an `Arc` or a `Box` for an `ArcLoader`.
///
/// ```
/// use fluent_templates::ArcLoader;
/// use server_sdk::source::FluentLoader;
/// use server_sdk::{ConfigError, ServerI18n, create_server_i18n};
///
/// fn translations(loader: ArcLoader) -> Result<ServerI18n, ConfigError> {
///     create_server_i18n(FluentLoader::new(Box::new(loader)), "en")
/// }
/// ```
#[derive(Clone)]
pub struct FluentLoader {
    locales: Vec<Locale>,
    loader: Arc<dyn External>,
}

impl FluentLoader {
    /// Offers the loader's locales and messages.
    pub fn new(loader: impl Deref<Target: Loader> + Send + Sync + 'static) -> Self {
        let offered = loader.locales().filter_map(|id| {
            Locale::try_from(id)
                .inspect_err(|_| tracing::warn!(%id, "a Fluent loader's locale is left out: it is not valid"))
                .ok()
        });
        let locales = offered.collect();
        Self { locales, loader: Arc::new(Borrowed(loader)) }
    }
}

struct Borrowed<P>(P);

impl<P: Deref<Target: Loader> + Send + Sync> External for Borrowed<P> {
    fn format(&self, locale: &Locale, key: &str, args: &Args<'_>) -> Option<String> {
        let values = args.iter().map(|(name, value)| {
            let number = value.as_number().filter(|_| value.is_number());
            (
                Cow::Owned(name.to_owned()),
                number.map_or_else(|| value.plain().into(), |number| number.to_f64().into()),
            )
        });
        let values: HashMap<_, FluentValue<'_>> = values.collect();
        // The loader may know the locale by a retired code.
        let id = self.0.locales().find(|id| Locale::try_from(*id).is_ok_and(|known| known == *locale))?;
        self.0.try_lookup_complete(id, key, Some(&values))
    }
}

impl fmt::Debug for FluentLoader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FluentLoader").field("locales", &self.locales).finish_non_exhaustive()
    }
}

#[async_trait]
impl Source for FluentLoader {
    fn name(&self) -> String {
        "fluent-templates".into()
    }

    fn kind(&self) -> Kind {
        Kind::Fixed
    }

    async fn list(&self, _: &ListRequest) -> Result<Listing, SourceError> {
        Ok(Listing::new(self.locales.iter().map(|locale| File::new(locale.clone(), format!("{locale}.ftl")))))
    }

    async fn read(&self, _: &ReadRequest) -> Result<Contents, SourceError> {
        Ok(Contents { fetched: Fetched::External(Arc::clone(&self.loader)), etag: None })
    }
}
