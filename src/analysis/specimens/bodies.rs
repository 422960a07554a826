//! Tells which bodies of a specimen were measured, and which of its values hold for each.

use crate::analysis::setup::Pairing;
use crate::methods::TestMethod;
use crate::study::{Body, Entry, Field, Part, Record, Slot};

fn is_wear(field: Field) -> bool {
    field.is_reading() || field.is_result() && !matches!(field, Field::Friction | Field::Value | Field::Response)
}

/// The body that a measurement is of.
fn body_of(slot: Slot, method: TestMethod) -> Body {
    match (slot.part, slot.field) {
        (Some(Part::Disk), _) => Body::Disk,
        (None, Field::TrackWidth) => method.body_with_width(),
        _ => Body::Pin,
    }
}

/// Whether an entry shows that its body was measured. A bare "Volume" beside a track width is no sign of a pin.
fn shows_body(entry: &Entry) -> bool {
    let Slot { field, part, .. } = entry.slot;
    field.is_reading() || field == Field::MassLoss || is_wear(field) && part.is_some()
}

/// Each measured body with its values. A specimen without any is a pin.
pub fn measured(record: &Record, method: TestMethod) -> Vec<(Body, Record)> {
    let mut bodies = vec![Body::Pin, Body::Disk];
    bodies.retain(|&body| record.entries().any(|entry| shows_body(entry) && body_of(entry.slot, method) == body));
    if bodies.is_empty() {
        bodies.push(Body::Pin);
    }

    let is_alone = bodies.len() == 1;
    bodies.into_iter().map(|body| (body, values_of(record, body, is_alone, method))).collect()
}

/// The values that hold for one body: its own, then those without a part.
fn values_of(record: &Record, body: Body, is_alone: bool, method: TestMethod) -> Record {
    let mut own = Record::default();
    for entry in record.entries().filter(|entry| entry.slot.part == Some(body.part())) {
        own.push(Entry { slot: Slot { part: None, ..entry.slot }, ..entry.clone() });
    }

    // A bare density is the pin's, and so none of a disk of another material.
    let Pairing { material, counterface } = Pairing::of(record, body);
    let is_named_disk = body == Body::Disk && record.has(Field::Material.of(Part::Disk));
    let is_other_material = is_named_disk && counterface != material && !is_alone;
    let holds = |entry: &Entry| match entry.slot.field {
        field if is_wear(field) => is_alone || body_of(entry.slot, method) == body,
        Field::Density | Field::Hardness => !is_other_material,
        _ => true,
    };
    own.fill_from(&record.filtered(|entry| entry.slot.part.is_none() && holds(entry)));
    own
}
