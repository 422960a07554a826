//! Sets both wear models against measured wear, and fits their constants to it.

use super::case::Inputs;
use super::wear::{constant, rates};
use crate::base::finding::{Cause, Finding, finding};
use crate::base::maths::{critical_t, finite};
use crate::base::units::{Conversion, Rpm};
use crate::formulas::gears::Gear;
use crate::model::results::{Calibration, GearWear, WearModel};
use crate::model::study::{Field, IdKey, Part, Series, Study};

/// The slope b of y = b·x by least squares, with its errors.
struct Slope {
    /// Points at x = 0 say nothing about it, and are not counted.
    n: usize,
    slope: f64,
    /// Of its 95 % interval.
    half_width: Option<f64>,
    rmse: f64,
    /// The error at each point when the slope is fitted to the others.
    leave_one_out_rmse: Option<f64>,
}

fn through_origin(points: &[[f64; 2]]) -> Option<Slope> {
    let (xx, xy) = points.iter().fold((0.0, 0.0), |(xx, xy), [x, y]| (xx + x * x, xy + x * y));
    let slope = finite(xy / xx)?;

    let mut n = 0;
    let mut squares = 0.0;
    let mut informative_squares = 0.0;
    let mut left_out_squares = 0.0;
    for &[x, y] in points {
        squares += (y - slope * x).powi(2);
        left_out_squares += (y - x * (xy - x * y) / (xx - x * x)).powi(2);
        if x != 0.0 {
            n += 1;
            informative_squares += (y - slope * x).powi(2);
        }
    }

    let count = points.len() as f64;
    let df = n as f64 - 1.0;
    let mut fit = Slope { n, slope, half_width: None, rmse: (squares / count).sqrt(), leave_one_out_rmse: None };
    if n > 1 {
        fit.half_width = Some(critical_t(0.05, df) * (informative_squares / df / xx).sqrt());
        fit.leave_one_out_rmse = finite((left_out_squares / count).sqrt());
    }
    Some(fit)
}

/// The case that a series was measured on: the one that it names, or else the only one.
fn case_of<'a>(measured: &Series, cases: &'a [GearWear]) -> Option<&'a GearWear> {
    match (&measured.case, cases) {
        (Some(name), _) => cases.iter().find(|case| IdKey::new(&case.id) == IdKey::new(name)),
        (None, [only]) => Some(only),
        (None, _) => None,
    }
}

/// The hours of running in one unit of a series' x. `speed` is that of the measured gear.
fn hours_per_x(measured: &Series, speed: Option<Rpm>) -> Option<f64> {
    let written = measured.x_unit.as_deref();
    let unit = match measured.x_field? {
        Field::Cycles => return Some(Conversion::between(written, Some(""))?.factor / (60.0 * speed?.0)),
        // Gears run for hours, not for the seconds that a time is otherwise taken to be in.
        Field::Time => written.unwrap_or("h"),
        field @ (Field::Hours | Field::Minutes | Field::Seconds) => written.unwrap_or(field.unit()),
        _ => return None,
    };
    Some(Conversion::between(Some(unit), Some("h"))?.factor)
}

fn note_assumed_units(measured: &Series, findings: &mut Vec<Finding>) {
    if measured.unit.is_none() {
        findings.push(finding!(Cause::AssumedUnit, header = &measured.name, unit = "µm").at(&measured.table));
    }
    if measured.x_unit.is_none() && measured.x_field == Some(Field::Time) {
        findings.push(finding!(Cause::AssumedUnit, header = &measured.x_name, unit = "h").at(&measured.table));
    }
}

/// What one wear model makes of a measured series.
pub struct Prediction {
    pub model: WearModel,
    /// What it predicts at each x of the series.
    pub points: Vec<[f64; 2]>,
    /// Its constant, fitted to the series.
    pub calibration: Option<Calibration>,
}

/// Runs each model on the gear case that a series measured. `set` is the number of that series among the references.
pub fn calibrate(
    study: &Study,
    measured: &Series,
    set: usize,
    wear: &[GearWear],
    findings: &mut Vec<Finding>,
) -> Vec<Prediction> {
    // Find the case and the gear.
    let Some(case) = case_of(measured, wear) else {
        if !wear.is_empty() {
            findings.push(finding!(Cause::WhichCase, reference = &measured.name).at(&measured.table));
        }
        return Vec::new();
    };
    let gear = if measured.part == Some(Part::Gear2) { Gear::Second } else { Gear::First };
    let mut inputs = Inputs::new(&study.gear_cases[case.case]);

    // Turn the series into a depth against hours.
    let speed = inputs.mesh().zip(inputs.speed()).map(|(mesh, first)| mesh.speed(gear, first));
    let (Some(hours_per_x), Some(depth)) =
        (hours_per_x(measured, speed), Conversion::between(Some("µm"), measured.unit.as_deref()))
    else {
        findings.push(finding!(Cause::NotDepth, reference = &measured.name).at(&measured.table));
        return Vec::new();
    };
    note_assumed_units(measured, findings);
    let points: Vec<[f64; 2]> =
        measured.points.iter().map(|point| [point.x * hours_per_x * depth.factor, point.y]).collect();
    let fit = through_origin(&points);

    // Each model's rate goes with its constant, so one fitted rate calibrates both.
    let mut predictions = Vec::new();
    for model in [WearModel::Archard, WearModel::Kragelsky] {
        let (Some(rate), Some(given)) = (
            rates(&mut inputs, model)[gear as usize].as_ref().map(|rate| rate.value),
            constant(&mut inputs, model, gear),
        ) else {
            continue;
        };
        let points = measured.points.iter().map(|point| [point.x, rate * point.x * hours_per_x * depth.factor]);
        let mut prediction = Prediction { model, points: points.collect(), calibration: None };

        if let Some(fit) = &fit
            && rate > 0.0
        {
            prediction.calibration = Some(Calibration {
                set,
                model,
                case: case.id.clone(),
                gear: gear as u8 + 1,
                n: fit.n,
                given_constant: given,
                constant: given * fit.slope / rate,
                ci_half_width: fit.half_width.map(|half_width| given * half_width / rate),
                rate_um_per_h: fit.slope,
                fitted_rmse: fit.rmse,
                leave_one_out_rmse: fit.leave_one_out_rmse,
            });
        }
        predictions.push(prediction);
    }
    predictions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fit_through_the_origin_matches_the_hand_calculation() {
        // b = (1 + 6)/5; residuals −0.4 and 0.2; leaving each point out gives slopes 1.5 and 1, so errors −0.5 and 1.
        let fit = through_origin(&[[1.0, 1.0], [2.0, 3.0]]).unwrap();
        assert!((fit.slope - 1.4).abs() < 1e-12 && (fit.rmse - 0.1f64.sqrt()).abs() < 1e-12);
        assert!((fit.leave_one_out_rmse.unwrap() - 0.625f64.sqrt()).abs() < 1e-12);
        assert!((fit.half_width.unwrap() - 12.706 * 0.2).abs() < 1e-3);
    }
}
