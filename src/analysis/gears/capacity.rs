//! The highest power that meets the design life, by material and helix angle.

use super::case::material;
use crate::base::grouping::{Exactly, grouped};
use crate::model::results::{GearCapacity, GearLife};
use crate::model::study::{Field, GearCase};

/// The rows of the best material come first.
pub fn ranked(cases: &[GearCase], lives: &[GearLife]) -> Vec<GearCapacity> {
    let kinds = grouped(lives.iter().filter(|life| life.max_power_kw.is_some()), |life| {
        let record = &cases[life.case].record;
        (material(record), Exactly::new(record.number(Field::HelixAngle).unwrap_or(0.0)))
    });

    let mut capacities = Vec::new();
    for ((material, helix_angle), lives) in kinds {
        let sound = lives.iter().filter(|life| life.meets_design_life == Some(true));
        capacities.push(GearCapacity {
            material,
            helix_angle_deg: helix_angle.value(),
            // Where the cases differ in more than power, as the stages of a reducer do, the weakest sets the limit.
            max_power_kw: lives.iter().filter_map(|life| life.max_power_kw).fold(f64::INFINITY, f64::min),
            highest_case_kw: sound.filter_map(|life| life.power_kw).reduce(f64::max),
            rank: 0,
        });
    }

    let mut materials = grouped(capacities, |capacity| capacity.material.clone());
    materials.sort_by(|(_, a), (_, b)| highest(b).total_cmp(&highest(a)));
    let mut ranked = Vec::new();
    for (rank, (_, own)) in (1..).zip(materials) {
        ranked.extend(own.into_iter().map(|capacity| GearCapacity { rank, ..capacity }));
    }
    ranked
}

fn highest(capacities: &[GearCapacity]) -> f64 {
    capacities.iter().map(|capacity| capacity.max_power_kw).fold(0.0, f64::max)
}
