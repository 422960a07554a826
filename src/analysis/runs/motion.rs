//! How long, how far and how fast a run slid.

use crate::analysis::workings::{Derived, Workings};
use crate::base::finding::{Cause, Finding, finding};
use crate::base::maths::{Tally, finite};
use crate::base::units::{Millimetres, significant};
use crate::formulas::g99;
use crate::model::methods::{TestMethod, reciprocated};
use crate::model::results::RunResult;
use crate::model::study::{Axis, Counter, Field, Log, Record, Recording, Run, Strokes, Value};

/// What turns a place on a log's axis into a time.
#[derive(Debug, Clone, Copy)]
pub enum Clock {
    /// The axis is in seconds.
    Own,
    /// The log has no time, but so many seconds pass from one sample to the next.
    Sampled(f64),
    None,
}

impl Clock {
    /// The seconds that a length on the axis takes, in which the log goes on by so many samples.
    pub fn seconds(self, length: f64, samples: f64) -> Option<f64> {
        match self {
            Clock::Own => Some(significant(length, 12)),
            Clock::Sampled(interval) => Some(significant(samples * interval, 12)),
            Clock::None => None,
        }
    }
}

const BY_COUNTS: &str = "s = 2πR · counts / slots";

/// A row of a controller's run table.
pub fn of_row(run: &Run, set: &Record, result: &mut RunResult, workings: &mut Workings, findings: &mut Vec<Finding>) {
    let radius = set.track_radius().map(Millimetres);
    let counts = run.record.number(Field::Counts);
    let revolutions = counted(counts, set).or(run.record.number(Field::Cycles));
    result.duration_s = run.record.duration();
    if let Some((radius, turns)) = radius.zip(revolutions) {
        let metres = g99::sliding_distance(radius, turns).0;
        let distance = if counted(counts, set).is_some() {
            Derived::new(metres, BY_COUNTS).using(&run.record, &[Field::Counts]).using(set, &[Field::Slots])
        } else {
            Derived::new(metres, "s = 2πR · revolutions").using(&run.record, &[Field::Cycles])
        };
        result.distance_m = workings.note("distance_m", Some(distance.using(set, &[Field::TrackRadius])));
    }
    result.speed_rpm = per(revolutions, result.duration_s).map(|turns| turns * 60.0);
    result.speed_m_per_s = per(result.distance_m, result.duration_s);

    // A value that cannot be used has had its finding.
    if result.distance_m.is_none() && set.entries().all(|entry| entry.value != Value::Unusable) {
        let lacking = match (radius, counts) {
            (None, _) => Field::TrackRadius,
            (_, Some(_)) => Field::Slots,
            (_, None) => Field::Counts,
        };
        let finding = finding!(Cause::NoRunDistance, name = lacking.phrase());
        findings.push(finding.at(&run.origin).about(run.id.as_str()));
    }
}

/// The revolutions that an encoder's counts make.
fn counted(counts: Option<f64>, set: &Record) -> Option<f64> {
    Some(counts? / set.number(Field::Slots)?)
}

fn per(amount: Option<f64>, seconds: Option<f64>) -> Option<f64> {
    finite(amount? / seconds?)
}

/// The mean of a column, unless that is zero throughout.
fn live(tally: &Tally) -> Option<f64> {
    tally.mean().filter(|&mean| mean > 0.0)
}

/// An integral over time, unless the log has no clock or no such speed.
fn integral(value: f64) -> Option<f64> {
    if value > 0.0 { Some(value) } else { None }
}

/// Whether a counter went on from earlier tests: it is well under way when the log's clock has only just started.
fn is_odometer(counter: Counter, recording: &Recording) -> bool {
    let whole = recording.whole();
    let late = if recording.axis == Axis::Seconds { whole.from / (whole.to - whole.from) } else { f64::INFINITY };
    let head_start = counter.first / (counter.total - counter.first);
    // The first sample is seldom at zero itself.
    head_start > 2.0 * late + 0.1 + 3.0 / whole.samples as f64 && counter.total > counter.first
}

/// How far a counter went in this run.
fn gone(counter: Option<Counter>, recording: &Recording) -> Option<f64> {
    let counter = counter?;
    Some(if is_odometer(counter, recording) { significant(counter.total - counter.first, 12) } else { counter.total })
}

/// The strokes that a log shows, unless it was sampled too slowly for the frequency that is known. Its position or
/// friction then swings at a beat of the two rates.
pub fn true_strokes<'a>(recording: &'a Recording, set: &Record, clock: Clock) -> Option<&'a Strokes> {
    let strokes = recording.strokes.as_ref()?;
    let frequency = live(&recording.channels.frequency).or(set.number(set.condition(Field::Frequency)));
    let interval = clock.seconds(strokes.period / strokes.samples_per_cycle, 1.0);
    let is_too_slow = frequency.zip(interval).is_some_and(|(frequency, interval)| frequency * interval > 0.25);

    // A disk that turns one way and then the other has no strokes.
    let is_turning =
        live(&recording.channels.speed).is_some() && strokes.length_mm.is_none() && !set.has(Field::Stroke);
    if is_too_slow || is_turning { None } else { Some(strokes) }
}

pub fn of_log(
    log: &Log,
    set: &Record,
    method: TestMethod,
    result: &mut RunResult,
    workings: &mut Workings,
    findings: &mut Vec<Finding>,
) -> Clock {
    let recording = &log.recording;
    let whole = log.recording.whole();
    let interval = set.number(Field::SamplingInterval).or(set.number(Field::SamplingRate).map(f64::recip));
    let clock = if recording.axis == Axis::Seconds { Clock::Own } else { interval.map_or(Clock::None, Clock::Sampled) };

    result.duration_s = clock.seconds(whole.to - whole.from, whole.samples.saturating_sub(1) as f64);
    let sliding_s = clock.seconds(recording.integrals.seconds, whole.sliding as f64);
    let sliding_s = sliding_s.zip(result.duration_s).map(|(sliding, all)| sliding.min(all));

    let counters = [recording.distance, recording.cycles, recording.counts];
    if counters.into_iter().flatten().any(|counter| is_odometer(counter, recording)) {
        findings.push(finding!(Cause::Odometer).at(&log.origin));
    }
    result.speed_m_per_s = live(&recording.channels.sliding_speed);
    let strokes = true_strokes(recording, set, clock);
    let stroke = live(&recording.channels.stroke).or(result.plan.stroke_mm);
    let mut motion = Motion { log, set, sliding_s, result, workings, findings };
    motion.take_distance(gone(recording.distance, recording), "from the log's column of distances", &[]);
    if strokes.is_some() || stroke.is_some() || live(&recording.channels.frequency).is_some() {
        motion.reciprocate(stroke, strokes, clock);
    }
    if motion.result.stroke_mm.is_none() {
        motion.rotate(method);
    }
    motion.slide();
    clock
}

/// A log's motion, while it is worked out.
struct Motion<'a> {
    log: &'a Log,
    /// What the run was told to do.
    set: &'a Record,
    sliding_s: Option<f64>,
    result: &'a mut RunResult,
    workings: &'a mut Workings,
    findings: &'a mut Vec<Finding>,
}

impl Motion<'_> {
    /// The amount that a rate gives over the time of sliding.
    fn over_time(&self, rate: Option<f64>) -> Option<f64> {
        Some(rate? * self.sliding_s?)
    }

    /// Takes a distance unless an earlier way has given one. `fields` are the set values in its formula.
    fn take_distance(&mut self, metres: Option<f64>, formula: &'static str, fields: &[Field]) {
        if self.result.distance_m.is_none() {
            let distance = metres.map(|metres| Derived::new(metres, formula).using(self.set, fields));
            self.result.distance_m = self.workings.note("distance_m", distance);
        }
    }

    /// As [`Motion::take_distance`], for a distance that rests on a set speed. That is worth a note.
    fn assume_distance(&mut self, metres: Option<f64>, formula: &'static str, fields: &[Field]) {
        if self.result.distance_m.is_none() && metres.is_some() {
            self.take_distance(metres, formula, fields);
            self.findings.push(finding!(Cause::DistanceFromSpeed).at(&self.log.origin));
        }
    }

    /// `stroke` is the length that was set.
    fn reciprocate(&mut self, stroke: Option<f64>, strokes: Option<&Strokes>, clock: Clock) {
        let recording = &self.log.recording;
        let seen = strokes.and_then(|strokes| strokes.length_mm);
        if stroke.is_none() && seen.is_some() && strokes.is_some_and(|strokes| strokes.is_length_assumed) {
            self.findings.push(finding!(Cause::PositionUnit).at(&self.log.origin));
        }
        let stroke = stroke.or(seen).map(Millimetres);

        let period = strokes.and_then(|strokes| clock.seconds(strokes.period, strokes.samples_per_cycle));
        let logged = live(&recording.channels.frequency).or(period.and_then(|period| finite(1.0 / period)));
        let counted = gone(recording.cycles, recording).or(integral(recording.integrals.cycles));
        let cycles = counted.or(strokes.map(|strokes| strokes.cycles)).or(self.over_time(logged));
        let frequency = logged.or(per(cycles, self.sliding_s));
        // The crank that drives a stroke turns once for each cycle.
        let set_frequency = self.result.plan.frequency_hz.or(self.result.plan.speed_rpm.map(|rpm| rpm / 60.0));
        let assumed_cycles = self.over_time(set_frequency);

        let result = &mut *self.result;
        result.stroke_mm = stroke.map(|it| it.0);
        result.frequency_hz = frequency.or(set_frequency);
        result.cycles = cycles.or(assumed_cycles);
        let Some(stroke) = stroke else { return };
        // A speed column may hold the peak of a sine, where the mean is what counts.
        result.speed_m_per_s = result.frequency_hz.map(|hertz| reciprocated(stroke, hertz).0).or(result.speed_m_per_s);

        // A column of strokes wins over the set one.
        let mut fields = if live(&recording.channels.stroke).is_some() { Vec::new() } else { vec![Field::Stroke] };
        let slid = |cycles: Option<f64>| Some(reciprocated(stroke, cycles?).0);
        self.take_distance(slid(cycles), "s = 2 · stroke · the log's cycles", &fields);
        if integral(recording.integrals.metres).is_none() {
            fields.push(if self.result.plan.frequency_hz.is_some() { Field::Frequency } else { Field::Speed });
            self.assume_distance(slid(assumed_cycles), "s = 2 · stroke · set frequency · time of sliding", &fields);
        }
    }

    fn rotate(&mut self, method: TestMethod) {
        let set = self.set;
        let recording = &self.log.recording;
        let around = |turns: Option<f64>| match live(&recording.channels.radius) {
            Some(radius) => Some(g99::sliding_distance(Millimetres(radius), turns?).0),
            None => Some(method.distance(set, turns?)?.0),
        };

        let logged_rpm = live(&recording.channels.speed);
        // The cycles of a reciprocating test are no turns.
        let laps = if self.result.cycles.is_some() { None } else { gone(recording.cycles, recording) };
        let by_counts = counted(gone(recording.counts, recording), set);
        let revolutions = by_counts.or(laps).or(integral(recording.integrals.revolutions));
        let revolutions = revolutions.or(self.over_time(logged_rpm).map(|turns| turns / 60.0));

        self.result.speed_rpm = logged_rpm.or(per(revolutions, self.sliding_s).map(|turns| turns * 60.0));

        // A column of radii wins over the set one.
        let path = if live(&recording.channels.radius).is_some() { Vec::new() } else { vec![method.path_size(set)] };
        if by_counts.is_some() {
            self.take_distance(around(revolutions), BY_COUNTS, &[&path[..], &[Field::Slots]].concat());
        } else {
            self.take_distance(around(revolutions), "s = 2πR · the log's revolutions", &path);
        }
        if self.result.speed_m_per_s.is_none() {
            self.result.speed_m_per_s = per(self.result.distance_m, self.sliding_s);
            let turns = self.over_time(self.result.plan.speed_rpm).map(|turns| turns / 60.0);
            self.assume_distance(
                around(turns),
                "s = 2πR · set speed · time of sliding",
                &[&path[..], &[Field::Speed]].concat(),
            );
        }
    }

    /// What is left to go by: a sliding speed, logged or else set.
    fn slide(&mut self) {
        let recording = &self.log.recording;
        let slid = integral(recording.integrals.metres).or(self.over_time(live(&recording.channels.sliding_speed)));
        self.take_distance(slid, "s = ∫ v dt over the log's sliding speed", &[]);
        let at_set_speed = self.over_time(self.result.plan.speed_m_per_s);
        self.assume_distance(at_set_speed, "s = set sliding speed · time of sliding", &[Field::SlidingSpeed]);
    }
}
