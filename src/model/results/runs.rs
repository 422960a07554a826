//! What the tribometer did, and the friction that it measured.

use serde::{Deserialize, Serialize};

use super::{Derivation, Setup};
use crate::base::maths::Extent;
use crate::base::origin::Location;
use crate::model::study::FrictionLoop;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct RunResult {
    pub id: String,
    pub source: String,
    pub location: Option<Location>,
    pub specimen: Option<String>,
    pub samples: Option<u64>,
    /// The samples with the pin down and the drive moving. Friction, load, speed and temperature are means over these.
    pub sliding_samples: Option<u64>,
    pub steps: Option<u64>,
    pub duration_s: Option<f64>,
    pub distance_m: Option<f64>,
    pub speed_rpm: Option<f64>,
    pub speed_m_per_s: Option<f64>,
    pub load_n: Option<f64>,
    pub stroke_mm: Option<f64>,
    pub frequency_hz: Option<f64>,
    pub cycles: Option<f64>,
    /// The set values, with the measured ones standing in where there are none.
    pub plan: Setup,
    pub distance_deviation_percent: Option<f64>,
    pub speed_deviation_percent: Option<f64>,
    pub load_deviation_percent: Option<f64>,
    pub friction_mean: Option<f64>,
    /// `None` where the load or the speed changes in the steady part.
    pub friction_steady: Option<f64>,
    pub friction_steady_sd: Option<f64>,
    /// Over the middle half of each stroke, in the steady part.
    pub friction_mid_stroke: Option<f64>,
    pub friction_max: Option<f64>,
    /// The change of the depth channel during sliding. It includes both bodies and thermal drift.
    pub wear_depth_um: Option<f64>,
    /// Only for a log of forces whose load is unknown.
    pub friction_force_mean_n: Option<f64>,
    pub running_in_s: Option<f64>,
    pub running_in_m: Option<f64>,
    pub temperature_c: Option<Extent>,
    pub humidity_percent: Option<Extent>,
    /// The files that it was joined from, if it was.
    pub parts: Vec<String>,
    /// It is likely to be only a part of a run, so counts as no replicate.
    pub may_be_part: bool,
    pub suspect: bool,
    pub excluded: Option<String>,
    /// The friction coefficient, thinned.
    pub curve: Vec<CurvePoint>,
    pub gaps: Vec<Gap>,
    pub mid_stroke_curve: Vec<CyclePoint>,
    pub loops: Vec<FrictionLoop>,
    /// In the order of rising speed.
    pub sweep: Vec<SweepPoint>,
    /// How each of its results came about.
    pub derivations: Vec<Derivation>,
}

/// A stretch of a friction curve: its mean, and the extremes that thinning would otherwise lose.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct CurvePoint {
    /// At its end, as are the distance, the sample and the cycles.
    pub time_s: Option<f64>,
    pub distance_m: Option<f64>,
    pub sample: u64,
    pub mean: f64,
    pub min: f64,
    pub max: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cycles: Option<f64>,
    /// Since sliding began.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wear_depth_um: Option<f64>,
}

/// A part of a log in which nothing slid.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Gap {
    /// The last sample before it and its own last one, counted as those of a [`CurvePoint`] are.
    pub samples: [u64; 2],
    pub time_s: Option<[f64; 2]>,
}

/// The mid-stroke friction of the cycles up to one.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct CyclePoint {
    pub cycles: f64,
    pub friction: f64,
}

/// The friction at one speed of a sweep. It has one of the two speeds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct SweepPoint {
    pub speed_m_per_s: Option<f64>,
    pub speed_rpm: Option<f64>,
    pub friction: f64,
}

/// One step of a run that has several.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct StepResult {
    /// The id of its run.
    pub run: String,
    pub step: u64,
    pub samples: u64,
    pub sliding_samples: u64,
    pub duration_s: Option<f64>,
    pub load_n: Option<f64>,
    pub speed_rpm: Option<f64>,
    pub speed_m_per_s: Option<f64>,
    pub frequency_hz: Option<f64>,
    pub friction_mean: Option<f64>,
    pub friction_steady: Option<f64>,
}
