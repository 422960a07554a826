//! `wearlab run`, and what `watch` shares with it.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::log::{Level, Log};
use super::{Context, Exit, print};
use crate::error::{Failure, OnFile, Result, refused};
use crate::finding::{Status, name_of};
use crate::inbox::{Listing, Scanner};
use crate::pipeline::Stop;
use crate::pipeline::lab::Lab;
use crate::pipeline::lock::{Lock, Mode};
use crate::pipeline::output::{self, Published};
use crate::pipeline::process::{Approach, Outcome, Processed, Processor};
use crate::store::Store;

/// Process the studies that changed, then exit
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  wearlab run\n  wearlab run sample-data --out /tmp/reports\n  wearlab run --force")]
pub struct Args {
    #[command(flatten)]
    places: Places,
    /// Also process again the studies that predate the current settings or version
    #[arg(long)]
    force: bool,
}

#[derive(clap::Args)]
pub struct Places {
    /// The folder that holds one sub-folder for each study [default: inbox]
    inbox: Option<PathBuf>,
    /// The folder for the reports [default: reports]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// All that a writer needs, in the order in which it must be got.
pub(super) struct Workplace {
    pub inbox: PathBuf,
    pub reports: PathBuf,
    pub lab: Lab,
    pub stop: Stop,
}

impl Workplace {
    pub fn new(places: &Places, context: &Context) -> Result<Workplace> {
        let config = &context.config;
        let inbox = places.inbox.clone().unwrap_or_else(|| config.resolve(&config.folders.inbox));
        let reports = places.out.clone().unwrap_or_else(|| config.resolve(&config.folders.reports));
        if inbox.is_file() {
            return Err(refused!(
                "{} is a file; name the folder that holds the studies, or use `wearlab check`",
                inbox.display()
            ));
        } else if std::fs::canonicalize(&inbox)
            .is_ok_and(|inbox| std::fs::canonicalize(&reports).is_ok_and(|reports| reports == inbox))
        {
            return Err(refused!(
                "the reports cannot go into the inbox itself, which is only read; name another folder with --out"
            ));
        }
        Ok(Workplace { inbox, reports, lab: Lab::load(config)?, stop: Stop::on_signals()? })
    }

    pub fn open<'a>(&'a self, mode: Mode, context: &'a Context) -> Result<(Lock, Processor<'a>)> {
        Store::exists(&context.database)?;
        let waiting = |holder: &crate::pipeline::lock::Activity| {
            context.log.info(None, &format!("waiting for another run (process {}) to end", holder.pid))
        };
        let lock = Lock::acquire(&context.database, mode, &self.inbox, &self.stop, waiting)?;
        output::sweep(&self.reports);
        let processor = Processor::new(
            &context.config,
            &self.lab,
            Store::create(&context.database)?,
            &self.reports,
            lock.spool.clone(),
            self.stop.clone(),
        );
        Ok((lock, processor))
    }

    pub fn scan(&self, context: &Context) -> Result<Listing> {
        let own: [&Path; 2] = [&self.reports, &context.database];
        Scanner::new(&self.inbox, &own, context.config.limits.files)
            .and_then(|scanner| scanner.studies())
            .on_file("read the inbox", &self.inbox)
    }
}

pub(super) const WITHOUT_DATA: &str = "holds only documents, photos or settings so far, so has no report";

/// What became of a study, for `--json` and for JSON logs.
fn as_json(processed: &Processed) -> Value {
    let (outcome, revision, reason) = match &processed.outcome {
        Ok(Outcome::Revised { revision, .. }) => ("revised", Some(revision), None),
        Ok(Outcome::Unchanged { revision, .. }) => ("unchanged", Some(revision), None),
        Ok(Outcome::Waiting(reason)) => ("waiting", None, Some(reason.clone())),
        Err(error) => ("failed", None, Some(error.to_string())),
    };
    json!({
        "study": processed.study,
        "outcome": outcome,
        "revision": revision.map(|revision| revision.number),
        "status": revision.map(|revision| revision.status),
        "stale": matches!(processed.outcome, Ok(Outcome::Unchanged { stale: true, .. })),
        "report": processed.report.as_ref().and_then(|report| Some(report.as_ref().ok()?.path.display().to_string())),
        "reason": reason.or_else(|| Some(processed.report.as_ref()?.as_ref().err()?.to_string())),
    })
}

pub(super) fn log_hook_fault(log: &Log, study: &str, published: &Published) {
    published.hook_fault.iter().for_each(|fault| log.warn(Some(study), &format!("on_report failed: {fault}")));
}

/// One line for a study. `quiet_level` is that of a study with which nothing happened.
pub(super) fn log_study(log: &Log, processed: &Processed, quiet_level: Level) {
    let study = Some(processed.study.as_str());
    let published = processed.report.as_ref().and_then(|report| report.as_ref().ok());
    let file = published
        .filter(|published| published.written)
        .map(|published| format!(", wrote {}", published.path.display()))
        .unwrap_or_default();
    let (level, message) = match &processed.outcome {
        Ok(Outcome::Revised { revision, outline, took }) => {
            let first = outline
                .urgent
                .first()
                .filter(|_| revision.status == Status::Error)
                .map(|first| format!("; {first}"))
                .unwrap_or_default();
            let level = if revision.status == Status::Error { Level::Warning } else { Level::Info };
            (
                level,
                format!(
                    "revision {}, {}{file} ({:.2} s){first}",
                    revision.number,
                    name_of(revision.status),
                    took.as_secs_f64()
                ),
            )
        }
        Ok(Outcome::Unchanged { revision, .. }) => (
            if file.is_empty() { quiet_level } else { Level::Info },
            format!("unchanged at revision {}, {}{file}", revision.number, name_of(revision.status)),
        ),
        Ok(Outcome::Waiting(reason)) => (quiet_level, format!("left for later: {reason}")),
        Err(Failure::Interrupted) => return,
        Err(error) => (Level::Error, format!("not stored: {error}")),
    };
    log.write(level, study, &message, as_json(processed));
    if let Ok(Outcome::Revised { outline, .. }) = &processed.outcome {
        outline.urgent.iter().for_each(|finding| log.debug(study, finding));
    }
    match &processed.report {
        Some(Ok(published)) => log_hook_fault(log, &processed.study, published),
        Some(Err(error)) => {
            log.warn(study, &format!("{error}; the report is in the database, and will be written when it can be"))
        }
        None => {}
    }
}

pub(super) fn log_stale(log: &Log, processed: &[Processed]) {
    let stale =
        processed.iter().filter(|study| matches!(study.outcome, Ok(Outcome::Unchanged { stale: true, .. }))).count();
    if stale > 0 {
        let studies = if stale == 1 { "1 study predates".to_owned() } else { format!("{stale} studies predate") };
        log.info(
            None,
            &format!("{studies} the current settings or version; `wearlab run --force` processes those again"),
        );
    }
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let (place, log) = (Workplace::new(&args.places, context)?, &context.log);
    if !place.inbox.exists() {
        return Err(refused!(
            "there is no inbox at {}; name one, or make a lab folder with `wearlab init`",
            place.inbox.display()
        ));
    }
    let (_lock, mut processor) = place.open(Mode::Run, context)?;
    processor.on_progress = Some(log.file_progress());
    let listing = place.scan(context)?;
    for name in &listing.without_data {
        log.info(Some(name), WITHOUT_DATA);
    }
    let studies: Vec<_> =
        listing.studies.into_iter().map(|folder| (folder, Approach { force: args.force, patient: false })).collect();
    if studies.is_empty() {
        log.info(
            None,
            &format!("no studies in {}; put each study's files in a sub-folder of it", place.inbox.display()),
        );
    }
    let processed = log.with_progress("studies", studies.len(), |bar| {
        processor.all(&studies, &|processed| {
            log_study(log, processed, Level::Info);
            bar.set_prefix("");
            bar.inc(1);
        })
    });
    place.stop.check()?;
    log_stale(log, &processed);
    if context.json {
        print::json(&processed.iter().map(as_json).collect::<Vec<_>>())?;
    }
    let failed =
        processed.iter().filter(|study| study.outcome.is_err() || matches!(study.report, Some(Err(_)))).count();
    if failed > 0 {
        return Err(refused!(
            "{failed} of {} studies could not be finished; the next run takes them up",
            processed.len()
        ));
    }
    let has_error = |study: &Processed| matches!(&study.outcome, Ok(Outcome::Revised { revision, .. } | Outcome::Unchanged { revision, .. }) if revision.status == Status::Error);
    Ok(Exit::unless(processed.iter().any(has_error)))
}
