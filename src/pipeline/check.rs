//! The task for a file or a folder that is only to be looked at. It is read where it lies, and nothing is stored.

use std::path::Path;

use super::lab::{Lab, LabLayouts};
use super::snapshot;
use super::task::{Task, content_hash};
use crate::base::error::{OnFile, Result, refused};
use crate::input::inbox::Scanner;
use crate::model::results::{Results, Source};
use crate::model::settings::layout::is_layout_file;
use crate::model::settings::{Settings, study_file_among};
use crate::model::stored_file::{FileRole, StoredFile};
use crate::report;
use crate::report::{PreparedPhoto, Stamp, TemplateError};

pub fn task(path: &Path, settings: Settings, layouts: &LabLayouts) -> Result<Task> {
    let folder =
        Scanner::new(path, &[], settings.limits.files).and_then(|scanner| scanner.whole()).on_file("read", path)?;
    if let Some(fault) = folder.fault {
        return Err(refused!("{fault}"));
    }
    let mut task = snapshot::job_in_place(&folder, settings);
    task.files.extend(layouts.in_place());

    // A file by itself is read as it would be in its folder.
    if path.is_file() {
        let names = names_beside(path);
        let beside = |name: &str| path.with_file_name(name);
        task.neighbour = study_file_among(names.iter().map(String::as_str)).map(beside);
        task.neighbouring_layouts = names.iter().filter(|name| is_layout_file(name)).map(|name| beside(name)).collect();
    }
    Ok(task)
}

fn names_beside(file: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(file.with_file_name(".")).into_iter().flatten().flatten();
    let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    names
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
