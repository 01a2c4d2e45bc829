//! Each tenant's own texts, as rows of one table.

use std::sync::{Arc, Mutex, PoisonError};

use rusqlite::Connection;
use server_sdk::source::{
    Contents, File, ListRequest, Listing, ReadRequest, Source, SourceError, async_trait,
};

#[derive(Clone)]
pub(crate) struct Database(Arc<Mutex<Connection>>);

impl Database {
    pub(crate) fn with_samples() -> rusqlite::Result<Self> {
        let connection = Connection::open_in_memory()?;
        connection.execute_batch(
            "CREATE TABLE wording (tenant TEXT, locale TEXT, key TEXT, text TEXT, PRIMARY KEY (tenant, locale, key));
             INSERT INTO wording VALUES
               ('acme', 'en', 'errors.noProject', 'There is no matter {id}.'),
               ('acme', 'de', 'errors.noProject', 'Es gibt keine Akte {id}.'),
               ('globex', 'en', 'errors.noProject', 'There is no campaign {id}.');",
        )?;
        Ok(Self(Arc::new(Mutex::new(connection))))
    }

    /// `row` is the tenant, the locale, the key and the text.
    pub(crate) async fn save(&self, row: [String; 4]) -> Result<(), SourceError> {
        self.run(move |db| db.execute("REPLACE INTO wording VALUES (?1, ?2, ?3, ?4)", row).map(drop)).await
    }

    async fn run<T: Send + 'static>(
        &self,
        query: impl FnOnce(&Connection) -> rusqlite::Result<T> + Send + 'static,
    ) -> Result<T, SourceError> {
        let connection = Arc::clone(&self.0);
        let run = move || query(&connection.lock().unwrap_or_else(PoisonError::into_inner));
        tokio::task::spawn_blocking(run).await.map_err(SourceError::new)?.map_err(SourceError::new)
    }
}

/// One tenant's rows, as a JSON file for each locale.
pub(crate) struct Wording {
    pub(crate) database: Database,
    pub(crate) tenant: String,
}

#[async_trait]
impl Source for Wording {
    fn name(&self) -> String {
        "the wording table".into()
    }

    async fn list(&self, request: &ListRequest) -> Result<Listing, SourceError> {
        let tenant = self.tenant.clone();
        let query = move |db: &Connection| -> rusqlite::Result<Vec<String>> {
            let mut select = db.prepare("SELECT DISTINCT locale FROM wording WHERE tenant = ?1")?;
            select.query_map([tenant], |row| row.get(0))?.collect()
        };
        let file = |tag: String| Some(File::new(request.locale_of(&tag)?, tag));
        Ok(Listing::new(self.database.run(query).await?.into_iter().filter_map(file)))
    }

    async fn read(&self, request: &ReadRequest) -> Result<Contents, SourceError> {
        let (tenant, locale) = (self.tenant.clone(), request.file().path().to_owned());
        let select = "SELECT json_group_object(key, text) FROM wording WHERE tenant = ?1 AND locale = ?2";
        let query =
            move |db: &Connection| db.query_row(select, [tenant, locale], |row| row.get::<_, String>(0));
        Ok(Contents::new(self.database.run(query).await?))
    }
}
