//! What is remembered only to save time. A cache that fails or is dropped costs nothing but that time.

use std::collections::HashMap;

use rusqlite::Params;

use super::Store;
use crate::base::digest::Sha256;
use crate::base::error::Result;

/// The hash that a file had when its size and times were as in `stamp`.
#[derive(Debug, Clone, PartialEq)]
pub struct KnownFile {
    pub stamp: String,
    pub sha256: Sha256,
}

impl Store {
    pub fn known_file(&self, path: &str) -> Option<KnownFile> {
        let mut statement =
            self.connection.prepare_cached("SELECT stamp, sha256 FROM file_cache WHERE path = ?").ok()?;
        statement.query_row([path], |row| Ok(KnownFile { stamp: row.get(0)?, sha256: Sha256(row.get(1)?) })).ok()
    }

    /// Runs a statement once for each set of values, all in one transaction.
    fn write_each<P: Params>(&mut self, sql: &str, values: impl ExactSizeIterator<Item = P>) {
        if values.len() == 0 {
            return;
        }
        let write = || -> Result<()> {
            let transaction = self.begin()?;
            for values in values {
                transaction.prepare_cached(sql)?.execute(values)?;
            }
            Ok(transaction.commit()?)
        };
        write().ok();
    }

    pub fn remember_files(&mut self, files: &HashMap<String, KnownFile>) {
        let values = files.iter().map(|(path, known)| [path, &known.stamp, &known.sha256.0]);
        self.write_each("REPLACE INTO file_cache VALUES (?, ?, ?)", values);
    }

    /// The notes whose keys begin so, by the rest of their keys.
    pub fn notes(&self, prefix: &str) -> HashMap<String, String> {
        let read = || -> rusqlite::Result<HashMap<String, String>> {
            let mut statement = self.connection.prepare_cached(
                "SELECT substr(key, length(?1) + 1), content FROM note_cache WHERE key >= ?1 AND key < ?1 || char(1114111)",
            )?;
            statement.query_map([prefix], |row| Ok((row.get(0)?, row.get(1)?)))?.collect()
        };
        read().unwrap_or_default()
    }

    /// Keeps texts under their keys.
    pub fn remember_notes(&mut self, notes: &[(String, String)]) {
        self.write_each("REPLACE INTO note_cache VALUES (?, ?)", notes.iter().map(|(key, content)| [key, content]));
    }

    pub fn forget_notes(&mut self, keys: &[String]) {
        self.write_each("DELETE FROM note_cache WHERE key = ?", keys.iter().map(|key| [key]));
    }

    /// What was recognised in a study's file, if it was last read under the same `key`.
    pub fn cached_content(&self, study: &str, path: &str, key: &Sha256) -> Option<String> {
        let mut statement = self
            .connection
            .prepare_cached("SELECT content FROM reading_cache WHERE study = ? AND path = ? AND key = ?")
            .ok()?;
        statement.query_row([study, path, &key.0], |row| row.get(0)).ok()
    }

    pub fn cache_content(&self, study: &str, path: &str, key: &Sha256, content: &str) {
        self.connection.execute("REPLACE INTO reading_cache VALUES (?, ?, ?, ?)", [study, path, &key.0, content]).ok();
    }
}
