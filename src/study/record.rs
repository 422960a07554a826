//! Values with their origins, gathered into records.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Field, Part, Slot};
use crate::finding::{Finding, Origin, finding};
use crate::text::folded;
use crate::units::{Dimension, significant};
use crate::wording::{Arg, phrase};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Value {
    /// In its field's unit.
    Number(f64),
    /// On a scale that does not convert to its field's unit, such as Rockwell C.
    Scaled(f64, Dimension),
    Text(String),
    /// Given, but wrong or in conflict. It has been reported, and no weaker value may stand in.
    Unusable,
}

/// One value, and the cell that it came from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub slot: Slot,
    pub value: Value,
    /// The size of its last printed digit, in the value's unit.
    pub step: f64,
    pub origin: Origin,
}

impl Entry {
    pub fn number(&self) -> Option<f64> {
        match self.value {
            Value::Number(value) => Some(value),
            _ => None,
        }
    }

    pub fn unit(&self) -> &'static str {
        match self.value {
            Value::Scaled(_, Dimension::Brinell) => "HB",
            Value::Scaled(_, Dimension::Vickers) => "HV",
            Value::Scaled(_, Dimension::RockwellC) => "HRC",
            Value::Scaled(_, Dimension::RockwellB) => "HRB",
            Value::Scaled(_, Dimension::Shore) => "Shore",
            Value::Scaled(_, Dimension::Years) => "a",
            Value::Number(_) => self.slot.field.unit(),
            _ => "",
        }
    }

    /// Whether two values are the same, but for the digits that one of them leaves out.
    pub fn agrees_with(&self, other: &Entry) -> bool {
        let close = |own: f64, theirs: f64| {
            let rounding = (0.5 * self.step.max(other.step)).min(0.005 * own.abs());
            let allowed = if self.slot.field.is_reading() { 0.0 } else { rounding };
            (own - theirs).abs() <= allowed + 1e-9 * own.abs()
        };
        match (&self.value, &other.value) {
            (Value::Number(own), Value::Number(theirs)) => close(*own, *theirs),
            (Value::Scaled(own, scale), Value::Scaled(theirs, other)) => scale == other && close(*own, *theirs),
            (Value::Text(own), Value::Text(theirs)) => folded(own) == folded(theirs),
            _ => false,
        }
    }

    /// The finding for two values that differ. One that is unusable has had its finding already.
    pub fn conflict_with(&self, other: &Entry) -> Option<Finding> {
        if self.value == Value::Unusable || other.value == Value::Unusable {
            return None;
        }
        let (name, place) = (self.slot.phrase(), &other.origin);
        let finding =
            finding!(Conflict, "conflict", name = name, value = self.shown(), other = other.shown(), place = place);
        Some(finding.at(&self.origin))
    }

    /// The value with its unit, for a message.
    pub fn shown(&self) -> Arg {
        match &self.value {
            Value::Number(value) | Value::Scaled(value, _) if self.unit().is_empty() => (*value).into(),
            Value::Number(value) | Value::Scaled(value, _) => {
                phrase!("word.quantity", value = *value, unit = self.unit()).into()
            }
            Value::Text(text) => crate::wording::excerpt(text).into(),
            Value::Unusable => "?".into(),
        }
    }
}

/// What is known of one thing. A slot may hold several readings.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Record(pub Vec<Arc<Entry>>);

impl Record {
    pub fn push(&mut self, entry: Entry) {
        self.0.push(Arc::new(entry));
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> + Clone {
        self.0.iter().map(Arc::as_ref)
    }

    pub fn all(&self, slot: impl Into<Slot>) -> impl Iterator<Item = &Entry> + Clone {
        let slot = slot.into();
        self.entries().filter(move |entry| entry.slot == slot)
    }

    pub fn get(&self, slot: impl Into<Slot>) -> Option<&Entry> {
        self.all(slot).next()
    }

    pub fn has(&self, slot: impl Into<Slot>) -> bool {
        self.get(slot).is_some()
    }

    /// Whether any slot's field passes the test.
    pub fn has_any(&self, test: impl Fn(Field) -> bool) -> bool {
        self.entries().any(|entry| test(entry.slot.field))
    }

    /// The slots that hold something, each once.
    pub fn slots(&self) -> Vec<Slot> {
        let mut slots: Vec<Slot> = self.entries().map(|entry| entry.slot).collect();
        slots.sort();
        slots.dedup();
        slots
    }

    /// The mean of a slot's usable readings.
    pub fn number(&self, slot: impl Into<Slot>) -> Option<f64> {
        let readings = self.all(slot).filter_map(Entry::number);
        match readings.clone().count() {
            0 | 1 => readings.last(),
            count => Some(significant(readings.sum::<f64>() / count as f64, 14)),
        }
    }

    pub fn text(&self, slot: impl Into<Slot>) -> Option<&str> {
        match &self.get(slot)?.value {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The slot that holds a field for one part: the part's own, else the one given without a part.
    pub fn slot_for(&self, field: Field, part: Part) -> Slot {
        if self.has(field.of(part)) { field.of(part) } else { field.into() }
    }

    /// The slot that holds a test condition: as given, else as set, for whichever part.
    pub fn condition(&self, field: Field) -> Slot {
        let slots = [field.into(), field.set(), field.of(Part::Pin), field.of(Part::Disk)];
        slots.into_iter().find(|&slot| self.has(slot)).unwrap_or(field.into())
    }

    /// The entry that names this record.
    pub fn id(&self) -> Option<&str> {
        [Field::Specimen, Field::Case, Field::Run].into_iter().find_map(|field| self.text(field))
    }

    pub fn remove(&mut self, slot: impl Into<Slot>) {
        let slot = slot.into();
        self.0.retain(|entry| entry.slot != slot);
    }

    /// Takes from a weaker record whatever this one lacks. A value without a part covers every part but the disk.
    pub fn fill_from(&mut self, weaker: &Record) {
        let covered =
            |slot: Slot| self.has(slot) || slot.part != Some(Part::Disk) && self.has(Slot { part: None, ..slot });
        let lacking: Vec<Arc<Entry>> = weaker.0.iter().filter(|entry| !covered(entry.slot)).cloned().collect();
        self.0.extend(lacking);
    }

    pub fn filtered(&self, keep: impl Fn(&Entry) -> bool) -> Record {
        Record(self.0.iter().filter(|entry| keep(entry)).cloned().collect())
    }

    /// The radius of the wear track in mm, given as a radius or as a diameter.
    pub fn track_radius(&self) -> Option<f64> {
        let number = |field| self.number(self.condition(field));
        number(Field::TrackRadius).or_else(|| Some(number(Field::TrackDiameter)? / 2.0))
    }

    /// The length of the test in s, given as a time or as hours, minutes and seconds.
    pub fn duration(&self) -> Option<f64> {
        let parts = [(Field::Hours, 3600.0), (Field::Minutes, 60.0), (Field::Seconds, 1.0)];
        let given = parts.into_iter().filter(|&(field, _)| self.has(field));
        let seconds: Option<Vec<f64>> = given.map(|(field, size)| Some(self.number(field)? * size)).collect();
        let summed = seconds.filter(|parts| !parts.is_empty()).map(|parts| significant(parts.iter().sum(), 14));
        self.number(self.condition(Field::Time)).or(summed)
    }
}
