//! Where each study's folder was last seen. It is only remembered to help: without it, the lab's inbox is assumed.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use jiff::{SignedDuration, Timestamp};

use super::output::folder_of;
use super::store::Store;
use super::work::Presence;
use crate::base::text::composed;

/// The prefixes of the notes that hold each study's inbox, and when a study was found to have left it.
const INBOX: &str = "inbox:";
const LEFT: &str = "left:";

/// A folder that is moved across disks turns up within this time of leaving.
const IN_TRANSIT: SignedDuration = SignedDuration::from_hours(1);

fn absolute(path: &Path) -> PathBuf {
    std::fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// An inbox as it is noted. One beside the database is noted from there, so that the lab's folder can be moved.
fn noted(inbox: &Path, store: &Store) -> String {
    let inbox = absolute(inbox);
    let base = absolute(folder_of(store.path()));
    Path::new(".").join(inbox.strip_prefix(&base).unwrap_or(&inbox)).to_string_lossy().into_owned()
}

/// The inbox in which a study was last seen.
pub fn inbox_of(store: &Store, study: &str) -> Option<PathBuf> {
    let note = store.notes(&format!("{INBOX}{}", composed(study))).remove("")?;
    Some(folder_of(store.path()).join(note))
}

/// Which studies have a folder, as of one scan of an inbox. All are by name.
pub struct Whereabouts {
    present: HashSet<String>,
    /// The inbox of each study that has been seen.
    seen: HashMap<String, String>,
    left: HashMap<String, Timestamp>,
    /// Those of `left` that this scan is the first to miss.
    pub newly_left: Vec<String>,
    inbox: String,
    base: PathBuf,
}

impl Whereabouts {
    /// Compares a scan with the last, and remembers it. `folders` are the names in it.
    pub fn update(store: &mut Store, inbox: &Path, folders: &[String]) -> Whereabouts {
        let present: HashSet<String> = folders.iter().map(|name| composed(name)).collect();
        let seen = store.notes(INBOX);
        let inbox = noted(inbox, store);
        let now = Timestamp::now();
        let mut left: HashMap<_, _> =
            store.notes(LEFT).into_iter().filter_map(|(name, time)| Some((name, time.parse().ok()?))).collect();

        let gone =
            seen.iter().filter(|(name, own)| **own == inbox && !present.contains(*name) && !left.contains_key(*name));
        let newly_left: Vec<String> = gone.map(|(name, _)| name.clone()).collect();
        left.extend(newly_left.iter().map(|name| (name.clone(), now)));

        let moved = present.iter().filter(|name| seen.get(*name) != Some(&inbox));
        let mut notes: Vec<_> = moved.map(|name| (format!("{INBOX}{name}"), inbox.clone())).collect();
        notes.extend(newly_left.iter().map(|name| (format!("{LEFT}{name}"), now.to_string())));
        store.remember_notes(&notes);
        Whereabouts { present, seen, left, newly_left, inbox, base: folder_of(store.path()).to_owned() }
    }

    /// Whether a study has no folder any more, neither here nor in another inbox that feeds the database.
    pub fn is_absent(&self, study: &str) -> bool {
        let name = composed(study);
        let elsewhere = self.seen.get(&name).filter(|inbox| **inbox != self.inbox);
        !self.present.contains(&name) && !elsewhere.is_some_and(|inbox| self.base.join(inbox).join(study).exists())
    }

    /// The studies that have just left, the latest first.
    pub fn in_transit(&self) -> Vec<&str> {
        let now = Timestamp::now();
        let mut recent: Vec<_> = self.left.iter().filter(|(_, time)| now.duration_since(**time) < IN_TRANSIT).collect();
        recent.sort_by_key(|&(name, time)| (std::cmp::Reverse(time), name));
        recent.into_iter().map(|(name, _)| name.as_str()).collect()
    }

    pub fn presence(&self, study: &str) -> Presence {
        if self.left.contains_key(&composed(study)) { Presence::Returned } else { Presence::Stayed }
    }

    /// Forgets that some studies were away, now that their folders have been processed.
    pub fn settle<'a>(&self, store: &mut Store, studies: impl Iterator<Item = &'a str>) {
        let returned = studies.map(composed).filter(|name| self.left.contains_key(name));
        store.forget_notes(&returned.map(|name| format!("{LEFT}{name}")).collect::<Vec<_>>());
    }
}
