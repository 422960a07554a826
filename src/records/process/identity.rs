//! Which study a folder holds, and how its files stand to that study's history.

use crate::base::digest::Sha256;
use crate::base::error::Result;
use crate::model::results::Source;
use crate::model::stored_file::FileRole;
use crate::model::study::SourceKind;
use crate::pipeline::setback::{Mishap, Setback};
use crate::pipeline::task::Task;
use crate::records::intake::differing_files;
use crate::records::store::{Revision, State, Store};
use crate::records::whereabouts::Whereabouts;
use crate::records::work::JobFingerprint;

/// A study is looked for by so many of its files, the largest.
const TELLING_FILES: usize = 6;

/// After a clear-out of the inbox, only so many of the studies that left it are compared with a new one.
const MOST_DEPARTED: usize = 20;

pub fn has_files_of(store: &Store, task: &Task, revision: &Revision) -> Result<bool> {
    Ok(differing_files(store, task, revision)?.is_empty())
}

/// The other studies that this task might be: those that had one of its files, and those that have just left.
pub fn candidates(store: &Store, task: &Task, whereabouts: &Whereabouts) -> Result<Vec<Revision>> {
    let mut files: Vec<_> = task.inputs().map(|file| &file.stored).filter(|file| file.size > 0).collect();
    files.sort_by_key(|file| std::cmp::Reverse(file.size));

    let mut found = Vec::new();
    for sha256 in files.into_iter().filter_map(|file| file.sha256.as_ref()).take(TELLING_FILES) {
        found.extend(store.studies_with_file(sha256)?);
    }
    for name in whereabouts.in_transit().into_iter().take(MOST_DEPARTED) {
        found.extend(store.named(name)?);
    }

    found.retain(|study| study.study != task.study);
    found.sort_by_key(|study| std::cmp::Reverse(study.id));
    found.dedup();
    Ok(found)
}

/// A study in the inbox that has the very same files as another.
pub fn twin(store: &Store, study: &Revision, whereabouts: &Whereabouts) -> Result<Option<Revision>> {
    let files = store.files_of(study)?.into_iter().filter(|file| file.role == FileRole::Input);
    let Some(largest) = files.max_by_key(|file| file.size).and_then(|file| file.sha256) else { return Ok(None) };
    let is_twin = |other: &Revision| {
        other.content_sha256 == study.content_sha256 && !other.is_withdrawn() && !whereabouts.is_absent(&other.study)
    };
    Ok(store.studies_with_file(&largest)?.into_iter().find(is_twin))
}

/// Where new work came into a folder before the old had left: the last revision that has nothing of it.
pub fn last_without(store: &Store, work: &JobFingerprint, current: &Revision) -> Result<Option<Revision>> {
    const MOST_STEPS: usize = 10;
    let history = store.history(current)?;
    for revision in history.into_iter().rev().skip_while(|revision| revision.id != current.id).take(MOST_STEPS) {
        if !work.shares_data_with(&work_of(store, &revision)?) {
            return Ok(Some(revision));
        }
        // What was issued was meant.
        if revision.approval.is_some() {
            break;
        }
    }
    Ok(None)
}

pub fn work_of(store: &Store, revision: &Revision) -> Result<JobFingerprint> {
    Ok(JobFingerprint::of(&store.results(revision)?))
}

/// The study's last issued revision, if it is not the current one and could stand again.
pub fn set_back_issue(store: &Store, current: &Revision) -> Result<Option<Revision>> {
    let Some(issued) = store.last_issued(current)? else { return Ok(None) };
    if issued.id == current.id || issued.state != State::Issued {
        return Ok(None);
    }
    // A later revision of the very same files was made on purpose, to correct this one.
    let is_corrected = |later: &Revision| later.number > issued.number && later.content_sha256 == issued.content_sha256;
    Ok(if store.history(current)?.iter().any(is_corrected) { None } else { Some(issued) })
}

/// A setback for each data file that the study has had since it was last issued, and that the task has under no name.
pub fn vanished_files(store: &Store, task: &Task, current: &Revision) -> Result<Vec<Setback>> {
    let mut earlier: Vec<Setback> = Vec::new();
    if current.state == State::Retired {
        return Ok(earlier);
    }
    if current.approval.is_none() {
        earlier = serde_json::from_str(&current.setbacks).unwrap_or_default();
    }
    for row in store.rows_of(current, "sources")? {
        let source: Source = serde_json::from_str(&row)?;
        if let (SourceKind::Data, Some(sha256)) = (source.interpretation.kind, source.sha256) {
            earlier.push(Setback::of_file(&source.path, Mishap::Vanished(sha256)));
        }
    }

    let is_there = |path: &str, sha256: &Sha256| {
        task.inputs().any(|file| file.stored.path == path || file.stored.sha256.as_ref() == Some(sha256))
    };
    earlier.retain(|setback| match (setback.vanished(), &setback.cause) {
        (Some(path), Mishap::Vanished(sha256)) => !is_there(path, sha256),
        _ => false,
    });
    Ok(earlier)
}
