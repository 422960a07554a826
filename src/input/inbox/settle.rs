//! Decides when a study's files have held still for long enough. A file that is cut off half-way still parses.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::{Folder, Found};

/// A logger that flushes now and then is given this long at most.
const LONGEST_QUIET: Duration = Duration::from_secs(600);
const FIRST_RETRY: Duration = Duration::from_secs(1);

/// Why a study is not being processed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Wait {
    Settling,
    /// This file has changed again since the study began to wait.
    Changing(String),
    /// The last attempt failed for this reason.
    Retrying(String),
}

impl std::fmt::Display for Wait {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Wait::Settling => f.write_str("its files are settling"),
            Wait::Changing(file) => write!(f, "{file} is still changing"),
            Wait::Retrying(reason) => f.write_str(reason),
        }
    }
}

struct Tracked {
    folder: Folder,
    changed: Instant,
    /// `None` once the folder as it stands has been dealt with.
    due: Option<(Instant, Wait)>,
    failures: u32,
    /// How many times in a row a log has grown after the study was thought to have settled.
    regrowths: u32,
    /// How long its files must hold still.
    quiet: Duration,
    /// The paths of its files that hold time series.
    logs: HashSet<String>,
}

/// What is known of each study in the inbox, by name.
pub struct Settling {
    settle: Duration,
    studies: BTreeMap<String, Tracked>,
}

impl Settling {
    pub fn new(settle: Duration) -> Settling {
        Settling { settle, studies: BTreeMap::new() }
    }

    /// Takes in a scan, and gives the studies that are ready.
    pub fn observe(&mut self, folders: Vec<Folder>, now: Instant) -> Vec<Folder> {
        let mut before = std::mem::take(&mut self.studies);
        for folder in folders {
            let tracked = match before.remove(&folder.name) {
                Some(tracked) if tracked.folder == folder => tracked,
                Some(tracked) => self.changed(tracked, folder, now),
                None => {
                    let due = Some((now + self.settle, Wait::Settling));
                    Tracked {
                        folder,
                        changed: now,
                        due,
                        failures: 0,
                        regrowths: 0,
                        quiet: self.settle,
                        logs: HashSet::new(),
                    }
                }
            };
            self.studies.insert(tracked.folder.name.clone(), tracked);
        }
        self.studies
            .values()
            .filter(|tracked| tracked.due.as_ref().is_some_and(|(due, _)| *due <= now))
            .map(|tracked| tracked.folder.clone())
            .collect()
    }

    fn changed(&self, mut tracked: Tracked, folder: Folder, now: Instant) -> Tracked {
        let before = &tracked.folder.files;
        let old = |path: &str| before.binary_search_by(|file| file.path.as_str().cmp(path)).ok().map(|at| &before[at]);
        let changed: Vec<_> = folder.files.iter().filter(|file| old(&file.path) != Some(file)).collect();
        let grown_log = changed.iter().find(|file| {
            tracked.logs.contains(&file.path) && old(&file.path).is_some_and(|old| old.size() < file.size())
        });

        // A log that keeps growing in bursts would otherwise make a revision for each burst. From its second, the study
        // waits for three of its pauses.
        let pause = now - tracked.changed;
        let was_waiting = tracked.due.is_some();
        if grown_log.is_none() || pause >= LONGEST_QUIET {
            tracked.regrowths = 0;
            tracked.quiet = self.settle;
        } else if !was_waiting {
            tracked.regrowths += 1;
        }
        let is_bursting = tracked.regrowths > 1;
        if is_bursting {
            tracked.quiet = tracked.quiet.max((3 * pause).min(LONGEST_QUIET));
        }

        let wait = match grown_log.or(changed.first()) {
            Some(file) if was_waiting || is_bursting => Wait::Changing(file.path.clone()),
            _ => Wait::Settling,
        };
        Tracked { changed: now, due: Some((now + tracked.quiet, wait)), failures: 0, folder, ..tracked }
    }

    /// Makes the studies due that have a file among these, which were written to though they may look the same.
    pub fn touch(&mut self, written: &HashSet<PathBuf>, now: Instant) {
        let is_written = |found: &Found| matches!(found, Found::File(path, _) if written.contains(path));
        for tracked in self.studies.values_mut() {
            if tracked.due.is_none() && tracked.folder.files.iter().any(|file| is_written(&file.found)) {
                tracked.due = Some((now + self.settle, Wait::Settling));
            }
        }
    }

    /// Makes every study due again, once what has changed for all of them has had the time to settle.
    pub fn touch_all(&mut self, now: Instant) {
        for tracked in self
            .studies
            .values_mut()
            .filter(|tracked| tracked.due.as_ref().is_none_or(|(_, wait)| *wait == Wait::Settling))
        {
            tracked.due = Some((now + self.settle, Wait::Settling));
        }
    }

    /// The study has been dealt with. `logs` are those of its files that hold time series, if it was read.
    pub fn done(&mut self, study: &str, logs: Option<Vec<String>>) {
        if let Some(tracked) = self.studies.get_mut(study) {
            tracked.due = None;
            tracked.failures = 0;
            tracked.logs = logs.map_or(std::mem::take(&mut tracked.logs), HashSet::from_iter);
        }
    }

    /// The study must be tried again: soon at first, then at ever longer intervals up to `longest`.
    pub fn retry(&mut self, study: &str, reason: String, now: Instant, longest: Duration) {
        if let Some(tracked) = self.studies.get_mut(study) {
            tracked.due = Some((
                now + (FIRST_RETRY * 2u32.pow(tracked.failures.min(10))).min(longest.max(FIRST_RETRY)),
                Wait::Retrying(reason),
            ));
            tracked.failures += 1;
        }
    }

    /// How long a study's files have been as they are.
    pub fn still_for(&self, study: &str, now: Instant) -> Duration {
        self.studies.get(study).map_or(Duration::ZERO, |tracked| now.saturating_duration_since(tracked.changed))
    }

    pub fn waiting(&self) -> impl Iterator<Item = (&str, &Wait)> {
        self.studies.iter().filter_map(|(name, tracked)| Some((name.as_str(), &tracked.due.as_ref()?.1)))
    }

    pub fn next_due(&self) -> Option<Instant> {
        self.studies.values().filter_map(|tracked| Some(tracked.due.as_ref()?.0)).min()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::inbox::Scanner;

    #[test]
    fn a_log_that_grows_in_bursts_stops_making_revisions() {
        let inbox = tempfile::tempdir().unwrap();
        let start = Instant::now();
        let mut settling = Settling::new(Duration::from_secs(2));
        let mut ready_at = Vec::new();
        for second in 0..200 {
            if second % 10 == 0 && second <= 100 {
                std::fs::write(inbox.path().join("log.csv"), "x".repeat(second as usize + 1)).unwrap();
            }
            let folders = Scanner::new(inbox.path(), &[], 10)
                .unwrap()
                .studies(crate::model::settings::StudyDepth(1))
                .unwrap()
                .studies;
            for folder in settling.observe(folders, start + Duration::from_secs(second)) {
                settling.done(&folder.name, Some(vec!["log.csv".to_owned()]));
                ready_at.push(second);
            }
        }
        assert_eq!(ready_at, [2, 12, 130]);
    }
}
