//! Gear cases: abrasive wear, pitting life, and the highest power that meets a design life.

mod case;
mod formulas;
mod life;
mod wear;

use std::collections::BTreeSet;

use self::case::Inputs;
pub use self::wear::calibrate;
use crate::config::LifeCurve;
use crate::finding::{Finding, finding};
use crate::grouping::{Exactly, grouped};
use crate::maths::finite;
use crate::results::{CURVE_RANGE, GearCapacity, GearInput, GearLife, GearWear, Level, Results, WearModel};
use crate::study::{Field, GearCase, Part, Record, Role, Slot, Study, tokens};
use crate::wording::{Phrase, phrase};

/// What the cases lacked and what was assumed for them, to be reported once for the study.
#[derive(Default)]
struct Account<'a> {
    lacking: Vec<(&'static str, Vec<Slot>, &'a GearCase)>,
    assumed: Vec<(Field, f64)>,
    findings: Vec<Finding>,
}

impl<'a> Account<'a> {
    /// `ran` says whether the model gave anything, and `wanted` whether its absence is worth a finding.
    fn add(&mut self, model: &'static str, case: &'a GearCase, inputs: Inputs<'_>, ran: bool, wanted: bool) {
        if ran {
            let new: Vec<_> = inputs.assumed.into_iter().filter(|assumed| !self.assumed.contains(assumed)).collect();
            self.assumed.extend(new);
        }
        self.findings.extend(
            inputs
                .findings
                .into_iter()
                .filter(|finding| ran || wanted && finding.code == crate::finding::Code::BadValue),
        );
        if wanted && !inputs.missing.is_empty() {
            self.lacking.push((model, inputs.missing, case));
        }
    }
}

pub fn analyse(study: &Study, curve: LifeCurve, results: &mut Results, findings: &mut Vec<Finding>) {
    use Field::*;
    let mut account = Account::default();
    for (index, case) in study.gear_cases.iter().enumerate() {
        let has = |fields: &[Field]| case.record.has_any(|field| fields.contains(&field));
        let for_life = has(&[Modulus, AllowableStress, ContactStress, DesignLife]);
        let for_wear =
            has(&[Elongation, GrainRadius, GrainSize, Concentration, ArchardK, AllowableWear, Abrasive]) || !for_life;
        let [archard, kragelsky] =
            [(WearModel::Archard, "archard"), (WearModel::Kragelsky, "kragelsky")].map(|(model, name)| {
                let mut inputs = Inputs::new(case);
                let rates = wear::rates(&mut inputs, model);
                account.add(name, case, inputs, rates != [None; 2], for_wear);
                rates
            });
        let hours = |rates: [Option<f64>; 2]| finite(case.record.number(AllowableWear)? / rates[0]?.max(rates[1]?));
        results.gear_wear.extend((archard != [None; 2] || kragelsky != [None; 2]).then(|| GearWear {
            id: case.id.clone(),
            case: index,
            archard_1_um_per_h: archard[0],
            archard_2_um_per_h: archard[1],
            kragelsky_1_um_per_h: kragelsky[0],
            kragelsky_2_um_per_h: kragelsky[1],
            archard_hours: hours(archard),
            kragelsky_hours: hours(kragelsky),
        }));
        let mut inputs = Inputs::new(case);
        let life = life::life(&mut inputs, curve);
        account.add("life_model", case, inputs, life.is_some(), for_life);
        results.gear_life.extend(life.map(|life| GearLife { id: case.id.clone(), case: index, ..life }));
    }
    findings.append(&mut account.findings);
    for ((model, missing), cases) in grouped(&account.lacking, |(model, missing, _)| (*model, missing.clone())) {
        let (first, names) = (cases[0].2, missing.iter().map(|slot| slot.phrase()).collect::<Vec<_>>());
        let finding = finding!(
            MissingInput,
            "model_lacks",
            model = phrase!(format!("gears.{model}")),
            names = names,
            n = cases.len()
        );
        findings.push(finding.at(&first.origin).about((cases.len() == 1).then_some(first.id.as_str())));
    }
    account.assumed.sort_by_key(|(field, _)| *field);
    account.assumed.dedup();
    let default =
        |&(field, value): &(Field, f64)| phrase!("word.is", name = field.phrase(), value = value, unit = field.unit());
    let defaults: Vec<Phrase> = account.assumed.iter().map(default).collect();
    findings.extend((!defaults.is_empty()).then(|| finding!(AssumedValue, "defaults", values = defaults)));
    flag(study, &results.gear_life, findings);
    results.gear_inputs = inputs(study);
    results.gear_capacity = capacity(study, &results.gear_life);
}

fn material(record: &Record) -> Option<String> {
    let [first, second] = [Part::Gear1, Part::Gear2].map(|part| record.text(record.slot_for(Field::Material, part)));
    match (first, second) {
        (Some(first), Some(second)) if first != second => Some(format!("{first} / {second}")),
        _ => first.or(second).map(str::to_owned),
    }
}

/// A polymer by its name, or by a modulus below that of any gear metal.
fn is_polymer(record: &Record) -> bool {
    const NAMES: [&str; 16] = [
        "peek",
        "pom",
        "pa",
        "ptfe",
        "pps",
        "pbt",
        "pe",
        "uhmwpe",
        "pla",
        "abs",
        "nylon",
        "acetal",
        "delrin",
        "poliamida",
        "polyamide",
        "polymer",
    ];
    let named = material(record).is_some_and(|name| tokens(&name).iter().any(|word| NAMES.contains(&word.as_str())));
    named
        || record.entries().any(|entry| {
            entry.slot.field == Field::Modulus && entry.number().is_some_and(|gigapascals| gigapascals < 40.0)
        })
}

/// Says once for the study where the life curve is used beyond what it was made for.
fn flag(study: &Study, lives: &[GearLife], findings: &mut Vec<Finding>) {
    let case = |life: &GearLife| &study.gear_cases[life.case];
    let outside: Vec<&GearLife> =
        lives.iter().filter(|life| life.life_cycles.is_some_and(|cycles| !CURVE_RANGE.contains(&cycles))).collect();
    findings.extend(
        outside.first().map(|first| finding!(Extrapolated, "outside_curve", n = outside.len()).at(&case(first).origin)),
    );
    let polymers: Vec<&GearLife> =
        lives.iter().filter(|life| life.life_cycles.is_some() && is_polymer(&case(life).record)).collect();
    findings.extend(
        polymers.first().map(|first| finding!(Extrapolated, "polymer", n = polymers.len()).at(&case(first).origin)),
    );
    let below_one = |field: Field| {
        lives.iter().find_map(|life| {
            case(life).record.get(field).filter(|entry| entry.number().is_some_and(|factor| factor < 1.0))
        })
    };
    let low: Vec<_> = life::LOAD_FACTORS.into_iter().filter_map(below_one).collect();
    let named: Vec<Phrase> = low
        .iter()
        .map(|entry| phrase!("word.is", name = entry.slot.phrase(), value = entry.shown(), unit = ""))
        .collect();
    findings.extend(
        low.first().map(|first| finding!(FactorBelowOne, "factor_below_one", factors = named).at(&first.origin)),
    );
}

fn inputs(study: &Study) -> Vec<GearInput> {
    use Field::*;
    let is_input = |slot: &Slot| {
        let is_result =
            matches!(slot.field, ArchardRate | KragelskyRate | GeometryFactor | SafetyFactor | LifeCycles | LifeHours);
        slot.role != Role::Published && !is_result && !slot.field.is_descriptive()
    };
    let entries = study.gear_cases.iter().flat_map(|case| case.record.entries());
    let given: BTreeSet<(Slot, &str)> = entries
        .filter(|entry| is_input(&entry.slot) && Level::of(entry).is_some())
        .map(|entry| (entry.slot, entry.unit()))
        .collect();
    let input = |(quantity, unit): (Slot, &str)| {
        let value =
            |case: &GearCase| case.record.get(quantity).filter(|entry| entry.unit() == unit).and_then(Level::of);
        let mut values: Vec<Option<Level>> = study.gear_cases.iter().map(value).collect();
        if values.iter().all(|value| *value == values[0]) {
            values.truncate(1);
        }
        GearInput { quantity, unit: unit.to_owned(), values }
    };
    given.into_iter().map(input).collect()
}

fn capacity(study: &Study, lives: &[GearLife]) -> Vec<GearCapacity> {
    let kind = |life: &&GearLife| {
        let record = &study.gear_cases[life.case].record;
        (material(record), Exactly::new(record.number(Field::HelixAngle).unwrap_or(0.0)))
    };
    let rated = grouped(lives.iter().filter(|life| life.max_power_kw.is_some()), kind).into_iter().map(
        |((material, helix_angle_deg), lives)| GearCapacity {
            material,
            helix_angle_deg: helix_angle_deg.value(),
            // Where the cases differ in more than power, as the stages of a reducer do, the weakest sets the limit.
            max_power_kw: lives.iter().filter_map(|life| life.max_power_kw).fold(f64::INFINITY, f64::min),
            highest_case_kw: lives
                .iter()
                .filter(|life| life.meets_design_life == Some(true))
                .filter_map(|life| life.power_kw)
                .reduce(f64::max),
            rank: 0,
        },
    );
    let mut materials = grouped(rated, |capacity| capacity.material.clone());
    let best = |own: &[GearCapacity]| own.iter().map(|capacity| capacity.max_power_kw).fold(0.0, f64::max);
    materials.sort_by(|(_, a), (_, b)| best(b).total_cmp(&best(a)));
    materials
        .into_iter()
        .zip(1..)
        .flat_map(|((_, own), rank)| own.into_iter().map(move |capacity| GearCapacity { rank, ..capacity }))
        .collect()
}
