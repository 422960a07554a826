//! Consecutive samples of a log, summed up. A log of any length is kept as a bounded list of these.

use serde::{Deserialize, Deserializer, Serialize};

use crate::base::maths::Tally;

/// How many stretches of a log, and how many of its strokes, are kept once it has been read.
const CURVE_POINTS: usize = 300;

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Stretch {
    /// All its rows, be they sliding or not.
    pub samples: u64,
    /// Its first and last position on the log's [axis](super::Axis).
    pub from: f64,
    pub to: f64,
    /// How far the log had come at its end. NaN where it does not tell.
    #[serde(deserialize_with = "or_nan")]
    pub distance_m: f64,
    #[serde(deserialize_with = "or_nan")]
    pub cycles: f64,
    /// The row of its last sample.
    pub row: u64,
    /// How many of its samples were sliding. The sums below are over those alone.
    pub sliding: u64,
    pub friction: Tally,
    pub load_n: Tally,
    /// In the unit of the log's [drive](super::Drive).
    pub speed: Tally,
    pub depth_um: Tally,
}

impl Stretch {
    pub fn merge(&mut self, later: &Stretch) {
        if self.samples == 0 {
            self.from = later.from;
        }
        self.to = later.to;
        self.distance_m = later.distance_m;
        self.cycles = later.cycles;
        self.row = later.row;
        self.samples += later.samples;
        self.sliding += later.sliding;
        self.friction.merge(&later.friction);
        self.load_n.merge(&later.load_n);
        self.speed.merge(&later.speed);
        self.depth_um.merge(&later.depth_um);
    }

    pub fn of(parts: &[Stretch]) -> Stretch {
        let mut whole = Stretch::default();
        for part in parts {
            whole.merge(part);
        }
        whole
    }

    /// Whether its mean load or speed is more than a share off that of another.
    pub fn differs_by(&self, other: &Stretch, share: f64) -> bool {
        let differ = |own: &Tally, theirs: &Tally| {
            own.mean().zip(theirs.mean()).is_some_and(|(own, theirs)| (own - theirs).abs() > share * own.max(theirs))
        };
        differ(&self.load_n, &other.load_n) || differ(&self.speed, &other.speed)
    }

    /// Whether its load or speed is further from another's than a controller lets it stray.
    pub fn is_at_other_level(&self, other: &Stretch) -> bool {
        self.differs_by(other, 0.08)
    }

    /// The same stretch with none of its samples sliding.
    pub fn without_sliding(&self) -> Stretch {
        let Stretch { samples, from, to, distance_m, cycles, row, .. } = *self;
        Stretch { samples, from, to, distance_m, cycles, row, ..Stretch::default() }
    }

    /// No more than [`CURVE_POINTS`] stretches that cover the same samples.
    pub fn thinned(stretches: &[Stretch]) -> Vec<Stretch> {
        stretches.chunks(stretches.len().div_ceil(CURVE_POINTS).max(1)).map(Stretch::of).collect()
    }
}

/// The later part of a run or a step, in which its friction is taken to have settled.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Steady {
    /// How far through the sliding it begins, and where that is on the log's axis.
    pub fraction: f64,
    pub start: f64,
    pub friction: Tally,
}

impl Steady {
    /// It begins `fraction` of the way from the first sliding sample to the last.
    pub fn of(stretches: &[Stretch], fraction: f64) -> Steady {
        let mut sliding = stretches.iter().filter(|stretch| stretch.sliding > 0);
        let Some(first) = sliding.next() else { return Steady { fraction, ..Steady::default() } };
        let span = sliding.next_back().unwrap_or(first).to - first.from;

        // A sample exactly at the start belongs to the steady part, whatever rounding does to either.
        let start = first.from + fraction * span - span * 1e-12;
        let mut friction = Tally::default();
        for stretch in stretches.iter().filter(|stretch| stretch.to >= start) {
            let share = if stretch.from >= start { 1.0 } else { (stretch.to - start) / (stretch.to - stretch.from) };
            friction.merge(&stretch.friction.share(share));
        }
        Steady { fraction, start, friction }
    }
}

/// One part of a run: a step of its recipe, or a level of its load or speed.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Step {
    /// As the log numbers it, or else its place among the steps.
    pub number: u64,
    pub whole: Stretch,
    pub steady: Tally,
}

/// Consecutive strokes of a reciprocating test. In a short log, just one.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct StrokeSpan {
    /// On the log's axis.
    pub from: f64,
    pub to: f64,
    pub strokes: u64,
    /// The friction in the middle half of each.
    pub middle: Tally,
}

impl StrokeSpan {
    pub fn of(parts: &[StrokeSpan]) -> StrokeSpan {
        let mut whole = StrokeSpan { from: parts.first().map_or(0.0, |first| first.from), ..StrokeSpan::default() };
        for part in parts {
            whole.to = part.to;
            whole.strokes += part.strokes;
            whole.middle.merge(&part.middle);
        }
        whole
    }

    /// No more than [`CURVE_POINTS`] spans. Each has whole cycles, so that a sensor's offset cancels in it.
    pub fn thinned(spans: &[StrokeSpan]) -> Vec<StrokeSpan> {
        spans.chunks(spans.len().div_ceil(CURVE_POINTS).max(1).next_multiple_of(2)).map(StrokeSpan::of).collect()
    }

    /// The mid-stroke friction of the strokes whose middle lies at or after `start`.
    pub fn steady(spans: &[StrokeSpan], start: f64) -> Option<f64> {
        let mut middle = Tally::default();
        for span in spans.iter().filter(|span| span.from.midpoint(span.to) >= start) {
            middle.merge(&span.middle);
        }
        middle.mean().or(spans.last()?.middle.mean())
    }
}

/// Reads a number that may be NaN, which JSON writes as `null`.
fn or_nan<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    Ok(Option::deserialize(deserializer)?.unwrap_or(f64::NAN))
}
