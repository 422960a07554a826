//! Sums a log up in one pass and in bounded memory.
//!
//! Whether a sample slides depends on the load and speed of the whole run. So samples are held back in blocks, and the
//! first block is long enough to be the whole of most logs. Later blocks only check what it showed.

use super::gauge::{Gauge, State};
use super::sample::LogRow;
use super::stillness::Stillness;
use super::strokes::StrokeFinder;
use super::sums::Sums;
use crate::base::origin::Origin;
use crate::model::study::Recording;

const FIRST_BLOCK: usize = 100_000;
/// Small enough to stay in the processor's cache.
const LATER_BLOCK: usize = 1024;
/// Of a later block, one sample in so many is gauged.
const SPARSE: usize = 32;

#[derive(Debug, Default)]
pub struct Summariser {
    held: Vec<LogRow>,
    /// Whether a long block has been gauged since sliding began.
    is_settled: bool,
    gauge: Gauge,
    /// `None` where a speed tells whether the drive moves, or nothing does.
    stillness: Option<Stillness>,
    sums: Sums,
    /// `None` where the log does not reciprocate.
    strokes: Option<StrokeFinder>,
}

impl Summariser {
    #[inline]
    pub fn push(&mut self, sample: LogRow) {
        self.held.push(sample);
        if self.held.len() >= if self.is_settled { LATER_BLOCK } else { FIRST_BLOCK } {
            self.end_block();
        }
    }

    /// Whether [`LogRow::pull`] and [`LogRow::position`] may still matter.
    pub fn may_reciprocate(&self) -> bool {
        !self.is_settled || self.strokes.is_some() || self.stillness.as_ref().is_some_and(Stillness::watches_position)
    }

    fn end_block(&mut self) {
        let step = if self.is_settled { SPARSE } else { 1 };
        let block = Gauge::of(self.held.iter().step_by(step));

        // The pin has only now come down, or the drive started: gather a long block of what follows.
        if self.is_settled
            && let Some(state) = self.gauge.clone().update(&block)
        {
            self.sums.forget_sliding(state);
            self.is_settled = false;
            self.gauge = Gauge::default();
            return;
        }
        self.gauge.update(&block);
        self.sum_up();
    }

    fn sum_up(&mut self) {
        if !self.is_settled && self.gauge.drive().is_none() {
            self.stillness = Stillness::suited_to(&self.held);
        }
        if let Some(stillness) = &mut self.stillness {
            stillness.mark(&mut self.held, &self.gauge);
        }
        if !self.is_settled {
            let sliding = self.held.iter().filter(|sample| self.gauge.state(sample) == State::Sliding);
            self.strokes = StrokeFinder::suited_to(sliding);
            self.is_settled = true;
        }

        let drive = self.gauge.drive();
        for sample in &self.held {
            let state = self.gauge.state(sample);
            let place = self.sums.push(sample, state, drive);
            if let Some(strokes) = &mut self.strokes {
                strokes.push(sample, state, place);
            }
        }
        self.held.clear();
        self.held.shrink_to(LATER_BLOCK);
    }

    /// `sheet` is where the log stands.
    pub fn finish(mut self, sheet: &Origin, steady_fraction: f64) -> Recording {
        self.end_block();
        if !self.held.is_empty() {
            self.end_block();
        }
        let recording = self.sums.finish(sheet, steady_fraction);
        let strokes = self.strokes.and_then(|strokes| strokes.finish(recording.steady.start));
        Recording { drive: self.gauge.drive(), strokes, ..recording }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summed(count: u32, sample: impl Fn(f64) -> LogRow) -> Recording {
        let mut summary = Summariser::default();
        for index in 0..count {
            summary.push(sample(f64::from(index)));
        }
        summary.finish(&Origin::file("log"), 0.5)
    }

    #[test]
    fn the_steady_mean_of_a_ramp_is_exact_then_within_a_hundredth_of_a_percent() {
        // The mean of the integers from (n − 1)/2 to n − 1 is 3(n − 1)/4.
        let steady = |count| summed(count, |time| LogRow::timed(time, time)).steady.friction.mean().unwrap();
        assert_eq!(steady(99_999), 74_998.5);
        assert!((steady(700_001) / 525_000.0 - 1.0).abs() < 1e-4);
    }

    #[test]
    fn thinning_keeps_a_single_peak() {
        let log = summed(300_000, |time| LogRow::timed(time, if time == 123_457.0 { 0.9 } else { 0.2 }));
        assert!(log.stretches.len() <= 300);
        assert_eq!(log.whole().friction.extent().unwrap().max, 0.9);
    }

    #[test]
    fn a_lead_in_longer_than_the_first_block_is_still_left_out() {
        let is_down = |time: f64| (150_000.0..350_000.0).contains(&time);
        let lifted = summed(360_000, |time| {
            let (load, friction) = if is_down(time) { (-10.0, 0.3) } else { (0.02, 2.0) };
            LogRow { load, ..LogRow::timed(time, friction) }
        });
        let resting = summed(360_000, |time| {
            let (speed, friction) = if is_down(time) { (60.0, 0.3) } else { (0.0, 0.01) };
            LogRow { speed, load: 10.0, ..LogRow::timed(time, friction) }
        });

        assert_eq!((lifted.left_out.lifted, resting.left_out.at_rest), (160_000, 160_000));
        for log in [lifted, resting] {
            assert_eq!((log.whole().sliding, log.whole().friction.mean()), (200_000, Some(0.3)));
            assert_eq!(log.channels.load.mean(), Some(10.0));
            assert!((log.steady.start - 250_000.0).abs() < 5.0, "{}", log.steady.start);
        }
    }
}
