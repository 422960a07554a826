//! Gear cases: abrasive wear, pitting life, and the highest power that meets a design life.

mod account;
mod calibration;
mod capacity;
mod case;
mod caveats;
mod life;
mod wear;

use std::collections::BTreeSet;

use self::account::{Account, Attempt};
pub use self::calibration::{Prediction, calibrate};
use self::case::Inputs;
use super::inputs::InputList;
use super::workings::Workings;
use crate::base::finding::Finding;
use crate::base::maths::finite;
use crate::formulas::gears::LifeCurve;
use crate::model::results::{GearCapacity, GearInput, GearLife, GearWear, Level, WearModel};
use crate::model::study::{Field, GearCase, Role, Slot};

/// The results of a study's gear cases.
#[derive(Default)]
pub struct Gears {
    pub inputs: Vec<GearInput>,
    pub wear: Vec<GearWear>,
    pub life: Vec<GearLife>,
    pub capacity: Vec<GearCapacity>,
}

pub fn analyse(cases: &[GearCase], curve: LifeCurve, input_list: &InputList, findings: &mut Vec<Finding>) -> Gears {
    let mut gears = Gears { inputs: inputs(cases), ..Gears::default() };
    let mut account = Account::default();
    for (index, case) in cases.iter().enumerate() {
        gears.wear.extend(wear_of(case, index, input_list, &mut account));

        let mut inputs = Inputs::new(case);
        let mut workings = Workings::default();
        let life = life::life(&mut inputs, curve, &mut workings);
        account.add(Attempt {
            model: "gears.life_model",
            case,
            inputs,
            has_result: life.is_some(),
            is_wanted: is_meant_for_life(case),
        });
        if let Some(life) = life {
            let derivations = workings.derivations(input_list);
            gears.life.push(GearLife { id: case.id.clone(), case: index, derivations, ..life });
        }
    }

    findings.extend(account.into_findings());
    caveats::check(cases, &gears.life, findings);
    gears.capacity = capacity::ranked(cases, &gears.life);
    gears
}

fn is_meant_for_life(case: &GearCase) -> bool {
    use Field::*;
    case.record.has_any(|field| matches!(field, Modulus | AllowableStress | ContactStress | DesignLife))
}

/// A case that shows no purpose is taken to be about wear, which needs the fewer inputs.
fn is_meant_for_wear(case: &GearCase) -> bool {
    use Field::*;
    let is_of_wear = |field| {
        matches!(field, Elongation | GrainRadius | GrainSize | Concentration | ArchardK | AllowableWear | Abrasive)
    };
    case.record.has_any(is_of_wear) || !is_meant_for_life(case)
}

/// `None` if neither model can run.
fn wear_of<'a>(
    case: &'a GearCase,
    index: usize,
    input_list: &InputList,
    account: &mut Account<'a>,
) -> Option<GearWear> {
    let mut workings = Workings::default();
    let mut run = |kind: WearModel, model: &'static str, [first_key, second_key]: [&'static str; 2]| {
        let mut inputs = Inputs::new(case);
        let [first, second] = wear::rates(&mut inputs, kind);
        let rates = [workings.note(first_key, first), workings.note(second_key, second)];
        account.add(Attempt {
            model,
            case,
            inputs,
            has_result: rates != [None; 2],
            is_wanted: is_meant_for_wear(case),
        });
        rates
    };
    let archard = run(WearModel::Archard, "gears.archard", ["archard_1_um_per_h", "archard_2_um_per_h"]);
    let kragelsky = run(WearModel::Kragelsky, "gears.kragelsky", ["kragelsky_1_um_per_h", "kragelsky_2_um_per_h"]);
    if archard == [None; 2] && kragelsky == [None; 2] {
        return None;
    }

    // The gear that wears faster ends the pair's life.
    let hours =
        |[first, second]: [Option<f64>; 2]| finite(case.record.number(Field::AllowableWear)? / first?.max(second?));
    Some(GearWear {
        id: case.id.clone(),
        case: index,
        archard_1_um_per_h: archard[0],
        archard_2_um_per_h: archard[1],
        kragelsky_1_um_per_h: kragelsky[0],
        kragelsky_2_um_per_h: kragelsky[1],
        archard_hours: hours(archard),
        kragelsky_hours: hours(kragelsky),
        derivations: workings.derivations(input_list),
    })
}

fn is_input(slot: Slot) -> bool {
    // A stress or a load may be given outright.
    let is_result = slot.field.is_gear_result() && !matches!(slot.field, Field::ContactStress | Field::TangentialLoad);
    slot.role != Role::Published && !is_result && !slot.field.is_descriptive()
}

/// Each input with its value in each case, or with one value where all have the same.
fn inputs(cases: &[GearCase]) -> Vec<GearInput> {
    let entries = cases.iter().flat_map(|case| case.record.entries());
    let usable = entries.filter(|entry| is_input(entry.slot) && Level::of(entry).is_some());
    let given: BTreeSet<(Slot, &str)> = usable.map(|entry| (entry.slot, entry.unit())).collect();

    let mut inputs = Vec::new();
    for (quantity, unit) in given {
        let entries = cases.iter().map(|case| case.record.get(quantity).filter(|entry| entry.unit() == unit));
        let mut values: Vec<Option<Level>> = entries.map(|entry| entry.and_then(Level::of)).collect();
        if values.iter().all(|value| *value == values[0]) {
            values.truncate(1);
        }
        inputs.push(GearInput { quantity, unit: unit.to_owned(), values });
    }
    inputs
}
