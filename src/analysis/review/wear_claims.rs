//! What a wear result of some specimens should be, and the results that stand in the specimens' own rows.

use super::checked::{Checked, Truth};
use crate::analysis::specimens::WornBody;
use crate::base::maths::Summary;
use crate::model::results::{Response, Slip, SpecimenResult};
use crate::model::study::{Entry, Field, Role};

/// The mean of a value over the specimens that have it.
pub fn mean(specimens: &[&SpecimenResult], value: impl Fn(&SpecimenResult) -> Option<f64>) -> Option<f64> {
    let values: Vec<f64> = specimens.iter().filter_map(|specimen| value(specimen)).collect();
    if values.is_empty() { None } else { Some(Summary::of(&values).mean()) }
}

/// What the known slips make of a response.
fn slips(response: &Response, specimens: &[&SpecimenResult]) -> Vec<(Slip, f64)> {
    let mut slips = Vec::new();
    match response.field() {
        // The wear times the distance in place of over it, with the distance in m or in km.
        Field::SpecificWearRate | Field::VolumeWearRate | Field::MassWearRate => {
            let times_distance =
                mean(specimens, |specimen| Some(response.of(specimen)? * specimen.setup.distance_m?.powi(2)));
            for product in
                [mean(specimens, |specimen| specimen.mass_distance_mg_km), times_distance].into_iter().flatten()
            {
                slips.extend([product, product * 1000.0, product / 1000.0].map(|value| (Slip::ProductForRatio, value)));
            }
        }
        Field::Friction => {
            slips.extend(mean(specimens, |specimen| specimen.archard_k).map(|k| (Slip::WearCoefficientForFriction, k)))
        }
        _ => {}
    }
    slips
}

/// The mean of a wear result over some specimens. `None` if the field is no such result.
pub fn truth(field: Field, specimens: &[&SpecimenResult]) -> Option<Truth> {
    let response = Response::KNOWN.into_iter().find(|response| response.field() == field && field.is_result())?;
    Some(Truth {
        slips: slips(&response, specimens),
        has_suspect: specimens.len() > 1 && specimens.iter().any(|specimen| specimen.suspect),
        ..Truth::plain(response.key(), mean(specimens, |specimen| response.of(specimen)))
    })
}

/// A "friction coefficient" that is tiny, and within 1 % of Archard's K, is that K under the wrong name.
fn is_k_for_friction(entry: &Entry, specimen: &SpecimenResult) -> bool {
    let (Some(k), Some(value)) = (specimen.archard_k, entry.number()) else { return false };
    entry.slot.field == Field::Friction && k < 0.005 && (value / k - 1.0).abs() < 0.01
}

pub fn check(bodies: &[WornBody], checked: &mut Checked) {
    for body in bodies {
        for entry in body.record.entries() {
            let Some(truth) = truth(entry.slot.field, &[&body.result]) else { continue };
            let is_published = entry.slot.role == Role::Published;

            // A result that was taken as it stands has nothing to be checked against.
            if !is_published && body.taken.contains(&entry.slot.field) {
                if is_k_for_friction(entry, &body.result) {
                    checked.add(entry, &body.result.id, None, Truth { value: None, ..truth });
                }
            } else if is_published || truth.value.is_some() {
                checked.add(entry, &body.result.id, None, truth);
            }
        }
    }
}
