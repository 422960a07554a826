//! Distance, speed and friction of each run, and how they compare with the plan.

use super::setup::setup;
use super::{finite, g99};
use crate::finding::{Finding, finding};
use crate::results::{Body, Condition, RunResult};
use crate::study::{BreakKind, CurvePoint, Field, Log, Run, Signal, Study};
use crate::units::{Millimetres, significant};

/// A run may differ from its plan by this many percent before it is reported.
const TOLERANCE_PERCENT: f64 = 5.0;

pub fn analyse(study: &Study, findings: &mut Vec<Finding>) -> Vec<RunResult> {
    let mut results: Vec<RunResult> = study.runs.iter().map(|run| measure(run, study, findings)).collect();
    let mut totals = vec![(0, 0.0); study.specimens.len()];
    for (run, result) in study.runs.iter().zip(&results).filter(|(run, _)| run.log.is_some()) {
        if let Some((count, distance)) = run.specimen.map(|index| &mut totals[index]) {
            (*count, *distance) = (*count + 1, *distance + result.distance_m.unwrap_or(0.0));
        }
    }
    for (run, result) in study.runs.iter().zip(&mut results) {
        let parts = run
            .specimen
            .map(|index| totals[index])
            .filter(|(count, total)| run.log.is_some() && *count > 1 && *total > 0.0);
        compare(run, result, parts.map(|(_, total)| total), findings);
    }
    results
}

fn measure(run: &Run, study: &Study, findings: &mut Vec<Finding>) -> RunResult {
    // The plan comes first, then what the run's own file says was set.
    let mut set = run.plan.clone();
    match run.log {
        Some(_) => set.fill_from(&run.record),
        None => {
            set = run.record.filtered(|entry| {
                !matches!(
                    entry.slot.field,
                    Field::Time | Field::Hours | Field::Minutes | Field::Seconds | Field::Cycles
                )
            });
            set.fill_from(&run.plan);
        }
    }
    let specimen = run.specimen.map(|index| &study.specimens[index]);
    let mut result = RunResult {
        id: run.id.clone(),
        source: run.origin.source.to_string(),
        location: run.origin.location(),
        specimen: specimen
            .map(|specimen| specimen.id.clone())
            .or_else(|| run.record.text(Field::Specimen).map(str::to_owned)),
        plan: setup(&set, Body::Pin),
        excluded: run.exclusion.clone().or_else(|| specimen?.exclusion.clone()),
        ..RunResult::default()
    };
    let log = run.log.as_ref();
    let radius = log.and_then(|log| log.track_radius_mm).or(set.track_radius()).map(Millimetres);
    let counts = log.map_or(run.record.number(Field::Counts), |log| log.counts);
    let counted = counts.zip(set.number(Field::Slots)).map(|(counts, slots)| counts / slots);
    let revolutions = counted.or(log.map_or(run.record.number(Field::Cycles), |log| log.revolutions));
    let turned = radius.zip(revolutions).map(|(radius, turns)| g99::sliding_distance(radius, turns).0);
    result.duration_s = log.map_or(run.record.duration(), |log| log.duration_s);
    result.distance_m = log.and_then(|log| log.distance_m).or(turned).or(log.and_then(|log| log.integrated_distance_m));
    let per_second = |amount: Option<f64>| finite(amount? / result.duration_s?);
    result.speed_rpm = log.and_then(|log| log.speed_rpm).or(per_second(revolutions).map(|turns| turns * 60.0));
    result.speed_m_per_s = log.and_then(|log| log.speed_m_per_s).or(per_second(result.distance_m));
    if let (Some(_), None, Some(seconds)) = (log, result.distance_m, result.duration_s) {
        let by_rotation = radius
            .zip(result.plan.speed_rpm)
            .map(|(radius, rpm)| g99::sliding_distance(radius, rpm * seconds / 60.0).0);
        result.distance_m = by_rotation.or(result.plan.speed_m_per_s.map(|speed| speed * seconds));
        findings.extend(result.distance_m.map(|_| finding!(AssumedValue, "distance_from_speed").at(&run.origin)));
    }
    match log {
        Some(log) => friction(log, &mut result, findings),
        None if result.distance_m.is_none()
            && !set.entries().any(|entry| entry.value == crate::study::Value::Unusable) =>
        {
            let lacking = if radius.is_none() {
                Field::TrackRadius
            } else if counts.is_some() {
                Field::Slots
            } else {
                Field::Counts
            };
            findings.push(
                finding!(MissingInput, "no_run_distance", name = lacking.phrase())
                    .at(&run.origin)
                    .about(run.id.as_str()),
            );
        }
        None => {}
    }
    if let Some((entry, planned)) = set
        .get(set.condition(Field::Time))
        .zip(set.duration())
        .filter(|_| log.is_some() && !set.has(set.condition(Field::Distance)))
    {
        let short = result.duration_s.filter(|&ran| {
            ran < planned * (1.0 - TOLERANCE_PERCENT / 100.0) && result.distance_m.zip(result.plan.distance_m).is_none()
        });
        findings.extend(short.map(|ran| {
            finding!(RunInterrupted, "early_stop", measured = significant(ran, 4), planned = entry.shown(), unit = "s")
                .at(&run.origin)
        }));
    }
    result
}

fn friction(log: &Log, result: &mut RunResult, findings: &mut Vec<Finding>) {
    (result.samples, result.steps) = (Some(log.samples), Some(log.steps));
    (result.temperature_c, result.humidity_percent) = (log.temperature_c, log.humidity_percent);
    result.load_n = log.load_n;
    for found in &log.breaks {
        let finding = match found.kind {
            BreakKind::Pause(seconds) => finding!(RunInterrupted, "pause", seconds = significant(seconds, 3)),
            BreakKind::Restart => finding!(RunInterrupted, "restart"),
        };
        findings.push(finding.at(&log.origin.line(found.row)).about(result.specimen.as_deref()));
    }
    let divisor = match (log.signal, result.plan.load_n) {
        (Signal::Coefficient, _) => 1.0,
        (Signal::Force, Some(load)) => load,
        (Signal::Force, None) => {
            result.friction_force_mean_n = log.mean;
            return findings.push(
                finding!(MissingInput, "no_load_for_friction").at(&log.origin).about(result.specimen.as_deref()),
            );
        }
    };
    let scaled = |value: Option<f64>| value.map(|value| value / divisor);
    (result.friction_mean, result.friction_steady, result.friction_steady_sd) =
        (scaled(log.mean), scaled(log.steady), scaled(log.steady_sd));
    let point = |point: &CurvePoint| CurvePoint {
        mean: point.mean / divisor,
        min: point.min / divisor,
        max: point.max / divisor,
        ..*point
    };
    result.curve = log.curve.iter().map(point).collect();
    result.friction_max = result.curve.iter().map(|point| point.max).reduce(f64::max);
    if let Some(end) = result.friction_steady.and_then(|steady| running_in(&result.curve, steady)) {
        (result.running_in_s, result.running_in_m) = (end.time_s, end.distance_m);
    }
    match result.friction_steady {
        None => findings.push(finding!(MissingInput, "no_friction").at(&log.origin).about(result.specimen.as_deref())),
        Some(steady) if !(0.001..=3.0).contains(&steady) => {
            findings.push(
                finding!(SuspectValue, "odd_friction", value = significant(steady, 3))
                    .at(&log.origin)
                    .about(result.specimen.as_deref()),
            );
        }
        Some(_) => {}
    }
}

/// Running-in ends where the smoothed curve first enters a band of ±10 % round the steady value and stays in it for
/// a fifth of the run.
fn running_in(curve: &[CurvePoint], steady: f64) -> Option<&CurvePoint> {
    let reach = curve.len() / 100;
    let inside = |index: usize| {
        let near = &curve[index.saturating_sub(reach)..(index + reach + 1).min(curve.len())];
        (near.iter().map(|point| point.mean).sum::<f64>() / near.len() as f64 - steady).abs() <= 0.1 * steady
    };
    let inside: Vec<bool> = (0..curve.len()).map(inside).collect();
    let start = inside.windows((curve.len() / 5).max(3)).position(|stretch| stretch.iter().all(|&inside| inside))?;
    curve.get(start).filter(|_| curve.len() >= 10)
}

/// Sets the deviations from the plan, and lets measured values stand in where there is none.
/// `whole` is the distance of all the specimen's logs, where it has several.
fn compare(run: &Run, result: &mut RunResult, whole: Option<f64>, findings: &mut Vec<Finding>) {
    let subject = result.specimen.clone().or_else(|| run.log.is_none().then(|| run.id.clone()));
    let mut deviation = |field: Field, measured: Option<f64>, planned: Option<f64>| {
        let (measured, planned) = measured.zip(planned)?;
        let percent = finite(100.0 * (measured - planned) / planned)?;
        let (measured, planned, unit) = (significant(measured, 4), significant(planned, 6), field.unit());
        let finding = if field == Field::Distance && percent < 0.0 {
            finding!(
                RunInterrupted,
                "early_stop",
                measured = measured,
                planned = crate::wording::phrase!("word.quantity", value = planned, unit = unit),
                unit = unit
            )
        } else {
            finding!(
                RunMismatch,
                "off_plan",
                name = field.phrase(),
                measured = measured,
                planned = planned,
                unit = unit
            )
        };
        findings.extend((percent.abs() > TOLERANCE_PERCENT).then(|| finding.at(&run.origin).about(subject.as_deref())));
        Some(percent)
    };
    let plan = &mut result.plan;
    let each_is_whole = result.distance_m.zip(plan.distance_m).is_some_and(|(own, planned)| own > 0.9 * planned);
    result.distance_deviation_percent =
        deviation(Field::Distance, whole.filter(|_| !each_is_whole).or(result.distance_m), plan.distance_m);
    result.load_deviation_percent = deviation(Field::Load, result.load_n, plan.load_n);
    result.speed_deviation_percent = deviation(Field::Speed, result.speed_rpm, plan.speed_rpm)
        .or_else(|| deviation(Field::SlidingSpeed, result.speed_m_per_s, plan.speed_m_per_s));
    let has_speed = plan.speed_rpm.or(plan.speed_m_per_s).is_some();
    let in_conflict = |field| run.plan.has(run.plan.condition(field));
    let stand_ins = [
        (Condition::Load, &mut plan.load_n, result.load_n.filter(|&load| load > 0.0 && !in_conflict(Field::Load))),
        (
            Condition::Distance,
            &mut plan.distance_m,
            whole.or(result.distance_m).filter(|_| !in_conflict(Field::Distance)),
        ),
        (Condition::Speed, &mut plan.speed_m_per_s, result.speed_m_per_s.filter(|_| !has_speed)),
    ];
    for (condition, planned, measured) in stand_ins {
        if planned.is_none() && measured.is_some() {
            *planned = measured;
            plan.logged.push(condition);
        }
    }
    result.load_n = result.load_n.or(result.plan.load_n);
}
