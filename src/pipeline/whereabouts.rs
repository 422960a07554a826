//! Where each study's folder was last seen. It is only remembered to help: without it, the lab's inbox is assumed.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::output::folder_of;
use crate::store::Store;
use crate::text::composed;

/// The prefix of the notes, each of which holds the inbox of the study that it is named after.
const NOTE: &str = "inbox:";

fn absolute(path: &Path) -> PathBuf {
    std::fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// An inbox as it is noted. One beside the database is noted from there, so that the lab's folder can be moved.
fn noted(inbox: &Path, store: &Store) -> String {
    let (inbox, base) = (absolute(inbox), absolute(folder_of(store.path())));
    Path::new(".").join(inbox.strip_prefix(&base).unwrap_or(&inbox)).to_string_lossy().into_owned()
}

/// The inbox in which a study was last seen.
pub fn inbox_of(store: &Store, study: &str) -> Option<PathBuf> {
    let note = store.notes(&format!("{NOTE}{}", composed(study))).remove("")?;
    Some(folder_of(store.path()).join(note))
}

/// Which studies have a folder, as of one scan of an inbox.
pub struct Whereabouts {
    /// The names of its folders.
    present: HashSet<String>,
    /// The inbox of each study that has been seen, by name.
    seen: HashMap<String, String>,
    inbox: String,
    base: PathBuf,
}

impl Whereabouts {
    pub fn new(store: &Store, inbox: &Path, folders: &[String]) -> Whereabouts {
        Whereabouts {
            present: folders.iter().map(|name| composed(name)).collect(),
            seen: store.notes(NOTE),
            inbox: noted(inbox, store),
            base: folder_of(store.path()).to_owned(),
        }
    }

    /// Whether a study has no folder any more, neither here nor in another inbox that feeds the database.
    pub fn is_absent(&self, study: &str) -> bool {
        let name = composed(study);
        let elsewhere = self.seen.get(&name).filter(|inbox| **inbox != self.inbox);
        !self.present.contains(&name) && !elsewhere.is_some_and(|inbox| self.base.join(inbox).join(study).exists())
    }

    /// The studies that have left this inbox since it was last processed.
    pub fn departed(&self) -> Vec<&str> {
        let gone = self.seen.iter().filter(|(name, inbox)| **inbox == self.inbox && !self.present.contains(*name));
        let mut names: Vec<&str> = gone.map(|(name, _)| name.as_str()).collect();
        names.sort_unstable();
        names
    }

    pub fn remember(&self, store: &mut Store) {
        let moved = self.present.iter().filter(|name| self.seen.get(*name) != Some(&self.inbox));
        let notes: Vec<_> = moved.map(|name| (format!("{NOTE}{name}"), self.inbox.clone())).collect();
        store.remember_notes(&notes);
        store.forget_notes(&self.departed().into_iter().map(|name| format!("{NOTE}{name}")).collect::<Vec<_>>());
    }
}
