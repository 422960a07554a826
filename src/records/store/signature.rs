//! Looks at a database's first bytes without SQLite, so that a file that must not be opened is refused untouched.

use std::io::Read;
use std::path::Path;

use super::{beside, log_size, schema};
use crate::base::error::{OnFile, Result, refused};

#[derive(Debug, Clone, Copy)]
pub struct Signature {
    /// It keeps a write-ahead log, as a database in use does and a backup does not.
    pub is_logged: bool,
}

impl Signature {
    /// `None` where there is no database yet.
    ///
    /// Closing any handle on a file drops all of a process's POSIX locks on it, so this must come before connecting.
    pub fn read(path: &Path) -> Result<Option<Signature>> {
        // The log is looked at first: a database only starts one after its header says so.
        let has_log = log_size(path) > 0;
        let header = Signature::parse(path)?;
        if !has_log || header.is_some_and(|header| header.is_logged) {
            return Ok(header);
        }

        let database = path.display();
        let log = beside(path, "wal");
        Err(refused!(
            "{} holds the last commits of another database than {database}, and would corrupt it; nothing was changed. \
             Put the file that it belongs to back, or move {database} away and use `wearlab restore BACKUP`.",
            log.display()
        ))
    }

    fn parse(path: &Path) -> Result<Option<Signature>> {
        let mut bytes = Vec::new();
        match std::fs::File::open(path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            opened => {
                opened.and_then(|file| file.take(100).read_to_end(&mut bytes)).on_file("read the database", path)?
            }
        };
        if bytes.is_empty() {
            return Ok(None);
        }

        // The offsets are those of SQLite's file format.
        let number = |at: usize| Some(i32::from_be_bytes(bytes.get(at..at + 4)?.try_into().ok()?));
        let is_ours = bytes.starts_with(b"SQLite format 3\0") && number(68) == Some(schema::APPLICATION_ID);
        let (true, Some(format)) = (is_ours, number(60)) else {
            return Err(refused!(
                "{} is not a wearlab database; it was left as it is. Name another with --db.",
                path.display()
            ));
        };
        schema::check_format(format, path)?;
        Ok(Some(Signature { is_logged: bytes[18] == 2 }))
    }
}
