//! The published formulas of wear and of gears, as functions of quantities. `docs/methods.md` gives their sources.
//!
//! They know no files, records or findings. Those of statistics are in `analysis/statistics/`.

pub mod g99;
pub mod gears;
