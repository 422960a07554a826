//! The steps of a run: those that its log announces, or else the levels that its load or speed is held at.

use super::sample::LogRow;
use crate::model::study::{Steady, Step, Stretch};

/// A log with more steps than this numbers its cycles or its samples so.
const MOST_STEPS: usize = 1000;

/// Where a step begins.
#[derive(Debug, Clone, Copy)]
struct Start {
    /// How many samples come before it.
    sample: u64,
    number: u64,
}

/// The steps that a log has announced so far, by a column or by a line of text.
#[derive(Debug, Default)]
pub struct Announced {
    starts: Vec<Start>,
    count: u64,
    last_number: Option<f64>,
}

impl Announced {
    /// Takes the sample that so many come before, and gives whether it begins a further step.
    #[inline]
    pub fn push(&mut self, sample: &LogRow, before: u64) -> bool {
        let is_renumbered = !sample.step.is_nan() && self.last_number.replace(sample.step) != Some(sample.step);
        if before > 0 && !is_renumbered && !sample.starts_step {
            return false;
        }

        self.count += 1;
        if self.are_few() {
            let number = if sample.step >= 0.0 { sample.step as u64 } else { self.count };
            self.starts.push(Start { sample: before, number });
        } else {
            self.starts.truncate(1);
        }
        before > 0
    }

    pub fn count(&self) -> u64 {
        self.count.max(1)
    }

    pub fn are_few(&self) -> bool {
        self.count <= MOST_STEPS as u64
    }

    /// The stretches of each step.
    pub fn split<'a>(&self, mut stretches: &'a [Stretch]) -> Vec<&'a [Stretch]> {
        let mut steps = Vec::new();
        for pair in self.starts.windows(2) {
            let mut left = pair[1].sample - pair[0].sample;
            let mut length = 0;
            while left > 0 && length < stretches.len() {
                left = left.saturating_sub(stretches[length].samples);
                length += 1;
            }
            let (step, rest) = stretches.split_at(length);
            steps.push(step);
            stretches = rest;
        }
        steps.push(stretches);
        steps
    }
}

/// The steps in which something slides.
pub fn steps(stretches: &[Stretch], announced: &Announced, steady_fraction: f64) -> Vec<Step> {
    let numbered: Vec<(u64, &[Stretch])> = match levels(stretches) {
        Some(levels) if announced.starts.len() < 2 => (1..).zip(levels).collect(),
        _ => announced.starts.iter().map(|start| start.number).zip(announced.split(stretches)).collect(),
    };

    // A controller may log one last sample under the number of the step that stops it.
    let fewest = if Stretch::of(stretches).sliding > 100 * numbered.len() as u64 { 2 } else { 1 };
    let mut steps = Vec::new();
    for (number, stretches) in numbered {
        let whole = Stretch::of(stretches);
        if whole.sliding >= fewest {
            steps.push(Step { number, whole, steady: Steady::of(stretches, steady_fraction).friction });
        }
    }
    steps
}

/// The parts of a run that is held at one load and speed after another, unless it is no such run.
fn levels(stretches: &[Stretch]) -> Option<Vec<&[Stretch]>> {
    const MOST_LEVELS: u64 = 50;
    let sliding = Stretch::of(stretches).sliding;

    // A level ends where a sample leaves it. Scatter or a ramp gives many short ones.
    let mut parts: Vec<&[Stretch]> = Vec::new();
    let mut start = 0;
    let mut level = Stretch::default();
    for (index, stretch) in stretches.iter().enumerate() {
        if stretch.is_at_other_level(&level) {
            parts.push(&stretches[start..index]);
            start = index;
            level = Stretch::default();
        }
        level.merge(stretch);
    }
    parts.push(&stretches[start..]);

    // The halves of a level are alike, where those of a slow ramp are not.
    parts.retain(|part| {
        let (first, second) = part.split_at(part.len() / 2);
        Stretch::of(part).sliding >= (sliding / MOST_LEVELS).max(3)
            && !Stretch::of(first).differs_by(&Stretch::of(second), 0.03)
    });
    let wholes: Vec<Stretch> = parts.iter().map(|part| Stretch::of(part)).collect();
    let is_covered = wholes.iter().map(|whole| whole.sliding).sum::<u64>() * 10 >= sliding * 8;
    let do_differ = wholes.windows(2).all(|pair| pair[1].is_at_other_level(&pair[0]));
    if parts.len() > 1 && is_covered && do_differ { Some(parts) } else { None }
}
