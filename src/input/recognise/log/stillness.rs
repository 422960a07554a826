//! Tells that the drive is at rest in a log without a speed: its counter or its position stands still.

use super::gauge::{Gauge, State, quantile};
use super::sample::LogRow;

/// A column that changes for as long as the drive moves.
#[derive(Debug, Clone, Copy)]
enum Witness {
    Distance,
    Cycles,
    Counts,
    Position,
    /// A rig that writes exactly 0 while it is off.
    Friction,
}

impl Witness {
    fn of(self, sample: &LogRow) -> f64 {
        match self {
            Witness::Distance => sample.distance,
            Witness::Cycles => sample.cycles,
            Witness::Counts => sample.counts,
            Witness::Position => sample.position,
            Witness::Friction if sample.friction == 0.0 => 0.0,
            Witness::Friction => sample.row as f64,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Stillness {
    witness: Witness,
    /// A smaller change is the sensor's noise.
    tolerance: f64,
    /// So many samples without a change are a rest.
    shortest_rest: usize,
    /// The reading that the last samples have stayed at, and how many they are.
    reading: f64,
    unchanged: usize,
}

impl Stillness {
    /// Learns from the first samples of a log how long its witness stands still even while the drive moves.
    pub fn suited_to(samples: &[LogRow]) -> Option<Stillness> {
        use Witness::*;
        [Distance, Cycles, Counts, Position, Friction].into_iter().find_map(|witness| Stillness::by(witness, samples))
    }

    fn by(witness: Witness, samples: &[LogRow]) -> Option<Stillness> {
        let mut readings: Vec<f64> = samples.iter().map(|sample| witness.of(sample)).collect();
        if readings.iter().any(|reading| reading.is_nan()) {
            return None;
        }
        let tolerance = match witness {
            Witness::Position => 0.02 * (quantile(&mut readings, 0.99)? - quantile(&mut readings, 0.01)?),
            _ => 0.0,
        };

        let mut stillness =
            Stillness { witness, tolerance, shortest_rest: usize::MAX, reading: f64::NAN, unchanged: 0 };
        let mut lengths = Vec::new();
        for sample in samples {
            let before = stillness.unchanged;
            if stillness.count(sample) == 1 {
                lengths.push(before);
            }
        }

        // A coarse counter holds each value for a while, and a slider dwells at each end. A log may rest a few times.
        const MOST_RESTS: usize = 3;
        lengths.sort_unstable();
        if lengths.len() <= 20 {
            return None;
        }
        let usual = lengths[lengths.len() - 1 - MOST_RESTS];
        Some(Stillness { shortest_rest: (5 * usual).max(10), reading: f64::NAN, unchanged: 0, ..stillness })
    }

    pub fn watches_position(&self) -> bool {
        matches!(self.witness, Witness::Position)
    }

    /// Takes the next sample, and gives how many in a row have had its reading.
    fn count(&mut self, sample: &LogRow) -> usize {
        let reading = self.witness.of(sample);
        if (reading - self.reading).abs() <= self.tolerance {
            self.unchanged += 1;
        } else {
            self.reading = reading;
            self.unchanged = 1;
        }
        self.unchanged
    }

    /// Marks the samples of a block at which the drive rests.
    pub fn mark(&mut self, block: &mut [LogRow], gauge: &Gauge) {
        for index in 0..block.len() {
            // The wait with the pin lifted is left out already, and must not take the first stroke's start with it.
            if gauge.state(&block[index]) == State::Lifted {
                self.reading = f64::NAN;
                continue;
            }
            let unchanged = self.count(&block[index]);
            if unchanged < self.shortest_rest {
                continue;
            }
            // A counter reached its reading by moving, so the first sample with it still slid.
            let moved = usize::from(!matches!(self.witness, Witness::Friction));
            let rested = if unchanged == self.shortest_rest { unchanged - moved } else { 1 };
            for sample in &mut block[(index + 1).saturating_sub(rested)..=index] {
                sample.stands_still = true;
            }
        }
    }
}
