//! Copies a study's files aside, so that the bytes that are analysed are the bytes that are stored.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use super::setback::{Mishap, Setback, Stage};
use super::task::{Task, TaskFile};
use crate::base::digest::Sha256;
use crate::base::error::{OnFile, Result};
use crate::base::platform::check_stop;
use crate::input::inbox::{FileStamp, Folder, Found};
use crate::model::settings::Settings;
use crate::model::stored_file::{FileRole, StoredFile};

/// From this size on, a file is copied sooner if another thread hashes it.
const WORTH_A_THREAD: u64 = 1 << 22;

/// A task whose files are those in the inbox, not yet hashed. Its files are in the order of the folder's.
pub fn job_in_place(folder: &Folder, settings: Settings) -> Task {
    let mut task = Task { study: folder.name.clone(), settings, ..Task::default() };
    if folder.cut_short {
        task.setbacks.push(Setback { stage: Stage::Listing, cause: Mishap::TooManyFiles });
    }
    for file in &folder.files {
        let local = match &file.found {
            Found::File(_, stamp) if stamp.size > task.settings.limits.file_mib.saturating_mul(1 << 20) => {
                Err(Mishap::TooLarge)
            }
            Found::File(path, _) => Ok(path.clone()),
            Found::Link => Err(Mishap::Link),
            Found::DoubtfulFolder => Err(Mishap::DoubtfulFolder),
            Found::Special => Err(Mishap::Special),
        };
        let local = local.map_err(|cause| task.setbacks.push(Setback::of_file(&file.path, cause))).ok();
        task.files.push(TaskFile {
            stored: StoredFile { role: FileRole::Input, path: file.path.clone(), sha256: None, size: file.size() },
            local,
            cached_content: None,
        });
    }
    task
}

pub enum Taken {
    Whole(Sha256),
    /// It is no longer the file that the scan saw.
    Changed,
    Unreadable(io::Error),
}

/// Remembers whether an error came from the file that is read, rather than from the copy.
struct Source<'a> {
    file: &'a File,
    failed: bool,
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if crate::base::platform::is_asked_to_stop() {
            Ok(0)
        } else {
            self.file.read(buffer).inspect_err(|_| self.failed = true)
        }
    }
}

/// Hashes a file, and copies it to `target` if there is one. Its stamp must hold before and after.
pub fn take(path: &Path, stamp: &FileStamp, target: Option<&Path>) -> Result<Taken> {
    let file = match crate::base::platform::open_plain_file(path) {
        Ok(file) => file,
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Taken::Changed),
        Err(error) => return Ok(Taken::Unreadable(error)),
    };
    let holds = || file.metadata().is_ok_and(|now| FileStamp::of(&now) == *stamp);
    if !holds() {
        return Ok(Taken::Changed);
    }

    let mut source = Source { file: &file, failed: false };
    let bounded = source.by_ref().take(stamp.size + 1);
    let copy: Box<dyn Write> = match target {
        Some(target) => Box::new(File::create(target).on_file("write", target)?),
        None => Box::new(io::sink()),
    };
    let hashed = if stamp.size >= WORTH_A_THREAD {
        Sha256::of_long_stream(bounded, copy)
    } else {
        Sha256::of_stream(bounded, copy)
    };
    check_stop()?;

    match hashed {
        Err(error) if source.failed => Ok(Taken::Unreadable(error)),
        hashed => hashed
            .on_file("write", target.unwrap_or(path))
            .map(|sha256| if holds() { Taken::Whole(sha256) } else { Taken::Changed }),
    }
}
