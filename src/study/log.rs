//! What is kept of a controller's time series once its samples have streamed past.

use serde::{Deserialize, Serialize};

use super::Record;
use crate::finding::Origin;

/// What a log's friction values are.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Signal {
    Coefficient,
    /// Friction force in N, still to be divided by the plan's load.
    Force,
}

/// A stretch of a friction curve: its mean, and the extremes that thinning would otherwise lose.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct CurvePoint {
    pub time_s: Option<f64>,
    pub distance_m: Option<f64>,
    pub sample: u64,
    pub mean: f64,
    pub min: f64,
    pub max: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Extent {
    pub mean: f64,
    pub min: f64,
    pub max: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum BreakKind {
    /// No samples, or no motion, for so many seconds.
    Pause(f64),
    /// The clock went back without a new step.
    Restart,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Break {
    pub kind: BreakKind,
    pub row: u64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Log {
    pub origin: Origin,
    /// What tells it from other logs in its file: a column, a sheet or a title.
    pub label: Option<String>,
    pub preamble: Record,
    /// Its first and its last few friction values. A copy that is cut short at one end still has the other.
    pub ends: [Vec<f64>; 2],
    pub samples: u64,
    pub steps: u64,
    pub signal: Signal,
    pub mean: Option<f64>,
    pub steady: Option<f64>,
    pub steady_sd: Option<f64>,
    pub curve: Vec<CurvePoint>,
    pub duration_s: Option<f64>,
    /// From a distance column.
    pub distance_m: Option<f64>,
    /// From a sliding speed integrated over time.
    pub integrated_distance_m: Option<f64>,
    /// From a revolutions column, or a speed integrated over time.
    pub revolutions: Option<f64>,
    pub counts: Option<f64>,
    pub load_n: Option<f64>,
    pub speed_rpm: Option<f64>,
    pub speed_m_per_s: Option<f64>,
    pub track_radius_mm: Option<f64>,
    pub temperature_c: Option<Extent>,
    pub humidity_percent: Option<Extent>,
    pub breaks: Vec<Break>,
}
