//! Addresses that carry a locale as their first segment.

use super::Locale;

impl Locale {
    /// `path` under this locale's prefix, as [`Detect::path_prefix`](crate::Detect::path_prefix) reads it.
    ///
    /// ```
    /// let german: server_sdk::Locale = "de".parse()?;
    /// assert_eq!(german.path("/posts?page=2"), "/de/posts?page=2");
    /// # Ok::<(), server_sdk::InvalidLocale>(())
    /// ```
    pub fn path(&self, path: &str) -> String {
        format!("/{self}/{}", path.trim_start_matches('/'))
    }
}
