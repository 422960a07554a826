//! `wearlab run`

use std::collections::HashSet;

use super::log::Urgency;
use super::workplace::{Places, Workplace, as_json, fault_of, log_stale, log_study};
use super::{Context, Exit, print};
use crate::base::error::{Result, refused};
use crate::base::finding::Status;
use crate::base::platform::check_stop;
use crate::input::inbox::Wait;
use crate::pipeline::worker;
use crate::records::deliver::Retry;
use crate::records::lock::{Activity, Mode};
use crate::records::process::{Approach, Outcome, Processed};
use crate::records::store::State;

/// Process the studies that changed, then exit
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  wearlab run\n  wearlab run sample-data --out /tmp/reports\n  wearlab run --force")]
pub struct Args {
    #[command(flatten)]
    places: Places,
    /// Read every file afresh, and process again the studies that differ or predate the current settings or version
    #[arg(long)]
    force: bool,
}

fn has_error(study: &Processed) -> bool {
    study.revision().is_some_and(|revision| revision.status == Status::Error && revision.state != State::Retired)
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let log = &context.log;
    let inbox = args.places.inbox(context);
    if !inbox.exists() {
        return Err(refused!(
            "there is no inbox at {}; name one, or make a lab folder with `wearlab init`",
            inbox.display()
        ));
    }
    worker::start_early();
    let place = Workplace::open(&args.places, Mode::Run, context)?;

    // Look at the inbox.
    let listing = place.scan()?;
    let mut activity = Activity { looked: Some(jiff::Timestamp::now()), ..place.lock.activity.clone() };
    for folder in &listing.without_data {
        if place.log_without_data(folder) {
            activity.without_data.push(folder.name.clone());
        }
    }
    if listing.studies.is_empty() {
        log.info(None, &format!("no studies in {}; put each study's files in a sub-folder of it", inbox.display()));
    }

    // Process its studies.
    let whereabouts = place.survey(&listing.names());
    let approach = Approach { force: args.force, patient: false };
    let studies: Vec<_> = listing.studies.into_iter().map(|folder| (folder, approach)).collect();
    let processed = log.with_progress("studies", studies.len(), |bar| {
        place.processor().all(&studies, &whereabouts, &|processed| {
            log_study(log, processed, Urgency::Info);
            bar.set_prefix("");
            bar.inc(1);
        })
    });
    check_stop()?;
    log_stale(log, &processed);
    put_out(&place, &processed, &mut activity)?;

    if context.json {
        print::json(&processed.iter().map(as_json).collect::<Vec<_>>())?;
    }
    match processed.iter().filter(|study| fault_of(study).is_some()).count() {
        0 => Ok(Exit::unless(processed.iter().any(has_error))),
        failed => {
            Err(refused!("{failed} of {} studies could not be finished; the next run takes them up", processed.len()))
        }
    }
}

/// Sees to the other studies' reports, the deliveries and the index.
fn put_out(place: &Workplace<'_>, processed: &[Processed], activity: &mut Activity) -> Result<()> {
    let outlet = &place.outlet;
    let log = &place.outlet.context.log;
    outlet.store.get().fold_log()?;

    let done: HashSet<&str> = processed.iter().map(|study| study.study.as_str()).collect();
    activity.failing = outlet.publish_all(|study| done.contains(study))?;
    for (study, fault) in &activity.failing {
        log.warn(Some(study), fault);
    }
    for study in processed {
        if let Some(fault) = fault_of(study) {
            activity.failing.insert(study.study.clone(), fault.to_string());
        } else if let Ok(Outcome::Waiting(reason)) = &study.outcome {
            activity.waiting.insert(study.study.clone(), Wait::Retrying(reason.clone()));
        }
    }

    outlet.deliver(Retry::Now)?;
    if let Err(error) = outlet.write_index(Some(activity)) {
        log.warn(None, &error.to_string());
    }
    Ok(())
}
