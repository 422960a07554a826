//! Abrasive wear rates of a gear case, and the calibration of both models against measured wear.

use super::case::{Inputs, both, part};
use super::formulas::{Abrasive, Fatigue, Gear};
use crate::analysis::models::conversion;
use crate::analysis::reference;
use crate::finding::{Finding, finding};
use crate::maths::{critical_t, finite};
use crate::results::{Calibration, Results, WearModel};
use crate::study::{Field, IdKey, Part, Series, Study};
use crate::units::{Percent, Rpm};

const KRAGELSKY_CONSTANT: f64 = 576.0;
const KRAGELSKY_EXPONENT: f64 = 2.5;

/// A model's constant for one gear.
fn constant(inputs: &mut Inputs<'_>, model: WearModel, gear: Gear) -> Option<f64> {
    let record = inputs.record;
    if model == WearModel::Kragelsky {
        let slot = record.slot_for(Field::KragelskyConstant, part(gear));
        return if record.has(slot) { record.number(slot) } else { Some(KRAGELSKY_CONSTANT) };
    }
    let slot = record.slot_for(Field::ArchardK, part(gear));
    if let Some(entry) = record.get(slot).filter(|entry| entry.number().is_some_and(|value| value <= 0.0)) {
        let range = crate::wording::Phrase::term("range", crate::study::Range::Positive);
        inputs.findings.push(
            finding!(BadValue, "impossible", header = slot.phrase(), text = entry.shown(), range = range)
                .at(&entry.origin)
                .about(inputs.id),
        );
        return None;
    }
    let grain = record
        .number(Field::GrainRadius)
        .or(record.number(Field::GrainSize).map(|size| size / 2.0))
        .map(crate::units::Millimetres);
    match reference::archard(record.text(Field::Contact), grain).filter(|_| !record.has(slot)) {
        Some(preset) => {
            inputs.findings.push(finding!(
                AssumedValue,
                "preset",
                name = slot.phrase(),
                value = preset.coefficient,
                unit = "",
                source = &preset.source
            ));
            Some(preset.coefficient)
        }
        None => inputs.need(slot),
    }
}

fn abrasive(inputs: &mut Inputs<'_>) -> Option<Abrasive> {
    let (concentration, grain_radius) = (inputs.need(Field::Concentration), inputs.grain_radius());
    let field = Field::CrushingStrength;
    let crushing_strength =
        match reference::abrasive(inputs.record.text(Field::Abrasive)).filter(|_| !inputs.record.has(field)) {
            Some(preset) => {
                let unit = format!("\u{a0}{}", field.unit());
                inputs.findings.push(finding!(
                    AssumedValue,
                    "preset",
                    name = field.phrase(),
                    value = preset.crushing_strength,
                    unit = unit,
                    source = &preset.source
                ));
                Some(preset.crushing_strength)
            }
            None => inputs.need(field),
        };
    Some(Abrasive {
        concentration: Percent(concentration?),
        grain_radius: grain_radius?,
        crushing_strength: crushing_strength?,
    })
}

/// The rate of each gear in µm/h.
pub fn rates(inputs: &mut Inputs<'_>, model: WearModel) -> [Option<f64>; 2] {
    let (mesh, speed) = (inputs.mesh(), inputs.speed());
    let hardness = Gear::BOTH.map(|gear| inputs.hardness(gear));
    Gear::BOTH.map(|gear| {
        let constant = constant(inputs, model, gear);
        let rate = match model {
            WearModel::Archard => {
                let power = inputs.power();
                mesh?.archard_rate(gear, speed?, power?, hardness[gear as usize]?, constant?)
            }
            WearModel::Kragelsky => {
                let (abrasive, elongation) = (abrasive(inputs), inputs.need_of(Field::Elongation, gear));
                let exponent = inputs.or(Field::KragelskyExponent, KRAGELSKY_EXPONENT);
                let fatigue = Fatigue { elongation: Percent(elongation?), exponent: exponent?, constant: constant? };
                mesh?.kragelsky_rate(gear, speed?, abrasive?, both(hardness)?, fatigue)
            }
        };
        finite(rate.0)
    })
}

/// The slope b of y = b·x by least squares, with its errors. Points at x = 0 say nothing about it.
struct Fit {
    n: usize,
    slope: f64,
    half_width: Option<f64>,
    rmse: f64,
    leave_one_out_rmse: Option<f64>,
}

fn through_origin(points: &[[f64; 2]]) -> Option<Fit> {
    let (xx, xy) = points.iter().fold((0.0, 0.0), |(xx, xy), [x, y]| (xx + x * x, xy + x * y));
    let slope = finite(xy / xx)?;
    let n = points.iter().filter(|[x, _]| *x != 0.0).count();
    let squares = |error: &dyn Fn(f64, f64) -> f64| points.iter().map(|&[x, y]| error(x, y).powi(2)).sum::<f64>();
    let rms = |sum: f64| (sum / points.len() as f64).sqrt();
    let df = n as f64 - 1.0;
    let informative = squares(&|x, y| if x == 0.0 { 0.0 } else { y - slope * x });
    Some(Fit {
        n,
        slope,
        half_width: (n > 1).then(|| critical_t(0.05, df) * (informative / df / xx).sqrt()),
        rmse: rms(squares(&|x, y| y - slope * x)),
        leave_one_out_rmse: (n > 1).then(|| rms(squares(&|x, y| y - x * (xy - x * y) / (xx - x * x)))).and_then(finite),
    })
}

/// Evaluates both models at the points of a measured series, and fits their constants to it.
pub fn calibrate(
    study: &Study,
    measured: &Series,
    set: usize,
    results: &mut Results,
    findings: &mut Vec<Finding>,
) -> Vec<(WearModel, Vec<[f64; 2]>)> {
    let named = measured.case.as_deref().map(IdKey::new);
    let is_case = |wear: &&crate::results::GearWear| {
        named.as_ref().map_or(results.gear_wear.len() == 1, |named| *named == IdKey::new(&wear.id))
    };
    let Some(wear) = results.gear_wear.iter().find(is_case) else {
        findings.extend(
            (!results.gear_wear.is_empty())
                .then(|| finding!(MissingInput, "which_case", reference = &measured.name).at(&measured.table)),
        );
        return Vec::new();
    };
    let gear = if measured.part == Some(Part::Gear2) { Gear::Second } else { Gear::First };
    let mut inputs = Inputs::new(&study.gear_cases[wear.case]);
    let speed: Option<Rpm> = inputs.mesh().zip(inputs.speed()).map(|(mesh, first)| mesh.speed(gear, first));
    let unit =
        |field: Field| measured.x_unit.as_deref().or(Some(if field == Field::Time { "h" } else { field.unit() }));
    let hours_per_x = match measured.x_field {
        Some(Field::Cycles) => conversion(measured.x_unit.as_deref(), Some(""))
            .zip(speed)
            .map(|(count, speed)| count.factor / (60.0 * speed.0)),
        Some(field @ (Field::Time | Field::Hours | Field::Minutes | Field::Seconds)) => {
            conversion(unit(field), Some("h")).map(|hours| hours.factor)
        }
        _ => None,
    };
    let Some((hours_per_x, depth)) = hours_per_x.zip(conversion(Some("µm"), measured.unit.as_deref())) else {
        findings.push(finding!(Skipped, "not_depth", reference = &measured.name).at(&measured.table));
        return Vec::new();
    };
    let unstated = [
        (measured.unit.is_none(), &measured.name, "µm"),
        (measured.x_unit.is_none() && measured.x_field == Some(Field::Time), &measured.x_name, "h"),
    ];
    for (_, header, unit) in unstated.into_iter().filter(|(unstated, ..)| *unstated) {
        findings.push(finding!(AssumedUnit, "assumed_unit", header = header, unit = unit).at(&measured.table));
    }
    let fit = through_origin(
        &measured.points.iter().map(|point| [point.x * hours_per_x * depth.factor, point.y]).collect::<Vec<_>>(),
    );
    let (mut curves, mut calibrations) = (Vec::new(), Vec::new());
    for model in [WearModel::Archard, WearModel::Kragelsky] {
        let Some((rate, given)) = rates(&mut inputs, model)[gear as usize].zip(constant(&mut inputs, model, gear))
        else {
            continue;
        };
        curves.push((
            model,
            measured.points.iter().map(|point| [point.x, rate * point.x * hours_per_x * depth.factor]).collect(),
        ));
        calibrations.extend(fit.as_ref().filter(|_| rate > 0.0).map(|fit| Calibration {
            set,
            model,
            case: wear.id.clone(),
            gear: gear as u8 + 1,
            n: fit.n,
            given_constant: given,
            constant: given * fit.slope / rate,
            ci_half_width: fit.half_width.map(|half_width| given * half_width / rate),
            rate_um_per_h: fit.slope,
            fitted_rmse: fit.rmse,
            leave_one_out_rmse: fit.leave_one_out_rmse,
        }));
    }
    results.calibrations.extend(calibrations);
    curves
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
