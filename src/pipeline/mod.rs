//! The one place that chains the stages: read, recognise, analyse, report, store.
//!
//! A [`job`] runs the first four. The commands have a [`worker`] process do it under limits; the parent alone writes
//! to the database.

pub mod approve;
pub mod audit;
pub mod check;
mod files;
pub mod job;
pub mod lab;
pub mod lock;
pub mod output;
mod photos;
pub mod process;
mod setback;
mod snapshot;
pub mod worker;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Set when the user or the system asks the program to end.
#[derive(Debug, Clone, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// A flag that Ctrl-C and SIGTERM set.
    pub fn on_signals() -> std::io::Result<Stop> {
        let stop = Stop::default();
        for signal in [signal_hook::consts::SIGINT, signal_hook::consts::SIGTERM] {
            signal_hook::flag::register(signal, stop.0.clone())?;
        }
        Ok(stop)
    }

    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub fn check(&self) -> crate::error::Result<()> {
        if self.is_set() { Err(crate::error::Failure::Interrupted) } else { Ok(()) }
    }
}
