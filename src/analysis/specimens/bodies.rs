//! Tells which bodies of a specimen were measured, and which of its values hold for each.

use crate::analysis::setup::Pairing;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::model::methods::TestMethod;
use crate::model::study::{Body, Entry, Field, Part, Record, Slot};

fn is_wear(field: Field) -> bool {
    field.is_reading() || field.is_result() && !matches!(field, Field::Friction | Field::Value | Field::Response)
}

/// Whose the measurements are that name no body.
#[derive(Clone, Copy)]
struct Owners {
    /// Of a width or a section.
    track: Body,
    /// Of masses and results.
    rest: Body,
}

impl Owners {
    fn of(self, slot: Slot) -> Body {
        match (slot.part, slot.field) {
            (Some(Part::Disk), _) => Body::Disk,
            (Some(_), _) | (None, Field::ScarDiameter) => Body::Pin,
            (None, Field::TrackWidth | Field::TrackArea) => self.track,
            (None, _) => self.rest,
        }
    }
}

/// Whether the specimen is a pin that slid on a disk of something else, which was traced as well.
fn is_pin(record: &Record) -> bool {
    let names_counterface = record.has(Field::Material.of(Part::Disk)) && record.has(Field::Material);
    names_counterface || record.has(Field::PinDiameter) || record.has(Field::MassBefore.of(Part::Disk))
}

/// Whether an entry shows that its body was measured. A bare "Volume" beside a track width is no sign of a pin.
fn shows_body(entry: &Entry) -> bool {
    let Slot { field, part, .. } = entry.slot;
    field.is_reading() || field == Field::MassLoss || is_wear(field) && part.is_some()
}

/// Each measured body with its values. A specimen without any is a pin.
pub fn measured(
    record: &Record,
    has_traces: bool,
    method: TestMethod,
    findings: &mut Vec<Finding>,
) -> Vec<(Body, Record)> {
    // A specimen that was traced and weighed is one thing, unless it is plainly a pin.
    let track = method.body_with_width();
    let is_traced = has_traces || record.has(Field::TrackArea);
    let owners = Owners { track, rest: if is_traced && !is_pin(record) { track } else { Body::Pin } };
    if let Some(mass) = record.get(Field::MassBefore).or(record.get(Field::MassLoss))
        && owners.rest == Body::Disk
    {
        let header = Origin { row: None, column: None, ..mass.origin.clone() };
        findings.push(finding!(Cause::MassesOfTracedBody, body = method.body(track)).at(&header));
    }

    let mut bodies = vec![Body::Pin, Body::Disk];
    bodies.retain(|&body| {
        has_traces && body == track || record.entries().any(|entry| shows_body(entry) && owners.of(entry.slot) == body)
    });
    if bodies.is_empty() {
        bodies.push(Body::Pin);
    }

    let is_alone = bodies.len() == 1;
    bodies.into_iter().map(|body| (body, values_of(record, body, is_alone, owners))).collect()
}

/// The values that hold for one body: its own, then those without a part.
fn values_of(record: &Record, body: Body, is_alone: bool, owners: Owners) -> Record {
    let mut own = Record::default();
    for entry in record.entries().filter(|entry| entry.slot.part == Some(body.part())) {
        own.push(Entry { slot: Slot { part: None, ..entry.slot }, ..entry.clone() });
    }

    // A bare density is the pin's, and so none of a disk of another material.
    let Pairing { material, counterface } = Pairing::of(record, body);
    let is_named_disk = body == Body::Disk && record.has(Field::Material.of(Part::Disk));
    let is_other_material = is_named_disk && counterface != material && !is_alone && owners.rest == Body::Pin;
    let holds = |entry: &Entry| match entry.slot.field {
        field if is_wear(field) => is_alone || owners.of(entry.slot) == body,
        Field::Density | Field::Hardness => !is_other_material,
        _ => true,
    };
    own.fill_from(&record.filtered(|entry| entry.slot.part.is_none() && holds(entry)));
    own
}
