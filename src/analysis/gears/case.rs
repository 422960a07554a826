//! Reads a gear case's inputs, and keeps account of what was missing and what was assumed.

use crate::analysis::reference;
use crate::analysis::workings::Derived;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::units::{Brinell, Degrees, Dimension, Millimetres, Rpm, Watts};
use crate::formulas::gears::{Gear, Mesh};
use crate::model::study::{Field, GearCase, Part, Record, Slot, Value};

const MILLIMETRES_IN_AN_INCH: f64 = 25.4;

/// One case, as one model reads it.
pub struct Inputs<'a> {
    pub record: &'a Record,
    pub id: &'a str,
    /// The inputs that were asked for and are not there.
    pub missing: Vec<Slot>,
    /// The defaults that were used.
    pub assumed: Vec<(Field, f64)>,
    /// The slots whose values have been read so far.
    pub used: Vec<Slot>,
    pub findings: Vec<Finding>,
}

pub fn part(gear: Gear) -> Part {
    if gear == Gear::First { Part::Gear1 } else { Part::Gear2 }
}

/// Both values, having asked for both so that each missing one is noted.
pub fn both<T>([first, second]: [Option<T>; 2]) -> Option<[T; 2]> {
    Some([first?, second?])
}

impl<'a> Inputs<'a> {
    pub fn new(case: &'a GearCase) -> Inputs<'a> {
        Inputs {
            record: &case.record,
            id: &case.id,
            missing: Vec::new(),
            assumed: Vec::new(),
            used: Vec::new(),
            findings: Vec::new(),
        }
    }

    /// An input that a model takes if it is there.
    pub fn take(&mut self, slot: impl Into<Slot>) -> Option<f64> {
        let slot = slot.into();
        self.used.push(slot);
        self.record.number(slot)
    }

    /// A value that was computed from all that has been read so far.
    pub fn derived(&self, value: Option<f64>, formula: &'static str) -> Option<Derived> {
        Some(Derived::new(value?, formula).with_cells(&self.record.filtered(|entry| self.used.contains(&entry.slot))))
    }

    /// An input that a model cannot do without. An unusable one has been reported already, so is not missing.
    pub fn need(&mut self, slot: impl Into<Slot>) -> Option<f64> {
        let slot = slot.into();
        if !self.record.has(slot) && !self.missing.contains(&slot) {
            self.missing.push(slot);
        }
        self.take(slot)
    }

    /// A property of one gear; one given without a 1 or 2 holds for both.
    pub fn need_of(&mut self, field: Field, gear: Gear) -> Option<f64> {
        self.need(self.slot(field, gear))
    }

    fn slot(&self, field: Field, gear: Gear) -> Slot {
        let only_mates = self.record.has(field.of(part(gear.mate()))) && !self.record.has(field);
        if only_mates { field.of(part(gear)) } else { self.record.slot_for(field, part(gear)) }
    }

    /// An input with a default. `None` only where it is given and unusable.
    pub fn or(&mut self, slot: impl Into<Slot>, default: f64) -> Option<f64> {
        let slot = slot.into();
        if self.record.has(slot) {
            return self.take(slot);
        }
        self.assumed.push((slot.field, default));
        Some(default)
    }

    pub fn mesh(&mut self) -> Option<Mesh> {
        let teeth = both(Gear::BOTH.map(|gear| self.need_of(Field::Teeth, gear)));
        let is_by_pitch = self.record.has(Field::DiametralPitch) && !self.record.has(Field::Module);
        let module = if is_by_pitch {
            self.need(Field::DiametralPitch).map(|pitch| MILLIMETRES_IN_AN_INCH / pitch)
        } else {
            self.need(Field::Module)
        };
        let pressure = self.or(Field::PressureAngle, 20.0);
        let helix = self.or(Field::HelixAngle, 0.0);
        Some(Mesh {
            teeth: teeth?,
            module: Millimetres(module?),
            pressure_angle: Degrees(pressure?),
            helix_angle: Degrees(helix?),
        })
    }

    /// z₂/z₁.
    pub fn ratio(&mut self) -> Option<f64> {
        let [first, second] = both(Gear::BOTH.map(|gear| self.take(self.slot(Field::Teeth, gear))))?;
        Some(second / first)
    }

    /// The speed of the first gear.
    pub fn speed(&mut self) -> Option<Rpm> {
        let first = self.record.slot_for(Field::Speed, Part::Gear1);
        if !self.record.has(first)
            && let Some(second) = self.take(Field::Speed.of(Part::Gear2))
            && let Some(ratio) = self.ratio()
        {
            return Some(Rpm(second * ratio));
        }
        self.need(first).map(Rpm)
    }

    /// The torque on the first gear in N·m, where the case gives a torque and no power.
    pub fn torque(&mut self) -> Option<f64> {
        if self.record.has(Field::Power) {
            return None;
        }
        let first = self.take(self.record.slot_for(Field::Torque, Part::Gear1));
        first.or_else(|| Some(self.take(Field::Torque.of(Part::Gear2))? / self.ratio()?))
    }

    pub fn power(&mut self) -> Option<Watts> {
        match self.torque() {
            Some(torque) => Some(Watts(torque * self.speed()?.0 * std::f64::consts::TAU / 60.0)),
            None if self.record.has_any(|field| field == Field::Torque) && !self.record.has(Field::Power) => None,
            None => self.need(Field::Power).map(|kilowatts| Watts(kilowatts * 1000.0)),
        }
    }

    pub fn grain_radius(&mut self) -> Option<Millimetres> {
        let by_size = self.record.has(Field::GrainSize) && !self.record.has(Field::GrainRadius);
        if by_size { self.need(Field::GrainSize).map(|size| size / 2.0) } else { self.need(Field::GrainRadius) }
            .map(Millimetres)
    }

    /// A hardness on another scale is converted, with a note.
    pub fn hardness(&mut self, gear: Gear) -> Option<Brinell> {
        self.need_of(Field::Hardness, gear);
        let entry = self.record.get(self.slot(Field::Hardness, gear))?;
        let (value, scale) = match entry.value {
            Value::Number(value) => (value, Dimension::Pressure),
            Value::Scaled(value, scale) => (value, scale),
            _ => return None,
        };

        let brinell = reference::brinell(value, scale);
        let finding = match (scale, brinell) {
            (Dimension::Brinell, _) => return brinell,
            (Dimension::Plain, _) => finding!(Cause::AssumedScale, scale = "HB"),
            (_, Some(brinell)) => {
                finding!(Cause::HardnessConverted, value = entry.shown(), converted = brinell.0.round(), scale = "HB")
            }
            (_, None) => finding!(Cause::HardnessOffTable, value = entry.shown()).about(self.id),
        };
        self.findings.push(finding.at(&entry.origin));
        brinell
    }
}

/// The material of both gears, or of each: "PEEK / steel".
pub fn material(record: &Record) -> Option<String> {
    let [first, second] = [Part::Gear1, Part::Gear2].map(|part| record.text(record.slot_for(Field::Material, part)));
    match (first, second) {
        (Some(first), Some(second)) if first != second => Some(format!("{first} / {second}")),
        _ => first.or(second).map(str::to_owned),
    }
}
