//! Distance, speed and friction of each run, and how they compare with the plan.

mod friction;
mod motion;
mod plan;
mod steps;

use std::collections::BTreeSet;

use super::inputs::InputList;
use super::setup::{Pairing, setup};
use super::workings::Workings;
use crate::base::finding::Finding;
use crate::model::methods::TestMethod;
use crate::model::results::{Body, RunResult, Setup, StepResult};
use crate::model::study::{Field, Record, Run, RunFiles, Study};

/// The result of each of a study's runs, in their order, and the steps of those that have several.
#[derive(Default)]
pub struct Runs {
    pub runs: Vec<RunResult>,
    pub steps: Vec<StepResult>,
}

pub fn analyse(study: &Study, method: TestMethod, input_list: &InputList, findings: &mut Vec<Finding>) -> Runs {
    let body = tested_body(study);
    let mut results = Runs::default();
    for run in &study.runs {
        let set = set_values(run);
        let mut result = described(run, setup(&set, body, method), study);
        let mut workings = Workings::default();
        match &run.log {
            Some(log) => {
                let clock = motion::of_log(log, &set, method, &mut result, &mut workings, findings);
                let divisor = friction::of_log(log, &set, method, clock, &mut result, findings);
                results.steps.extend(steps::of_log(log, clock, divisor, &mut result, findings));
                friction::note_workings(log, &set, method, &result, &mut workings);
            }
            None => motion::of_row(run, &set, &mut result, &mut workings, findings),
        }
        result.derivations = workings.derivations(input_list);
        results.runs.push(result);
    }
    plan::compare(study, &mut results.runs, findings);
    results
}

/// Logs that name both bodies compare the disks, unless those are all of one material.
fn tested_body(study: &Study) -> Body {
    let disks: BTreeSet<String> =
        study.runs.iter().filter_map(|run| Pairing::of(&run.record, Body::Pin).counterface).collect();
    if disks.len() > 1 { Body::Disk } else { Body::Pin }
}

/// What a run was told to do.
fn set_values(run: &Run) -> Record {
    // The plan comes before what a log's preamble says was set.
    if run.log.is_some() {
        let mut set = run.plan.clone();
        set.fill_from(&run.record);
        return set;
    }

    // In a row of a run table, the time and the cycles are what was measured.
    let is_measured = |field: Field| field.is_progress() && field != Field::Distance;
    let mut set = run.record.filtered(|entry| !is_measured(entry.slot.field));
    set.fill_from(&run.plan);
    set
}

fn described(run: &Run, plan: Setup, study: &Study) -> RunResult {
    let specimen = run.specimen.map(|index| &study.specimens[index]);
    let stated = run.record.text(Field::Specimen).map(str::to_owned);
    let files = run.log.as_ref().map(|log| &log.files);
    RunResult {
        id: run.id.clone(),
        source: run.origin.source.to_string(),
        location: run.origin.location(),
        specimen: specimen.map(|specimen| specimen.id.clone()).or(stated),
        parts: if let Some(RunFiles::Joined { files, .. }) = files { files.clone() } else { Vec::new() },
        may_be_part: files == Some(&RunFiles::Doubtful),
        plan,
        excluded: run.exclusion.clone().or_else(|| specimen?.exclusion.clone()),
        ..RunResult::default()
    }
}
