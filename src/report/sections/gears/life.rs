//! The contact stress, safety factor and pitting life of gear cases.

use super::inputs::{self, Input};
use super::output::{Kind, Output, cycles};
use super::sweep::{Sweep, Sweeps, sweeps};
use super::{capacity, pivot};
use crate::base::maths::finite;
use crate::base::wording::{Wording, excerpt, say};
use crate::model::results::{CURVE_RANGE, GearLife};
use crate::model::study::Field;
use crate::report::document::SectionName;
use crate::report::plot::{Axis, Chart, Layer, Scale};
use crate::report::sections::{Report, span};
use crate::report::table::{Digits, Table};

/// With more lines than this, the lives get a table of their own.
const MOST_LINES_IN_ONE_TABLE: usize = 3;

/// The list of cases has room for so many inputs, and their plot for so many cases.
const MOST_INPUTS: usize = 2;
const MOST_PLOTTED: usize = 30;

pub fn write(report: &mut Report<'_>, varied: &[&Input]) {
    let rows = &report.results.gear_life;
    let outputs = outputs(report);
    summarise(report);
    capacity::write(report);

    let Sweeps { found, rest } = sweeps(varied, &rows.iter().map(|row| row.case).collect::<Vec<_>>());
    for sweep in &found {
        if found.len() > 1 {
            report.document.heading(SectionName::Results, &sweep.name(report));
        }
        show_sweep(report, sweep, &outputs);
    }

    let rest: Vec<&GearLife> = rows.iter().filter(|row| rest.binary_search(&row.case).is_ok()).collect();
    list(report, &rest, &varied[..varied.len().min(MOST_INPUTS)], &outputs);
    if found.is_empty() && (2..=MOST_PLOTTED).contains(&rest.len()) {
        plot_stresses(report, &rest);
    }
}

/// Those that any case has. The life comes last.
fn outputs(report: &Report<'_>) -> Vec<Output> {
    let output = |field: Field, kind, value: fn(&GearLife) -> Option<f64>| Output {
        model: "",
        name: report.name(field),
        kind,
        values: report.results.gear_life.iter().filter_map(|row| Some((row.case, value(row)?))).collect(),
    };
    let mut outputs = vec![
        output(Field::ContactStress, Kind::Stress, |row| row.contact_stress_mpa),
        output(Field::SafetyFactor, Kind::Factor, |row| row.safety_factor),
        output(Field::LifeCycles, Kind::Life, |row| row.life_cycles),
    ];
    outputs.retain(|output| !output.values.is_empty());
    outputs
}

fn summarise(report: &mut Report<'_>) {
    let rows = &report.results.gear_life;
    let wording = report.wording;
    if let Some(stress) = span(rows.iter().filter_map(|row| row.contact_stress_mpa), Kind::Stress.unit(), wording) {
        report.summary.push(say!(wording, "summary.stress", stress = stress));
    }

    let safety = span(rows.iter().filter_map(|row| row.safety_factor), "", wording);
    let shortest = rows.iter().filter_map(|row| row.life_cycles).reduce(f64::min);
    if let (Some(safety), Some(shortest)) = (safety, shortest) {
        report.summary.push(say!(
            wording,
            "summary.safety",
            n = rows.len(),
            safety = safety,
            life = cycles(shortest, wording)
        ));
    }

    let judged: Vec<bool> = rows.iter().filter_map(|row| row.meets_design_life).collect();
    if !judged.is_empty() {
        let met = judged.iter().filter(|&&meets| meets).count();
        report.summary.push(say!(wording, "summary.design_life", met = met, total = judged.len()));
    }
}

fn show_sweep(report: &mut Report<'_>, sweep: &Sweep<'_>, outputs: &[Output]) {
    let charts = outputs.iter().map(|output| pivot::chart(report, sweep, &[output])).collect();
    let caption = format!("{} {}", sweep.caption(report.word("gears.pitting"), report), report.word("gears.clamped"));
    report.figure(SectionName::Results, caption, charts);

    let (others, lives) = outputs.split_at(outputs.iter().filter(|output| output.kind != Kind::Life).count());
    let parts = if sweep.lines.len() <= MOST_LINES_IN_ONE_TABLE { vec![outputs] } else { vec![others, lives] };
    for part in parts.into_iter().filter(|part| !part.is_empty()) {
        let has_life = part.iter().any(|output| output.kind == Kind::Life);
        pivot::table(
            report,
            sweep,
            part,
            report.word(if has_life { "gears.pitting" } else { "gears.stress_and_safety" }),
        );
    }
}

/// A life in hours or years. Beyond the curve's range, it is the bound at that range's end.
fn duration(row: &GearLife, value: Option<f64>, wording: &Wording) -> Option<String> {
    let life = row.life_cycles?;
    let bound = life.clamp(*CURVE_RANGE.start(), *CURVE_RANGE.end());
    let shown = wording.digits(finite(value? * bound / life)?, 2);
    Some(match life.total_cmp(&bound) {
        std::cmp::Ordering::Greater => format!(">\u{a0}{shown}"),
        std::cmp::Ordering::Less => format!("<\u{a0}{shown}"),
        std::cmp::Ordering::Equal => shown,
    })
}

fn list(report: &mut Report<'_>, rows: &[&GearLife], inputs: &[&Input], outputs: &[Output]) {
    let wording = report.wording;
    let cases = rows.iter().map(|row| row.case).collect::<Vec<_>>();
    let column = |value: fn(&GearLife) -> Option<f64>| rows.iter().map(move |row| value(row));
    let mut table = Table::new(say!(wording, "gears.life_cases"), wording);
    table.text(&report.name(Field::Case), rows.iter().map(|row| row.id.clone()));
    inputs::columns(&mut table, inputs, &cases);

    table.numbers(
        &report.name(Field::TangentialLoad),
        "N",
        Digits::Significant(3),
        column(|row| row.tangential_load_n),
    );
    table.numbers(&report.name(Field::GeometryFactor), "", Digits::To(0.001), column(|row| row.geometry_factor));
    for output in outputs.iter().filter(|output| output.kind != Kind::Life) {
        output.column(&mut table, &output.name, output.kind.unit(), cases.iter().copied().map(Some), wording);
    }
    table.numbers(
        report.word("gears.at_design_life"),
        "",
        Digits::To(0.01),
        column(|row| row.safety_factor_at_design_life),
    );

    table.group(report.word("gears.life"));
    table.figures(&report.name(Field::Cycles), "", rows.iter().map(|row| Some(cycles(row.life_cycles?, wording))));
    table.figures(&report.name(Field::Hours), "", rows.iter().map(|row| duration(row, row.life_hours, wording)));
    table.figures(report.word("gears.years"), "", rows.iter().map(|row| duration(row, row.life_years, wording)));
    report.document.table(SectionName::Results, table);
}

fn plot_stresses(report: &mut Report<'_>, rows: &[&GearLife]) {
    let markers =
        (0..).zip(rows).filter_map(|(place, row)| Some([row.contact_stress_mpa?, f64::from(place)])).collect();
    let chart = Chart {
        x: Axis::new(&report.name(Field::ContactStress), Kind::Stress.unit(), Scale::FromZero),
        y: Axis::new("", "", Scale::Categories(rows.iter().map(|row| excerpt(&row.id)).collect())),
        layers: vec![Layer { markers, ..Layer::default() }],
        ..Chart::default()
    };
    report.figure(SectionName::Results, say!(report.wording, "gears.stress_by_case"), vec![chart]);
}
