//! Models against a reference: their errors, and their ranking.

use super::gears;
use super::reference::interpolate;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::maths::{Summary, finite};
use crate::base::units::Conversion;
use crate::base::variant::name_of;
use crate::model::results::{Calibration, Comparison, GearWear, PlottedSeries};
use crate::model::study::{Series, SeriesRole, Study};

/// An x and a y.
type Point = [f64; 2];

/// All of a study's models against their references.
#[derive(Default)]
pub struct Models {
    pub series: Vec<PlottedSeries>,
    pub comparisons: Vec<Comparison>,
    pub calibrations: Vec<Calibration>,
}

/// `gear_wear` adds wearlab's own models to those in the files.
pub fn compare(study: &Study, gear_wear: &[GearWear], findings: &mut Vec<Finding>) -> Models {
    let mut results = Models::default();
    let of_role =
        |role| study.series.iter().filter(|series| series.role == role && !series.points.is_empty()).collect();
    let (references, models): (Vec<&Series>, Vec<&Series>) =
        (of_role(SeriesRole::Reference), of_role(SeriesRole::Model));

    for (set, reference) in references.iter().enumerate() {
        let measured = plotted_reference(reference, set);

        // Gather the lab's own models, and those that a gear case gives.
        let mut rivals = Vec::new();
        for model in models.iter().filter(|model| belongs_to(model, reference, &references)) {
            match in_units_of(reference, model) {
                Some(points) => rivals.push(beside(&measured, model.name.clone(), points)),
                None => findings.push(
                    finding!(Cause::OtherUnit, model = &model.name, reference = &reference.name).at(&model.table),
                ),
            }
        }
        for gears::Prediction { model, points, calibration } in
            gears::calibrate(study, reference, set, gear_wear, findings)
        {
            results.calibrations.extend(calibration);
            let name = name_of(model);
            let is_taken = rivals.iter().any(|given| given.name.eq_ignore_ascii_case(&name));
            rivals.push(beside(&measured, if is_taken { format!("{name} (wearlab)") } else { name }, points));
        }

        results.comparisons.extend(ranked(reference, &measured, &rivals, findings));
        results.series.push(measured);
        results.series.extend(rivals);
    }

    for model in models {
        if !references.iter().any(|reference| reference.table == model.table || reference.x_field == model.x_field) {
            findings.push(finding!(Cause::NoReference, model = &model.name).at(&model.table));
        }
    }
    results
}

/// A model belongs to the reference in its own table. Without one there, to any that runs along the same quantity.
fn belongs_to(model: &Series, reference: &Series, references: &[&Series]) -> bool {
    let has_own_reference = references.iter().any(|any| any.table == model.table);
    model.table == reference.table || !has_own_reference && model.x_field == reference.x_field
}

fn plotted_reference(reference: &Series, set: usize) -> PlottedSeries {
    PlottedSeries {
        set,
        name: reference.name.clone(),
        is_reference: true,
        quantity: reference.field,
        unit: reference.unit.clone(),
        x_name: reference.x_name.clone(),
        x_unit: reference.x_unit.clone(),
        points: reference.points.iter().map(|point| [point.x, point.y]).collect(),
    }
}

/// A model's series, on the axes of its reference.
fn beside(reference: &PlottedSeries, name: String, points: Vec<Point>) -> PlottedSeries {
    PlottedSeries { name, is_reference: false, points, ..reference.clone() }
}

/// `None` if the two measure different things.
fn in_units_of(reference: &Series, model: &Series) -> Option<Vec<Point>> {
    let x = Conversion::between(model.x_unit.as_deref(), reference.x_unit.as_deref())?;
    let y = Conversion::between(model.unit.as_deref(), reference.unit.as_deref())?;
    Some(model.points.iter().map(|point| [x.exact(point.x), y.exact(point.y)]).collect())
}

/// The errors of each model, the least first.
fn ranked(
    reference: &Series,
    measured: &PlottedSeries,
    models: &[PlottedSeries],
    findings: &mut Vec<Finding>,
) -> Vec<Comparison> {
    if models.is_empty() {
        findings.push(finding!(Cause::NoModel, reference = &reference.name).at(&reference.table));
    }

    let mut comparisons = Vec::new();
    for model in models {
        match errors(measured, model) {
            Some(comparison) => comparisons.push(comparison),
            None => findings.push(
                finding!(Cause::NoOverlap, model = &model.name, reference = &reference.name).at(&reference.table),
            ),
        }
    }

    comparisons.sort_by(|a, b| a.mse.total_cmp(&b.mse));
    for (rank, comparison) in (1..).zip(&mut comparisons) {
        comparison.rank = rank;
    }
    comparisons
}

/// A point of the reference, and what a model says there.
struct Matched {
    x: f64,
    measured: f64,
    predicted: f64,
    is_interpolated: bool,
}

/// The points of the reference that lie within a model's range.
fn matched(reference: &[Point], model: &[Point]) -> Vec<Matched> {
    // In one table an x may come twice, so there the rows are paired as they stand.
    let is_row_by_row = reference.len() == model.len() && reference.iter().zip(model).all(|(a, b)| a[0] == b[0]);
    let mut sorted = model.to_vec();
    sorted.sort_by(|a, b| a[0].total_cmp(&b[0]));

    let mut points = Vec::new();
    for (index, &[x, measured]) in reference.iter().enumerate() {
        let predicted = if is_row_by_row { Some(model[index][1]) } else { interpolate(&sorted, x) };
        if let Some(predicted) = predicted {
            let is_interpolated = sorted.binary_search_by(|own| own[0].total_cmp(&x)).is_err();
            points.push(Matched { x, measured, predicted, is_interpolated });
        }
    }
    points
}

/// `None` for no terms.
fn mean(terms: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    finite(terms.clone().sum::<f64>() / terms.count() as f64)
}

/// MSE = Σ(model − reference)² / n and its companions, at the reference's own x values.
fn errors(reference: &PlottedSeries, model: &PlottedSeries) -> Option<Comparison> {
    let points = matched(&reference.points, &model.points);
    let errors = points.iter().map(|point| point.predicted - point.measured);
    let not_zero = points.iter().filter(|point| point.measured != 0.0);
    let percentages = not_zero.map(|point| 100.0 * ((point.predicted - point.measured) / point.measured).abs());

    let mse = mean(errors.clone().map(|error| error * error))?;
    let spread = Summary::of(&points.iter().map(|point| point.measured).collect::<Vec<_>>()).squares;
    Some(Comparison {
        set: reference.set,
        model: model.name.clone(),
        reference: reference.name.clone(),
        unit: reference.unit.clone(),
        rank: 0,
        n: points.len(),
        mse,
        rmse: mse.sqrt(),
        mae: mean(errors.clone().map(f64::abs))?,
        bias: mean(errors)?,
        mape_percent: mean(percentages),
        r_squared: finite(1.0 - mse * points.len() as f64 / spread),
        interpolated: points.iter().filter(|point| point.is_interpolated).count(),
        left_out: reference.points.len() - points.len(),
        includes_origin: points.iter().any(|point| [point.x, point.measured, point.predicted] == [0.0; 3]),
    })
}
