//! The task for a file or a folder that is only to be looked at. It is read where it lies, and nothing is stored.

use std::path::{Path, PathBuf};

use super::lab::Lab;
use super::snapshot;
use super::task::{Task, content_hash};
use crate::base::error::{OnFile, Result, refused};
use crate::input::inbox::Scanner;
use crate::model::results::{Results, Source};
use crate::model::settings::{Settings, study_file_among};
use crate::model::stored_file::{FileRole, StoredFile};
use crate::report;
use crate::report::{PreparedPhoto, Stamp, TemplateError};

pub fn task(path: &Path, settings: Settings) -> Result<Task> {
    let folder =
        Scanner::new(path, &[], settings.limits.files).and_then(|scanner| scanner.whole()).on_file("read", path)?;
    if let Some(fault) = folder.fault {
        return Err(refused!("{fault}"));
    }
    let neighbour = if path.is_file() { settings_beside(path) } else { None };
    Ok(Task { neighbour, ..snapshot::job_in_place(&folder, settings) })
}

fn settings_beside(file: &Path) -> Option<PathBuf> {
    let entries = std::fs::read_dir(file.with_file_name(".")).ok()?.flatten();
    let names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    Some(file.with_file_name(study_file_among(names.iter().map(String::as_str))?))
}

/// The report of a checked study, made in this process.
pub fn draft(results: &Results, photos: &[PreparedPhoto], lab: &Lab) -> Result<Vec<u8>, TemplateError> {
    let stored = |source: &Source| StoredFile {
        role: FileRole::Input,
        path: source.path.clone(),
        sha256: source.sha256.clone(),
        size: source.size,
    };
    let content = content_hash(results.sources.iter().map(stored).collect::<Vec<_>>().iter());
    let stamp = Stamp::draft(&jiff::ZonedDateTime::now(), content);
    report::render(report::study_report(results, &lab.settings, &stamp, photos), &lab.report_assets())
}
