//! Writes files whole or not at all.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use super::scratch;
use crate::base::error::{OnFile, Result};

/// The folder that a file lies in, also where its path names none.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Has `fill` write a temporary file beside `path`, then renames it into place.
pub fn replace_with(path: &Path, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let folder = folder_of(path);
    fs::create_dir_all(folder).on_file("make the folder", folder)?;
    let claimed = scratch::file_in(folder)?;
    let (mut file, temporary) = claimed.temporary.into_parts();

    fill(&mut file)?;
    file.sync_data().on_file("write", path)?;
    drop(file);
    temporary.persist(path).map_err(|error| error.error).on_file("replace", path)
}

pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    replace_with(path, |file| file.write_all(bytes).on_file("write", path))
}

/// Whether the disk of a folder has too little room left to count on for one more report.
pub fn is_full(folder: &Path) -> bool {
    const ROOM_FOR_A_REPORT: u64 = 2 << 20;
    crate::base::platform::free_bytes(folder).is_some_and(|free| free < ROOM_FOR_A_REPORT)
}
