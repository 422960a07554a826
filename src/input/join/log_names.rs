//! The load or the speed that the name of a log states.

use super::settings::{add_implied, is_rounded};
use crate::base::finding::{Cause, Finding, finding};
use crate::base::maths::Tally;
use crate::base::units::significant;
use crate::model::study::{Field, Log, Record, Run, Specimen};

/// The values that a log has measured for a condition: its mean, and that of each step.
fn measured(log: &Log, field: Field) -> Vec<f64> {
    let channels = &log.recording.channels;
    let steps = log.recording.steps.iter();
    let (tally, of_steps): (&Tally, Vec<f64>) = match field {
        Field::Load => (&channels.load, steps.filter_map(|step| step.whole.load_n.mean()).collect()),
        Field::Speed => (&channels.speed, Vec::new()),
        Field::SlidingSpeed => (&channels.sliding_speed, Vec::new()),
        Field::Frequency => (&channels.frequency, Vec::new()),
        _ => return Vec::new(),
    };
    let Some(extent) = tally.extent().filter(|extent| extent.mean > 0.0) else { return Vec::new() };
    // The name of a run in steps may give its top speed.
    let top = if field != Field::Load && log.recording.steps.len() > 1 { Some(extent.max) } else { None };
    [extent.mean].into_iter().chain(of_steps).chain(top).collect()
}

fn is_given(run: &Run, field: Field) -> bool {
    let is_stated = |record: &Record| record.has(record.condition(field));
    is_stated(&run.plan)
        || is_stated(&run.record)
        || run.log.as_ref().is_some_and(|log| !measured(log, field).is_empty())
}

/// Checks each condition in a log's name against whatever else gives it, and lets it stand in where nothing does.
pub fn apply_conditions(runs: &mut [Run], specimens: &mut [Specimen], findings: &mut Vec<Finding>) {
    // A speed that only some names give would part runs that are replicates. Without a load there is no result to part.
    let is_named = |run: &Run, field: Field| run.log.as_ref().is_none_or(|log| log.implied.has(field));
    let mut patchy = vec![Field::Speed, Field::SlidingSpeed, Field::Frequency];
    patchy.retain(|&field| !runs.iter().all(|run| is_named(run, field) || is_given(run, field)));

    for run in runs {
        let Some(log) = &run.log else { continue };
        for named in log.implied.entries() {
            let field = named.slot.field;
            let values = measured(log, named.slot.field);
            let alone = log.implied.filtered(|entry| entry.slot == named.slot);

            if run.plan.has(run.plan.condition(field)) {
                add_implied(&mut run.plan, &alone, findings);
            } else if run.record.has(run.record.condition(field)) {
                add_implied(&mut run.record, &alone, findings);
            } else if let Some((&mean, titled)) = values.first().zip(named.number()) {
                if !values.iter().any(|&value| is_rounded(value, titled)) {
                    let name = named.name();
                    let value = named.shown();
                    let measured = significant(mean, 4);
                    let warning = finding!(
                        Cause::NameAgainstLog,
                        name = name,
                        value = value,
                        measured = measured,
                        unit = field.unit()
                    );
                    findings.push(warning.at(&named.origin));
                }
            } else if !patchy.contains(&field) {
                add_implied(&mut run.plan, &alone, findings);
                if let Some(index) = run.specimen {
                    specimens[index].record.fill_from(&alone);
                }
            }
        }
    }
}
