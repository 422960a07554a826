//! Shows a sweep of gear cases as plots and pivot tables.

use std::collections::HashMap;

use super::Report;
use super::sweep::{Input, Sweep, split};
use crate::report::plot::{Axis, Chart, MOST_SERIES, Scale, Series};
use crate::report::table::{Digits, Table};
use crate::results::CURVE_RANGE;
use crate::wording::{Wording, capitalised, say, ten_to};

/// One result, by case.
pub struct Output {
    pub group: String,
    pub name: String,
    pub unit: &'static str,
    pub values: HashMap<usize, f64>,
    /// A life in cycles: plotted by its logarithm, and printed only within the curve's range.
    pub is_life: bool,
}

pub fn cycles(life: f64, wording: &Wording) -> String {
    match () {
        () if life > *CURVE_RANGE.end() => format!(">\u{a0}{}", ten_to(10)),
        () if life < *CURVE_RANGE.start() => format!("<\u{a0}{}", ten_to(4)),
        () => {
            let life = crate::units::significant(life, 2);
            let power = crate::units::magnitude(life);
            format!("{}\u{a0}×\u{a0}{}", wording.fixed(life / crate::units::power_of_ten(power), 1), ten_to(power))
        }
    }
}

impl Output {
    fn title(&self) -> String {
        if self.group.is_empty() { self.name.clone() } else { format!("{}, {}", self.group, self.name) }
    }

    pub fn column(
        &self,
        table: &mut Table,
        title: &str,
        unit: &str,
        cases: impl Iterator<Item = Option<usize>>,
        wording: &Wording,
    ) {
        let values = cases.map(|case| self.values.get(&case?).copied());
        match (self.is_life, self.unit) {
            (true, _) => table.figures(title, unit, values.map(|life| life.map(|life| cycles(life, wording)))),
            (_, "MPa") => table.numbers(title, unit, Digits::To(0.1), values),
            (_, "") => table.numbers(title, unit, Digits::To(0.01), values),
            _ => table.numbers(title, unit, Digits::Significant(3), values),
        };
    }
}

pub fn input_columns(table: &mut Table, inputs: &[&Input], cases: &[usize]) {
    for input in inputs.iter().take(6) {
        table.levels(&input.name, &input.unit, cases.iter().map(|&case| input.of(case)));
    }
}

pub fn label(report: &Report<'_>, inputs: &[&Input], case: usize, named: bool) -> String {
    let one = |input: &&Input| match input.number(case).is_some() && (named || inputs.len() > 1) {
        true => format!("{} {}", input.name, input.shown(case, report)),
        false => input.shown(case, report),
    };
    inputs.iter().map(one).collect::<Vec<_>>().join("; ")
}

pub fn caption(report: &Report<'_>, name: &str, sweep: &Sweep<'_>) -> String {
    let fixed = label(report, &sweep.fixed, sweep.lines[0][0], true);
    let between: Vec<&String> = sweep.between.iter().map(|input| &input.name).collect();
    let by = if between.is_empty() { String::new() } else { say!(report.wording, "gears.by", names = between) };
    say!(
        report.wording,
        "gears.sweep",
        name = capitalised(name),
        along = &sweep.along.name,
        by = by,
        fixed = if fixed.is_empty() { fixed } else { format!(" ({fixed})") }
    )
}

pub fn chart(report: &Report<'_>, sweep: &Sweep<'_>, outputs: &[&Output]) -> Chart {
    let lines = outputs.iter().flat_map(|output| sweep.lines.iter().map(move |line| (output, line)));
    let series = lines.enumerate().map(|(style, (output, line))| {
        let y = |value: f64| if output.is_life { libm::log10(value) } else { value };
        let points = line.iter().filter_map(|&case| Some([sweep.along.number(case)?, y(*output.values.get(&case)?)]));
        // Beyond the curve's range a life is a number without meaning, and would flatten the rest.
        let line_points: Vec<_> =
            points.map(|[x, y]| [x, if output.is_life { y.clamp(4.0, 10.0) } else { y }]).collect();
        let parts = [
            Some(output.group.clone()).filter(|_| outputs.len() > 1),
            Some(label(report, &sweep.between, line[0], false)),
        ];
        let label = parts.into_iter().flatten().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ");
        let markers = if line_points.len() <= 20 { line_points.clone() } else { Vec::new() };
        Series { label: (!label.is_empty()).then_some(label), style, markers, line: line_points, ..Series::default() }
    });
    let first = outputs.first();
    let scale = if first.is_some_and(|output| output.is_life) { Scale::Logarithmic } else { Scale::FromZero };
    let y = first.map(|output| Axis::new(&output.name, output.unit, scale)).unwrap_or_default();
    Chart {
        x: Axis::new(&sweep.along.name, &sweep.along.unit, Scale::Tight),
        y,
        series: series.take(2 * MOST_SERIES).collect(),
        ..Chart::default()
    }
}

/// The swept input down the side, and a column for each output and line.
pub fn pivot(report: &mut Report<'_>, sweep: &Sweep<'_>, outputs: &[Output], family: &str) {
    let wording = report.wording;
    let mut rows: Vec<usize> = split(&sweep.lines.concat(), &[sweep.along]).iter().map(|members| members[0]).collect();
    rows.sort_by(|&a, &b| {
        sweep.along.number(a).partial_cmp(&sweep.along.number(b)).unwrap_or(std::cmp::Ordering::Equal)
    });
    let name = if let [only] = outputs { only.title() } else { family.to_owned() };
    let shared_unit = outputs.iter().all(|output| output.unit == outputs[0].unit)
        && !outputs[0].unit.is_empty()
        && sweep.lines.len() > 1;
    let name = if shared_unit { format!("{name} ({})", outputs[0].unit) } else { name };
    let mut table = Table::new(caption(report, &name, sweep), wording);
    if let [Output { is_life: true, values, .. }] = outputs {
        let is_finite = |case: &&usize| values.get(case).is_none_or(|life| life <= CURVE_RANGE.end());
        let (count, finite): (usize, Vec<Option<f64>>) = (
            rows.len(),
            sweep.lines.iter().flatten().filter(is_finite).map(|&case| sweep.along.number(case)).collect(),
        );
        rows.retain(|&row| finite.contains(&sweep.along.number(row)));
        if rows.is_empty() {
            return report.document.paragraph("results", say!(wording, "gears.every_beyond"));
        } else if rows.len() < count {
            table.note(&say!(wording, "gears.all_beyond", along = &sweep.along.name));
        }
    }
    input_columns(&mut table, &[sweep.along], &rows);
    for output in outputs {
        let several = sweep.lines.len() > 1;
        let unit = if output.unit.is_empty() || shared_unit { String::new() } else { format!(" ({})", output.unit) };
        table.group(&if several && outputs.len() == 1 {
            sweep.between.first().map_or(String::new(), |input| input.name.clone())
        } else if several {
            output.title() + &unit
        } else {
            output.group.clone()
        });
        for line in &sweep.lines {
            let by_x: HashMap<Option<u64>, usize> =
                line.iter().map(|&case| (sweep.along.number(case).map(f64::to_bits), case)).collect();
            let cases = rows.iter().map(|&row| by_x.get(&sweep.along.number(row).map(f64::to_bits)).copied());
            let (title, unit) = if several {
                (label(report, &sweep.between, line[0], false), "")
            } else {
                (output.name.clone(), output.unit)
            };
            output.column(&mut table, &title, unit, cases, wording);
        }
    }
    report.document.table("results", table);
}
