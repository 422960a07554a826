//! Finds the strokes of a reciprocating test: by its position, or else by the changes of sign of its friction.
//!
//! Friction falls through zero at each reversal, which lowers a plain mean. The middle half of each stroke is free of that.

use super::gauge::{State, quantile};
use super::sample::LogRow;
use super::sums::SamplePlace;
use crate::base::maths::Tally;
use crate::model::study::{FrictionLoop, StrokeSpan, Strokes};

/// With fewer samples to a stroke, its middle half has hardly one, and a stroke cannot be told from noise.
const FEWEST_SAMPLES: f64 = 3.5;
/// A stroke with more samples than this is none.
const MOST_SAMPLES: usize = 200_000;
const MOST_SPANS: usize = 1 << 14;
const LOOP_POINTS: usize = 100;

/// What tells one stroke from the next.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Guide {
    /// The position has come back from its extreme by more than this, in mm.
    Position { slack: f64 },
    /// The friction has the other sign, and more than this size.
    Sign { slack: f64 },
}

/// As much of a sample as a stroke needs.
#[derive(Debug, Clone, Copy)]
struct Point {
    at: f64,
    position: f64,
    friction: f64,
    pull: f64,
}

/// The sums over the strokes that began and ended within the log.
#[derive(Debug, Default)]
struct Totals {
    /// How long each took on the axis, how many samples it had, and how far it went.
    span: Tally,
    samples: Tally,
    length: Tally,
    /// How many were much longer or shorter than the one before.
    irregular: f64,
    last_samples: f64,
}

#[derive(Debug)]
pub struct StrokeFinder {
    guide: Guide,
    /// The stroke so far, from its reversal on.
    points: Vec<Point>,
    /// 1 or −1 once it is known which way that goes.
    direction: f64,
    /// The index of its point that has gone furthest.
    furthest: usize,
    /// It began at a reversal, and not where sliding did.
    is_whole: bool,
    /// The last two whole strokes, the later one last.
    last_cycle: [Vec<Point>; 2],
    totals: Totals,
    /// How far the position went, or for how many samples the friction pulled, outside the whole strokes.
    remainder: f64,
    spans: Vec<StrokeSpan>,
    /// The strokes that are to make the next span, and how often the spans have been merged in pairs.
    pending: Vec<StrokeSpan>,
    merges: u32,
    loops: Vec<FrictionLoop>,
}

impl StrokeFinder {
    /// A finder for the log that begins with these sliding samples, unless they show that it does not reciprocate.
    pub fn suited_to<'a>(samples: impl Iterator<Item = &'a LogRow> + Clone) -> Option<StrokeFinder> {
        let values = |value: fn(&LogRow) -> f64| -> Vec<f64> {
            samples.clone().map(value).filter(|it| it.is_finite()).collect()
        };
        let guides = [guide_by_position(values(|sample| sample.position)), guide_by_sign(values(|sample| sample.pull))];

        // A "Displacement" may be the wear, whose noise goes to and fro as well. So each guide is tried first.
        let finds_strokes = |guide: &Guide| {
            let mut trial = StrokeFinder::new(*guide);
            for (index, sample) in samples.clone().enumerate() {
                trial.push(sample, State::Sliding, SamplePlace { at: index as f64, starts_step: sample.starts_step });
            }
            trial.finish(0.0).is_some()
        };
        guides.into_iter().flatten().find(finds_strokes).map(StrokeFinder::new)
    }

    fn new(guide: Guide) -> StrokeFinder {
        StrokeFinder {
            guide,
            points: Vec::new(),
            direction: 0.0,
            furthest: 0,
            is_whole: false,
            last_cycle: Default::default(),
            totals: Totals::default(),
            remainder: 0.0,
            spans: Vec::new(),
            pending: Vec::new(),
            merges: 0,
            loops: Vec::new(),
        }
    }

    pub fn push(&mut self, sample: &LogRow, state: State, place: SamplePlace) {
        let point = Point { at: place.at, position: sample.position, friction: sample.friction, pull: sample.pull };
        if state == State::Lifted || self.points.len() > MOST_SAMPLES {
            self.break_off();
        }
        // A measured speed is zero at each reversal, so a sample at rest does not end a stroke.
        if state != State::Sliding {
            return;
        }

        match self.guide {
            Guide::Position { slack } if !point.position.is_nan() => self.follow_position(point, slack),
            Guide::Position { .. } => {}
            Guide::Sign { slack } => self.follow_sign(point, slack, place.starts_step),
        }
    }

    fn follow_position(&mut self, point: Point, slack: f64) {
        self.points.push(point);
        let latest = self.points.len() - 1;
        if self.direction == 0.0 {
            let moved = point.position - self.points[0].position;
            if moved.abs() > slack {
                self.direction = moved.signum();
                self.furthest = latest;
            }
            return;
        }

        let beyond = (point.position - self.points[self.furthest].position) * self.direction;
        if beyond > 0.0 {
            self.furthest = latest;
        } else if beyond < -slack {
            // The stroke ended at its furthest point, where the next one begins.
            let next = self.points[self.furthest..].to_vec();
            self.points.truncate(self.furthest + 1);
            let stroke = std::mem::replace(&mut self.points, next);
            self.end_by_position(stroke);
            self.direction = -self.direction;
            self.furthest = self.points.len() - 1;
            self.is_whole = true;
        }
    }

    fn end_by_position(&mut self, stroke: Vec<Point>) {
        let first = stroke[0];
        let last = stroke[stroke.len() - 1];
        let length = (last.position - first.position).abs();
        if !self.is_whole {
            self.remainder += length;
            return;
        }

        let middle = first.position.midpoint(last.position);
        let is_in_middle = |point: &Point| (point.position - middle).abs() <= 0.25 * length * (1.0 + 1e-9);
        self.add_stroke([first.at, last.at], stroke.len() - 1, stroke.iter().filter(|point| is_in_middle(point)));
        self.totals.length.push(length);

        // The loops that are kept are those of cycles 1, 10, 100 and so on.
        self.last_cycle = [std::mem::take(&mut self.last_cycle[1]), stroke];
        if self.totals.span.count as u64 == 2 * 10_u64.saturating_pow(self.loops.len() as u32) {
            self.keep_loop();
        }
    }

    fn follow_sign(&mut self, point: Point, slack: f64, starts_step: bool) {
        let is_pulling = point.pull.abs() > slack;
        if is_pulling && point.pull.signum() == -self.direction {
            // The stroke ended where the friction last had its sign.
            let end = self.points.iter().rposition(|it| it.pull * self.direction > 0.0).map_or(0, |last| last + 1);
            let next = self.points.split_off(end);
            let stroke = std::mem::replace(&mut self.points, next);
            self.end_by_sign(&stroke, self.points.first().unwrap_or(&point).at);
            self.is_whole = true;
        } else if starts_step && self.direction == 0.0 {
            self.points.clear();
        }
        if is_pulling {
            self.direction = point.pull.signum();
        }
        self.points.push(point);
    }

    /// `end` is where the next stroke begins.
    fn end_by_sign(&mut self, stroke: &[Point], end: f64) {
        let Some(first) = stroke.first() else { return };
        // Nothing tells whether the first stroke is whole but its length, which the second will show.
        if !self.is_whole {
            self.last_cycle[0] = stroke.to_vec();
            return;
        }
        let before = std::mem::take(&mut self.last_cycle[0]);
        self.add_end_by_sign(&before, first.at, stroke.len() as f64);
        self.add_by_sign(stroke, end);
    }

    /// Adds the stroke at either end of a log, if it has nearly the usual number of samples.
    fn add_end_by_sign(&mut self, stroke: &[Point], end: f64, usual: f64) {
        if stroke.len() as f64 >= 0.85 * usual {
            self.add_by_sign(stroke, end);
        } else {
            self.remainder += stroke.len() as f64;
        }
    }

    fn add_by_sign(&mut self, stroke: &[Point], end: f64) {
        let Some(first) = stroke.first() else { return };
        let quarter = (stroke.len() + 1) / 4;
        self.add_stroke([first.at, end], stroke.len(), stroke[quarter..stroke.len() - quarter].iter());
    }

    /// Ends the stroke so far where sliding does.
    fn break_off(&mut self) {
        let stroke = std::mem::take(&mut self.points);
        if let [first, .., last] = stroke[..] {
            if let Guide::Sign { .. } = self.guide {
                let before = std::mem::take(&mut self.last_cycle[0]);
                let usual = self.totals.samples.mean().unwrap_or(stroke.len().max(before.len()) as f64);
                let end = last.at + (last.at - first.at) / (stroke.len() - 1) as f64;
                self.add_end_by_sign(&before, first.at, usual);
                self.add_end_by_sign(&stroke, end, usual);
            } else {
                let furthest = stroke[self.furthest.min(stroke.len() - 1)].position;
                self.remainder += (furthest - first.position).abs() + (last.position - furthest).abs();
            }
        }
        self.direction = 0.0;
        self.furthest = 0;
        self.is_whole = false;
    }

    fn add_stroke<'a>(&mut self, [from, to]: [f64; 2], samples: usize, in_middle: impl Iterator<Item = &'a Point>) {
        let totals = &mut self.totals;
        let samples = samples as f64;
        if totals.last_samples > 0.0
            && (samples - totals.last_samples).abs() > 1.0 + 0.3 * samples.max(totals.last_samples)
        {
            totals.irregular += 1.0;
        }
        totals.last_samples = samples;
        totals.span.push(to - from);
        totals.samples.push(samples);

        let mut middle = Tally::default();
        for point in in_middle {
            middle.push(point.friction);
        }
        self.pending.push(StrokeSpan { from, to, strokes: 1, middle });
        if self.pending.len() >> self.merges > 0 {
            self.spans.push(StrokeSpan::of(&std::mem::take(&mut self.pending)));
        }
        if self.spans.len() == MOST_SPANS {
            self.spans = self.spans.chunks(2).map(StrokeSpan::of).collect();
            self.merges += 1;
        }
    }

    /// Keeps the last cycle as a loop.
    fn keep_loop(&mut self) {
        let cycle = self.totals.span.count as u64 / 2;
        let [there, _] = &self.last_cycle;
        let Some((first, last)) = there.first().zip(there.last()) else { return };
        let middle = first.position.midpoint(last.position);
        let is_signed = self.last_cycle.iter().flatten().any(|point| point.pull < 0.0);

        let mut points = Vec::new();
        for stroke in &self.last_cycle {
            // Where the log gives only a magnitude, friction takes the sign of the motion.
            let direction = (stroke[stroke.len() - 1].position - stroke[0].position).signum();
            for point in stroke.iter().step_by(stroke.len().div_ceil(LOOP_POINTS)).filter(|it| it.friction.is_finite())
            {
                points.push([
                    point.position - middle,
                    point.friction.copysign(if is_signed { point.pull } else { direction }),
                ]);
            }
        }
        if self.loops.last().is_none_or(|kept| kept.cycle < cycle) {
            self.loops.push(FrictionLoop { cycle, points });
        }
    }

    /// `steady_start` is where the steady part begins on the axis. `None` where no regular strokes were found.
    pub fn finish(mut self, steady_start: f64) -> Option<Strokes> {
        self.break_off();
        if !self.pending.is_empty() {
            self.spans.push(StrokeSpan::of(&self.pending));
        }
        if let Guide::Position { .. } = self.guide {
            self.keep_loop();
        }

        let Totals { span, samples, length, irregular, .. } = self.totals;
        let samples_per_stroke = samples.mean()?;
        let in_remainder = self.remainder / length.mean().unwrap_or(samples_per_stroke);
        // Noise about zero changes its sign too, but at no steady pace. A few strokes in a long log are no such test.
        if span.count < 2.0
            || samples_per_stroke < FEWEST_SAMPLES
            || irregular > 0.15 * span.count
            || in_remainder > 2.0 + span.count
        {
            return None;
        }

        Some(Strokes {
            cycles: (span.count + in_remainder) / 2.0,
            period: 2.0 * span.mean()?,
            samples_per_cycle: 2.0 * samples_per_stroke,
            length_mm: length.mean(),
            is_length_assumed: false,
            mid_stroke: StrokeSpan::steady(&self.spans, steady_start),
            spans: StrokeSpan::thinned(&self.spans),
            loops: self.loops,
        })
    }
}

fn guide_by_position(mut positions: Vec<f64>) -> Option<Guide> {
    let range = quantile(&mut positions, 0.98)? - quantile(&mut positions, 0.02)?;
    if range > 0.0 { Some(Guide::Position { slack: 0.2 * range }) } else { None }
}

/// There is one where the friction pulls about as often and as hard either way.
fn guide_by_sign(mut pulls: Vec<f64>) -> Option<Guide> {
    let back = -quantile(&mut pulls, 0.2)?;
    let forth = quantile(&mut pulls, 0.8)?;
    let is_both_ways = back > 0.25 * forth && forth > 0.25 * back;
    if is_both_ways { Some(Guide::Sign { slack: 0.3 * back.min(forth) }) } else { None }
}
