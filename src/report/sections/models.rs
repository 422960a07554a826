//! Models against a reference, and their calibration.

use super::{Report, with_unit};
use crate::base::variant::name_of;
use crate::base::wording::say;
use crate::model::results::{Comparison, PlottedSeries};
use crate::model::study::Field;
use crate::report::document::SectionName;
use crate::report::plot::{Axis, BLACK, Chart, Layer, MOST_STYLES, Point, Scale};
use crate::report::table::{Digits, Table};

const MOST_REFERENCES: usize = 20;
const MOST_POINTS: usize = 400;
/// A reference with more points than this is drawn as a line.
const MOST_MARKERS: usize = 60;
/// The summary names the best model and so many more.
const RUNNERS_UP: usize = 3;

pub fn write(report: &mut Report<'_>) {
    let results = report.results;
    for reference in results.series.iter().filter(|series| series.is_reference).take(MOST_REFERENCES) {
        let ranked: Vec<&Comparison> =
            results.comparisons.iter().filter(|comparison| comparison.set == reference.set).collect();
        summarise(report, reference, &ranked);
        plot(report, reference);
        tabulate(report, reference, &ranked);
        calibration(report, reference);
    }
}

fn summarise(report: &mut Report<'_>, reference: &PlottedSeries, ranked: &[&Comparison]) {
    let wording = report.wording;
    let error = |comparison: &Comparison| {
        with_unit(&wording.digits(comparison.rmse, 3), reference.unit.as_deref().unwrap_or(""))
    };
    let Some(best) = ranked.first() else { return };
    report.summary.push(say!(
        wording,
        "summary.models",
        n = ranked.len(),
        reference = &reference.name,
        points = best.n,
        model = &best.model,
        error = error(best)
    ));

    let others: Vec<String> =
        ranked[1..].iter().take(RUNNERS_UP).map(|other| format!("{} ({})", other.model, error(other))).collect();
    if !others.is_empty() {
        report.summary.push(say!(wording, "summary.other_models", n = others.len(), models = others));
    }
}

fn thinned(points: &[Point]) -> Vec<Point> {
    let mut points: Vec<Point> = points.iter().copied().step_by(points.len().div_ceil(MOST_POINTS).max(1)).collect();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    points
}

fn plot(report: &mut Report<'_>, reference: &PlottedSeries) {
    let models = report.results.series.iter().filter(|series| series.set == reference.set && !series.is_reference);
    let styles = (0..MOST_STYLES).filter(|&style| style != BLACK);
    let mut layers = Vec::new();
    for (model, style) in models.zip(styles) {
        layers.push(Layer { label: Some(model.name.clone()), style, ..Layer::curve(thinned(&model.points)) });
    }

    // The reference comes last, so that it is drawn on top.
    let points = thinned(&reference.points);
    let (markers, line) = if points.len() <= MOST_MARKERS { (points, Vec::new()) } else { (Vec::new(), points) };
    layers.push(Layer { label: Some(reference.name.clone()), style: BLACK, markers, line, ..Layer::default() });

    let x = Axis::new(&reference.x_name, reference.x_unit.as_deref().unwrap_or(""), Scale::FromZero);
    let name = reference.quantity.map_or_else(|| report.word("models.values").to_owned(), |field| report.name(field));
    let y = Axis::new(&name, reference.unit.as_deref().unwrap_or(""), Scale::FromZero);
    report.figure(
        SectionName::Results,
        say!(report.wording, "models.plot", reference = &reference.name),
        vec![Chart { x, y, layers, ..Chart::default() }],
    );
}

/// "µm²", or "(µm/h)²".
fn squared(unit: &str) -> String {
    if unit.is_empty() {
        return String::new();
    }
    if unit.chars().all(char::is_alphabetic) { format!("{unit}²") } else { format!("({unit})²") }
}

fn tabulate(report: &mut Report<'_>, reference: &PlottedSeries, ranked: &[&Comparison]) {
    let wording = report.wording;
    let unit = reference.unit.as_deref().unwrap_or("");
    let column = |value: fn(&Comparison) -> Option<f64>| ranked.iter().map(move |comparison| value(comparison));
    let digits = ranked
        .first()
        .filter(|best| best.rmse > 0.0)
        .map_or(Digits::Significant(3), |best| Digits::To(best.rmse / 100.0));

    let mut table = Table::new(say!(wording, "models.errors", reference = &reference.name), wording);
    table
        .counts(report.word("table.rank"), ranked.iter().map(|comparison| comparison.rank))
        .text(&report.name(Field::Model), ranked.iter().map(|comparison| comparison.model.clone()))
        .counts("n", ranked.iter().map(|comparison| comparison.n))
        .numbers(report.word("field.mse"), &squared(unit), Digits::Significant(4), column(|row| Some(row.mse)))
        .numbers(report.word("field.rmse"), unit, digits, column(|row| Some(row.rmse)))
        .numbers(report.word("field.mae"), unit, digits, column(|row| Some(row.mae)))
        .numbers(report.word("models.bias"), unit, digits, column(|row| Some(row.bias)))
        .numbers("MAPE", "%", Digits::To(0.1), column(|row| row.mape_percent))
        .numbers("R²", "", Digits::To(0.001), column(|row| row.r_squared));

    if ranked.iter().any(|row| row.includes_origin) {
        table.note(report.word("models.origin"));
    }
    if ranked.iter().any(|row| row.interpolated > 0) {
        table.note(report.word("models.interpolated"));
    }
    if ranked.iter().any(|row| row.left_out > 0) {
        table.note(report.word("models.left_out"));
    }
    report.document.table(SectionName::Results, table);
}

fn calibration(report: &mut Report<'_>, reference: &PlottedSeries) {
    let wording = report.wording;
    let unit = reference.unit.as_deref().unwrap_or("");
    let rows: Vec<_> =
        report.results.calibrations.iter().filter(|calibration| calibration.set == reference.set).collect();
    let Some(first) = rows.first() else { return };

    let shown = |value: f64| wording.digits(value, 3);
    let mut table = Table::new(
        say!(wording, "models.calibration", reference = &reference.name, gear = first.gear.to_string()),
        wording,
    );
    table
        .text(&report.name(Field::Model), rows.iter().map(|row| name_of(row.model)))
        .group(report.word("models.constant"))
        .figures(report.word("models.given"), "", rows.iter().map(|row| shown(row.given_constant)))
        .figures(report.word("models.fitted"), "", rows.iter().map(|row| shown(row.constant)))
        .figures(
            &say!(wording, "table.interval", confidence = 95.0),
            "",
            rows.iter().map(|row| row.ci_half_width.map(|half| wording.digits(half, 2))),
        )
        .group(report.word("field.rmse"))
        .numbers(report.word("models.fitted"), unit, Digits::Significant(3), rows.iter().map(|row| row.fitted_rmse))
        .numbers(
            report.word("models.leave_one_out"),
            unit,
            Digits::Significant(3),
            rows.iter().map(|row| row.leave_one_out_rmse),
        );

    report.document.table(SectionName::Results, table);
    report
        .document
        .paragraph(SectionName::Results, say!(wording, "models.same_line", rate = shown(first.rate_um_per_h)));
}
