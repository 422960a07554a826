//! Warns of logs that are compared as replicates, although their own files show different conditions.

use std::collections::{BTreeSet, HashMap};

use crate::base::finding::{Cause, Finding, finding};
use crate::base::text::folded;
use crate::model::results::{Group, Response, RunResult};
use crate::model::study::{Field, Run, Study};

/// How far replicates may lie apart in a condition. Friction alone warms a pin by some tens of degrees.
#[derive(Clone, Copy)]
enum Allowed {
    Difference(f64),
    Factor(f64),
}

const CONDITIONS: [(Field, Allowed); 7] = [
    (Field::Temperature, Allowed::Difference(50.0)),
    (Field::Humidity, Allowed::Difference(30.0)),
    (Field::Speed, Allowed::Factor(1.5)),
    (Field::SlidingSpeed, Allowed::Factor(1.5)),
    (Field::Frequency, Allowed::Factor(1.5)),
    (Field::BallDiameter, Allowed::Factor(1.2)),
    (Field::BallRadius, Allowed::Factor(1.2)),
];

pub fn warn_of_pooled_runs(study: &Study, runs: &[RunResult], groups: &[Group], findings: &mut Vec<Finding>) {
    let mut by_test: HashMap<&str, Vec<(&Run, &RunResult)>> = HashMap::new();
    for (run, result) in study.runs.iter().zip(runs).filter(|(_, result)| result.excluded.is_none()) {
        by_test.entry(result.specimen.as_deref().unwrap_or(&result.id)).or_default().push((run, result));
    }

    for group in groups.iter().filter(|group| group.of.response == Response::FrictionSteady) {
        let ids: BTreeSet<&str> = group.ids.iter().map(String::as_str).collect();
        let runs: Vec<(&Run, &RunResult)> = ids.iter().filter_map(|id| by_test.get(id)).flatten().copied().collect();
        if let Some(field) = differing_condition(&runs) {
            let warning = finding!(Cause::PooledRuns, ids = group.ids.clone(), name = field.phrase());
            findings.push(warning.at(&runs[0].0.origin));
        }
    }
}

fn differing_condition(runs: &[(&Run, &RunResult)]) -> Option<Field> {
    for (field, allowed) in CONDITIONS {
        let values = runs.iter().filter_map(|(run, result)| value(field, run, result));
        let (least, greatest) = values.fold((f64::MAX, f64::MIN), |(low, high), it| (low.min(it), high.max(it)));
        let differs = match allowed {
            Allowed::Difference(most) => greatest - least > most,
            Allowed::Factor(most) => greatest / most > least,
        };
        if differs {
            return Some(field);
        }
    }

    let atmospheres: BTreeSet<String> =
        runs.iter().filter_map(|(run, _)| run.record.text(Field::Atmosphere)).map(folded).collect();
    if atmospheres.len() > 1 { Some(Field::Atmosphere) } else { None }
}

/// A condition as a log measured it, or as its preamble or its name states it.
fn value(field: Field, run: &Run, result: &RunResult) -> Option<f64> {
    let measured = match field {
        Field::Temperature => result.temperature_c,
        Field::Humidity => result.humidity_percent,
        _ => None,
    };
    let stated = run.record.number(run.record.condition(field));
    measured.map(|extent| extent.mean).or(stated).or_else(|| run.log.as_ref()?.implied.number(field))
}
