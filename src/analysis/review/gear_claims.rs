//! Checks the results that stand in the rows of gear cases.

use std::collections::HashMap;

use super::checked::{Checked, Truth};
use crate::analysis::gears::Gears;
use crate::base::grouping::{Exactly, distinct};
use crate::model::results::{GearLife, GearWear, Slip};
use crate::model::study::{Field, GearCase, Part, Role, Slot, Study};

/// A rate is tried with so many of the sheet's helix angles. With more, one would fit by chance.
const MOST_ANGLES: usize = 20;

fn helix_cosine(case: &GearCase) -> f64 {
    libm::cos(case.record.number(Field::HelixAngle).unwrap_or(0.0).to_radians())
}

/// `None` if the slot is no result of a gear case.
fn truth(slot: Slot, wear: Option<&GearWear>, life: Option<&GearLife>) -> Option<Truth> {
    let of_wear = |key: &str, value: fn(&GearWear) -> Option<f64>| Truth::plain(key, wear.and_then(value));
    let of_life = |key: &str, value: fn(&GearLife) -> Option<f64>| Truth::plain(key, life.and_then(value));
    let is_second = slot.part == Some(Part::Gear2);

    Some(match slot.field {
        Field::ArchardRate if is_second => of_wear("archard_2_um_per_h", |wear| wear.archard_2_um_per_h),
        Field::ArchardRate => of_wear("archard_1_um_per_h", |wear| wear.archard_1_um_per_h),
        Field::KragelskyRate if is_second => of_wear("kragelsky_2_um_per_h", |wear| wear.kragelsky_2_um_per_h),
        Field::KragelskyRate => of_wear("kragelsky_1_um_per_h", |wear| wear.kragelsky_1_um_per_h),
        // Without a power, the load was an input.
        Field::TangentialLoad => of_life("tangential_load_n", |life| life.power_kw.and(life.tangential_load_n)),
        Field::GeometryFactor => of_life("geometry_factor", |life| life.geometry_factor),
        Field::ContactStress => of_life("contact_stress_mpa", |life| life.contact_stress_mpa),
        Field::SafetyFactor => of_life("safety_factor", |life| life.safety_factor),
        Field::LifeCycles => of_life("life_cycles", |life| life.life_cycles),
        Field::LifeHours => of_life("life_hours", |life| life.life_hours),
        _ => return None,
    })
}

pub fn check(study: &Study, gears: &Gears, checked: &mut Checked) {
    let wear: HashMap<usize, &GearWear> = gears.wear.iter().map(|wear| (wear.case, wear)).collect();
    let life: HashMap<usize, &GearLife> = gears.life.iter().map(|life| (life.case, life)).collect();
    let mut cosines = distinct(study.gear_cases.iter().map(|case| Exactly::new(helix_cosine(case))));
    cosines.truncate(MOST_ANGLES);

    for (index, case) in study.gear_cases.iter().enumerate() {
        for entry in case.record.entries() {
            let Some(mut truth) = truth(entry.slot, wear.get(&index).copied(), life.get(&index).copied()) else {
                continue;
            };
            let was_taken =
                entry.slot.role != Role::Published && (truth.value.is_none() || truth.value == entry.number());
            if was_taken {
                continue;
            }

            // Archard's rate goes with cos ψ, so the rate of another helix angle in the same sheet is easily had.
            if let (Field::ArchardRate, Some(rate)) = (entry.slot.field, truth.value) {
                truth.slips = cosines
                    .iter()
                    .map(|other| (Slip::SpurForHelical, rate * other.value() / helix_cosine(case)))
                    .collect();
            }
            checked.add(entry, &case.id, None, truth);
        }
    }
}
