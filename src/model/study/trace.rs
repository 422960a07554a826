//! A profilometer's trace across a wear track.

use serde::{Deserialize, Serialize};

use super::Record;
use crate::base::origin::Origin;

/// Positions and heights are in µm.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Trace {
    /// The header of its heights.
    pub origin: Origin,
    /// What its file calls it, where that holds several.
    pub label: Option<String>,
    /// What the lines above it say of the specimen and the test.
    pub preamble: Record,
    /// How many points were read.
    pub points: usize,
    pub start: f64,
    pub length: f64,
    /// Evenly spaced from the start over the length. A very long trace is averaged down.
    pub heights: Vec<f64>,
    /// The stretches without readings, which were bridged by straight lines.
    pub gaps: Vec<[f64; 2]>,
    /// Its column is called a depth, so may count downwards.
    pub may_be_inverted: bool,
    /// The edges of its track, if the settings give them.
    pub edges: Option<[f64; 2]>,
    /// An index into [`Study::specimens`](super::Study::specimens).
    pub specimen: Option<usize>,
}

impl Trace {
    /// The distance from one height to the next.
    pub fn step(&self) -> f64 {
        self.length / (self.heights.len() - 1) as f64
    }

    pub fn position(&self, index: usize) -> f64 {
        self.start + index as f64 * self.step()
    }

    /// The index of the height nearest to a position, unless that is outside the trace.
    pub fn index(&self, position: f64) -> Option<usize> {
        let index = ((position - self.start) / self.step()).round();
        if (0.0..self.heights.len() as f64).contains(&index) { Some(index as usize) } else { None }
    }

    /// Whether it is another export of the same measurement: it differs by far less than two scans of one place do.
    pub fn repeats(&self, other: &Trace) -> bool {
        if self.points != other.points || self.heights.len() != other.heights.len() {
            return false;
        }
        let roughness: f64 = self.heights.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
        let difference: f64 = self.heights.iter().zip(&other.heights).map(|(own, theirs)| (own - theirs).abs()).sum();
        difference <= 0.05 * roughness
    }
}
