//! A writer's care of its file: folding the log into it, and noticing when it has been moved or replaced.

use std::path::Path;
use std::time::{Duration, SystemTime};

use rusqlite::config::DbConfig;
use rusqlite::{OpenFlags, Transaction, TransactionBehavior};

use super::connection::{connect, without_waiting};
use super::{Gate, Store, chain, log_size};
use crate::base::error::{Failure, Result};
use crate::base::platform::{self, FileIdentity};

/// Within a batch, a log beyond this size is folded in without waiting for the end.
const LONG_LOG: u64 = 16 << 20;

/// How long the end of a batch waits for readers. Should they stay, the next writer folds the log in.
const COURTESY: Duration = Duration::from_secs(2);

pub struct Custody {
    identity: Option<FileIdentity>,
    /// When the main file was last written, as of the last look.
    modified: Option<SystemTime>,
    /// The last hash of the chain that is known to be in the main file.
    folded_head: Option<String>,
    /// Another file was copied over it, so the log must never be folded in.
    is_overwritten: bool,
}

impl Custody {
    pub fn of(path: &Path) -> Custody {
        let identity = std::fs::metadata(path).ok().map(|file| platform::identity(&file));
        Custody { identity, modified: None, folded_head: None, is_overwritten: false }
    }
}

/// Whether the main file by itself still holds a hash of the chain.
fn holds(path: &Path, head: Option<&str>) -> bool {
    let look = || -> Result<bool> {
        let connection = connect(path, "immutable=1", OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        let mut statement =
            connection.prepare("SELECT 1 FROM chain WHERE ?1 IS NULL OR hash = ?1 ORDER BY position DESC")?;
        Ok(statement.exists([head])? || head.is_none())
    };
    look().unwrap_or(false)
}

impl Store {
    /// Fails once the database's name no longer stands for the file that is open.
    pub fn check_custody(&mut self) -> Result<()> {
        let Some(custody) = &mut self.custody else { return Ok(()) };
        let file = std::fs::metadata(&self.path).ok();
        let is_same_file = file.as_ref().map(platform::identity) == custody.identity;

        let modified = file.and_then(|file| file.modified().ok());
        if is_same_file && modified != custody.modified {
            // Another writer may have folded the log in, and must not be in the middle of that.
            let _gate = Gate::for_reading(&self.path);
            custody.is_overwritten |= !holds(&self.path, custody.folded_head.as_deref());
            custody.modified = modified;
        }
        if is_same_file && !custody.is_overwritten {
            return Ok(());
        }

        // The open file is still ours, wherever it now lies, and must get what the log holds.
        if !custody.is_overwritten {
            self.checkpoint();
        }
        Err(Failure::Displaced(self.path.display().to_string()))
    }

    /// Begins to write, in a file that is still the database.
    pub(super) fn begin(&mut self) -> Result<Transaction<'_>> {
        self.check_custody()?;
        Ok(self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?)
    }

    /// Gives whether the whole log is now in the main file. On a full disk it is not, and stays safe where it is.
    fn checkpoint(&mut self) -> bool {
        // The passive kind waits for nobody. Once it has done all, truncating has little to wait for.
        let pages = |row: &rusqlite::Row<'_>| Ok((row.get::<_, i64>(1)?, row.get::<_, i64>(2)?));
        let outcome = self.connection.query_row("PRAGMA wal_checkpoint(PASSIVE)", [], pages);
        let is_done = outcome.is_ok_and(|(logged, folded)| logged == folded && logged >= 0);
        if is_done {
            without_waiting(&mut self.connection, "PRAGMA wal_checkpoint(TRUNCATE)");
        }
        is_done
    }

    fn fold_log_within(&mut self, patience: Duration) -> Result<()> {
        self.check_custody()?;
        let Some(_gate) = Gate::for_writing(&self.path, patience) else { return Ok(()) };
        let head = chain::head(&self.connection)?;
        if self.checkpoint()
            && let Some(custody) = &mut self.custody
        {
            custody.folded_head = head;
        }
        Ok(())
    }

    /// Puts every commit into the main file, so that it is whole by itself if somebody copies or moves it.
    pub fn fold_log(&mut self) -> Result<()> {
        self.fold_log_within(COURTESY)
    }

    /// As [`Store::fold_log`], if there is anything to fold and no reader is in the way.
    pub fn fold_log_if_free(&mut self) -> Result<()> {
        if log_size(&self.path) > 0 { self.fold_log_within(Duration::ZERO) } else { self.check_custody() }
    }

    pub fn fold_log_if_long(&mut self) -> Result<()> {
        if log_size(&self.path) > LONG_LOG { self.fold_log_within(Duration::ZERO) } else { Ok(()) }
    }
}

impl Drop for Store {
    /// A writer that can pass the gate lets SQLite fold the log in, and remove its side files, as it closes.
    fn drop(&mut self) {
        if self.custody.is_some() && self.check_custody().is_ok() {
            self.gate = Gate::for_writing(&self.path, COURTESY);
            if self.gate.is_some() {
                self.connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false).ok();
            }
        }
    }
}
