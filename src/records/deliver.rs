//! Runs the lab's `on_report` command for each report that is due, and records how it went.
//!
//! A child process does both. Should the parent be killed in between, the child still records a command that has run, so
//! that it is not run again.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::publish;
use super::store::{Announce, Delivery, DeliveryOutcome, Edition, Revision, SharedStore, Store, beside};
use crate::base::digest::Sha256;
use crate::base::error::{OnFile, Result, refused};
use crate::base::platform::{self, check_stop};
use crate::base::variant::name_of;
use crate::model::settings::Config;

/// The hidden command that makes this program deliver.
pub const COMMAND: &str = "__deliver";

/// The prefix of the notes that name the drafts which were delivered before a restore.
pub const DELIVERED_NOTE: &str = "delivered:";

const LONGEST_PAUSE: Duration = Duration::from_secs(3600);

pub fn announce(config: &Config) -> Announce {
    if config.on_report.is_empty() { Announce::No } else { Announce::Yes }
}

/// What names a draft across databases: its study, its files and its number.
pub fn draft_mark(revision: &Revision) -> String {
    format!("{} {} {}", revision.content_sha256, revision.number, revision.study)
}

/// When a delivery that has failed is tried again.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub enum Retry {
    Now,
    /// After this pause, which doubles with each failure.
    After(Duration),
    /// Not by this command.
    Never,
}

impl Retry {
    fn is_due(self, delivery: &Delivery) -> bool {
        let Some(doublings) = delivery.failures.checked_sub(1) else { return true };
        match self {
            Retry::Now => true,
            Retry::Never => false,
            Retry::After(first) => {
                let pause = first.max(Duration::from_secs(1)).saturating_mul(1 << doublings.min(20)).min(LONGEST_PAUSE);
                // A failure that lies in the future tells of a clock that has gone back.
                Duration::try_from(Timestamp::now().duration_since(delivery.since))
                    .ok()
                    .is_none_or(|waited| waited >= pause)
            }
        }
    }
}

/// What the parent asks of the child.
#[derive(Serialize, Deserialize)]
struct Order {
    program: PathBuf,
    arguments: Vec<String>,
    time_limit: Duration,
    retry: Retry,
}

/// What the child says of each report.
#[derive(Serialize, Deserialize)]
pub struct Attempt {
    pub study: Option<String>,
    /// `None` if the command succeeded.
    pub fault: Option<String>,
}

/// The parent's side: has all that is due delivered, and tells of each attempt.
pub fn pending(
    store: &SharedStore,
    config: &Config,
    reports: &Path,
    retry: Retry,
    mut tell: impl FnMut(Attempt),
) -> Result<()> {
    let Some((program, arguments)) = config.on_report.split_first() else { return Ok(()) };
    if !store.get().pending_deliveries()?.iter().any(|delivery| retry.is_due(delivery)) {
        return Ok(());
    }
    let program = if program.contains(['/', '\\']) { config.resolve(Path::new(program)) } else { program.into() };
    let order = Order { program, arguments: arguments.to_vec(), time_limit: config.limits.seconds.duration(), retry };

    let mut command = platform::own_program()?;
    command.arg(COMMAND).arg(store.get().path()).arg(reports).arg(serde_json::to_string(&order)?);
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
    let (sender, lines) = channel();
    if let Some(output) = child.stdout.take() {
        std::thread::spawn(move || {
            BufReader::new(output).lines().map_while(std::io::Result::ok).try_for_each(|line| sender.send(line))
        });
    }

    loop {
        check_stop()?;
        match lines.recv_timeout(Duration::from_millis(50)) {
            Ok(line) => tell(serde_json::from_str(&line)?),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    child.wait()?;
    Ok(())
}

/// Gives `false` once the parent has gone.
fn tell_parent(attempt: &Attempt) -> bool {
    writeln!(std::io::stdout(), "{}", serde_json::to_string(attempt).unwrap_or_default()).is_ok()
}

/// The child's side. Its arguments are the database, the folder of reports and the order.
pub fn serve() {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(2).map(PathBuf::from).collect();
    let [database, reports, order] = arguments.as_slice() else { return };
    let Ok(order) = serde_json::from_str(&order.to_string_lossy()) else { return };
    if let Err(error) = deliver_all(database, reports, &order) {
        tell_parent(&Attempt { study: None, fault: Some(error.to_string()) });
    }
}

fn deliver_all(database: &Path, reports: &Path, order: &Order) -> Result<()> {
    // Another process may be delivering the same reports.
    let path = beside(database, "deliveries");
    let lock = File::open(&path).or_else(|_| File::create(&path)).on_file("open", &path)?;
    lock.lock().on_file("lock", &path)?;

    let mut store = Store::open(database)?;
    for delivery in store.pending_deliveries()? {
        if let Some(reason) = reason_to_drop(&store, &delivery) {
            store.log_delivery(&delivery, DeliveryOutcome::Dropped, Some(reason))?;
        } else if order.retry.is_due(&delivery) {
            let fault = run(&delivery, reports, order).err().map(|error| error.to_string());
            let outcome = if fault.is_some() { DeliveryOutcome::Failed } else { DeliveryOutcome::Delivered };
            store.log_delivery(&delivery, outcome, fault.as_deref())?;
            if !tell_parent(&Attempt { study: Some(delivery.revision.study), fault }) {
                break;
            }
        }
    }
    Ok(())
}

fn reason_to_drop(store: &Store, delivery: &Delivery) -> Option<&'static str> {
    let revision = &delivery.revision;
    if revision.is_withdrawn() {
        return Some("it was withdrawn");
    }
    if delivery.edition == Edition::Issued {
        return None;
    }
    if !revision.is_current || revision.approval.is_some() {
        return Some("a later report has taken its place");
    }
    if store.notes(&format!("{DELIVERED_NOTE}{}", draft_mark(revision))).contains_key("") {
        return Some("it was delivered before the database was restored");
    }
    None
}

/// Replaces each `{name}` once, so that a study whose name holds braces is not expanded in turn.
fn fill_in(argument: &str, values: &[(&str, &str)]) -> String {
    let mut parts = argument.split('{');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match values.iter().find_map(|(name, value)| Some((value, part.strip_prefix(name)?.strip_prefix('}')?))) {
            // A study's name must not pass for an option.
            Some((value, rest)) if text.is_empty() && value.starts_with('-') => text = format!("_{value}{rest}"),
            Some((value, rest)) => text += &format!("{value}{rest}"),
            None => text += &format!("{{{part}"),
        }
    }
    text
}

/// The file that holds the very report that is to be delivered.
fn report_file(revision: &Revision, reports: &Path) -> Result<PathBuf> {
    for path in [publish::current_path(revision, reports)?, publish::issued_path(revision, reports)?] {
        if Sha256::of_file(&path).is_ok_and(|held| held == *revision.report()) {
            return std::path::absolute(&path).on_file("find", &path);
        }
    }
    Err(refused!("the report has not been written to {} yet", reports.display()))
}

fn run(delivery: &Delivery, reports: &Path, order: &Order) -> Result<()> {
    let revision = &delivery.revision;
    let program = order.program.display();
    let report = report_file(revision, reports)?.to_string_lossy().into_owned();
    let number = revision.number.to_string();
    let status = name_of(revision.status);
    let state = name_of(delivery.edition);
    let values = [
        ("report", report.as_str()),
        ("study", &revision.study),
        ("revision", &number),
        ("status", &status),
        ("state", &state),
    ];

    let mut command = Command::new(&order.program);
    command.args(order.arguments.iter().map(|argument| fill_in(argument, &values)));
    let mut child = command.stdout(std::io::stderr()).spawn().on_file("start", &order.program)?;

    let deadline = Instant::now() + order.time_limit;
    while Instant::now() < deadline {
        match child.try_wait()? {
            Some(status) if status.success() => return Ok(()),
            Some(status) => return Err(refused!("{program} ended with {status}")),
            None => std::thread::sleep(Duration::from_millis(2)),
        }
    }
    child.kill().and_then(|()| child.wait()).ok();
    Err(refused!("{program} did not end in time, and was stopped"))
}
