//! `wearlab watch`

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use super::log::Level;
use super::run::{Places, Workplace, log_hook_fault, log_stale, log_study};
use super::{Context, Exit};
use crate::error::{Failure, Result};
use crate::inbox::{Events, Folder, Settling, Wait};
use crate::pipeline::lock::{Activity, Lock, Mode};
use crate::pipeline::process::{Approach, Outcome, Processor};

/// Keep processing studies as their files arrive and settle, until Ctrl-C or SIGTERM
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  wearlab watch\n  wearlab watch /mnt/lab/inbox --out /mnt/lab/reports --log-format json"
)]
pub struct Args {
    #[command(flatten)]
    places: Places,
}

/// However many events come, the inbox is not scanned more often than this. A stop is noticed as quickly.
const SHORTEST_PAUSE: Duration = Duration::from_millis(200);
/// A study that fails, as on a full disk, is tried at ever longer intervals up to this.
const LONGEST_RETRY: Duration = Duration::from_secs(300);

struct Watcher<'a> {
    context: &'a Context,
    place: &'a Workplace,
    processor: Processor<'a>,
    lock: Lock,
    settling: Settling,
    events: Events,
    /// Why each study's last attempt failed.
    failing: BTreeMap<String, String>,
    /// The studies whose wait has been logged.
    explained: BTreeSet<String>,
    /// The folders that have been logged as holding no data.
    without_data: Vec<String>,
    reports_checked: Instant,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let place = Workplace::new(&args.places, context)?;
    let (lock, processor) = match place.open(Mode::Watch, context) {
        Err(Failure::Interrupted) => return Ok(Exit::Done),
        opened => opened?,
    };
    let (settling, events) = (Settling::new(context.config.watch.settle_seconds.duration()), Events::new(&place.inbox));
    let (failing, explained) = (BTreeMap::new(), BTreeSet::new());
    let mut watcher = Watcher {
        context,
        place: &place,
        processor,
        lock,
        settling,
        events,
        failing,
        explained,
        without_data: Vec::new(),
        reports_checked: Instant::now(),
    };
    context.log.info(None, &format!("watching {}; reports go to {}", place.inbox.display(), place.reports.display()));
    while !place.stop.is_set() {
        let next = watcher.pass();
        watcher.pause_until(next);
    }
    context.log.info(None, "stopped");
    Ok(Exit::Done)
}

impl Watcher<'_> {
    /// Scans the inbox and processes what is ready. Gives the time of the next scan.
    fn pass(&mut self) -> Instant {
        let (log, watch) = (&self.context.log, &self.context.config.watch);
        let rescan = watch.rescan_seconds.duration();
        // The watch comes before the scan, so that nothing can slip in between.
        let armed = if watch.events { self.events.arm() } else { Ok(()) };
        let folders = match self.place.scan(self.context) {
            Ok(listing) => {
                for name in listing.without_data.iter().filter(|name| !self.without_data.contains(name)) {
                    log.info(Some(name), super::run::WITHOUT_DATA);
                }
                self.without_data = listing.without_data;
                listing.studies
            }
            Err(error) => {
                if self.lock.activity.inbox_fault.is_none() {
                    log.warn(None, &format!("{error}; nothing changes until it is back"));
                }
                self.events.disarm();
                self.settling.observe(Vec::new(), Instant::now());
                self.tell(Some(error.to_string()));
                return Instant::now() + rescan.min(Duration::from_secs(1));
            }
        };
        if self.lock.activity.inbox_fault.is_some() {
            log.info(None, "the inbox is back");
        }
        armed.unwrap_or_else(|error| log.debug(None, &format!("no events ({error}); relying on scans")));
        self.failing.retain(|study, _| folders.iter().any(|folder| folder.name == *study));
        let ready = self.settling.observe(folders, Instant::now());
        self.tell(None);
        if !ready.is_empty() {
            self.process(ready);
        }
        if self.reports_checked.elapsed() >= rescan {
            self.restore_reports();
        }
        self.tell(None);
        self.settling.next_due().into_iter().fold(Instant::now() + rescan, Instant::min)
    }

    fn process(&mut self, ready: Vec<Folder>) {
        let (log, watch) = (&self.context.log, &self.context.config.watch);
        let approach = |folder: Folder| {
            let patient = self.settling.still_for(&folder.name, Instant::now()) < watch.busy_seconds.duration();
            (folder, Approach { force: false, patient })
        };
        let studies: Vec<_> = ready.into_iter().map(approach).collect();
        let processed = log.with_progress("studies", studies.len(), |bar| {
            self.processor.all(&studies, &|processed| {
                // A failure that merely repeats was logged the first time.
                let fault = processed.outcome.as_ref().err().map(ToString::to_string);
                if fault.is_none() || self.failing.get(&processed.study) != fault.as_ref() {
                    log_study(log, processed, Level::Debug);
                }
                bar.inc(1);
            })
        });
        log_stale(log, &processed);
        for study in processed {
            let (name, now, soon) = (&study.study, Instant::now(), watch.rescan_seconds.duration());
            let fault = study
                .outcome
                .as_ref()
                .err()
                .or(study.report.as_ref().and_then(|report| report.as_ref().err()))
                .map(ToString::to_string);
            self.failing.remove(name);
            self.failing.extend(fault.map(|fault| (name.clone(), fault)));
            match (study.outcome, study.unreadable) {
                (Err(error), _) => self.settling.retry(name, error.to_string(), now, LONGEST_RETRY),
                (Ok(Outcome::Waiting(reason)), _) | (_, Some(reason)) => self.settling.retry(name, reason, now, soon),
                (Ok(Outcome::Revised { outline, .. }), None) => self.settling.done(name, Some(outline.logs)),
                (Ok(Outcome::Unchanged { .. }), None) => self.settling.done(name, None),
            }
        }
    }

    /// Writes again the reports that were deleted, or that a viewer held open.
    fn restore_reports(&mut self) {
        let log = &self.context.log;
        for study in self.settling.finished().take_while(|_| !self.place.stop.is_set()) {
            match self.processor.restore(study) {
                Some(Ok(published)) => {
                    self.failing.remove(study);
                    if published.written {
                        log.info(Some(study), &format!("wrote {}", published.path.display()));
                    }
                    log_hook_fault(log, study, &published);
                }
                Some(Err(error)) if self.failing.insert(study.to_owned(), error.to_string()).is_none() => {
                    log.warn(Some(study), &error.to_string())
                }
                _ => {}
            }
        }
        self.reports_checked = Instant::now();
    }

    /// Says, in the log and to `status`, why studies are waiting.
    fn tell(&mut self, inbox_fault: Option<String>) {
        let mut waiting = BTreeMap::new();
        for (study, wait) in self.settling.waiting().filter(|(study, _)| !self.failing.contains_key(*study)) {
            let reason = match wait {
                Wait::Settling => "its files are settling".to_owned(),
                Wait::Changing(file) => format!("{file} is still changing"),
                Wait::Retrying(reason) => reason.clone(),
            };
            if *wait != Wait::Settling && self.explained.insert(study.to_owned()) {
                self.context.log.info(Some(study), &format!("waiting: {reason}"));
            }
            waiting.insert(study.to_owned(), reason);
        }
        self.explained.retain(|study| waiting.contains_key(study));
        self.lock.update(Activity {
            inbox_fault,
            waiting,
            failing: self.failing.clone(),
            ..self.lock.activity.clone()
        });
    }

    fn pause_until(&self, next: Instant) {
        std::thread::sleep(SHORTEST_PAUSE);
        while !self.place.stop.is_set()
            && Instant::now() < next
            && !self.events.wait(SHORTEST_PAUSE.min(next.saturating_duration_since(Instant::now())))
        {}
    }
}
