//! Connections to SQLite, and how long they wait for one another.

use std::path::Path;
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};

use crate::base::error::Result;
use crate::base::platform;

/// How long a command waits for another's transaction, which may be storing a large log.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// Whether to go on waiting for a lock, after so many attempts.
fn waits_on(attempts: i32) -> bool {
    const PAUSE: Duration = Duration::from_millis(5);
    std::thread::sleep(PAUSE);
    PAUSE * attempts.unsigned_abs() < PATIENCE && !platform::is_asked_to_stop()
}

/// `options` are the parameters of an SQLite URI.
pub fn connect(path: &Path, options: &str, flags: OpenFlags) -> Result<Connection> {
    let escaped: String = path.as_os_str().as_encoded_bytes().iter().map(|byte| format!("%{byte:02x}")).collect();
    let flags = flags | OpenFlags::SQLITE_OPEN_URI | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let mut connection = Connection::open_with_flags(format!("file:{escaped}?{options}"), flags)?;
    connection.busy_handler(Some(waits_on))?;
    connection.set_prepared_statement_cache_capacity(64);

    // Only `Store::fold_log` may change the main file.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
    Ok(connection)
}

/// Runs a statement that is only worth running if it need not wait for a lock.
pub fn without_waiting(connection: &mut Connection, sql: &str) {
    connection.busy_timeout(Duration::ZERO).ok();
    connection.query_row(sql, [], |_| Ok(())).ok();
    connection.busy_handler(Some(waits_on)).ok();
}
