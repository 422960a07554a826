//! The running sums of one log.
//!
//! Where the steady part begins is known only at the end, so samples go into stretches. A stretch holds one sample until
//! there are too many stretches; then neighbours are merged. That keeps the steady mean exact for short logs, and for
//! long ones leaves one stretch in more than 65,000 to be shared between the two parts.

use super::depth::Continued;
use super::gauge::State;
use super::sample::LogRow;
use super::steps::{self, Announced};
use super::timeline::{Cumulative, Timeline};
use crate::base::maths::Tally;
use crate::base::origin::Origin;
use crate::model::study::{Axis, Break, BreakKind, Channels, Drive, Integrals, LeftOut, Recording, Steady, Stretch};

const MOST_STRETCHES: usize = 1 << 17;

/// Where a sample stands in its log.
#[derive(Debug, Clone, Copy)]
pub struct SamplePlace {
    /// On the log's axis.
    pub at: f64,
    pub starts_step: bool,
}

#[derive(Debug, Default)]
pub struct Sums {
    stretches: Vec<Stretch>,
    current: Stretch,
    /// How often the stretches have been merged in pairs.
    merges: u32,
    samples: u64,
    axis: Axis,
    timeline: Timeline,
    steps: Announced,
    distance: Cumulative,
    cycles: Cumulative,
    counts: Cumulative,
    depth: Continued,
    integrals: Integrals,
    channels: Channels,
    friction_of_all: Tally,
    left_out: LeftOut,
    /// Kept from before any stretches were merged.
    opening: Option<Vec<f64>>,
}

impl Sums {
    #[inline]
    pub fn push(&mut self, sample: &LogRow, state: State, drive: Option<Drive>) -> SamplePlace {
        // A step begins a stretch, so that its result is exact.
        let starts_step = self.steps.push(sample, self.samples);
        if starts_step && self.steps.are_few() {
            self.close_stretch();
        }

        let tick = self.timeline.push(sample.time, sample.row, starts_step);
        self.distance.push(sample.distance.abs(), tick.may_restart);
        self.cycles.push(sample.cycles.abs(), tick.may_restart);
        self.counts.push(sample.counts.abs(), tick.may_restart);

        let depth = self.depth.push(sample.depth, tick.may_restart);

        self.friction_of_all.push(sample.friction);
        match state {
            State::Sliding => {
                self.add_sliding(sample, tick.interval, drive);
                self.current.depth_um.push(depth);
            }
            State::Lifted => self.left_out.lifted += 1,
            State::AtRest => self.left_out.at_rest += 1,
        }
        SamplePlace { at: self.advance(sample.row), starts_step }
    }

    #[inline]
    fn add_sliding(&mut self, sample: &LogRow, interval: f64, drive: Option<Drive>) {
        let channels = &mut self.channels;
        let integrals = &mut self.integrals;
        integrals.seconds += interval;
        if let Some(drive) = drive {
            let speeds = [
                (sample.sliding_speed, &mut channels.sliding_speed, &mut integrals.metres, interval),
                (sample.speed, &mut channels.speed, &mut integrals.revolutions, interval / 60.0),
                (sample.frequency, &mut channels.frequency, &mut integrals.cycles, interval),
            ];
            for (speed, tally, integral, time) in speeds.into_iter().filter(|(speed, ..)| !speed.is_nan()) {
                tally.push(speed.abs());
                *integral += speed.abs() * time;
            }
            self.current.speed.push(sample.speed_of(drive));
        }
        channels.load.push(sample.load.abs());
        channels.stroke.push(sample.stroke);
        channels.radius.push(sample.radius);
        channels.temperature.push(sample.temperature);
        channels.humidity.push(sample.humidity);

        let stretch = &mut self.current;
        stretch.sliding += 1;
        stretch.friction.push(sample.friction);
        stretch.load_n.push(sample.load.abs());
    }

    /// Extends the current stretch by a sample, and gives that sample's place on the axis.
    #[inline]
    fn advance(&mut self, row: u64) -> f64 {
        let time = self.timeline.now();
        let distance = self.distance.total();
        let cycles = self.cycles.total();
        let at;
        (self.axis, at) = if !time.is_nan() {
            (Axis::Seconds, time)
        } else if !distance.is_nan() {
            (Axis::Metres, distance)
        } else if !cycles.is_nan() {
            (Axis::Cycles, cycles)
        } else {
            (Axis::Samples, self.samples as f64)
        };
        self.samples += 1;

        let or_integral = |read: f64, integral: f64| if read.is_nan() && integral > 0.0 { integral } else { read };
        let stretch = &mut self.current;
        if stretch.samples == 0 {
            stretch.from = at;
        }
        stretch.to = at;
        stretch.row = row;
        stretch.distance_m = or_integral(distance, self.integrals.metres);
        stretch.cycles = or_integral(cycles, self.integrals.cycles);
        stretch.samples += 1;
        if stretch.samples >> self.merges > 0 {
            self.close_stretch();
        }
        at
    }

    fn close_stretch(&mut self) {
        if self.current.samples > 0 {
            self.stretches.push(std::mem::take(&mut self.current));
        }
        if self.stretches.len() < MOST_STRETCHES {
            return;
        }

        self.opening.get_or_insert_with(|| end(self.stretches.iter()));
        self.merge_pairs();
    }

    /// Halves the stretches within each step. It does so in place, since a second list would double the memory.
    fn merge_pairs(&mut self) {
        let lengths: Vec<usize> = self.steps.split(&self.stretches).into_iter().map(<[Stretch]>::len).collect();
        let mut start = 0;
        let mut kept = 0;
        for length in lengths {
            let end = start + length;
            for first in (start..end).step_by(2) {
                self.stretches[kept] = Stretch::of(&self.stretches[first..end.min(first + 2)]);
                kept += 1;
            }
            start = end;
        }
        self.stretches.truncate(kept);
        self.merges += 1;
    }

    /// Takes all the samples so far as not sliding after all.
    pub fn forget_sliding(&mut self, state: State) {
        let mut sliding = 0;
        for stretch in self.stretches.iter_mut().chain([&mut self.current]) {
            sliding += stretch.sliding;
            *stretch = stretch.without_sliding();
        }
        *if state == State::Lifted { &mut self.left_out.lifted } else { &mut self.left_out.at_rest } += sliding;
        (self.channels, self.integrals) = Default::default();
    }

    /// Where time went on and the distance did not, between two stretches in which it did.
    fn stalls(&self, sheet: &Origin) -> Vec<Break> {
        const MOST: usize = 10;
        let still: Vec<&[Stretch]> = self.stretches.chunk_by(|one, next| one.distance_m == next.distance_m).collect();
        let length = |run: &[Stretch]| run[run.len() - 1].to - run[0].to;
        let usual = if still.is_empty() { 0.0 } else { length(&self.stretches) / still.len() as f64 };
        let shortest = self.timeline.shortest_pause().max(10.0 * usual);

        // A recipe may well rest between its steps.
        let is_stall = |run: &&&[Stretch]| {
            length(run) >= shortest && (self.steps.count() == 1 || run[1..].iter().any(|it| it.sliding > 0))
        };
        let inner = still.get(1..still.len().saturating_sub(1)).unwrap_or_default();
        let stalls = inner.iter().filter(is_stall).take(MOST);
        stalls.map(|run| Break { kind: BreakKind::Pause(length(run)), origin: sheet.line(run[0].row) }).collect()
    }

    pub fn finish(mut self, sheet: &Origin, steady_fraction: f64) -> Recording {
        self.close_stretch();
        let mut breaks = self.timeline.breaks(sheet);
        if self.axis == Axis::Seconds {
            breaks.extend(self.stalls(sheet));
        }
        breaks.sort_by_key(|found| found.origin.row);

        Recording {
            axis: self.axis,
            stretches: Stretch::thinned(&self.stretches),
            steady: Steady::of(&self.stretches, steady_fraction),
            friction_of_all: self.friction_of_all,
            left_out: self.left_out,
            integrals: self.integrals,
            distance: self.distance.counter(),
            cycles: self.cycles.counter(),
            counts: self.counts.counter(),
            depth: super::depth::ends(&self.stretches),
            announced_steps: self.steps.count(),
            steps: steps::steps(&self.stretches, &self.steps, steady_fraction),
            breaks,
            ends: [self.opening.unwrap_or_else(|| end(self.stretches.iter())), end(self.stretches.iter().rev())],
            channels: self.channels,
            ..Recording::default()
        }
    }
}

/// The first few friction forces or coefficients that differ from the one before.
fn end<'a>(stretches: impl Iterator<Item = &'a Stretch>) -> Vec<f64> {
    const LENGTH: usize = 16;
    let mut values = Vec::new();
    for stretch in stretches {
        let Some(friction) = stretch.friction.mean() else { continue };
        let value = friction * stretch.load_n.mean().unwrap_or(1.0);
        if values.len() < LENGTH && values.last() != Some(&value) {
            values.push(value);
        }
    }
    values
}
