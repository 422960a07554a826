//! Temporary folders and files. Each is claimed while in use, so that those of a killed process can be swept away.

use std::fs::File;
use std::io;
use std::path::Path;

use crate::base::error::{OnFile, Result};
use crate::base::platform;

const PREFIX: &str = ".wearlab-";
const SUFFIX: &str = ".tmp";

/// Removes what killed processes have left in a folder.
pub fn sweep(folder: &Path) {
    for entry in std::fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        if name.to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX)) {
            platform::remove_if_unclaimed(&entry.path());
        }
    }
}

/// Something temporary, and the claim on it. The claim is given up last.
pub struct Claimed<T> {
    pub temporary: T,
    _claim: Option<File>,
}

fn claimed<T: AsRef<Path>>(
    folder: &Path,
    make: impl Fn(&tempfile::Builder<'_, '_>) -> io::Result<T>,
) -> Result<Claimed<T>> {
    loop {
        let temporary = make(tempfile::Builder::new().prefix(PREFIX).suffix(SUFFIX)).on_file("write in", folder)?;
        let claim = platform::claim(temporary.as_ref());
        // Another process may have swept it away before it was claimed.
        if temporary.as_ref().exists() {
            return Ok(Claimed { temporary, _claim: claim });
        }
    }
}

/// It is made as any other file is, so that those who may read the folder may read what it becomes.
pub fn file_in(folder: &Path) -> Result<Claimed<tempfile::NamedTempFile>> {
    claimed(folder, |builder| builder.make_in(folder, |path| File::options().write(true).create_new(true).open(path)))
}

/// A temporary folder.
pub struct Scratch(Claimed<tempfile::TempDir>);

impl Scratch {
    /// One among the system's temporary files.
    pub fn new() -> Result<Scratch> {
        static SWEPT: std::sync::Once = std::sync::Once::new();
        let folder = std::env::temp_dir();
        SWEPT.call_once(|| sweep(&folder));
        Scratch::within(&folder)
    }

    pub fn within(folder: &Path) -> Result<Scratch> {
        std::fs::create_dir_all(folder).on_file("make the folder", folder)?;
        claimed(folder, |builder| builder.tempdir_in(folder)).map(Scratch)
    }

    pub fn path(&self) -> &Path {
        self.0.temporary.path()
    }
}
