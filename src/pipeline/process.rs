//! Brings the database and the reports up to date with the studies of an inbox.

use std::collections::HashMap;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use jiff::ZonedDateTime;

use super::Stop;
use super::job::{Job, Outline, WORTH_CACHING};
use super::lab::Lab;
use super::output::{self, Published};
use super::setback::{Cause, Setback};
use super::snapshot::{self, Taken};
use super::worker::{OnProgress, Worker};
use crate::config::{Config, is_study_file};
use crate::digest::Sha256;
use crate::error::{OnFile, Result, refused};
use crate::inbox::{Folder, Found, Stamp};
use crate::report::{self, Replaced};
use crate::store::{KnownFile, NewRevision, Packed, Revision, Store};

#[derive(Debug)]
pub enum Outcome {
    /// `stale` says that it was made with other settings or by another version.
    Unchanged {
        revision: Revision,
        stale: bool,
    },
    Revised {
        revision: Revision,
        outline: Outline,
        took: Duration,
    },
    /// Nothing was stored, for this reason, and a later attempt may succeed.
    Waiting(String),
}

/// What became of one study.
#[derive(Debug)]
pub struct Processed {
    pub study: String,
    pub outcome: Result<Outcome>,
    /// The state of its report file, if it has a revision.
    pub report: Option<Result<Published>>,
    /// A file of it could not be opened, so it should be tried again even if nothing changes.
    pub unreadable: Option<String>,
}

/// How to treat one study.
#[derive(Debug, Clone, Copy, Default)]
pub struct Approach {
    /// Process it again if it is stale.
    pub force: bool,
    /// Wait for a file that cannot be opened, rather than report it.
    pub patient: bool,
}

pub struct Processor<'a> {
    pub config: &'a Config,
    pub lab: &'a Lab,
    pub reports: &'a Path,
    pub spool: PathBuf,
    pub stop: Stop,
    pub on_progress: Option<OnProgress>,
    store: Mutex<Store>,
    /// Hashes that are still to be written to the cache.
    learnt: Mutex<HashMap<String, KnownFile>>,
}

/// The issued report that a study's next one replaces, and its number.
pub fn replaced(store: &Store, study: &str) -> Result<(Option<Replaced>, Option<u32>)> {
    let Some(issued) = store.issued(study)? else { return Ok((None, None)) };
    let date = issued.approval.as_ref().map_or(issued.created_on, |issue| issue.on);
    Ok((
        Some(Replaced { results: Box::new(store.results(&issued)?), content: issued.content_sha256, date }),
        Some(issued.number),
    ))
}

impl<'a> Processor<'a> {
    pub fn new(
        config: &'a Config,
        lab: &'a Lab,
        store: Store,
        reports: &'a Path,
        spool: PathBuf,
        stop: Stop,
    ) -> Processor<'a> {
        Processor {
            config,
            lab,
            reports,
            spool,
            stop,
            on_progress: None,
            store: Mutex::new(store),
            learnt: Mutex::default(),
        }
    }

    pub fn store(&self) -> MutexGuard<'_, Store> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Processes the studies on all cores, and tells `done` of each as it ends.
    pub fn all(&self, studies: &[(Folder, Approach)], done: &(dyn Fn(&Processed) + Sync)) -> Vec<Processed> {
        let next = AtomicUsize::new(0);
        let work = || {
            let mut worker = Worker::new(&self.stop).telling(self.on_progress.clone());
            let mut processed = Vec::new();
            while let Some((folder, approach)) =
                studies.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| !self.stop.is_set())
            {
                processed.push(self.one(folder, *approach, &mut worker));
                processed.last().into_iter().for_each(done);
            }
            processed
        };
        let threads = std::thread::available_parallelism().map_or(1, usize::from).min(studies.len());
        let mut processed = std::thread::scope(|scope| {
            let others: Vec<_> = (1..threads).map(|_| scope.spawn(work)).collect();
            work()
                .into_iter()
                .chain(
                    others
                        .into_iter()
                        .flat_map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))),
                )
                .collect::<Vec<_>>()
        });
        let learnt = std::mem::take(&mut *self.learnt.lock().unwrap_or_else(PoisonError::into_inner));
        self.store().remember_files(&learnt);
        processed.sort_by(|a, b| a.study.cmp(&b.study));
        processed
    }

    fn one(&self, folder: &Folder, approach: Approach, worker: &mut Worker) -> Processed {
        let mut unreadable = None;
        let outcome = self.revise(folder, approach, worker, &mut unreadable);
        let report = self.restore(&folder.name);
        Processed { study: folder.name.clone(), outcome, report, unreadable }
    }

    /// Makes a study's report file that of its latest revision.
    pub fn restore(&self, study: &str) -> Option<Result<Published>> {
        let latest = self.store().latest(study).transpose()?;
        Some(latest.and_then(|latest| output::publish(&self.store, &latest, self.reports, self.config, &self.stop)))
    }

    fn known_hash(&self, path: &Path, stamp: &Stamp) -> Option<Sha256> {
        self.store().known_file(path.to_str()?).filter(|known| known.stamp == stamp.text()).map(|known| known.sha256)
    }

    fn take(&self, path: &Path, stamp: &Stamp, target: Option<&Path>) -> Result<Taken> {
        let was_fresh = stamp.is_fresh();
        let taken = snapshot::take(path, stamp, target, &self.stop)?;
        if let (Taken::Whole(sha256), Some(path), false) = (&taken, path.to_str(), was_fresh) {
            let known = KnownFile { stamp: stamp.text(), sha256: sha256.clone() };
            self.learnt.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned(), known);
        }
        Ok(taken)
    }

    fn revise(
        &self,
        folder: &Folder,
        approach: Approach,
        worker: &mut Worker,
        unreadable: &mut Option<String>,
    ) -> Result<Outcome> {
        let started = Instant::now();
        if let Some(fault) = &folder.fault {
            return Err(refused!("{fault}"));
        }
        let latest = self.store().latest(&folder.name)?;
        let unchanged = |job: &Job| {
            let content = snapshot::content_hash(job.inputs().map(|file| &file.stored));
            let revision = latest.clone().filter(|latest| latest.content_sha256 == content)?;
            let stale = revision.version != crate::VERSION || revision.settings_sha256 != Sha256::of(&self.lab.json);
            let setbacks: Vec<Setback> = serde_json::from_str(&revision.setbacks).unwrap_or_default();
            (!(approach.force && (stale || setbacks.iter().any(Setback::is_of_the_machine))))
                .then_some(Outcome::Unchanged { revision, stale })
        };
        let mut job = snapshot::job_in_place(folder, self.lab.settings.clone());
        if let Some(latest) = &latest {
            // The folder's name may be encoded otherwise than the study's.
            job.study.clone_from(&latest.study);
        }
        let earlier = latest.as_ref().map(|latest| self.store().files_of(latest)).transpose()?.unwrap_or_default();
        // A file that may well be the one stored is hashed where it lies; any other is hashed as it is copied.
        for (file, found) in job.files.iter_mut().zip(&folder.files).filter(|(file, _)| file.local.is_some()) {
            let Found::File(path, stamp) = &found.found else { continue };
            file.stored.sha256 = self.known_hash(path, stamp);
            if file.stored.sha256.is_none()
                && earlier.iter().any(|old| old.path == found.path && old.size == stamp.size)
                && let Taken::Whole(sha256) = self.take(path, stamp, None)?
            {
                file.stored.sha256 = Some(sha256);
            }
        }
        if let Some(outcome) = unchanged(&job)
            .filter(|_| job.files.iter().all(|file| file.local.is_none() || file.stored.sha256.is_some()))
        {
            return Ok(outcome);
        }
        std::fs::create_dir_all(&self.spool).on_file("make", &self.spool)?;
        let scratch = tempfile::tempdir_in(&self.spool).on_file("write in", &self.spool)?;
        if let Some(changed) = self.copy(folder, &mut job, scratch.path())? {
            return Ok(Outcome::Waiting(format!("{changed} is still changing")));
        }
        *unreadable = job.setbacks.iter().find_map(|setback| match (&setback.stage, &setback.cause) {
            (super::setback::Stage::File(path), Cause::Unreadable(detail)) => {
                Some(format!("{path} cannot be opened: {detail}"))
            }
            _ => None,
        });
        match (unreadable.clone().filter(|_| approach.patient), unchanged(&job)) {
            (_, Some(outcome)) => Ok(outcome),
            (Some(reason), None) => Ok(Outcome::Waiting(reason)),
            (None, None) => {
                job.revision = Some(latest.map_or(1, |latest| latest.number + 1));
                job.files.extend(self.lab.job_files(scratch.path())?);
                let (revision, outline) = self.make_revision(&mut job, worker, scratch.path())?;
                Ok(Outcome::Revised { revision, outline, took: started.elapsed() })
            }
        }
    }

    /// Points the job at copies of its files, but for large ones whose reading is remembered. Gives the name of a
    /// file that changed meanwhile.
    fn copy(&self, folder: &Folder, job: &mut Job, scratch: &Path) -> Result<Option<String>> {
        let mut order: Vec<usize> = (0..folder.files.len()).filter(|&index| job.files[index].local.is_some()).collect();
        // The settings come first, since a reading holds only for the settings that it was made under.
        order.sort_by_key(|&index| !is_study_file(&folder.files[index].path));
        for index in order {
            let (stored, Found::File(path, stamp)) = (job.files[index].stored.clone(), &folder.files[index].found)
            else {
                continue;
            };
            let is_archived = stored.size >= WORTH_CACHING
                && stored.sha256.as_ref().is_some_and(|sha256| self.store().holds(sha256).unwrap_or(false));
            let key = is_archived.then(|| job.reading_key(&job.study_settings().0, &stored));
            let reading = key.and_then(|key| self.store().known_reading(&job.study, &stored.path, &key));
            let file = &mut job.files[index];
            (file.local, file.reading) =
                (None, reading.filter(|json| serde_json::from_str::<crate::study::FileContent>(json).is_ok()));
            if file.reading.is_some() {
                continue;
            }
            let target = scratch.join(index.to_string());
            match self.take(path, stamp, Some(&target))? {
                Taken::Whole(sha256) => (file.stored.sha256, file.local) = (Some(sha256), Some(target)),
                Taken::Changed => return Ok(Some(stored.path)),
                Taken::Unreadable(error) => {
                    file.stored.sha256 = None;
                    job.setbacks.push(Setback::of_file(&stored.path, Cause::Unreadable(error.to_string())));
                }
            }
        }
        Ok(None)
    }

    /// Compresses the files that the database does not hold yet.
    fn pack(&self, files: &[super::job::JobFile], scratch: &Path) -> Result<Vec<Packed>> {
        let mut packed: Vec<Packed> = Vec::new();
        for (local, sha256) in files.iter().filter_map(|file| file.local.as_ref().zip(file.stored.sha256.as_ref())) {
            if !self.store().holds(sha256)? && packed.iter().all(|other| other.sha256 != *sha256) {
                packed.push(
                    File::open(local)
                        .and_then(|file| Packed::new(file, sha256.clone(), scratch))
                        .on_file("compress", local)?,
                );
            }
        }
        Ok(packed)
    }

    fn make_revision(&self, job: &mut Job, worker: &mut Worker, scratch: &Path) -> Result<(Revision, Outline)> {
        let content = snapshot::content_hash(job.inputs().map(|file| &file.stored));
        let files = job.files.clone();
        // An approval that comes in while the report is being made calls for one more round.
        for _ in 0..3 {
            let (created, (replaces, replaced_number)) = (ZonedDateTime::now(), replaced(&self.store(), &job.study)?);
            job.stamp = Some(report::Stamp { replaces, ..report::Stamp::draft(&created, content.clone()) });
            let (product, originals) = std::thread::scope(|scope| {
                let packing = scope.spawn(|| self.pack(&files, scratch));
                (worker.run(job), packing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            });
            let product = product?;
            let new = NewRevision {
                study: &job.study,
                number: job.revision.unwrap_or(1),
                created: &created,
                content: &content,
                replaces: replaced_number,
                files: files.iter().map(|file| file.stored.clone()).collect(),
                setbacks: serde_json::to_string(&job.setbacks)?,
                results: &product.results,
                settings: Packed::of_bytes(self.lab.json.as_bytes(), scratch)?,
                pdf: Packed::of_bytes(&product.pdf, scratch)?,
                originals: originals?,
            };
            let Some(revision) = self.store().add_revision(new)? else { continue };
            for (reading, file) in product
                .outline
                .readings
                .iter()
                .filter_map(|reading| Some((reading, job.inputs().find(|file| file.stored.path == reading.path)?)))
            {
                self.store().remember_reading(
                    &job.study,
                    &reading.path,
                    &job.reading_key(&job.study_settings().0, &file.stored),
                    &reading.content,
                );
            }
            return Ok((revision, product.outline));
        }
        Err(refused!("the study's history kept changing while its report was being made"))
    }
}
