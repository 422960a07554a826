//! Where a log's depth channel stands as sliding begins, and as it ends.

use super::gauge::quantile;
use crate::model::study::{Depth, Stretch};

/// A change between two readings that is so many times the usual large one is no wear.
const JUMP: f64 = 20.0;

pub fn ends(stretches: &[Stretch]) -> Option<Depth> {
    let stretches: Vec<&Stretch> = stretches.iter().filter(|stretch| stretch.depth_um.count > 0.0).collect();
    let depths: Vec<f64> = stretches.iter().filter_map(|stretch| stretch.depth_um.mean()).collect();
    let changes: Vec<f64> = depths.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
    let usual = quantile(&mut changes.clone(), 0.9)?;

    // The sensor jumps by millimetres while the pin comes down or goes up, which a log without a measured load takes
    // for sliding. Running-in is quick too, but never takes several times the depth of all the rest in one sample.
    let edge = depths.len() / 20;
    let of_rest = (depths[depths.len() - 1 - edge] - depths[edge]).abs();
    let is_jump = |change: &f64| *change > JUMP * usual && *change > 3.0 * of_rest;
    let first = changes[..edge].iter().rposition(is_jump).map_or(0, |jump| jump + 1);
    let tail = changes.len() - edge;
    let last = changes[tail..].iter().position(is_jump).map_or(changes.len(), |jump| tail + jump);

    // A channel that reads zero throughout has no sensor.
    if depths.iter().all(|&depth| depth == 0.0) {
        return None;
    }
    let from = stretches[first].from;
    let to = stretches[last].to;
    let worn = &depths[first..=last];

    // One reading will do at each end, unless the sensor's noise is a good part of the whole change.
    let noise = quantile(
        &mut worn.windows(3).map(|three| (three[0].midpoint(three[2]) - three[1]).abs()).collect::<Vec<_>>(),
        0.5,
    );
    let is_noisy = noise.is_some_and(|noise| noise > 0.02 * (depths[last] - depths[first]).abs());
    let reach = if is_noisy { (worn.len() / 25).max(1) } else { 1 };
    let mean = |depths: &[f64]| depths.iter().sum::<f64>() / depths.len() as f64;
    Some(Depth { first: mean(&worn[..reach]), last: mean(&worn[worn.len() - reach..]), from, to })
}

/// A depth channel, continued across the steps at which the rig sets it to zero.
#[derive(Debug, Default)]
pub struct Continued {
    first: Option<f64>,
    last: f64,
    offset: f64,
}

impl Continued {
    #[inline]
    pub fn push(&mut self, reading: f64, starts_step: bool) -> f64 {
        if reading.is_nan() {
            return reading;
        }
        // A channel that did not start from zero gives the position of a carriage, which may well go back.
        let first = *self.first.get_or_insert(reading);
        if starts_step && reading.abs().max(first.abs()) < 0.1 * self.last.abs() {
            self.offset += self.last;
        }
        self.last = reading;
        self.offset + reading
    }
}
