//! The reading pages, in the folder of reports. Each can be made again from its study's files, so none is stored.

use std::collections::HashSet;
use std::path::Path;

use super::output;
use super::store::Revision;
use crate::base::error::{OnFile, Result};
use crate::report::reading::{READINGS, SIGNATURE};

/// The path of a study's page within the folder of reports.
pub fn path_of(revision: &Revision) -> String {
    format!("{READINGS}/{}.html", revision.report_file.strip_suffix(".pdf").unwrap_or(&revision.report_file))
}

pub fn write(reports: &Path, revision: &Revision, page: &str) -> Result<()> {
    let folder = reports.join(READINGS);
    std::fs::create_dir_all(&folder).on_file("make the folder", &folder)?;
    output::replace(&reports.join(path_of(revision)), page.as_bytes())
}

/// Gives the paths of the pages of some studies, and removes those of any other, such as a study that was renamed.
pub fn keep_only(reports: &Path, revisions: &[Revision]) -> HashSet<String> {
    let wanted: HashSet<String> = revisions.iter().map(path_of).collect();
    let mut present = HashSet::new();
    for entry in std::fs::read_dir(reports.join(READINGS)).into_iter().flatten().flatten() {
        let path = format!("{READINGS}/{}", entry.file_name().to_string_lossy());
        if wanted.contains(&path) {
            present.insert(path);
        } else if std::fs::read(entry.path()).is_ok_and(|page| page.starts_with(SIGNATURE.as_bytes())) {
            // It is tried again with the next index.
            std::fs::remove_file(entry.path()).ok();
        }
    }
    present
}
