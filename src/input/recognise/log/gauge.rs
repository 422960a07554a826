//! Tells the samples that slide from those with the pin lifted or the drive at rest.

use super::sample::LogRow;
use crate::model::study::{Drive, LIFTED};

/// Under this share of a constant speed, a drive counts as at rest. Its reading flickers about zero.
const AT_REST: f64 = 0.005;
/// A tachometer whose readings near zero scatter may flicker up to this share.
const FLICKER: f64 = 0.03;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum State {
    Sliding,
    Lifted,
    AtRest,
}

/// A column that tells whether the drive moves.
#[derive(Debug, Clone, Copy)]
struct Motion {
    drive: Drive,
    /// The greatest reading that still means rest.
    at_rest: f64,
}

/// What some samples show of a run's load and speed.
#[derive(Debug, Clone, Default)]
pub struct Gauge {
    /// The load while the pin is down, with its sign. `None` where there is none, or it is zero throughout.
    loaded: Option<f64>,
    /// The load of a step that is so light beside the others that it would pass for a lifted pin.
    light_step: Option<f64>,
    /// A column that is zero throughout tells nothing, and is not among these.
    motions: Vec<Motion>,
}

/// The value below which a share of some values lies. They are put in another order.
pub fn quantile(values: &mut [f64], share: f64) -> Option<f64> {
    let place = (values.len().checked_sub(1)? as f64 * share).round() as usize;
    Some(*values.select_nth_unstable_by(place, f64::total_cmp).1)
}

impl Gauge {
    pub fn of<'a>(samples: impl Iterator<Item = &'a LogRow> + Clone) -> Gauge {
        let loads = samples.clone().map(|sample| sample.load).filter(|load| load.abs() > 0.0).collect();
        let mut motions = Vec::new();
        for drive in [Drive::SlidingSpeed, Drive::Rotation, Drive::Frequency] {
            let speeds = samples.clone().map(|sample| sample.speed_of(drive)).filter(|&speed| speed > 0.0).collect();
            motions.extend(rest_level(speeds).map(|at_rest| Motion { drive, at_rest }));
        }
        let loaded = loaded_level(loads);
        Gauge { loaded, light_step: loaded.and_then(|loaded| light_step(samples, loaded)), motions }
    }

    #[inline]
    pub fn state(&self, sample: &LogRow) -> State {
        if self.is_lifted(sample.load) {
            return State::Lifted;
        }
        // A rig with two drives slides while either moves.
        let rests = |motion: &Motion| sample.speed_of(motion.drive) <= motion.at_rest;
        let is_at_rest = sample.stands_still || !self.motions.is_empty() && self.motions.iter().all(rests);
        if is_at_rest { State::AtRest } else { State::Sliding }
    }

    /// A load of the other sign is the offset of an unloaded sensor. A missing one, NaN, tells nothing.
    #[inline]
    fn is_lifted(&self, load: f64) -> bool {
        let Some(loaded) = self.light_step.or(self.loaded) else { return false };
        load * loaded.signum() < LIFTED * loaded.abs()
    }

    pub fn drive(&self) -> Option<Drive> {
        self.motions.first().map(|motion| motion.drive)
    }

    /// Takes in the gauge of later samples. Gives why none of the earlier ones slid, if that is what those show.
    pub fn update(&mut self, later: &Gauge) -> Option<State> {
        let is_first_load = later.loaded.is_some_and(|it| self.loaded.unwrap_or(0.0).abs() < LIFTED * it.abs());
        let is_first_motion = self.motions.is_empty() && !later.motions.is_empty();

        if is_first_load {
            self.loaded = later.loaded;
            self.light_step = later.light_step;
        }
        for motion in &later.motions {
            if self.motions.iter().all(|known| known.drive != motion.drive) {
                self.motions.push(*motion);
            }
        }

        if is_first_load {
            Some(State::Lifted)
        } else if is_first_motion {
            Some(State::AtRest)
        } else {
            None
        }
    }
}

/// The median of the loads that are not far below the highest. The pin may be lifted for most of a log.
fn loaded_level(mut loads: Vec<f64>) -> Option<f64> {
    /// A sensor's offset stays under this share of the highest load.
    const LEAST_LOADED: f64 = 0.1;

    // The very highest may be the knock as the pin comes down. So one in 200 is passed over, and in all but the shortest
    // logs at least one.
    let mut sizes: Vec<f64> = loads.iter().map(|load| load.abs()).collect();
    let share = if sizes.len() < 20 { 1.0 } else { 0.995_f64.min(1.0 - 1.0 / sizes.len() as f64) };
    let high = quantile(&mut sizes, share)?;

    loads.retain(|load| load.abs() >= LEAST_LOADED * high);
    quantile(&mut loads, 0.5)
}

/// Whether some values are held at one level: all but the outer tenths lie within a factor of 1.5.
fn are_steady(values: &mut [f64]) -> bool {
    quantile(values, 0.1).zip(quantile(values, 0.9)).is_some_and(|(low, high)| high < 1.5 * low)
}

/// In a run through several loads, a small one is a step too if it is steady and its friction like that of the others.
/// The offset of an unloaded sensor is steady as well, but gives any friction at all.
fn light_step<'a>(samples: impl Iterator<Item = &'a LogRow>, loaded: f64) -> Option<f64> {
    const FEWEST: usize = 10;
    /// How far the friction coefficient may change with the load.
    const PLAUSIBLE: std::ops::Range<f64> = 0.2..5.0;

    let mut light = Vec::new();
    let mut heavy = Vec::new();
    for sample in samples.filter(|sample| sample.load * loaded > 0.0) {
        if sample.load / loaded < LIFTED {
            light.push(sample);
        } else {
            heavy.push(sample);
        }
    }
    if light.len() < FEWEST {
        return None;
    }

    let loads = |samples: &[&LogRow]| samples.iter().map(|sample| sample.load.abs()).collect::<Vec<_>>();
    let frictions = |samples: &[&LogRow]| samples.iter().map(|sample| sample.friction).collect::<Vec<_>>();
    let ratio = quantile(&mut frictions(&light), 0.5)? / quantile(&mut frictions(&heavy), 0.5)?;
    let is_step = are_steady(&mut frictions(&light)) && PLAUSIBLE.contains(&ratio) && !are_steady(&mut loads(&heavy));
    if is_step { Some(quantile(&mut loads(&light), 0.1)?.copysign(loaded)) } else { None }
}

/// The greatest reading that means rest, given those that are not zero.
fn rest_level(mut speeds: Vec<f64>) -> Option<f64> {
    let high = quantile(&mut speeds, 0.99)?;

    // A slow step is held steady, where a reading at rest is anything near zero.
    let mut slow: Vec<f64> = speeds.iter().copied().filter(|&speed| speed <= FLICKER * high).collect();
    let at_rest = high * if are_steady(&mut slow) { AT_REST } else { FLICKER };

    // A sweep starts at a millionth of its top speed, so there only zero is rest. A constant speed spends under a
    // tenth as long below a fifth of its top as above.
    let count = |low: f64, high: f64| speeds.iter().filter(|&&speed| low < speed && speed <= high).count();
    let is_constant = count(at_rest, 0.2 * high) * 10 < count(0.2 * high, f64::MAX);
    Some(if is_constant { at_rest } else { 0.0 })
}
