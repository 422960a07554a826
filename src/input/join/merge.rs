//! Merges records of one thing from several places, and reports where they differ.

use crate::base::finding::Finding;
use crate::model::study::{Entry, Field, Part, Record, Slot, Value};

/// Whether two entries give one quantity. A value without a part is the pin's, so the two are compared.
fn are_rivals(own: &Entry, theirs: &Entry) -> bool {
    let subject = |slot: Slot| Slot { part: slot.part.filter(|&part| part != Part::Pin), ..slot };
    // A plan's bare "Material" may well be the disk, beside a sheet that names the pin's.
    let is_pins = subject(own.slot) == subject(theirs.slot) && own.slot.field != Field::Material;
    own.own_key() == theirs.own_key() && (own.slot == theirs.slot || is_pins)
}

/// An entry with the mean of all the readings that its record has for it.
fn averaged(entry: &Entry, record: &Record) -> Entry {
    match record.mean_like(entry) {
        Some(mean) => Entry { value: Value::Number(mean), ..entry.clone() },
        None => entry.clone(),
    }
}

/// Adds `other` to `record`. Where they differ in a quantity, it becomes unusable.
pub fn merge(record: &mut Record, other: &Record, id: Option<&str>, findings: &mut Vec<Finding>) {
    let mut additions = Record::default();
    for given in other.entries() {
        if other.like(given).is_some_and(|first| !std::ptr::eq(first, given)) {
            continue;
        }
        let readings = other.filtered(|entry| entry.is_like(given));
        let Some(own) = record.entries().find(|own| are_rivals(own, given)) else {
            additions.0.extend(readings.0);
            continue;
        };
        let is_remark = given.slot.field == Field::Detail && given.number().is_none();
        if given.slot.field.is_descriptive() || is_remark {
            continue;
        }

        let own = averaged(own, record);
        let given = averaged(given, other);
        if !own.agrees_with(&given) {
            findings.extend(own.conflict_with(&given).map(|finding| finding.about(id)));
            record.spoil(&own);
        } else if given.step < own.step && given.value != own.value {
            record.0.retain(|entry| !entry.is_like(&own));
            additions.0.extend(readings.0);
        }
    }
    record.0.extend(additions.0);
}
