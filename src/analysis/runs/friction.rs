//! The friction of a run that has a log, and its curves.

use super::motion::{Clock, true_strokes};
use crate::analysis::workings::{Derived, Workings};
use crate::base::finding::{Cause, Finding, finding};
use crate::base::maths::finite;
use crate::base::units::{Millimetres, significant};
use crate::model::methods::TestMethod;
use crate::model::results::{CurvePoint, CyclePoint, Gap, RunResult};
use crate::model::study::{
    BreakKind, Field, FrictionLoop, LeftOut, Log, Record, Recording, RunFiles, Stretch, Strokes,
};

/// No sliding pair has a coefficient outside these.
const PLAUSIBLE: std::ops::RangeInclusive<f64> = 0.001..=3.0;

/// Gives what the log's friction values are divided by to be coefficients, unless that is unknown.
pub fn of_log(
    log: &Log,
    set: &Record,
    method: TestMethod,
    clock: Clock,
    result: &mut RunResult,
    findings: &mut Vec<Finding>,
) -> Option<f64> {
    let mut own = describe(log, result);
    let divisor = match divisor(&log.recording, method.torque_arm(set), result) {
        Ok(divisor) => {
            own.extend(measure(&log.recording, divisor, clock, result));
            own.extend(wild_samples(log, divisor));
            if let Some(strokes) = true_strokes(&log.recording, set, clock) {
                add_strokes(strokes, divisor, result);
            }
            Some(divisor)
        }
        Err(lack) => {
            own.push(lack);
            None
        }
    };

    for finding in own {
        let finding = if finding.origin.is_some() { finding } else { finding.at(&log.origin) };
        findings.push(finding.about(result.specimen.as_deref()));
    }
    divisor
}

/// Notes how a run's friction came about, with the cells that [`divisor`] took.
pub fn note_workings(log: &Log, set: &Record, method: TestMethod, result: &RunResult, workings: &mut Workings) {
    let signal = &log.recording.signal;
    let (formula, fields) = match (signal.lacks_radius, signal.lacks_load) {
        (false, false) => ("the mean of the log's |µ| over the sliding samples", vec![]),
        (false, true) => ("the mean |friction force| over the sliding samples / the set load", vec![Field::Load]),
        (true, false) => {
            ("the mean of |torque / load| over the sliding samples / the arm", vec![method.path_size(set)])
        }
        (true, true) => (
            "the mean |torque| over the sliding samples / (the arm × the set load)",
            vec![method.path_size(set), Field::Load],
        ),
    };
    let derived = |value: Option<f64>, formula| Some(Derived::new(value?, formula).using(set, &fields));
    workings.note("friction_mean", derived(result.friction_mean, formula));
    workings.note("friction_steady", derived(result.friction_steady, "the same over the steady part of the run"));
}

/// Takes all but the friction from a log, and gives what there is to say about its course.
fn describe(log: &Log, result: &mut RunResult) -> Vec<Finding> {
    let recording = &log.recording;
    let whole = log.recording.whole();
    result.samples = Some(whole.samples);
    result.sliding_samples = Some(whole.sliding);
    result.steps = Some(recording.announced_steps.max(recording.steps.len() as u64));
    result.load_n = recording.channels.load.mean().filter(|&load| load > 0.0);
    result.temperature_c = recording.channels.temperature.extent();
    result.humidity_percent = recording.channels.humidity.extent();
    result.wear_depth_um = recording.depth.map(|depth| significant(depth.last - depth.first, 12));

    let mut findings = Vec::new();
    for found in &recording.breaks {
        let finding = match found.kind {
            BreakKind::Pause(seconds) => finding!(Cause::Pause, seconds = significant(seconds, 3)),
            BreakKind::Restart => finding!(Cause::Restart),
        };
        findings.push(finding.at(&found.origin));
    }

    let LeftOut { lifted, at_rest } = recording.left_out;
    let cause = match (lifted, at_rest) {
        (0, 0) => return findings,
        (_, 0) => Cause::Lifted,
        (0, _) => Cause::AtRest,
        _ => Cause::LiftedOrAtRest,
    };
    findings.push(finding!(cause, count = lifted + at_rest, total = whole.samples));
    findings
}

/// µ is force over load, and the force is torque over radius.
fn divisor(recording: &Recording, arm: Option<Millimetres>, result: &mut RunResult) -> Result<f64, Finding> {
    let mut divisor = 1.0;
    if recording.signal.lacks_radius {
        divisor *= arm.ok_or_else(|| finding!(Cause::NoRadiusForFriction))?.0 / 1000.0;
    }
    if recording.signal.lacks_load {
        let Some(load) = result.plan.load_n else {
            result.friction_force_mean_n = recording.whole().friction.mean().map(|mean| mean / divisor);
            return Err(finding!(Cause::NoLoadForFriction));
        };
        divisor *= load;
    }
    Ok(divisor)
}

fn measure(recording: &Recording, divisor: f64, clock: Clock, result: &mut RunResult) -> Option<Finding> {
    let scaled = |value: Option<f64>| value.map(|value| value / divisor);
    let all = recording.whole().friction;
    let steady = recording.steady.friction;
    result.friction_mean = scaled(all.mean());
    result.friction_max = scaled(all.extent().map(|extent| extent.max));
    result.friction_steady = scaled(steady.mean());
    result.friction_steady_sd = scaled(steady.sd());

    draw_curve(recording, divisor, clock, result);
    if let Some(end) = result.friction_steady.and_then(|steady| running_in(&result.curve, steady)) {
        result.running_in_s = end.time_s;
        result.running_in_m = end.distance_m;
    }

    match result.friction_steady {
        None => Some(finding!(Cause::NoFriction)),
        Some(steady) if PLAUSIBLE.contains(&steady) => None,
        Some(steady) => Some(finding!(Cause::OddFriction, value = significant(steady, 3))),
    }
}

/// The warning for samples that no contact gives, such as an overload code, where they move the mean.
fn wild_samples(log: &Log, divisor: f64) -> Option<Finding> {
    /// The peaks of stick-slip stay well under so many times the mean.
    const WILD: f64 = 10.0;
    const NOTICEABLE: f64 = 0.01;

    let friction = log.recording.whole().friction;
    let (extent, sd) = friction.extent().zip(friction.sd())?;
    // A share f of samples at a peak M adds about f·M to the mean, and f·M² to the variance.
    let added = sd * sd / extent.max;
    let rest = extent.mean - added;
    if extent.max / divisor <= *PLAUSIBLE.end() || extent.max < WILD * rest || added < NOTICEABLE * rest {
        return None;
    }

    let has_peak = |stretch: &&Stretch| stretch.friction.extent().is_some_and(|own| own.max == extent.max);
    let row = log.recording.stretches.iter().find(has_peak)?.row;
    let warning = finding!(Cause::WildSamples, peak = significant(extent.max / divisor, 3));
    // The rows of a joined run are those of several files.
    Some(if log.files == RunFiles::Whole { warning.at(&log.origin.line(row)) } else { warning })
}

/// Makes the curve, and the gaps in it.
fn draw_curve(recording: &Recording, divisor: f64, clock: Clock, result: &mut RunResult) {
    let whole = recording.whole();
    let mut sample = 0;
    let mut sliding = 0;
    let mut time_s = clock.seconds(0.0, 0.0);
    for stretch in &recording.stretches {
        let sample_before = sample;
        let time_before = time_s;
        sample += stretch.samples;
        sliding += stretch.sliding;
        time_s = clock.seconds(stretch.to - whole.from, (sample - 1) as f64);

        if stretch.sliding * 2 <= stretch.samples {
            let earlier = result.gaps.pop_if(|gap| gap.samples[1] == sample_before);
            let start = earlier.map_or(time_before, |gap| gap.time_s.map(|[start, _]| start));
            let samples = [earlier.map_or(sample_before, |gap| gap.samples[0]), sample];
            result.gaps.push(Gap { samples, time_s: start.zip(time_s).map(Into::into) });
        }

        let Some(extent) = stretch.friction.extent() else { continue };
        // Where the log does not count its cycles, they are spread evenly over its sliding samples.
        let cycles =
            result.cycles.map(|all| finite(stretch.cycles).unwrap_or(all * sliding as f64 / whole.sliding as f64));
        result.curve.push(CurvePoint {
            time_s,
            distance_m: finite(stretch.distance_m),
            sample,
            mean: extent.mean / divisor,
            min: extent.min / divisor,
            max: extent.max / divisor,
            cycles,
            wear_depth_um: recording.depth.and_then(|depth| depth.worn_by(stretch)),
        });
    }
}

fn add_strokes(strokes: &Strokes, divisor: f64, result: &mut RunResult) {
    result.friction_mid_stroke = strokes.mid_stroke.map(|friction| friction / divisor);

    // A log may record only some of its cycles, and count them all.
    let seen: u64 = strokes.spans.iter().map(|span| span.strokes).sum();
    let cycles_per_stroke = result.cycles.unwrap_or(strokes.cycles) / seen as f64;
    let mut so_far = 0;
    for span in &strokes.spans {
        so_far += span.strokes;
        if let Some(friction) = span.middle.mean() {
            result
                .mid_stroke_curve
                .push(CyclePoint { cycles: so_far as f64 * cycles_per_stroke, friction: friction / divisor });
        }
    }

    // A position without a unit is drawn to the scale of the stroke that was set.
    let scale = match result.stroke_mm.zip(strokes.length_mm) {
        Some((set, seen)) if strokes.is_length_assumed => set / seen,
        _ => 1.0,
    };
    for FrictionLoop { cycle, points } in &strokes.loops {
        let points = points.iter().map(|[position, friction]| [position * scale, friction / divisor]).collect();
        result.loops.push(FrictionLoop { cycle: *cycle, points });
    }
}

/// Running-in ends where the smoothed curve first enters a band of ±10 % round the steady value and stays in it for
/// a fifth of the run.
fn running_in(curve: &[CurvePoint], steady: f64) -> Option<&CurvePoint> {
    const FEWEST_POINTS: usize = 10;
    if curve.len() < FEWEST_POINTS {
        return None;
    }
    let reach = curve.len() / 100;
    let is_inside = |index: usize| {
        let near = &curve[index.saturating_sub(reach)..(index + reach + 1).min(curve.len())];
        (near.iter().map(|point| point.mean).sum::<f64>() / near.len() as f64 - steady).abs() <= 0.1 * steady
    };
    let inside: Vec<bool> = (0..curve.len()).map(is_inside).collect();
    curve.get(inside.windows((curve.len() / 5).max(3)).position(|stretch| stretch.iter().all(|&inside| inside))?)
}
