//! Results for a profilometer's traces.

use serde::{Deserialize, Serialize};

use super::Derivation;
use crate::base::origin::Location;

/// One trace. Its track's sizes are `None` where none could be told.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Profile {
    pub source: String,
    pub location: Option<Location>,
    /// The name of its file, and as much more as tells it from others there.
    pub name: String,
    pub specimen: Option<String>,
    pub points: usize,
    pub length_um: f64,
    pub depth_um: Option<f64>,
    pub width_um: Option<f64>,
    /// Below the reference line, between the edges.
    pub groove_area_um2: Option<f64>,
    /// Above that line, beside the edges.
    pub pile_up_area_um2: Option<f64>,
    /// The standard deviation of the unworn shoulders about the line.
    pub roughness_um: Option<f64>,
    pub outline: Option<TrackOutline>,
    /// For the figure: positions, and heights above the reference line or else above a line through the whole trace.
    pub curve: Vec<[f64; 2]>,
    /// How each of its results came about.
    pub derivations: Vec<Derivation>,
}

/// The stretches of a trace, each from one position to another, in µm.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct TrackOutline {
    pub groove: [f64; 2],
    pub ridges: [[f64; 2]; 2],
    pub shoulders: [[f64; 2]; 2],
}
