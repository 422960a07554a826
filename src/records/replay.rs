//! Makes the job of a stored revision again, from the database alone.

use std::fs::File;
use std::path::Path;

use super::store::{Revision, Store};
use crate::base::error::{OnFile, Result};
use crate::model::results::corrections::{self, Correction};
use crate::model::stored_file::{FileRole, StoredFile};
use crate::pipeline::job::{Job, JobFile};
use crate::pipeline::worker::Worker;

/// The files that `is_wanted` picks are written out into `folder`.
pub fn job(store: &Store, revision: &Revision, folder: &Path, is_wanted: impl Fn(&StoredFile) -> bool) -> Result<Job> {
    let mut job = Job {
        study: revision.study.clone(),
        revision: Some(revision.number),
        settings: serde_json::from_slice(&store.bytes(&revision.settings_sha256)?)?,
        setbacks: serde_json::from_str(&revision.setbacks)?,
        ..Job::default()
    };

    for (index, stored) in store.files_of(revision)?.into_iter().enumerate() {
        let mut local = None;
        if let Some(sha256) = &stored.sha256
            && is_wanted(&stored)
        {
            let path = folder.join(index.to_string());
            store.extract(sha256, File::create(&path).on_file("write", &path)?)?;
            local = Some(path);
        }
        job.files.push(JobFile { stored, local, reading: None });
    }
    Ok(job)
}

pub fn is_input(file: &StoredFile) -> bool {
    file.role == FileRole::Input
}

/// Runs a job that has no stamp, and gives what it corrects in a stored result document.
pub fn corrections(job: &mut Job, stored: &str, worker: &mut Worker) -> Result<Vec<Correction>> {
    Ok(corrections::between(stored, &worker.run(job)?.results)?)
}
