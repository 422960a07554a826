//! The database's format, and the steps from each format to the next.

use std::collections::BTreeMap;
use std::path::Path;

use rusqlite::{Connection, TransactionBehavior};

use crate::base::error::{Result, refused};

/// "WEAR", in SQLite's header.
pub const APPLICATION_ID: i32 = 0x5745_4152;

const TABLES_2: &str = include_str!("format-2.sql");
const VIEWS_2: &str = include_str!("format-2-views.sql");

/// Step n takes format n − 1 to format n. A step may add, but never alter what the chain has sealed.
const STEPS: [&[&str]; 2] = [&[include_str!("format-1.sql")], &[TABLES_2, VIEWS_2]];
pub const CURRENT: i32 = STEPS.len() as i32;

/// Tables that only save time, so belong to no format.
const CACHES: &str = "
    CREATE TABLE IF NOT EXISTS file_cache (path TEXT PRIMARY KEY, stamp TEXT NOT NULL, sha256 TEXT NOT NULL) WITHOUT ROWID;
    CREATE TABLE IF NOT EXISTS reading_cache (study TEXT, path TEXT, key TEXT NOT NULL, content TEXT NOT NULL, PRIMARY KEY (study, path));
    CREATE TABLE IF NOT EXISTS note_cache (key TEXT PRIMARY KEY, content TEXT NOT NULL) WITHOUT ROWID;";

pub fn format(connection: &Connection) -> Result<i32> {
    Ok(connection.pragma_query_value(None, "user_version", |row| row.get(0))?)
}

pub fn check_format(format: i32, path: &Path) -> Result<()> {
    if (0..=CURRENT).contains(&format) {
        return Ok(());
    }
    Err(refused!(
        "{} has format {format}, from a newer wearlab; this one reads up to format {CURRENT}. It was left as it is: upgrade wearlab.",
        path.display()
    ))
}

/// Brings a database to the current format, whole or not at all.
pub fn prepare(connection: &mut Connection) -> Result<()> {
    connection.execute_batch("PRAGMA page_size = 16384; PRAGMA foreign_keys = ON; PRAGMA synchronous = FULL;")?;
    if format(connection)? < CURRENT {
        let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        for sql in STEPS[format(&transaction)? as usize..].concat() {
            transaction.execute_batch(sql)?;
        }
        transaction.execute_batch(CACHES)?;
        transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
        transaction.pragma_update(None, "user_version", CURRENT)?;
        transaction.commit()?;
    }

    // Only now, so that the header in the main file already says whose database this is.
    connection.pragma_update(None, "journal_mode", "WAL")?;
    connection.pragma_update(None, "journal_size_limit", 1 << 24)?;
    connection.execute_batch(CACHES)?;
    super::views::store(connection)
}

/// Lets a connection that may not write read format 1 as the current one. What that lacks is made in memory, empty.
pub fn present_as_current(connection: &Connection) -> Result<()> {
    connection.pragma_update(None, "temp_store", "MEMORY")?;
    if format(connection)? >= CURRENT {
        return Ok(());
    }
    for table in TABLES_2.split(";\n").filter_map(|statement| statement.split_once("CREATE TABLE ")) {
        connection.execute_batch(&format!("CREATE TEMP TABLE {}", table.1))?;
    }
    Ok(connection.execute_batch(&VIEWS_2.replace("CREATE VIEW", "CREATE TEMP VIEW"))?)
}

/// One table, index, view or trigger.
#[derive(PartialEq)]
struct Definition {
    kind: String,
    sql: String,
}

fn definitions(connection: &Connection) -> Result<BTreeMap<String, Definition>> {
    let mut statement = connection.prepare("SELECT name, type, sql FROM main.sqlite_schema WHERE sql IS NOT NULL")?;
    let mut rows = statement.query([])?;
    let mut definitions = BTreeMap::new();
    while let Some(row) = rows.next()? {
        let sql = row.get::<_, String>(2)?.split_whitespace().collect::<Vec<_>>().join(" ");
        definitions.insert(row.get(0)?, Definition { kind: row.get(1)?, sql });
    }
    Ok(definitions)
}

/// How a database's schema differs from that of its format, in words. A lab's own tables, indexes and views are its
/// own affair, but a trigger could alter or swallow what is written.
pub fn faults(connection: &Connection) -> Result<Vec<String>> {
    let format = format(connection)?;
    let actual = definitions(connection)?;
    if format == 0 {
        return Ok(vec!["its format number is 0, which no wearlab writes".to_owned()]);
    }

    let model = Connection::open_in_memory()?;
    for sql in STEPS[..format as usize].concat() {
        model.execute_batch(sql)?;
    }
    let expected = definitions(&model)?;

    let altered = expected.iter().filter(|(name, definition)| actual.get(*name) != Some(definition));
    let added =
        actual.iter().filter(|(name, definition)| definition.kind == "trigger" && !expected.contains_key(*name));
    let lists: [(&str, Vec<&str>); 2] = [
        ("missing or redefined", altered.map(|(name, _)| name.as_str()).collect()),
        ("added triggers", added.map(|(name, _)| name.as_str()).collect()),
    ];
    let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
    Ok(lists.map(|(fault, names)| format!("{fault}: {}", names.join(", "))).collect())
}
