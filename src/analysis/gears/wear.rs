//! Abrasive wear rates of a gear case, by Archard's model and by Kragelsky's.

use super::case::{Inputs, both, part};
use crate::analysis::reference;
use crate::analysis::workings::Derived;
use crate::base::finding::{Cause, finding};
use crate::base::maths::finite;
use crate::base::units::{Millimetres, Percent};
use crate::base::wording::Phrase;
use crate::formulas::gears::{Abrasive, Fatigue, Gear};
use crate::model::results::WearModel;
use crate::model::study::{Field, Range, Slot};

/// The values that hold unless a case gives its own. `docs/methods.md` has their source.
const KRAGELSKY_CONSTANT: f64 = 576.0;
const KRAGELSKY_EXPONENT: f64 = 2.5;

/// A model's constant for one gear.
pub fn constant(inputs: &mut Inputs<'_>, model: WearModel, gear: Gear) -> Option<f64> {
    match model {
        WearModel::Archard => archard_coefficient(inputs, gear),
        WearModel::Kragelsky => {
            let slot = inputs.record.slot_for(Field::KragelskyConstant, part(gear));
            if inputs.record.has(slot) { inputs.take(slot) } else { Some(KRAGELSKY_CONSTANT) }
        }
    }
}

/// Takes a published value for an input that the case lacks, with a note.
fn take_preset(inputs: &mut Inputs<'_>, slot: Slot, value: f64, source: &str) -> Option<f64> {
    let unit = match slot.field.unit() {
        "" => String::new(),
        unit => format!("\u{a0}{unit}"),
    };
    inputs.findings.push(finding!(Cause::Preset, name = slot.phrase(), value = value, unit = unit, source = source));
    Some(value)
}

fn archard_coefficient(inputs: &mut Inputs<'_>, gear: Gear) -> Option<f64> {
    let record = inputs.record;
    let slot = record.slot_for(Field::ArchardK, part(gear));

    // As the result of a test K may be negative, for a specimen that gained mass. As an input it may not.
    if let Some(entry) = record.get(slot)
        && entry.number().is_some_and(|value| value <= 0.0)
    {
        let range = Phrase::term(Range::Positive);
        let finding = finding!(Cause::Impossible, header = slot.phrase(), text = entry.shown(), range = range);
        inputs.findings.push(finding.at(&entry.origin).about(inputs.id));
        return None;
    }

    let grain_radius = record.number(Field::GrainRadius).or(record.number(Field::GrainSize).map(|size| size / 2.0));
    match reference::archard(record.text(Field::Contact), grain_radius.map(Millimetres)) {
        Some(preset) if !record.has(slot) => take_preset(inputs, slot, preset.coefficient, &preset.source),
        _ => inputs.need(slot),
    }
}

fn abrasive(inputs: &mut Inputs<'_>) -> Option<Abrasive> {
    let concentration = inputs.need(Field::Concentration);
    let grain_radius = inputs.grain_radius();
    let slot = Slot::from(Field::CrushingStrength);
    let crushing_strength = match reference::abrasive(inputs.record.text(Field::Abrasive)) {
        Some(preset) if !inputs.record.has(slot) => take_preset(inputs, slot, preset.crushing_strength, &preset.source),
        _ => inputs.need(slot),
    };
    Some(Abrasive {
        concentration: Percent(concentration?),
        grain_radius: grain_radius?,
        crushing_strength: crushing_strength?,
    })
}

fn formula(model: WearModel) -> &'static str {
    match model {
        WearModel::Archard => "K (19100 P / Dₑ) sin α cos ψ (z m n / 2) / HB",
        WearModel::Kragelsky => "C · A · 0.106 n · G / (e^t · HBᵢ^1.5 · HBⱼ)",
    }
}

/// The rate of each gear in µm/h. Every input is asked for before any is missed, so that all that lack are noted.
pub fn rates(inputs: &mut Inputs<'_>, model: WearModel) -> [Option<Derived>; 2] {
    let mesh = inputs.mesh();
    let speed = inputs.speed();
    let hardness = Gear::BOTH.map(|gear| inputs.hardness(gear));
    let used_by_both = inputs.used.clone();
    Gear::BOTH.map(|gear| {
        // Archard's rate does not depend on how hard the mate is.
        let mates_hardness = Field::Hardness.of(part(gear.mate()));
        inputs.used = used_by_both
            .iter()
            .copied()
            .filter(|&slot| model == WearModel::Kragelsky || slot != mates_hardness)
            .collect();

        let constant = constant(inputs, model, gear);
        let rate = match model {
            WearModel::Archard => {
                let power = inputs.power();
                mesh?.archard_rate(gear, speed?, power?, hardness[gear as usize]?, constant?)
            }
            WearModel::Kragelsky => {
                let abrasive = abrasive(inputs);
                let elongation = inputs.need_of(Field::Elongation, gear);
                let exponent = inputs.or(Field::KragelskyExponent, KRAGELSKY_EXPONENT);
                let fatigue = Fatigue { elongation: Percent(elongation?), exponent: exponent?, constant: constant? };
                mesh?.kragelsky_rate(gear, speed?, abrasive?, both(hardness)?, fatigue)
            }
        };
        inputs.derived(finite(rate.0), formula(model))
    })
}
