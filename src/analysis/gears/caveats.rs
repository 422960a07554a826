//! Says where the life curve is used beyond what it was made for.

use super::case::material;
use super::life::LOAD_FACTORS;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::wording::{Phrase, phrase};
use crate::model::results::{CURVE_RANGE, GearLife};
use crate::model::study::{Entry, Field, GearCase, Record, tokens};

const POLYMERS: &str = "peek pom pa ptfe pps pbt pe uhmwpe pla abs nylon acetal delrin poliamida polyamide polymer";

/// No metal that gears are made of has a modulus below this, in GPa.
const STIFFEST_POLYMER: f64 = 40.0;

fn is_polymer(record: &Record) -> bool {
    let words = material(record).map(|name| tokens(&name)).unwrap_or_default();
    let is_soft = |entry: &Entry| {
        entry.slot.field == Field::Modulus && entry.number().is_some_and(|modulus| modulus < STIFFEST_POLYMER)
    };
    POLYMERS.split(' ').any(|polymer| words.iter().any(|word| word == polymer)) || record.entries().any(is_soft)
}

/// One finding of each kind for the study, placed at its first case.
pub fn check(cases: &[GearCase], lives: &[GearLife], findings: &mut Vec<Finding>) {
    let mut outside = Vec::new();
    let mut polymers = Vec::new();
    for life in lives {
        let (Some(cycles), case) = (life.life_cycles, &cases[life.case]) else { continue };
        if !CURVE_RANGE.contains(&cycles) {
            outside.push(&case.origin);
        }
        if is_polymer(&case.record) {
            polymers.push(&case.origin);
        }
    }
    for (cause, origins) in [(Cause::OutsideCurve, outside), (Cause::Polymer, polymers)] {
        if let Some(&first) = origins.first() {
            findings.push(finding!(cause, n = origins.len()).at(first));
        }
    }

    let mut low = Vec::new();
    for field in LOAD_FACTORS {
        let mut given = lives.iter().filter_map(|life| cases[life.case].record.get(field));
        low.extend(given.find(|entry| entry.number().is_some_and(|factor| factor < 1.0)));
    }
    if let Some(first) = low.first() {
        let factors: Vec<Phrase> = low
            .iter()
            .map(|entry| phrase!("word.is", name = entry.slot.phrase(), value = entry.shown(), unit = ""))
            .collect();
        findings.push(finding!(Cause::FactorBelowOne, factors = factors).at(&first.origin));
    }
}
