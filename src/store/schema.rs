//! The database's format, and the steps from each format to the next.

use std::collections::BTreeMap;
use std::path::Path;

use rusqlite::{Connection, TransactionBehavior};

use crate::error::{Result, refused};

/// "WEAR", in SQLite's header.
pub const APPLICATION_ID: i32 = 0x5745_4152;

/// Step n takes format n − 1 to format n. A step may add, but never alter what the chain has sealed.
const STEPS: [&str; 2] = [include_str!("format-1.sql"), include_str!("format-2.sql")];

/// Tables that only save time, so belong to no format.
const CACHES: &str = "
    CREATE TABLE IF NOT EXISTS file_cache (path TEXT PRIMARY KEY, stamp TEXT NOT NULL, sha256 TEXT NOT NULL) WITHOUT ROWID;
    CREATE TABLE IF NOT EXISTS reading_cache (study TEXT, path TEXT, key TEXT NOT NULL, content TEXT NOT NULL, PRIMARY KEY (study, path));";

pub fn format(connection: &Connection) -> Result<i32> {
    Ok(connection.pragma_query_value(None, "user_version", |row| row.get(0))?)
}

pub fn check_format(format: i32, path: &Path) -> Result<()> {
    if (0..=STEPS.len() as i32).contains(&format) {
        return Ok(());
    }
    Err(refused!(
        "{} has format {format}, from a newer wearlab; this one reads up to format {}. It was left as it is: upgrade wearlab.",
        path.display(),
        STEPS.len()
    ))
}

pub fn prepare(connection: &mut Connection) -> Result<()> {
    connection.execute_batch("PRAGMA page_size = 16384; PRAGMA foreign_keys = ON; PRAGMA synchronous = FULL;")?;
    if format(connection)? < STEPS.len() as i32 {
        let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        for step in STEPS.iter().skip(format(&transaction)? as usize) {
            transaction.execute_batch(step)?;
        }
        transaction.execute_batch(CACHES)?;
        transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
        transaction.pragma_update(None, "user_version", STEPS.len() as i32)?;
        transaction.commit()?;
    }
    // Only now, so that the header in the main file already says whose database this is.
    connection.pragma_update(None, "journal_mode", "WAL")?;
    connection.pragma_update(None, "journal_size_limit", 1 << 24)?;
    Ok(connection.execute_batch(CACHES)?)
}

fn definitions(connection: &Connection) -> Result<BTreeMap<String, String>> {
    let mut statement = connection.prepare("SELECT name, sql FROM sqlite_schema WHERE sql IS NOT NULL")?;
    let spaced = |sql: String| sql.split_whitespace().collect::<Vec<_>>().join(" ");
    Ok(statement.query_map([], |row| Ok((row.get(0)?, spaced(row.get(1)?))))?.collect::<rusqlite::Result<_>>()?)
}

/// The tables, views and triggers of the database's format that are missing or defined otherwise.
pub fn altered(connection: &Connection) -> Result<Vec<String>> {
    let model = Connection::open_in_memory()?;
    for step in STEPS.iter().take(format(connection)?.max(1) as usize) {
        model.execute_batch(step)?;
    }
    let actual = definitions(connection)?;
    Ok(definitions(&model)?
        .into_iter()
        .filter(|(name, sql)| actual.get(name) != Some(sql))
        .map(|(name, _)| name)
        .collect())
}
