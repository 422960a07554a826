//! Merges records of one thing from several places, and reports where they differ.

use crate::finding::Finding;
use crate::study::{Entry, Field, Part, Record, Slot, Value};

/// A value without a part is the pin's, so the two are compared.
fn subject(slot: Slot) -> Slot {
    Slot { part: slot.part.filter(|&part| part != Part::Pin), ..slot }
}

/// Adds `other` to `record`. Where they differ in a slot, it becomes unusable.
pub fn merge(record: &mut Record, other: &Record, id: Option<&str>, findings: &mut Vec<Finding>) {
    let mut additions = Record::default();
    for slot in other.slots() {
        let theirs = other.filtered(|entry| entry.slot == slot);
        // A plan's bare "Material" may well be the disk, beside a sheet that names the pin's.
        let same = |entry: &&Entry| {
            entry.slot == slot || subject(entry.slot) == subject(slot) && slot.field != Field::Material
        };
        let (Some(own), Some(given)) = (record.entries().find(same).cloned(), theirs.get(slot)) else {
            additions.0.extend(theirs.0);
            continue;
        };
        let mean = |record: &Record, entry: &Entry| Entry {
            value: record.number(entry.slot).map_or(entry.value.clone(), Value::Number),
            ..entry.clone()
        };
        let (own, given) = (mean(record, &own), mean(&theirs, given));
        if slot.field.is_descriptive() {
            continue;
        } else if !own.agrees_with(&given) {
            findings.extend(own.conflict_with(&given).map(|finding| finding.about(id)));
            record.remove(own.slot);
            record.push(Entry { value: Value::Unusable, ..own });
        } else if given.step < own.step && given.value != own.value {
            record.remove(own.slot);
            additions.0.extend(theirs.0);
        }
    }
    record.0.extend(additions.0);
}
