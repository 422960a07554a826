//! Computes one study: chains the input, the analysis and the report. It knows no database.
//!
//! A [`task`] is all that this takes. The commands have a [`worker`] process run it, under limits on time and memory.

mod assets;
pub mod check;
pub mod lab;
pub mod setback;
pub mod snapshot;
pub mod task;
pub mod worker;
