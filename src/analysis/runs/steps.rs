//! Runs whose load or speed changes on purpose: in steps, or in a sweep.

use std::collections::BTreeMap;

use super::motion::Clock;
use crate::base::finding::{Cause, Finding, finding};
use crate::model::results::{RunResult, StepResult, SweepPoint};
use crate::model::study::{Drive, Log, Recording, Step, Stretch};

/// The results of a run's steps, if it has several. `divisor` turns its friction values into coefficients.
pub fn of_log(
    log: &Log,
    clock: Clock,
    divisor: Option<f64>,
    result: &mut RunResult,
    findings: &mut Vec<Finding>,
) -> Vec<StepResult> {
    let recording = &log.recording;
    if let Some(divisor) = divisor
        && result.cycles.is_none()
    {
        result.sweep = sweep(recording, divisor);
    }

    // One value over several loads or speeds would be that of none of them.
    if let Some(reason) = why_not_steady(recording, result)
        && result.friction_steady.take().is_some()
    {
        result.friction_steady_sd = None;
        result.friction_mid_stroke = None;
        result.running_in_s = None;
        result.running_in_m = None;
        findings.push(reason.at(&log.origin).about(result.specimen.as_deref()));
    }

    if recording.steps.len() < 2 {
        return Vec::new();
    }
    recording.steps.iter().map(|step| step_result(step, recording.drive, clock, divisor, &result.id)).collect()
}

fn why_not_steady(recording: &Recording, result: &RunResult) -> Option<Finding> {
    if !result.sweep.is_empty() {
        Some(finding!(Cause::NoSteadyInSweep))
    } else if changes_when_steady(recording) {
        Some(finding!(Cause::NoSteadyInSteps))
    } else if recording.steps.len() < 2 && is_ramped(recording) {
        Some(finding!(Cause::NoSteadyInRamp))
    } else {
        None
    }
}

/// Whether a run's steps are at different loads or speeds.
pub fn has_levels(recording: &Recording) -> bool {
    differ(recording.steps.iter())
}

fn changes_when_steady(recording: &Recording) -> bool {
    let start = recording.steady.start;
    let end = recording.steps.last().map_or(start, |last| last.whole.to);
    // A short step at the end, such as one that unloads the pin, hardly moves the mean.
    let counts = |step: &&Step| step.whole.to - step.whole.from.max(start) > 0.05 * (end - start);
    differ(recording.steps.iter().filter(counts))
}

/// Whether the load or the speed drifts far through the steady part, without steps.
fn is_ramped(recording: &Recording) -> bool {
    let is_steady = |stretch: &&Stretch| stretch.from >= recording.steady.start && stretch.sliding > 0;
    let steady: Vec<Stretch> = recording.stretches.iter().filter(is_steady).copied().collect();
    let (earlier, later) = steady.split_at(steady.len() / 2);
    // Along a stroke both change all the time, and a log of a few strokes does not even that out.
    recording.strokes.is_none() && earlier.len() >= 10 && Stretch::of(earlier).differs_by(&Stretch::of(later), 0.2)
}

fn differ<'a>(mut steps: impl Iterator<Item = &'a Step>) -> bool {
    steps.next().is_some_and(|first| steps.any(|step| step.whole.is_at_other_level(&first.whole)))
}

fn step_result(step: &Step, drive: Option<Drive>, clock: Clock, divisor: Option<f64>, run: &str) -> StepResult {
    let whole = &step.whole;
    let speed = |wanted: Drive| if drive == Some(wanted) { whole.speed.mean() } else { None };
    StepResult {
        run: run.to_owned(),
        step: step.number,
        samples: whole.samples,
        sliding_samples: whole.sliding,
        duration_s: clock.seconds(whole.to - whole.from, whole.samples.saturating_sub(1) as f64),
        load_n: whole.load_n.mean(),
        speed_rpm: speed(Drive::Rotation),
        speed_m_per_s: speed(Drive::SlidingSpeed),
        frequency_hz: speed(Drive::Frequency),
        friction_mean: whole.friction.mean().zip(divisor).map(|(mean, divisor)| mean / divisor),
        friction_steady: step.steady.mean().zip(divisor).map(|(mean, divisor)| mean / divisor),
    }
}

/// The friction at each speed of a run that sweeps its speed. Empty for any other run.
fn sweep(recording: &Recording, divisor: f64) -> Vec<SweepPoint> {
    const BINS_PER_DECADE: f64 = 20.0;
    let speed_of = |stretch: &Stretch| stretch.speed.mean().filter(|&speed| speed > 0.0);

    // A sweep may go up and down several times. Its passes are averaged.
    let mut bins: BTreeMap<i64, Stretch> = BTreeMap::new();
    for stretch in &recording.stretches {
        if let Some(speed) = speed_of(stretch) {
            bins.entry((libm::log10(speed) * BINS_PER_DECADE).round() as i64).or_default().merge(stretch);
        }
    }
    let bins: Vec<Stretch> = bins.into_values().collect();
    let speeds: Vec<f64> = recording.stretches.iter().filter_map(speed_of).collect();
    if recording.drive == Some(Drive::Frequency) || bins.len() < 4 || !is_swept(&speeds) {
        return Vec::new();
    }

    let mut points = Vec::new();
    for bin in bins {
        let Some(friction) = bin.friction.mean() else { continue };
        let speed = |wanted: Drive| if recording.drive == Some(wanted) { bin.speed.mean() } else { None };
        let speed_m_per_s = speed(Drive::SlidingSpeed);
        let speed_rpm = speed(Drive::Rotation);
        points.push(SweepPoint { speed_m_per_s, speed_rpm, friction: friction / divisor });
    }
    points
}

/// Whether some speeds, in the order of time, span a wide range on purpose.
fn is_swept(speeds: &[f64]) -> bool {
    let mut sorted = speeds.to_vec();
    sorted.sort_by(f64::total_cmp);

    // A drive that runs up to its speed spans a wide range too, but spends most of its time at the top.
    let top = sorted[sorted.len() - 1];
    let low = sorted[0];
    let median = sorted[sorted.len() / 2];
    let at_median = sorted.iter().filter(|&&speed| (speed / median - 1.0).abs() < 0.1).count();

    // The speed along a stroke goes up and down all the time.
    let rises: Vec<bool> =
        speeds.windows(2).filter(|pair| (pair[1] / pair[0] - 1.0).abs() > 0.1).map(|pair| pair[1] > pair[0]).collect();
    let turns = rises.windows(2).filter(|pair| pair[0] != pair[1]).count();
    top >= 4.0 * low && at_median * 2 <= sorted.len() && turns <= 12
}
