//! `wearlab restore`

use std::path::PathBuf;

use super::{Context, Exit, print};
use crate::base::error::Result;
use crate::records::index;
use crate::records::lock::{Activity, Lock, Mode};
use crate::records::restore::restore;

/// Check a backup and put it in the place of the database, whose files are set aside
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wearlab restore backups/2026-01-31.db")]
pub struct Args {
    /// It is only read
    backup: PathBuf,
}

pub(super) fn run(args: &Args, context: &Context) -> Result<Exit> {
    let log = &context.log;
    let database = &context.database;
    let on_wait = |holder: &Activity| log.info(None, &format!("waiting for a run (process {}) to end", holder.pid));
    let _lock = Lock::acquire(database, Mode::Run, &context.config.resolve(&context.config.folders.inbox), on_wait)?;
    let restored = restore(&args.backup, database)?;

    let backup = args.backup.display();
    let revisions = restored.revisions;
    let approvals = restored.approvals;
    log.info(
        None,
        &format!("restored {} from {backup}; revisions: {revisions}; approvals: {approvals}", database.display()),
    );
    if let Some(aside) = &restored.set_aside {
        log.info(None, &format!("the files that were there are kept as {}", aside.display()));
    }
    for report in &restored.lost_issues {
        log.warn(None, &format!("{report} was issued after this backup was made, and must be approved again"));
    }
    for report in &restored.lost_withdrawals {
        log.warn(
            None,
            &format!("{report} was withdrawn after this backup was made; it now stands, and must be withdrawn again"),
        );
    }

    let reports = context.config.resolve(&context.config.folders.reports);
    if index::exists(&reports)
        && let Err(error) = index::write(&mut context.read()?, &context.config.settings(), &reports, None)
    {
        log.warn(None, &error.to_string());
    }
    log.info(None, "`wearlab run` or the watcher takes in what has changed in the inbox since");
    if context.json {
        print::json(&restored)?;
    }
    Ok(Exit::Done)
}
