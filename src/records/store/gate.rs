//! Keeps writers from changing the main file while somebody reads it without SQLite's own locks.
//!
//! Those locks live in `-shm`, which a reader would have to create: as its own user, locking the service out, or not at
//! all in a folder that it cannot write. So a reader locks the folder instead, which needs no permission to write.
//! Writers go on appending to the log meanwhile, and fold it into the main file when they can pass the gate.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::time::{Duration, Instant};

use crate::base::error::{Result, refused};
use crate::base::platform;

pub struct Gate {
    /// `None` where folders cannot be locked. Readers then use SQLite's locks.
    folder: Option<File>,
}

fn folder_of(database: &Path) -> Option<File> {
    let database = std::fs::canonicalize(database).or_else(|_| std::path::absolute(database)).ok()?;
    platform::open_folder(database.parent()?)
}

/// Tries a lock until it is no longer refused. Gives `None` if the patience runs out first.
fn keep_trying(patience: Duration, lock: impl Fn() -> Result<(), TryLockError>) -> Option<Result<(), TryLockError>> {
    let deadline = Instant::now() + patience;
    loop {
        match lock() {
            Err(TryLockError::WouldBlock) if Instant::now() >= deadline || platform::is_asked_to_stop() => return None,
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(5)),
            outcome => return Some(outcome),
        }
    }
}

impl Gate {
    /// Waits for a writer to finish with the main file, and keeps the next from starting.
    pub fn for_reading(database: &Path) -> Gate {
        /// No writer takes this long, but another program might lock the folder for good.
        const PATIENCE: Duration = Duration::from_secs(60);
        let is_locked = |folder: &File| matches!(keep_trying(PATIENCE, || folder.try_lock_shared()), Some(Ok(())));
        Gate { folder: folder_of(database).filter(is_locked) }
    }

    /// `None` if there are still readers when the patience has run out.
    pub fn for_writing(database: &Path, patience: Duration) -> Option<Gate> {
        let Some(folder) = folder_of(database) else { return Some(Gate { folder: None }) };
        let outcome = keep_trying(patience, || folder.try_lock())?;
        Some(Gate { folder: outcome.ok().and(Some(folder)) })
    }

    /// Waits for the readers as long as for any lock, and fails if they stay.
    pub fn wait_for_writing(database: &Path) -> Result<Gate> {
        let gate = Gate::for_writing(database, super::connection::PATIENCE);
        gate.ok_or_else(|| refused!("{} is being read; try again", database.display()))
    }

    pub fn is_held(&self) -> bool {
        self.folder.is_some()
    }
}
