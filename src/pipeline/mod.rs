//! The one place that chains the stages: read, recognise, join, analyse, report, store.
//!
//! A [`job`] runs all but the last. The commands have a [`worker`] process do it under limits; a worker never writes to
//! the database.

pub mod approve;
mod assets;
pub mod audit;
pub mod check;
pub mod deliver;
pub mod index;
mod intake;
pub mod job;
pub mod lab;
pub mod lock;
pub mod output;
mod parallel;
pub mod process;
pub mod publish;
mod replay;
pub mod reprocess;
pub mod restore;
mod revise;
pub mod scratch;
mod setback;
mod snapshot;
mod whereabouts;
mod work;
pub mod worker;

use crate::error::{Failure, Result};

/// Fails once the user or the system has asked the program to end.
pub fn check_stop() -> Result<()> {
    if crate::platform::is_asked_to_stop() { Err(Failure::Interrupted) } else { Ok(()) }
}
