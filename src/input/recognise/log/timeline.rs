//! Lays the steps of a log end to end, and notices where its clock stops or starts again.

use crate::base::origin::Origin;
use crate::model::study::{Break, BreakKind, Counter};

/// A reading that only grows, except that it may start again from zero: a distance, or a count of laps.
#[derive(Debug, Clone)]
pub struct Cumulative {
    first: f64,
    last: f64,
    /// What it had reached before it started again.
    offset: f64,
    /// For how many readings it has not gone back.
    rises: u64,
    /// The reading that it has just fallen from, if it has.
    fallen_from: f64,
}

impl Default for Cumulative {
    fn default() -> Cumulative {
        Cumulative { first: f64::NAN, last: f64::NAN, offset: 0.0, rises: 0, fallen_from: f64::NAN }
    }
}

impl Cumulative {
    /// An encoder jitters while its drive starts. Only after so many readings in order is a fall a new start.
    const SETTLED: u64 = 10;

    /// `may_restart` says that a step begins or the clock goes back here, or that there is no clock.
    #[inline]
    pub fn push(&mut self, reading: f64, may_restart: bool) {
        if reading.is_nan() {
            return;
        }
        // One reading of zero between two that go on is a dropout.
        if reading >= self.fallen_from {
            self.offset -= self.fallen_from;
        }
        self.fallen_from = f64::NAN;

        if reading < 0.5 * self.last && (may_restart || self.rises >= Self::SETTLED) {
            self.offset += self.last;
            if !may_restart {
                self.fallen_from = self.last;
            }
        }
        self.rises = if reading < self.last { 0 } else { self.rises + 1 };
        if self.first.is_nan() {
            self.first = reading;
        }
        self.last = reading;
    }

    /// NaN before the first reading.
    pub fn total(&self) -> f64 {
        self.offset + self.last
    }

    pub fn counter(&self) -> Option<Counter> {
        if self.total().is_finite() { Some(Counter { first: self.first, total: self.total() }) } else { None }
    }
}

/// What the clock does at one sample.
pub struct Tick {
    /// The seconds since the sample before.
    pub interval: f64,
    /// The log's counters may start again here.
    pub may_restart: bool,
}

/// A long wait for a sample.
#[derive(Debug, Clone, Copy)]
struct Gap {
    seconds: f64,
    /// The row that ends it.
    row: u64,
}

#[derive(Debug, Clone, Default)]
pub struct Timeline {
    /// The last reading, and what is added to it for the steps and days before.
    last: Option<f64>,
    offset: f64,
    last_interval: f64,
    elapsed: f64,
    /// The rows at which the clock went back without a new step.
    restarts: Vec<u64>,
    /// The longest, the longest first.
    gaps: Vec<Gap>,
    shortest_kept_gap: f64,
}

impl Timeline {
    const KEPT: usize = 10;
    const DAY: f64 = 86_400.0;

    /// NaN in a log without a clock.
    pub fn now(&self) -> f64 {
        self.last.map_or(f64::NAN, |last| self.offset + last)
    }

    /// Takes a clock reading. The first sample of a step may restart the clock, or come late.
    #[inline]
    pub fn push(&mut self, reading: f64, row: u64, starts_step: bool) -> Tick {
        let before = self.now();
        if reading.is_nan() {
            return Tick { interval: 0.0, may_restart: starts_step || before.is_nan() };
        }
        let last = self.last.replace(reading).unwrap_or(reading);
        let has_restarted = reading < last && self.go_back(last, reading, row, starts_step);

        let mut interval = (self.now() - before).max(0.0);
        if starts_step && self.last_interval > 0.0 {
            // The wait between two steps is no sliding.
            interval = interval.min(self.last_interval);
        } else if interval > 0.0 && !starts_step {
            self.elapsed += interval;
            self.last_interval = interval;
            if interval > self.shortest_kept_gap {
                self.keep_gap(Gap { seconds: interval, row });
            }
        }
        Tick { interval, may_restart: starts_step || has_restarted }
    }

    /// Deals with a reading below the last one, and gives whether the clock started again. A small step back is jitter.
    fn go_back(&mut self, last: f64, reading: f64, row: u64, starts_step: bool) -> bool {
        const NEAR_MIDNIGHT: f64 = 600.0;
        const LONGEST_JITTER: f64 = 60.0;
        let is_wall_clock = self.elapsed < last - NEAR_MIDNIGHT;
        if is_wall_clock && (Self::DAY - NEAR_MIDNIGHT..Self::DAY).contains(&last) && reading < NEAR_MIDNIGHT {
            self.offset += Self::DAY;
            return false;
        }
        // A wall clock is set back in autumn, or when it has run fast. The test goes on meanwhile.
        let is_set_back = is_wall_clock && last - reading > LONGEST_JITTER && reading >= 0.5 * last && !starts_step;
        if !starts_step && !is_set_back && (reading >= 0.5 * last || last <= 0.0) {
            return false;
        }

        self.offset += if is_set_back { last - reading + self.last_interval } else { last };
        if !starts_step && self.restarts.len() < Self::KEPT {
            self.restarts.push(row);
        }
        true
    }

    fn keep_gap(&mut self, gap: Gap) {
        self.gaps.push(gap);
        self.gaps.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
        self.gaps.truncate(Self::KEPT);
        self.shortest_kept_gap = self.gaps.get(Self::KEPT - 1).map_or(0.0, |gap| gap.seconds);
    }

    /// The shortest stop that counts as a pause: ten usual intervals, and at least five seconds.
    pub fn shortest_pause(&self) -> f64 {
        // A rig that logs in bursts has many long gaps, and the tenth longest stands for them.
        let usual = self.gaps.get(Self::KEPT - 1).or(self.gaps.get(self.gaps.len() / 2)).map_or(0.0, |gap| gap.seconds);
        (10.0 * usual).max(5.0)
    }

    pub fn breaks(&self, sheet: &Origin) -> Vec<Break> {
        let mut breaks = Vec::new();
        for gap in self.gaps.iter().filter(|gap| gap.seconds >= self.shortest_pause()) {
            breaks.push(Break { kind: BreakKind::Pause(gap.seconds), origin: sheet.line(gap.row) });
        }
        for &row in &self.restarts {
            breaks.push(Break { kind: BreakKind::Restart, origin: sheet.line(row) });
        }
        breaks
    }
}
