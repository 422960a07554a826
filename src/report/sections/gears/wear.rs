//! The wear rates of gear cases.

use std::collections::HashMap;

use super::inputs::{self, Input};
use super::output::{Kind, Output};
use super::pivot;
use super::sweep::{Sweep, Sweeps, sweeps};
use crate::base::grouping::grouped;
use crate::base::wording::{capitalised, say};
use crate::model::results::GearWear;
use crate::model::study::Field;
use crate::report::document::SectionName;
use crate::report::plot::{Axis, Chart, Scale};
use crate::report::sections::{Report, span};
use crate::report::table::Table;

/// With more columns of results than this, each output gets a table of its own.
const MOST_COLUMNS: usize = 8;

/// The list of cases has room for so many inputs.
const MOST_INPUTS: usize = 3;

pub fn write(report: &mut Report<'_>, varied: &[&Input]) {
    let outputs = outputs(report);
    summarise(report, &outputs);

    let cases: Vec<usize> = report.results.gear_wear.iter().map(|row| row.case).collect();
    let Sweeps { found, rest } = sweeps(varied, &cases);
    for sweep in &found {
        plot(report, sweep, &outputs);
        let in_one_table = if outputs.len() * sweep.lines.len() <= MOST_COLUMNS { outputs.len() } else { 1 };
        for together in outputs.chunks(in_one_table) {
            pivot::table(report, sweep, together, report.word("gears.rate"));
        }
    }
    list(report, &rest, &varied[..varied.len().min(MOST_INPUTS)], &outputs);
}

/// Those that any case has.
fn outputs(report: &Report<'_>) -> Vec<Output> {
    let output = |model, name: &'static str, kind, value: fn(&GearWear) -> Option<f64>| Output {
        model,
        name: report.word(name).to_owned(),
        kind,
        values: report.results.gear_wear.iter().filter_map(|row| Some((row.case, value(row)?))).collect(),
    };
    let mut outputs = vec![
        output("Archard", "part.gear_1", Kind::WearRate, |row| row.archard_1_um_per_h),
        output("Archard", "part.gear_2", Kind::WearRate, |row| row.archard_2_um_per_h),
        output("Archard", "gears.hours", Kind::Hours, |row| row.archard_hours),
        output("Kragelsky", "part.gear_1", Kind::WearRate, |row| row.kragelsky_1_um_per_h),
        output("Kragelsky", "part.gear_2", Kind::WearRate, |row| row.kragelsky_2_um_per_h),
        output("Kragelsky", "gears.hours", Kind::Hours, |row| row.kragelsky_hours),
    ];
    outputs.retain(|output| !output.values.is_empty());
    outputs
}

fn summarise(report: &mut Report<'_>, outputs: &[Output]) {
    let wording = report.wording;
    for (model, own) in grouped(outputs, |output| output.model) {
        let span_of = |kind: Kind| {
            let values = own.iter().filter(|output| output.kind == kind).flat_map(|output| output.values.values());
            span(values.copied(), kind.unit(), wording)
        };
        if let Some(rates) = span_of(Kind::WearRate) {
            report.summary.push(say!(wording, "summary.gear_wear", model = model, rates = rates));
        }
        if let Some(hours) = span_of(Kind::Hours) {
            report.summary.push(say!(wording, "summary.gear_hours", hours = hours));
        }
    }
}

/// A chart for each gear, with the lines of both models.
fn plot(report: &mut Report<'_>, sweep: &Sweep<'_>, outputs: &[Output]) {
    let rate = report.word("gears.rate");
    let mut charts = Vec::new();
    for gear in [report.word("part.gear_1"), report.word("part.gear_2")] {
        let of_gear: Vec<&Output> = outputs.iter().filter(|output| output.name == gear).collect();
        let y = Axis::new(rate, Kind::WearRate.unit(), Scale::FromZero);
        charts.push(Chart { title: Some(capitalised(gear)), y, ..pivot::chart(report, sweep, &of_gear) });
    }
    report.figure(SectionName::Results, sweep.caption(rate, report), charts);
}

fn list(report: &mut Report<'_>, cases: &[usize], inputs: &[&Input], outputs: &[Output]) {
    let ids: HashMap<usize, &String> = report.results.gear_wear.iter().map(|row| (row.case, &row.id)).collect();
    let mut table = Table::new(say!(report.wording, "gears.wear_cases"), report.wording);
    table.text(&report.name(Field::Case), cases.iter().map(|case| ids[case].clone()));
    inputs::columns(&mut table, inputs, cases);
    for output in outputs {
        output.column(
            table.group(output.model),
            &output.name,
            output.kind.unit(),
            cases.iter().copied().map(Some),
            report.wording,
        );
    }
    report.document.table(SectionName::Results, table);
}
