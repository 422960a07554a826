//! Shows a sweep of gear cases as a plot and as a pivot table.

use std::collections::HashMap;

use super::inputs::{self, one_for_each_value};
use super::output::{Kind, Output};
use super::sweep::Sweep;
use crate::base::grouping::Exactly;
use crate::base::wording::say;
use crate::model::results::CURVE_RANGE;
use crate::report::document::SectionName;
use crate::report::plot::{Axis, Chart, Layer, MOST_STYLES, Point, Scale};
use crate::report::sections::Report;
use crate::report::table::Table;

/// A line for each output and each of the sweep's lines. The outputs are of one kind.
pub fn chart(report: &Report<'_>, sweep: &Sweep<'_>, outputs: &[&Output]) -> Chart {
    let mut layers = Vec::new();
    for output in outputs {
        for line in &sweep.lines {
            let points: Vec<Point> =
                line.iter().filter_map(|&case| Some([sweep.along.number(case)?, output.plotted(case)?])).collect();
            let name = sweep.line_name(line, report);
            let mut parts = vec![if outputs.len() > 1 { output.model } else { "" }, &name];
            parts.retain(|part| !part.is_empty());
            let label = if parts.is_empty() { None } else { Some(parts.join(", ")) };
            layers.push(Layer { label, style: layers.len(), ..Layer::curve(points) });
        }
    }
    // Dashes tell a second round of colours from the first.
    layers.truncate(2 * MOST_STYLES);

    let x = Axis::new(&sweep.along.name, &sweep.along.unit, Scale::Tight);
    Chart { x, y: outputs.first().map(|output| output.axis()).unwrap_or_default(), layers, ..Chart::default() }
}

/// The swept input down the side, and a column for each output and line. `family` names the outputs together.
pub fn table(report: &mut Report<'_>, sweep: &Sweep<'_>, outputs: &[Output], family: &str) {
    let wording = report.wording;
    let unit = outputs[0].kind.unit();
    let mut rows = one_for_each_value(&sweep.lines.concat(), sweep.along);
    sweep.along.sort(&mut rows);

    // With several lines, the columns are named after those, and one unit for all goes into the caption.
    let has_one_unit =
        sweep.lines.len() > 1 && !unit.is_empty() && outputs.iter().all(|output| output.kind.unit() == unit);
    let name = if let [only] = outputs { only.title() } else { family.to_owned() };
    let mut table =
        Table::new(sweep.caption(&if has_one_unit { format!("{name} ({unit})") } else { name }, report), wording);

    // Rows in which every life is beyond the curve would all read the same.
    if let [lives @ Output { kind: Kind::Life, .. }] = outputs {
        let count = rows.len();
        rows.retain(|&row| has_finite_life(sweep, lives, row));
        if rows.is_empty() {
            return report.document.paragraph(SectionName::Results, say!(wording, "gears.every_beyond"));
        }
        if rows.len() < count {
            table.note(&say!(wording, "gears.all_beyond", along = &sweep.along.name));
        }
    }

    inputs::columns(&mut table, &[sweep.along], &rows);
    for output in outputs {
        table.group(&heading(sweep, output, outputs.len(), has_one_unit));
        for line in &sweep.lines {
            let cases = cases_beside(sweep, line, &rows).into_iter();
            if sweep.lines.len() > 1 {
                output.column(&mut table, &sweep.line_name(line, report), "", cases, wording);
            } else {
                output.column(&mut table, &output.name, output.kind.unit(), cases, wording);
            }
        }
    }
    report.document.table(SectionName::Results, table);
}

/// Whether any line has a life within the curve where the swept input is as in the case `row`.
fn has_finite_life(sweep: &Sweep<'_>, lives: &Output, row: usize) -> bool {
    let mut beside = sweep.lines.iter().flatten().filter(|&&case| sweep.along.number(case) == sweep.along.number(row));
    beside.any(|case| lives.values.get(case).is_none_or(|life| life <= CURVE_RANGE.end()))
}

/// What stands over the columns of one output, among so many.
fn heading(sweep: &Sweep<'_>, output: &Output, outputs: usize, is_unit_in_caption: bool) -> String {
    let unit = output.kind.unit();
    if sweep.lines.len() == 1 {
        output.model.to_owned()
    } else if outputs == 1 {
        sweep.between.first().map(|input| input.name.clone()).unwrap_or_default()
    } else if unit.is_empty() || is_unit_in_caption {
        output.title()
    } else {
        format!("{} ({unit})", output.title())
    }
}

/// For each row, the case of a line that has its value of the swept input.
fn cases_beside(sweep: &Sweep<'_>, line: &[usize], rows: &[usize]) -> Vec<Option<usize>> {
    let x = |case: usize| sweep.along.number(case).map(Exactly::new);
    let by_x: HashMap<_, usize> = line.iter().map(|&case| (x(case), case)).collect();
    rows.iter().map(|&row| by_x.get(&x(row)).copied()).collect()
}
