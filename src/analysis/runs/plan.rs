//! Holds each run against its plan, and lets what was measured stand in where nothing was planned.

use super::steps::has_levels;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::maths::finite;
use crate::base::units::significant;
use crate::base::wording::phrase;
use crate::model::results::{Condition, RunResult};
use crate::model::study::{Field, Run, Study};

/// A run may differ from its plan by this many percent before it is reported.
const TOLERANCE_PERCENT: f64 = 5.0;

/// The logs of one specimen.
#[derive(Debug, Clone, Copy, Default)]
struct Total {
    logs: usize,
    distance_m: f64,
}

pub fn compare(study: &Study, results: &mut [RunResult], findings: &mut Vec<Finding>) {
    let mut totals = vec![Total::default(); study.specimens.len()];
    for (run, result) in study.runs.iter().zip(results.iter()).filter(|(run, _)| run.log.is_some()) {
        if let Some(index) = run.specimen {
            totals[index].logs += 1;
            totals[index].distance_m += result.distance_m.unwrap_or(0.0);
        }
    }

    for (run, result) in study.runs.iter().zip(results) {
        let total = run.specimen.map(|index| totals[index]).unwrap_or_default();
        let is_one_of_several = run.log.is_some() && total.logs > 1 && total.distance_m > 0.0;
        let whole_distance = if is_one_of_several { Some(total.distance_m) } else { None };

        let subject =
            if run.log.is_some() { result.specimen.clone() } else { result.specimen.clone().or(Some(run.id.clone())) };
        let own = deviations(run, result, whole_distance);
        findings.extend(own.into_iter().map(|finding| finding.at(&run.origin).about(subject.as_deref())));
        stand_in(run, result, whole_distance);
    }
}

/// How far a measured value is off the planned one, in percent. One that is too far off gets a finding.
fn deviation(field: Field, measured: Option<f64>, planned: Option<f64>, findings: &mut Vec<Finding>) -> Option<f64> {
    let (measured, planned) = measured.zip(planned)?;
    let percent = finite(100.0 * (measured - planned) / planned)?;
    let measured = significant(measured, 4);
    let planned = significant(planned, 6);
    let unit = field.unit();

    if percent < -TOLERANCE_PERCENT && field == Field::Cycles {
        findings.push(finding!(Cause::EarlyStopInCycles, measured = measured, planned = planned));
    } else if percent < -TOLERANCE_PERCENT && field.is_progress() {
        let planned = phrase!("word.quantity", value = planned, unit = unit);
        findings.push(finding!(Cause::EarlyStop, measured = measured, planned = planned, unit = unit));
    } else if percent.abs() > TOLERANCE_PERCENT && !matches!(field, Field::Time | Field::Cycles) {
        findings.push(finding!(
            Cause::OffPlan,
            name = field.phrase(),
            measured = measured,
            planned = planned,
            unit = unit
        ));
    }
    Some(percent)
}

/// Sets a run's deviations, and gives the findings about them. `whole_distance` is that of all its specimen's logs.
fn deviations(run: &Run, result: &mut RunResult, whole_distance: Option<f64>) -> Vec<Finding> {
    let mut findings = Vec::new();
    let plan = &result.plan;

    // How far it came is told once, by the best measure that both sides have.
    let each_is_whole = result.distance_m.zip(plan.distance_m).is_some_and(|(own, planned)| own > 0.9 * planned);
    let distance = if each_is_whole { result.distance_m } else { whole_distance.or(result.distance_m) };
    result.distance_deviation_percent = deviation(Field::Distance, distance, plan.distance_m, &mut findings);
    if result.distance_deviation_percent.is_none() && run.log.is_some() {
        let in_cycles = deviation(Field::Cycles, result.cycles, plan.cycles, &mut findings);
        // A test that is run to a distance may take any time.
        if in_cycles.is_none() && plan.distance_m.is_none() {
            deviation(Field::Time, result.duration_s, plan.time_s, &mut findings);
        }
    }

    // A plan names one load and speed, which is enough for a run in steps if one of them has it.
    let recording = run.log.as_ref().map(|log| &log.recording);
    if let Some(recording) = recording.filter(|recording| has_levels(recording) || !result.sweep.is_empty()) {
        let off = |load: &f64| (load - plan.load_n.unwrap_or(0.0)).abs();
        let loads = recording.steps.iter().filter_map(|step| step.whole.load_n.mean());
        let nearest = loads.min_by(|one, other| off(one).total_cmp(&off(other)));
        result.load_deviation_percent = deviation(Field::Load, nearest, plan.load_n, &mut findings);
        return findings;
    }

    result.load_deviation_percent = deviation(Field::Load, result.load_n, plan.load_n, &mut findings);

    // Its speed too is told once.
    result.speed_deviation_percent = deviation(Field::Speed, result.speed_rpm, plan.speed_rpm, &mut findings);
    if result.speed_deviation_percent.is_none() {
        result.speed_deviation_percent =
            deviation(Field::Frequency, result.frequency_hz, plan.frequency_hz, &mut findings);
    }
    // The speed that is set for a stroke may be its peak.
    if result.speed_deviation_percent.is_none() && result.stroke_mm.is_none() {
        result.speed_deviation_percent =
            deviation(Field::SlidingSpeed, result.speed_m_per_s, plan.speed_m_per_s, &mut findings);
    }

    // Only a fine log catches the ends of its strokes.
    const FINE: f64 = 20.0;
    let strokes = recording.and_then(|recording| recording.strokes.as_ref());
    if let Some(strokes) = strokes.filter(|strokes| strokes.samples_per_cycle >= FINE && !strokes.is_length_assumed) {
        deviation(Field::Stroke, strokes.length_mm, plan.stroke_mm, &mut findings);
    }
    findings
}

fn stand_in(run: &Run, result: &mut RunResult, whole_distance: Option<f64>) {
    let plan = &mut result.plan;
    let has_speed = plan.speed_rpm.is_some() || !result.sweep.is_empty();
    let stand_ins = [
        (Condition::Load, &mut plan.load_n, result.load_n),
        (Condition::Distance, &mut plan.distance_m, whole_distance.or(result.distance_m)),
        (Condition::Speed, &mut plan.speed_m_per_s, if has_speed { None } else { result.speed_m_per_s }),
        (Condition::Frequency, &mut plan.frequency_hz, result.frequency_hz),
        (Condition::Stroke, &mut plan.stroke_mm, result.stroke_mm),
    ];

    for (condition, planned, measured) in stand_ins {
        // Where the plan has a value that cannot be used, no weaker one takes its place.
        let is_in_conflict = run.plan.has(run.plan.condition(condition.field()));
        if planned.is_none() && measured.is_some() && !is_in_conflict {
            *planned = measured;
            plan.logged.push(condition);
        }
    }
    result.load_n = result.load_n.or(result.plan.load_n);
}
