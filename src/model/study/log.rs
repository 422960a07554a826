//! What is kept of a controller's time series once its samples have streamed past.

use serde::{Deserialize, Serialize};

use super::{Caption, Entry, Record, Steady, Step, Stretch, StrokeSpan};
use crate::base::maths::Tally;
use crate::base::origin::Origin;
use crate::base::vocabulary::Statistic;

/// What a log's friction values are still to be divided by, to be coefficients.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Signal {
    /// They are forces in N or torques in N·m, and the log has no load.
    pub lacks_load: bool,
    /// They come from torques, and the log has no radius.
    pub lacks_radius: bool,
}

/// What puts a log's samples in order: the first of these that it has.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum Axis {
    Seconds,
    Metres,
    Cycles,
    /// The count of its samples, from 0.
    #[default]
    Samples,
}

/// The column that tells how fast a log's drive went: the first of these that is not zero throughout.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Drive {
    /// In m/s.
    SlidingSpeed,
    /// In rpm.
    Rotation,
    /// In Hz.
    Frequency,
}

/// A reading that grows throughout a run, such as its distance.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Counter {
    pub first: f64,
    /// The last reading, and what the counter had reached each time that it started again.
    pub total: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum BreakKind {
    /// No samples, or no motion, for so many seconds.
    Pause(f64),
    /// The clock went back without a new step.
    Restart,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Break {
    pub kind: BreakKind,
    pub origin: Origin,
}

/// The friction along one stroke and back.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FrictionLoop {
    /// Counted from 1.
    pub cycle: u64,
    /// The position in mm from the middle of the stroke, and the friction with its sign.
    pub points: Vec<[f64; 2]>,
}

/// The strokes of a log that is fine enough to show them.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Strokes {
    pub spans: Vec<StrokeSpan>,
    /// With the parts of a cycle before the first reversal and after the last.
    pub cycles: f64,
    /// How long one cycle takes on the log's axis, and in samples.
    pub period: f64,
    pub samples_per_cycle: f64,
    /// From a position column.
    pub length_mm: Option<f64>,
    /// The unit of that column was assumed.
    pub is_length_assumed: bool,
    /// In the steady part.
    pub mid_stroke: Option<f64>,
    pub loops: Vec<FrictionLoop>,
}

/// Under this share of a run's loaded level, the pin counts as lifted. An unloaded sensor reads a percent or two.
pub const LIFTED: f64 = 0.05;

/// The sums over a log's sliding samples, each in its field's unit.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Channels {
    pub load: Tally,
    pub speed: Tally,
    pub sliding_speed: Tally,
    pub frequency: Tally,
    pub stroke: Tally,
    pub radius: Tally,
    pub temperature: Tally,
    pub humidity: Tally,
}

impl Channels {
    pub fn merge(&mut self, other: &Channels) {
        self.load.merge(&other.load);
        self.speed.merge(&other.speed);
        self.sliding_speed.merge(&other.sliding_speed);
        self.frequency.merge(&other.frequency);
        self.stroke.merge(&other.stroke);
        self.radius.merge(&other.radius);
        self.temperature.merge(&other.temperature);
        self.humidity.merge(&other.humidity);
    }
}

/// What adds up over a log's sliding time. All are 0 in a log without a clock.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Integrals {
    pub seconds: f64,
    pub metres: f64,
    pub revolutions: f64,
    pub cycles: f64,
}

/// How many of a log's samples were not sliding, by cause.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct LeftOut {
    pub lifted: u64,
    pub at_rest: u64,
}

/// The depth channel where sliding begins and where it ends, in µm.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Depth {
    pub first: f64,
    pub last: f64,
    /// Where those were read, on the log's axis.
    pub from: f64,
    pub to: f64,
}

impl Depth {
    /// How much deeper a stretch lies than the start. `None` while the pin was still coming down, or going up.
    pub fn worn_by(&self, stretch: &Stretch) -> Option<f64> {
        let is_within = self.from <= stretch.from && stretch.to <= self.to;
        if is_within { Some(stretch.depth_um.mean()? - self.first) } else { None }
    }
}

/// What the samples of one run come to.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Recording {
    pub signal: Signal,
    pub axis: Axis,
    pub drive: Option<Drive>,
    /// Thinned to what a curve needs.
    pub stretches: Vec<Stretch>,
    pub steady: Steady,
    /// Over all rows, as an instrument's own statistics are.
    pub friction_of_all: Tally,
    pub left_out: LeftOut,
    pub channels: Channels,
    pub integrals: Integrals,
    pub distance: Option<Counter>,
    pub cycles: Option<Counter>,
    pub counts: Option<Counter>,
    pub depth: Option<Depth>,
    /// How many steps the log announces, with those in which nothing slides.
    pub announced_steps: u64,
    /// The steps in which something slides. There is one in a plain run.
    pub steps: Vec<Step>,
    pub strokes: Option<Strokes>,
    pub breaks: Vec<Break>,
    /// Its first and its last few friction values. A copy that is cut short at one end still has the other.
    pub ends: [Vec<f64>; 2],
}

impl Recording {
    pub fn whole(&self) -> Stretch {
        Stretch::of(&self.stretches)
    }
}

/// How a log relates to those in other files.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum RunFiles {
    /// It is one run.
    Whole,
    /// It is one run that was joined from these files, and goes by the name that they share.
    Joined { name: String, files: Vec<String> },
    /// It is likely to be only a part of a run, but nothing settles that.
    Doubtful,
}

/// A statistic of a log's friction that the instrument itself printed.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct OwnStatistic {
    pub statistic: Statistic,
    pub entry: Entry,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Log {
    pub origin: Origin,
    /// What tells it from other logs in its file: a column, a sheet or a title.
    pub label: Option<String>,
    pub preamble: Record,
    /// The conditions that its titles and the names of its sheet and file state, and what else those names say.
    pub implied: Record,
    pub captions: Vec<Caption>,
    /// When it began, in seconds since 1970, if its preamble says.
    pub started: Option<f64>,
    pub statistics: Vec<OwnStatistic>,
    pub files: RunFiles,
    pub recording: Recording,
}

impl Log {
    pub fn new(origin: Origin, recording: Recording) -> Log {
        Log {
            origin,
            label: None,
            preamble: Record::default(),
            implied: Record::default(),
            captions: Vec::new(),
            started: None,
            statistics: Vec::new(),
            files: RunFiles::Whole,
            recording,
        }
    }
}
