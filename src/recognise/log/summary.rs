//! Sums a log up in one pass and in bounded memory.
//!
//! Where the steady part begins is known only at the end, so samples go into buckets. A bucket holds one sample until
//! there are too many buckets; then neighbours are merged. That keeps the steady mean exact for short logs, and for
//! long ones leaves one bucket in more than 65,000 to be shared between the two parts.

use super::timeline::{Cumulative, Timeline};
use crate::finding::Origin;
use crate::study::{Break, BreakKind, CurvePoint, Extent, Log, Record, Signal};

const MOST_BUCKETS: usize = 1 << 17;
const CURVE_POINTS: usize = 300;
/// Under this share of the usual load, the pin counts as lifted.
const LIFTED: f64 = 0.01;

/// One row of a log, in the fields' units. What the log lacks is NaN.
#[derive(Debug, Clone, Copy)]
pub struct Sample {
    pub time: f64,
    pub distance: f64,
    pub cycles: f64,
    pub counts: f64,
    pub load: f64,
    pub speed: f64,
    pub sliding_speed: f64,
    pub radius: f64,
    pub temperature: f64,
    pub humidity: f64,
    pub step: f64,
    pub friction: f64,
}

#[derive(Debug, Clone, Copy)]
struct Tally {
    count: f64,
    sum: f64,
    min: f64,
    max: f64,
}

impl Default for Tally {
    fn default() -> Tally {
        Tally { count: 0.0, sum: 0.0, min: f64::INFINITY, max: f64::NEG_INFINITY }
    }
}

impl Tally {
    #[inline]
    fn push(&mut self, value: f64) {
        if value.abs() < 1e15 {
            self.merge(&Tally { count: 1.0, sum: value, min: value, max: value });
        }
    }

    #[inline]
    fn merge(&mut self, other: &Tally) {
        self.count += other.count;
        self.sum += other.sum;
        self.min = if other.min < self.min { other.min } else { self.min };
        self.max = if other.max > self.max { other.max } else { self.max };
    }

    fn mean(&self) -> Option<f64> {
        (self.count > 0.0).then(|| (self.sum / self.count).clamp(self.min, self.max))
    }

    fn extent(&self) -> Option<Extent> {
        Some(Extent { mean: self.mean()?, min: self.min, max: self.max })
    }
}

/// Consecutive samples.
#[derive(Debug, Clone, Copy, Default)]
struct Bucket {
    samples: u64,
    /// The first and last position on the log's axis: its time, or else its distance, its laps or the sample count.
    from: f64,
    to: f64,
    distance: f64,
    row: u64,
    load: f64,
    friction: Tally,
    squares: f64,
}

impl Bucket {
    fn merge(&mut self, later: &Bucket) {
        self.from = if self.samples == 0 { later.from } else { self.from };
        (self.to, self.distance, self.row) = (later.to, later.distance, later.row);
        self.samples += later.samples;
        self.load += later.load;
        self.friction.merge(&later.friction);
        self.squares += later.squares;
    }

    fn of(parts: &[Bucket]) -> Bucket {
        let mut whole = Bucket::default();
        parts.iter().for_each(|part| whole.merge(part));
        whole
    }
}

#[derive(Debug, Clone)]
pub struct Summary {
    signal: Signal,
    /// Kept from before any buckets were merged.
    opening: Option<Vec<f64>>,
    buckets: Vec<Bucket>,
    current: Bucket,
    bucket_size: u64,
    samples: u64,
    timeline: Timeline,
    step: f64,
    distance: Cumulative,
    cycles: Cumulative,
    counts: Cumulative,
    slid: f64,
    turned: f64,
    load: Tally,
    speed: Tally,
    sliding_speed: Tally,
    radius: Tally,
    temperature: Tally,
    humidity: Tally,
}

fn known(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

impl Summary {
    pub fn new(signal: Signal) -> Summary {
        Summary {
            signal,
            opening: None,
            buckets: Vec::new(),
            current: Bucket::default(),
            bucket_size: 1,
            samples: 0,
            timeline: Timeline::default(),
            step: f64::NAN,
            distance: Cumulative::default(),
            cycles: Cumulative::default(),
            counts: Cumulative::default(),
            slid: 0.0,
            turned: 0.0,
            load: Tally::default(),
            speed: Tally::default(),
            sliding_speed: Tally::default(),
            radius: Tally::default(),
            temperature: Tally::default(),
            humidity: Tally::default(),
        }
    }

    pub fn start_step(&mut self) {
        self.timeline.start_step();
    }

    #[inline]
    pub fn push(&mut self, sample: &Sample, row: u64) {
        if (sample.step - self.step).abs() > 0.0 {
            self.timeline.start_step();
        }
        self.step = sample.step;
        let interval = self.timeline.push(sample.time, row);
        self.distance.push(sample.distance.abs());
        self.cycles.push(sample.cycles.abs());
        self.counts.push(sample.counts.abs());
        if !sample.sliding_speed.is_nan() {
            self.slid += sample.sliding_speed.abs() * interval;
            self.sliding_speed.push(sample.sliding_speed.abs());
        }
        if !sample.speed.is_nan() {
            self.turned += sample.speed.abs() / 60.0 * interval;
            self.speed.push(sample.speed.abs());
        }
        self.radius.push(sample.radius);
        self.temperature.push(sample.temperature);
        self.humidity.push(sample.humidity);
        let lifted =
            sample.load * self.load.count <= LIFTED * self.load.sum && (self.load.count > 0.0 || sample.load == 0.0);
        self.load.push(sample.load);
        let distance =
            if self.distance.total().is_nan() && self.slid > 0.0 { self.slid } else { self.distance.total() };
        let axes = [self.timeline.now(), distance, self.cycles.total()];
        let position = axes.into_iter().find(|axis| !axis.is_nan()).unwrap_or(self.samples as f64);
        self.samples += 1;
        let bucket = &mut self.current;
        bucket.from = if bucket.samples == 0 { position } else { bucket.from };
        (bucket.to, bucket.distance, bucket.row) = (position, distance, row);
        bucket.samples += 1;
        bucket.load += sample.load;
        if !lifted && sample.friction < 1e15 {
            bucket.friction.push(sample.friction);
            bucket.squares += sample.friction * sample.friction;
        }
        if bucket.samples == self.bucket_size {
            self.close_bucket();
        }
    }

    /// The first few friction forces or coefficients that differ from the one before.
    fn end<'a>(buckets: impl Iterator<Item = &'a Bucket>) -> Vec<f64> {
        const LENGTH: usize = 16;
        let mut values = Vec::new();
        for bucket in buckets {
            let value = if bucket.load.is_nan() { bucket.friction.sum } else { bucket.friction.sum * bucket.load };
            if values.len() < LENGTH && values.last() != Some(&value) {
                values.push(value);
            }
        }
        values
    }

    fn close_bucket(&mut self) {
        self.buckets.push(std::mem::take(&mut self.current));
        if self.buckets.len() == MOST_BUCKETS {
            self.opening.get_or_insert_with(|| Summary::end(self.buckets.iter()));
            self.buckets = self.buckets.chunks(2).map(Bucket::of).collect();
            self.bucket_size *= 2;
        }
    }

    /// Drops the friction of samples before the pin was first lowered, when the usual load was not yet known.
    fn drop_lifted(&mut self) {
        let usual = self.load.mean().unwrap_or(0.0);
        for bucket in self.buckets.iter_mut().filter(|bucket| bucket.load < LIFTED * usual * bucket.samples as f64) {
            (bucket.friction, bucket.squares) = (Tally::default(), 0.0);
        }
    }

    /// The mean and standard deviation from `start` on.
    fn steady(&self, start: f64) -> (Option<f64>, Option<f64>) {
        let (mut count, mut sum, mut squares) = (0.0, 0.0, 0.0);
        for bucket in self.buckets.iter().filter(|bucket| bucket.to >= start) {
            let share = if bucket.from >= start { 1.0 } else { (bucket.to - start) / (bucket.to - bucket.from) };
            count += share * bucket.friction.count;
            sum += share * bucket.friction.sum;
            squares += share * bucket.squares;
        }
        let variance = (squares - sum * sum / count) / (count - 1.0);
        (known(sum / count), known(variance).filter(|_| count > 1.0).map(|variance| variance.max(0.0).sqrt()))
    }

    /// Stretches in which time went on and the distance did not, between two in which it did.
    fn stalls(&self) -> Vec<Break> {
        let still: Vec<&[Bucket]> = self.buckets.chunk_by(|a, b| a.distance == b.distance).collect();
        let length = |run: &[Bucket]| run[run.len() - 1].to - run[0].to;
        let usual = self.buckets.last().zip(self.buckets.first()).map_or(0.0, |(last, first)| last.to - first.from)
            / still.len() as f64;
        let shortest = self.timeline.shortest_pause().max(10.0 * usual);
        let inner = still.get(1..still.len().saturating_sub(1)).unwrap_or_default();
        inner
            .iter()
            .filter(|run| length(run) >= shortest)
            .take(10)
            .map(|run| Break { kind: BreakKind::Pause(length(run)), row: run[0].row })
            .collect()
    }

    fn curve(&self, timed: bool) -> Vec<CurvePoint> {
        let start = self.buckets.first().map_or(0.0, |first| first.from);
        let mut sample = 0;
        let point = |stretch: Bucket| {
            sample += stretch.samples;
            let Extent { mean, min, max } = stretch.friction.extent()?;
            Some(CurvePoint {
                time_s: timed.then_some(stretch.to - start),
                distance_m: known(stretch.distance),
                sample,
                mean,
                min,
                max,
            })
        };
        self.buckets
            .chunks(self.buckets.len().div_ceil(CURVE_POINTS).max(1))
            .map(Bucket::of)
            .filter_map(point)
            .collect()
    }

    pub fn finish(mut self, origin: Origin, steady_fraction: f64) -> Log {
        self.buckets.extend(Some(self.current).filter(|bucket| bucket.samples > 0));
        self.drop_lifted();
        let whole = Bucket::of(&self.buckets);
        let timed = !self.timeline.now().is_nan();
        let span = whole.to - whole.from;
        // A sample exactly at the mid-point belongs to the steady part, whatever rounding does to either.
        let (steady, steady_sd) = self.steady(whole.from + steady_fraction * span - span * 1e-12);
        let mut breaks = self.timeline.breaks();
        if timed {
            breaks.extend(self.stalls());
        }
        breaks.sort_by_key(|found| found.row);
        Log {
            origin,
            label: None,
            preamble: Record::default(),
            ends: [
                self.opening.take().unwrap_or_else(|| Summary::end(self.buckets.iter())),
                Summary::end(self.buckets.iter().rev()),
            ],
            samples: self.samples,
            steps: self.timeline.steps + 1,
            signal: self.signal,
            mean: whole.friction.mean(),
            steady,
            steady_sd,
            curve: self.curve(timed),
            duration_s: timed.then(|| crate::units::significant(span, 12)),
            distance_m: known(self.distance.total()),
            integrated_distance_m: (timed && self.sliding_speed.count > 0.0).then_some(self.slid),
            revolutions: known(self.cycles.total()).or((timed && self.speed.count > 0.0).then_some(self.turned)),
            counts: known(self.counts.total()),
            load_n: self.load.mean(),
            speed_rpm: self.speed.mean(),
            speed_m_per_s: self.sliding_speed.mean(),
            track_radius_mm: self.radius.mean(),
            temperature_c: self.temperature.extent(),
            humidity_percent: self.humidity.extent(),
            breaks,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summed(count: u64, friction: impl Fn(u64) -> f64) -> Log {
        const NONE: f64 = f64::NAN;
        let mut summary = Summary::new(Signal::Coefficient);
        for index in 0..count {
            let sample = Sample {
                time: index as f64,
                friction: friction(index),
                distance: NONE,
                cycles: NONE,
                counts: NONE,
                load: NONE,
                speed: NONE,
                sliding_speed: NONE,
                radius: NONE,
                temperature: NONE,
                humidity: NONE,
                step: NONE,
            };
            summary.push(&sample, index + 2);
        }
        summary.finish(Origin::file("log"), 0.5)
    }

    #[test]
    fn the_steady_mean_of_a_ramp_is_exact_then_within_a_hundredth_of_a_percent() {
        // The mean of the integers from (n − 1)/2 to n − 1 is 3(n − 1)/4.
        assert_eq!(summed(99_999, |index| index as f64).steady, Some(74_998.5));
        let long = summed(700_001, |index| index as f64).steady.unwrap();
        assert!((long / 525_000.0 - 1.0).abs() < 1e-4, "{long}");
    }

    #[test]
    fn thinning_keeps_a_single_peak() {
        let log = summed(300_000, |index| if index == 123_457 { 0.9 } else { 0.2 });
        assert!(log.curve.len() <= CURVE_POINTS);
        assert_eq!(log.curve.iter().map(|point| point.max).fold(0.0, f64::max), 0.9);
    }
}
