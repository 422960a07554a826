//! Lets one `run`, `watch` or `restore` work on a database at a time, and lets others see what it is doing.

use std::collections::BTreeMap;
use std::fs::{File, TryLockError};
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::output::folder_of;
use super::store::beside;
use crate::base::error::{OnFile, Result, refused};
use crate::base::platform::check_stop;
use crate::input::inbox::Wait;

/// The status file is kept at least this long, and written in place, so that a full disk can still be told in it.
const STATUS_BYTES: usize = 16 << 10;

/// The first attempts at the lock may only meet `status` having a look, or a holder that has yet to say who it is.
const SILENT_ATTEMPTS: u32 = 10;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    Run,
    Watch,
}

/// What the holder of the lock says of itself.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Activity {
    pub mode: Mode,
    pub pid: u32,
    pub started: Timestamp,
    pub inbox: String,
    /// When it last scanned the inbox.
    pub looked: Option<Timestamp>,
    /// Why the inbox cannot be scanned.
    pub inbox_fault: Option<String>,
    /// Why changes in it are only noticed by scanning.
    pub events_fault: Option<String>,
    /// By study, with the reason.
    pub waiting: BTreeMap<String, Wait>,
    pub failing: BTreeMap<String, String>,
    /// The folders that hold files, but no data.
    pub without_data: Vec<String>,
}

/// The system releases it however the process ends.
pub struct Lock {
    _file: File,
    status: File,
    status_path: PathBuf,
    /// The folder for the copies of files that are being processed.
    pub spool: PathBuf,
    pub activity: Activity,
}

fn stated(database: &Path) -> Option<Activity> {
    // The holder may be in the middle of writing it.
    for _ in 0..5 {
        if let Ok(activity) = serde_json::from_slice(&std::fs::read(beside(database, "status")).ok()?) {
            return Some(activity);
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    None
}

/// What the live holder of a database's lock is doing.
pub fn activity(database: &Path) -> Option<Activity> {
    let file = File::open(beside(database, "lock")).ok()?;
    if matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)) { stated(database) } else { None }
}

/// Waits for another `run` to end, telling `on_wait` once. A watcher never ends, so it is refused instead.
fn wait_for(file: &File, database: &Path, on_wait: impl Fn(&Activity)) -> Result<()> {
    for attempt in 0.. {
        match file.try_lock() {
            Ok(()) => break,
            Err(TryLockError::Error(error)) => return Err(error).on_file("lock", &beside(database, "lock")),
            Err(TryLockError::WouldBlock) if attempt < SILENT_ATTEMPTS => {}
            Err(TryLockError::WouldBlock) => match stated(database) {
                Some(Activity { mode: Mode::Watch, pid, inbox, .. }) => {
                    return Err(refused!(
                        "a watcher (process {pid}, on {inbox}) is already writing to {}; let it do the work, or stop it first",
                        database.display()
                    ));
                }
                Some(holder) if attempt == SILENT_ATTEMPTS => on_wait(&holder),
                _ => {}
            },
        }
        check_stop()?;
        std::thread::sleep(Duration::from_millis(30));
    }
    Ok(())
}

impl Lock {
    pub fn acquire(database: &Path, mode: Mode, inbox: &Path, on_wait: impl Fn(&Activity)) -> Result<Lock> {
        std::fs::create_dir_all(folder_of(database)).on_file("make the folder", folder_of(database))?;
        let path = beside(database, "lock");
        // Another user's lock file can be locked without being written.
        let file = File::options().create(true).truncate(false).write(true).open(&path);
        let file = file.or_else(|error| File::open(&path).map_err(|_| error)).on_file("open", &path)?;
        wait_for(&file, database, on_wait)?;

        // Clear away what a killed holder has left.
        let status_path = beside(database, "status");
        let spool = beside(database, "spool");
        std::fs::remove_dir_all(&spool).ok();
        std::fs::remove_file(&status_path).ok();

        let activity = Activity {
            mode,
            pid: std::process::id(),
            started: Timestamp::now(),
            inbox: inbox.display().to_string(),
            looked: None,
            inbox_fault: None,
            events_fault: None,
            waiting: BTreeMap::new(),
            failing: BTreeMap::new(),
            without_data: Vec::new(),
        };
        let status = File::create(&status_path).on_file("write", &status_path)?;
        let mut lock = Lock { _file: file, status, status_path, spool, activity };
        lock.write_status().on_file("write", &lock.status_path)?;
        Ok(lock)
    }

    fn write_status(&mut self) -> std::io::Result<()> {
        let mut json = serde_json::to_vec(&self.activity)?;
        json.resize(json.len().max(STATUS_BYTES).max(self.status.metadata()?.len() as usize), b' ');
        self.status.rewind()?;
        self.status.write_all(&json)
    }

    pub fn update(&mut self, activity: Activity) {
        if activity != self.activity {
            self.activity = activity;
            // The status is a courtesy, and a full disk is reported where it matters.
            self.write_status().ok();
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        std::fs::remove_dir_all(&self.spool).ok();
        std::fs::remove_file(&self.status_path).ok();
    }
}
