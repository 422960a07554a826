//! What follows from a body's wear: its rates, Archard's coefficient, and its method's own result.

use super::WornBody;
use super::missing::{Lack, Purpose};
use crate::analysis::reference;
use crate::analysis::setup::Pairing;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::maths::finite;
use crate::base::units::{CubicMillimetres, Dimension, GRAVITY, Megapascals, Metres, Milligrams, Millimetres, Newtons};
use crate::formulas::g99::{self, Elastic};
use crate::model::methods::{TestMethod, Wear};
use crate::model::results::{Body, Setup};
use crate::model::study::{Field, Part, Record, Value};

/// Each rate is computed where it can be, and else taken from the sheet.
pub fn compute(body: &mut WornBody, method: TestMethod, findings: &mut Vec<Finding>) {
    let loss = body.result.mass_loss_mg;
    let volume = body.result.volume_mm3;
    let load = body.result.setup.load_n;
    let distance = body.result.setup.distance_m.filter(|&metres| metres > 0.0);

    let per_metre = volume.zip(distance).map(|(volume, distance)| volume / distance);
    let per_metre = per_metre.or_else(|| body.use_stated(Field::VolumeWearRate));
    let computed = || finite(g99::specific_wear_rate(CubicMillimetres(volume?), Newtons(load?), Metres(distance?)));
    let rate = computed().or_else(|| Some(per_metre? / load?)).or_else(|| body.use_stated(Field::SpecificWearRate));
    let archard = rate.and_then(|rate| Some(g99::archard_coefficient(rate, hardness(&body.record, findings)?)));
    body.result.volume_wear_rate_mm3_per_m = per_metre;
    body.result.specific_wear_rate_mm3_per_nm = rate;
    body.result.archard_k = archard.or_else(|| body.use_stated(Field::ArchardK));

    let weighed = loss.zip(distance);
    let per_metre = weighed.map(|(loss, distance)| loss / distance);
    let product = weighed.map(|(loss, distance)| loss * distance / 1000.0);
    body.result.mass_wear_rate_mg_per_m = per_metre.or_else(|| body.use_stated(Field::MassWearRate));
    body.result.mass_distance_mg_km = product.or_else(|| body.use_stated(Field::MassDistance));

    body.result.wear_index_mg_per_1000_cycles = own_result(body, Field::WearIndex, method);
    body.result.erosion_mm3_per_g = own_result(body, Field::Erosion, method);
}

/// A result that only one method computes. Under any other it can still be given.
fn own_result(body: &mut WornBody, field: Field, method: TestMethod) -> Option<f64> {
    if method.response() != field {
        return body.use_stated(field);
    }

    let mass = body.result.mass_loss_mg.map(Milligrams);
    let volume = body.result.volume_mm3.map(CubicMillimetres);
    let computed = method.own_result(&body.record, Wear { mass, volume });
    let result = computed.unwrap_or(None).or_else(|| body.use_stated(field));
    if let (Err(field), None) = (computed, result) {
        body.lacks.push(Lack { purpose: Purpose::OwnResult, field });
    }
    result
}

fn hardness(record: &Record, findings: &mut Vec<Finding>) -> Option<Megapascals> {
    let entry = record.get(Field::Hardness)?;
    let kgf_per_mm2 = match entry.value {
        Value::Number(value) => return Some(Megapascals(value)),
        Value::Scaled(value, Dimension::Brinell | Dimension::Vickers) => value,
        Value::Scaled(value, Dimension::Plain) => {
            findings.push(finding!(Cause::AssumedScale, scale = "HV").at(&entry.origin));
            value
        }
        Value::Scaled(value, scale) => {
            let Some(vickers) = reference::vickers(value, scale) else {
                findings.push(finding!(Cause::HardnessNotConverted, value = entry.shown()).at(&entry.origin));
                return None;
            };
            let value = entry.shown();
            let converted = vickers.round();
            let note = finding!(Cause::HardnessConverted, value = value, converted = converted, scale = "HV");
            findings.push(note.at(&entry.origin));
            vickers
        }
        Value::Text(_) | Value::Unusable => return None,
    };
    Some(Megapascals(kgf_per_mm2 * GRAVITY))
}

/// The initial Hertz pressure under a ball, where the moduli and Poisson's ratios of both bodies are known.
pub fn hertz_pressure(record: &Record, setup: &Setup, method: TestMethod) -> Option<f64> {
    if !method.is_ball_on_flat() {
        return None;
    }

    // One modulus for two different materials is the modulus of one of them.
    let Pairing { material, counterface } = Pairing::of(record, Body::Pin);
    let are_distinct = counterface.is_some() && counterface != material;
    if are_distinct && record.slot_for(Field::Modulus, Part::Pin) == record.slot_for(Field::Modulus, Part::Disk) {
        return None;
    }

    let elastic = |part: Part| {
        let number = |field| record.number(record.slot_for(field, part));
        Some(Elastic { modulus: Megapascals(number(Field::Modulus)? * 1000.0), poisson: number(Field::Poisson)? })
    };
    let load = Newtons(setup.load_n?);
    let radius = Millimetres(record.ball_radius()?);
    finite(g99::hertz_pressure(load, radius, [elastic(Part::Pin)?, elastic(Part::Disk)?]).0)
}
