//! Takes in a study's files: hashes them, copies them aside, and says how they stand to those of a revision.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::store::{KnownFile, Revision, SharedStore, Store};
use crate::base::digest::Sha256;
use crate::base::error::Result;
use crate::input::inbox::{FileStamp, Folder, Found};
use crate::model::settings::is_study_file;
use crate::model::settings::layout::is_layout_file;
use crate::model::stored_file::{FileRole, StoredFile};
use crate::model::study::FileContent;
use crate::pipeline::setback::{Mishap, Setback};
use crate::pipeline::snapshot::{self, Taken};
use crate::pipeline::task::{Task, WORTH_CACHING};

/// How far what was remembered of a file is believed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Trust {
    /// A file with the same size and times has the same bytes, and the same bytes read the same.
    Times,
    /// Only the latter.
    Readings,
    Nothing,
}

pub struct Intake<'a> {
    store: &'a SharedStore,
    folder: &'a Folder,
    trust: Trust,
    /// Hashes that are worth remembering, by path.
    pub learnt: HashMap<String, KnownFile>,
}

impl<'a> Intake<'a> {
    pub fn new(store: &'a SharedStore, folder: &'a Folder, trust: Trust) -> Intake<'a> {
        Intake { store, folder, trust, learnt: HashMap::new() }
    }

    fn known_hash(&self, path: &Path, stamp: &FileStamp) -> Option<Sha256> {
        if self.trust != Trust::Times {
            return None;
        }
        let known = self.store.get().known_file(path.to_str()?)?;
        if known.stamp == stamp.text() { Some(known.sha256) } else { None }
    }

    fn take(&mut self, path: &Path, stamp: &FileStamp, target: Option<&Path>) -> Result<Taken> {
        let was_fresh = stamp.is_fresh();
        let taken = snapshot::take(path, stamp, target)?;
        if let (Taken::Whole(sha256), Some(path), false) = (&taken, path.to_str(), was_fresh) {
            self.learnt.insert(path.to_owned(), KnownFile { stamp: stamp.text(), sha256: sha256.clone() });
        }
        Ok(taken)
    }

    /// Gives the task's files the hashes that are known, and hashes those that `is_worth_it` picks where they lie.
    pub fn hash_in_place(&mut self, task: &mut Task, is_worth_it: impl Fn(&StoredFile) -> bool) -> Result<()> {
        for (file, found) in task.files.iter_mut().zip(&self.folder.files) {
            let (Some(_), Found::File(path, stamp)) = (&file.local, &found.found) else { continue };
            file.stored.sha256 = self.known_hash(path, stamp);
            if file.stored.sha256.is_none()
                && is_worth_it(&file.stored)
                && let Taken::Whole(sha256) = self.take(path, stamp, None)?
            {
                file.stored.sha256 = Some(sha256);
            }
        }
        Ok(())
    }

    /// What was recognised in a large file before, provided that the database holds its bytes.
    fn cached_content(&self, task: &Task, file: &StoredFile) -> Option<String> {
        if self.trust == Trust::Nothing
            || file.size < WORTH_CACHING
            || !self.store.get().holds(file.sha256.as_ref()?).ok()?
        {
            return None;
        }
        let key = task.reading_key(&task.study_settings().0, file);
        let cached_content = self.store.get().cached_content(&task.study, &file.path, &key);
        cached_content.filter(|json| serde_json::from_str::<FileContent>(json).is_ok())
    }

    /// Points the task at copies of its files, but for those whose content is cached. Gives the name of a file that
    /// changed meanwhile.
    pub fn copy(&mut self, task: &mut Task, scratch: &Path) -> Result<Option<String>> {
        let files = &self.folder.files;
        let mut order: Vec<usize> = (0..files.len()).filter(|&index| task.files[index].local.is_some()).collect();
        // The settings come first, since a reading holds only for the settings that it was made under.
        order.sort_by_key(|&index| !is_study_file(&files[index].path) && !is_layout_file(&files[index].path));

        for index in order {
            let Found::File(path, stamp) = &files[index].found else { continue };
            let cached_content = self.cached_content(task, &task.files[index].stored);
            let file = &mut task.files[index];
            file.local = None;
            file.cached_content = cached_content;
            if file.cached_content.is_some() {
                continue;
            }

            let target = scratch.join(index.to_string());
            match self.take(path, stamp, Some(&target))? {
                Taken::Whole(sha256) => (file.stored.sha256, file.local) = (Some(sha256), Some(target)),
                Taken::Changed => return Ok(Some(file.stored.path.clone())),
                Taken::Unreadable(error) => {
                    file.stored.sha256 = None;
                    task.setbacks.push(Setback::of_file(&file.stored.path, Mishap::Unreadable(error.to_string())));
                }
            }
        }
        Ok(None)
    }
}

/// Whether each file that can be read has been hashed.
pub fn is_hashed(task: &Task) -> bool {
    task.inputs().all(|file| file.local.is_none() || file.stored.sha256.is_some())
}

/// The paths at which a task's files differ from a revision's.
///
/// The database's own reports do not count. Otherwise each report that is copied into its study would call for the next.
pub fn differing_files(store: &Store, task: &Task, revision: &Revision) -> Result<Vec<String>> {
    let mut paths = Vec::new();
    if task.content_hash() == revision.content_sha256 {
        return Ok(paths);
    }

    let stored = store.files_of(revision)?;
    let before: HashSet<&StoredFile> = stored.iter().filter(|file| file.role == FileRole::Input).collect();
    let now: HashSet<&StoredFile> = task.inputs().map(|file| &file.stored).collect();
    for file in before.symmetric_difference(&now) {
        let is_own_report = match &file.sha256 {
            Some(sha256) => store.revision_with_report(sha256)?.is_some(),
            None => false,
        };
        if !is_own_report {
            paths.push(file.path.clone());
        }
    }
    paths.sort();
    paths.dedup();
    Ok(paths)
}
