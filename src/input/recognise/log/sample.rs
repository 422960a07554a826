//! One row of a log, as numbers.

use crate::model::study::Drive;

/// Each value is in its field's unit. What the log lacks is NaN.
#[derive(Debug, Clone, Copy)]
pub struct LogRow {
    pub row: u64,
    /// The text above it announces a step.
    pub starts_step: bool,
    /// It is one of many in which a counter or the position does not change.
    pub stands_still: bool,
    pub step: f64,
    pub time: f64,
    pub distance: f64,
    pub cycles: f64,
    pub counts: f64,
    /// With its sign.
    pub load: f64,
    pub speed: f64,
    pub sliding_speed: f64,
    pub frequency: f64,
    pub stroke: f64,
    pub position: f64,
    pub radius: f64,
    pub temperature: f64,
    pub humidity: f64,
    pub depth: f64,
    /// A magnitude.
    pub friction: f64,
    /// The friction force or coefficient with its sign, which tells the direction of sliding.
    pub pull: f64,
}

impl LogRow {
    /// Its time, or else whatever tells how far the run has come. NaN if nothing does.
    #[inline]
    pub fn place(&self) -> f64 {
        [self.time, self.distance, self.cycles].into_iter().find(|place| !place.is_nan()).unwrap_or(self.counts)
    }

    /// The magnitude of one of the columns that tell a speed.
    #[inline]
    pub fn speed_of(&self, drive: Drive) -> f64 {
        match drive {
            Drive::SlidingSpeed => self.sliding_speed.abs(),
            Drive::Rotation => self.speed.abs(),
            Drive::Frequency => self.frequency.abs(),
        }
    }

    /// A sample with a time and a friction, and nothing else.
    #[cfg(test)]
    pub fn timed(time: f64, friction: f64) -> LogRow {
        const NONE: f64 = f64::NAN;
        LogRow {
            row: 0,
            starts_step: false,
            stands_still: false,
            step: NONE,
            time,
            distance: NONE,
            cycles: NONE,
            counts: NONE,
            load: NONE,
            speed: NONE,
            sliding_speed: NONE,
            frequency: NONE,
            stroke: NONE,
            position: NONE,
            radius: NONE,
            temperature: NONE,
            humidity: NONE,
            depth: NONE,
            friction: friction.abs(),
            pull: friction,
        }
    }
}
