//! The posts, in SQLite.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use rusqlite::{Connection, ErrorCode, Row};
use tokio::sync::watch;

use crate::api::{BlogError, Post};

#[derive(Clone, Debug)]
pub(crate) struct Store {
    connection: Arc<Mutex<Connection>>,
    /// The id of the newest post.
    newest: watch::Sender<u32>,
}

impl Store {
    pub(crate) fn open(file: Option<&Path>) -> rusqlite::Result<Self> {
        let connection = file.map_or_else(Connection::open_in_memory, Connection::open)?;
        // With AUTOINCREMENT an id is never used twice, which subscribers who resume depend on.
        connection.execute("CREATE TABLE IF NOT EXISTS posts (id INTEGER PRIMARY KEY AUTOINCREMENT, title TEXT NOT NULL UNIQUE)", ())?;
        let newest = connection.query_row("SELECT COALESCE(MAX(id), 0) FROM posts", (), |row| row.get(0))?;
        Ok(Self { connection: Arc::new(Mutex::new(connection)), newest: watch::Sender::new(newest) })
    }

    pub(crate) async fn insert(&self, title: String) -> Result<Post, BlogError> {
        let newest = self.newest.clone();
        self.run(move |db| {
            match db.query_row("INSERT INTO posts (title) VALUES (?1) RETURNING id, title", [&title], post) {
                Ok(post) => {
                    newest.send_replace(post.id);
                    Ok(post)
                }
                Err(error) if error.sqlite_error_code() == Some(ErrorCode::ConstraintViolation) => {
                    Err(BlogError::Duplicate { title })
                }
                Err(error) => Err(error.into()),
            }
        })
        .await
    }

    pub(crate) async fn delete(&self, id: u32) -> Result<bool, BlogError> {
        self.run(move |db| Ok(db.execute("DELETE FROM posts WHERE id = ?1", [id])? > 0)).await
    }

    /// Up to `count` posts that come after `id`, oldest first.
    pub(crate) async fn after(&self, id: u32, count: u32) -> Result<Vec<Post>, BlogError> {
        self.select("SELECT id, title FROM posts WHERE id > ?1 ORDER BY id LIMIT ?2", [id, count]).await
    }

    /// Up to `count` posts that come before `id`, newest first.
    pub(crate) async fn before(&self, id: u32, count: u32) -> Result<Vec<Post>, BlogError> {
        self.select("SELECT id, title FROM posts WHERE id < ?1 ORDER BY id DESC LIMIT ?2", [id, count]).await
    }

    pub(crate) fn newest(&self) -> watch::Receiver<u32> {
        self.newest.subscribe()
    }

    async fn select(&self, sql: &'static str, parameters: [u32; 2]) -> Result<Vec<Post>, BlogError> {
        self.run(move |db| {
            Ok(db.prepare_cached(sql)?.query_map(parameters, post)?.collect::<Result<_, _>>()?)
        })
        .await
    }

    /// SQLite blocks, so it runs off the runtime's workers.
    async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Connection) -> Result<T, BlogError> + Send + 'static,
    ) -> Result<T, BlogError> {
        let connection = Arc::clone(&self.connection);
        tokio::task::spawn_blocking(move || work(&connection.lock().unwrap_or_else(PoisonError::into_inner)))
            .await?
    }
}

fn post(row: &Row<'_>) -> rusqlite::Result<Post> {
    Ok(Post { id: row.get(0)?, title: row.get(1)? })
}
