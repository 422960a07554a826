//! Gear cases: sweeps as plots and pivot tables, other cases as a list, and the highest power for the design life.

mod capacity;
mod inputs;
mod life;
mod output;
mod pivot;
mod sweep;
mod wear;

use std::collections::BTreeSet;

use self::inputs::{Free, Input, free_inputs, one_for_each_value};
use super::Report;
use crate::base::wording::{capitalised, say};
use crate::report::document::{Block, Fact, SectionName};
use crate::report::table::Table;

pub fn write(report: &mut Report<'_>) {
    let results = report.results;
    let inputs: Vec<Input> = results.gear_inputs.iter().map(|input| Input::new(report, input)).collect();
    shared_inputs(report, &inputs);

    let computed = results.gear_wear.iter().map(|wear| wear.case).chain(results.gear_life.iter().map(|life| life.case));
    let cases = Vec::from_iter(computed.collect::<BTreeSet<usize>>());
    if cases.is_empty() {
        return;
    }

    let free = free_inputs(&inputs, &cases);
    let varied: Vec<&Input> = free.iter().map(|free| free.leader).collect();
    introduce(report, &varied, cases.len());
    for free in free.iter().filter(|free| !free.followers.is_empty()) {
        followers(report, free, &cases);
    }

    wear::write(report, &varied);
    life::write(report, &varied);
}

fn shared_inputs(report: &mut Report<'_>, inputs: &[Input]) {
    let shared = inputs.iter().filter(|input| !input.varies());
    let items: Vec<Fact> =
        shared.map(|input| Fact { label: capitalised(&input.name), value: input.shown(0, report) }).collect();
    if !items.is_empty() {
        report.document.add(SectionName::Conditions, Block::Facts { items });
    }
}

/// The first sentence of the summary.
fn introduce(report: &mut Report<'_>, varied: &[&Input], cases: usize) {
    let names: Vec<&String> = varied.iter().map(|input| &input.name).collect();
    let key = if names.is_empty() { "summary.gear_case" } else { "summary.gear_cases" };
    report.summary.insert(0, say!(report.wording, key, n = cases, names = names));
}

/// The inputs that follow another are listed once, which keeps them out of the tables of results.
fn followers(report: &mut Report<'_>, free: &Free<'_>, cases: &[usize]) {
    let mut table = Table::new(say!(report.wording, "gears.following", name = &free.leader.name), report.wording);
    inputs::columns(
        &mut table,
        &[&[free.leader], &free.followers[..]].concat(),
        &one_for_each_value(cases, free.leader),
    );
    report.document.table(SectionName::Conditions, table);
}
