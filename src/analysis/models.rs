//! Models against a reference: their errors, and their ranking.

use super::gears;
use super::reference::interpolate;
use crate::finding::{Finding, finding};
use crate::maths::{Summary, finite};
use crate::results::{Comparison, PlottedSeries, Results};
use crate::study::{Series, SeriesRole, Study};
use crate::units::{Conversion, Unit};

/// The change from one written unit to another, if they measure the same thing. A missing unit is the other's.
pub fn conversion(from: Option<&str>, to: Option<&str>) -> Option<Conversion> {
    from.zip(to).map_or(Some(Conversion::NONE), |(from, to)| Unit::change(from, to))
}

pub fn compare(study: &Study, results: &mut Results, findings: &mut Vec<Finding>) {
    let of_role = |role| study.series.iter().filter(move |series| series.role == role && !series.points.is_empty());
    let has_own_reference =
        |model: &Series| of_role(SeriesRole::Reference).any(|reference| reference.table == model.table);
    for (set, reference) in of_role(SeriesRole::Reference).enumerate() {
        let plotted = |name: &str, is_reference: bool, points: Vec<[f64; 2]>| PlottedSeries {
            set,
            name: name.to_owned(),
            is_reference,
            quantity: reference.field,
            unit: reference.unit.clone(),
            x_name: reference.x_name.clone(),
            x_unit: reference.x_unit.clone(),
            points,
        };
        let measured: Vec<[f64; 2]> = reference.points.iter().map(|point| [point.x, point.y]).collect();
        let mut models = Vec::new();
        for model in of_role(SeriesRole::Model).filter(|model| {
            model.table == reference.table || !has_own_reference(model) && model.x_field == reference.x_field
        }) {
            match conversion(model.x_unit.as_deref(), reference.x_unit.as_deref())
                .zip(conversion(model.unit.as_deref(), reference.unit.as_deref()))
            {
                Some((x, y)) => models.push(plotted(
                    &model.name,
                    false,
                    model.points.iter().map(|point| [x.exact(point.x), y.exact(point.y)]).collect(),
                )),
                None => findings.push(
                    finding!(Skipped, "other_unit", model = &model.name, reference = &reference.name).at(&model.table),
                ),
            }
        }
        for (model, points) in gears::calibrate(study, reference, set, results, findings) {
            let name = crate::variant::name_of(model);
            let taken = models.iter().any(|given| given.name.eq_ignore_ascii_case(&name));
            models.push(plotted(&if taken { format!("{name} (wearlab)") } else { name }, false, points));
        }
        let mut comparisons = Vec::new();
        for model in &models {
            match errors(&measured, &model.points) {
                Some(found) => comparisons.push(Comparison {
                    set,
                    model: model.name.clone(),
                    reference: reference.name.clone(),
                    unit: reference.unit.clone(),
                    ..found
                }),
                None => findings.push(
                    finding!(MissingInput, "no_overlap", model = &model.name, reference = &reference.name)
                        .at(&reference.table),
                ),
            }
        }
        comparisons.sort_by(|a, b| a.mse.total_cmp(&b.mse));
        comparisons.iter_mut().zip(1..).for_each(|(comparison, rank)| comparison.rank = rank);
        findings.extend(
            models
                .is_empty()
                .then(|| finding!(MissingInput, "no_model", reference = &reference.name).at(&reference.table)),
        );
        results.comparisons.extend(comparisons);
        results.series.push(plotted(&reference.name, true, measured));
        results.series.extend(models);
    }
    for model in of_role(SeriesRole::Model).filter(|model| {
        !of_role(SeriesRole::Reference)
            .any(|reference| reference.table == model.table || reference.x_field == model.x_field)
    }) {
        findings.push(finding!(MissingInput, "no_reference", model = &model.name).at(&model.table));
    }
}

/// MSE = Σ(model − reference)² / n and its companions, at the reference's own x values.
fn errors(reference: &[[f64; 2]], model: &[[f64; 2]]) -> Option<Comparison> {
    let row_by_row = reference.len() == model.len() && reference.iter().zip(model).all(|(a, b)| a[0] == b[0]);
    let mut sorted = model.to_vec();
    sorted.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let predicted = |(index, &[x, y]): (usize, &[f64; 2])| {
        Some([x, y, if row_by_row { model[index][1] } else { interpolate(&sorted, x)? }])
    };
    let points: Vec<[f64; 3]> = reference.iter().enumerate().filter_map(predicted).collect();
    let mean = |terms: Vec<f64>| finite(terms.iter().sum::<f64>() / terms.len() as f64);
    let mean_error = |term: fn(f64) -> f64| mean(points.iter().map(|[_, y, model]| term(model - y)).collect());
    let mse = mean_error(|error| error * error)?;
    let spread = Summary::of(&points.iter().map(|point| point[1]).collect::<Vec<_>>()).squares;
    Some(Comparison {
        n: points.len(),
        mse,
        rmse: mse.sqrt(),
        mae: mean_error(f64::abs)?,
        bias: mean_error(|error| error)?,
        mape_percent: mean(
            points
                .iter()
                .filter(|point| point[1] != 0.0)
                .map(|[_, y, model]| 100.0 * ((model - y) / y).abs())
                .collect(),
        ),
        r_squared: finite(1.0 - mse * points.len() as f64 / spread),
        interpolated: points
            .iter()
            .filter(|point| sorted.binary_search_by(|own| own[0].total_cmp(&point[0])).is_err())
            .count(),
        left_out: reference.len() - points.len(),
        includes_origin: points.contains(&[0.0; 3]),
        ..Comparison::default()
    })
}
