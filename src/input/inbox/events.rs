//! File-system events. They only make the next scan come sooner: a share may send none, and none means "finished".

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use notify::{Config, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

/// A folder's number and the time at which it was made.
type Identity = (i64, Option<std::time::SystemTime>);

pub struct Events {
    inbox: PathBuf,
    /// The watch, and the folder that it is on: a folder that was deleted and made again needs a new one.
    watch: Option<(RecommendedWatcher, Option<Identity>)>,
    sender: SyncSender<()>,
    receiver: Receiver<()>,
    /// The paths of the events since they were last taken.
    written: Arc<Mutex<HashSet<PathBuf>>>,
}

impl Events {
    pub fn new(inbox: &Path) -> Events {
        let (sender, receiver) = sync_channel(1);
        Events { inbox: inbox.to_owned(), watch: None, sender, receiver, written: Arc::default() }
    }

    /// Starts watching, unless the inbox is watched already. The error says what a lab can do about it.
    pub fn arm(&mut self) -> Result<(), String> {
        self.watch_inbox().map_err(|error| {
            let cause = match &error.kind {
                notify::ErrorKind::MaxFilesWatch => {
                    "the limit on inotify watches is reached; raise fs.inotify.max_user_watches".to_owned()
                }
                _ => error.to_string(),
            };
            format!("no file events ({cause}), so changes are only noticed every rescan_seconds")
        })
    }

    fn watch_inbox(&mut self) -> notify::Result<()> {
        let identity = std::fs::metadata(&self.inbox)
            .ok()
            .map(|metadata| (crate::base::platform::change_mark(&metadata)[0], metadata.created().ok()));
        if self.watch.as_ref().is_some_and(|(_, watched)| *watched == identity) {
            return Ok(());
        }
        self.disarm();
        let sender = self.sender.clone();
        let written = self.written.clone();
        // The default mask includes opens, so that our own reading would wake us.
        let config = Config::default().with_event_kinds(EventKindMask::CORE).with_follow_symlinks(false);
        let on_event = move |event: notify::Result<notify::Event>| {
            if let Ok(event) = event {
                written.lock().unwrap_or_else(PoisonError::into_inner).extend(event.paths);
            }
            // Any event will do, an overflow or an error included; one that is already waiting stands for the rest.
            sender.try_send(()).ok();
        };
        let mut watcher = RecommendedWatcher::new(on_event, config)?;
        watcher.watch(&std::fs::canonicalize(&self.inbox)?, RecursiveMode::Recursive)?;
        self.watch = Some((watcher, identity));
        Ok(())
    }

    pub fn take_written(&self) -> HashSet<PathBuf> {
        std::mem::take(&mut self.written.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn disarm(&mut self) {
        self.watch = None;
    }

    /// Waits for an event, and says whether one came.
    pub fn wait(&self, longest: Duration) -> bool {
        self.receiver.recv_timeout(longest).is_ok()
    }
}
