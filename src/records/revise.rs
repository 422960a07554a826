//! Makes a job's report, and stores it as a revision.

use std::fs::File;
use std::path::Path;

use jiff::ZonedDateTime;

use super::parallel::joined;
use super::store::{Announce, NewRevision, Packed, Revision, SharedStore, Store, Succession};
use crate::base::error::{OnFile, Result};
use crate::pipeline::job::{Job, Product, Synopsis};
use crate::pipeline::worker::Worker;
use crate::report::{Corrected, Replaced, Stamp};

/// The issued report that a study's next one replaces. `revision` is any of that study.
pub fn replaced(store: &Store, revision: &Revision) -> Result<Option<Replaced>> {
    let Some(issued) = store.last_issued(revision)? else { return Ok(None) };
    let date = issued.approval.as_ref().map_or(issued.created_on, |issue| issue.on);
    Ok(Some(Replaced { results: Box::new(store.results(&issued)?), content: issued.content_sha256, date }))
}

/// The earlier revision whose files a job computes again. What comes out otherwise is then a correction.
pub fn corrected(store: &Store, study: &Revision, job: &Job) -> Result<Option<Corrected>> {
    let content = job.content_hash();
    let history = store.history(study)?;
    let before =
        history.iter().rfind(|revision| Some(revision.number) < job.revision && revision.content_sha256 == content);
    let Some(earlier) = before else { return Ok(None) };

    // With other settings, other results are no correction.
    if serde_json::from_slice(&store.bytes(&earlier.settings_sha256)?).ok().as_ref() != Some(&job.settings) {
        return Ok(None);
    }
    Ok(Some(Corrected {
        revision: earlier.number,
        version: earlier.version.clone(),
        document: store.document(earlier)?,
    }))
}

/// A report that is ready to be stored.
pub struct Draft {
    pub product: Product,
    created: ZonedDateTime,
    /// The number of the issued revision that it says it replaces.
    pub replaces: Option<u32>,
    /// The job's files that the database does not hold yet.
    originals: Vec<Packed>,
}

pub struct Reviser<'a> {
    pub store: &'a SharedStore,
    pub scratch: &'a Path,
    /// As the revision is to store them.
    pub settings: &'a [u8],
    pub announce: Announce,
}

impl Reviser<'_> {
    /// Makes the report that follows `current`, or else a study's first.
    pub fn draft(&self, job: &mut Job, current: Option<&Revision>, worker: &mut Worker) -> Result<Draft> {
        let created = ZonedDateTime::now();
        let mut stamp = Stamp::draft(&created, job.content_hash());
        job.revision = Some(1);
        if let Some(current) = current {
            let store = self.store.get();
            job.revision = Some(store.next_number(current)?);
            stamp.replaces = replaced(&store, current)?;
            stamp.corrects = corrected(&store, current, job)?;
        }
        let replaces = stamp.replaces.as_ref().and_then(|replaced| replaced.results.revision);
        job.stamp = Some(stamp);

        let files = job.files.clone();
        let (product, originals) = std::thread::scope(|scope| {
            let packing = scope.spawn(|| self.pack(&files));
            (worker.run(job), joined(packing))
        });
        Ok(Draft { product: product?, created, replaces, originals: originals? })
    }

    fn pack(&self, files: &[crate::pipeline::job::JobFile]) -> Result<Vec<Packed>> {
        let mut packed: Vec<Packed> = Vec::new();
        for file in files {
            let (Some(local), Some(sha256)) = (&file.local, &file.stored.sha256) else { continue };
            if !self.store.get().holds(sha256)? && packed.iter().all(|other| other.sha256 != *sha256) {
                let input = File::open(local).on_file("read", local)?;
                packed.push(Packed::new(input, sha256.clone(), self.scratch).on_file("compress", local)?);
            }
        }
        Ok(packed)
    }

    /// Gives `None` if the study's history has changed since the draft was begun.
    pub fn store(&self, job: &Job, draft: Draft, succession: Succession<'_>) -> Result<Option<(Revision, Synopsis)>> {
        let Product { synopsis, results, pdf } = draft.product;
        let new = NewRevision {
            study: &job.study,
            number: job.revision.unwrap_or(1),
            succession,
            created: &draft.created,
            content: &job.content_hash(),
            files: job.files.iter().map(|file| file.stored.clone()).collect(),
            setbacks: serde_json::to_string(&job.setbacks)?,
            results: &results,
            tested_on: synopsis.tested_on,
            settings: Packed::of_bytes(self.settings, self.scratch)?,
            pdf: Packed::of_bytes(&pdf, self.scratch)?,
            originals: draft.originals,
            announce: self.announce,
        };
        let Some(revision) = self.store.get().add_revision(new)? else { return Ok(None) };

        self.remember_readings(job, &synopsis);
        self.store.get().fold_log_if_long()?;
        Ok(Some((revision, synopsis)))
    }

    pub fn remember_readings(&self, job: &Job, synopsis: &Synopsis) {
        for reading in &synopsis.readings {
            if let Some(file) = job.inputs().find(|file| file.stored.path == reading.path) {
                let key = job.reading_key(&job.study_settings().0, &file.stored);
                self.store.get().remember_reading(&job.study, &reading.path, &key, &reading.content);
            }
        }
    }
}
