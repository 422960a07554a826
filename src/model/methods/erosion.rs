//! A jet of solid particles, as in ASTM G76.

use super::{Method, Quantities, Wear};
use crate::base::units::{Dimension, Unit};
use crate::model::study::{Entry, Field, Record};

pub struct Erosion;

/// In g/min. In this test, whatever a lab gives in such a unit is the flow of erodent.
fn feed_rate(record: &Record) -> Option<f64> {
    let in_own_name = |entry: &Entry| Some(entry.number()? * Unit::parse(entry.unit(), &[Dimension::MassRate])?.size);
    let mut own = record.entries().filter(|entry| matches!(entry.slot.field, Field::Detail | Field::Factor));
    record.number(record.condition(Field::ErodentRate)).or_else(|| own.find_map(in_own_name))
}

/// The grams of erodent that struck a specimen: as given, or else its feed rate over the time of the test.
fn erodent_mass(record: &Record) -> Option<f64> {
    let fed = || Some(feed_rate(record)? * record.duration()? / 60.0);
    record.number(record.condition(Field::ErodentMass)).or_else(fed)
}

impl Method for Erosion {
    fn key(&self) -> &'static str {
        "erosion"
    }

    fn standard(&self) -> Option<&'static str> {
        Some("ASTM G76")
    }

    /// The bare word also describes materials, and cavitation or rain erode without any erodent.
    fn titles(&self) -> &'static [&'static str] {
        &[
            "g 76",
            "erosion test",
            "erosion tests",
            "particle erosion",
            "jet erosion",
            "erosive wear",
            "ensayo erosion",
            "ensaio erosao",
        ]
    }

    fn is_shown_by(&self, quantities: &Quantities) -> bool {
        quantities.has_any(&[Field::ErodentMass, Field::ErodentRate, Field::Erosion])
    }

    /// Its velocity is that of the particles.
    fn slides(&self) -> bool {
        false
    }

    fn response(&self) -> Field {
        Field::Erosion
    }

    /// The cubic millimetres lost for each gram of erodent.
    fn own_result(&self, record: &Record, wear: Wear) -> Result<Option<f64>, Field> {
        let Some(volume) = wear.volume else { return Ok(None) };
        let erodent = erodent_mass(record).filter(|&grams| grams > 0.0).ok_or(Field::ErodentMass)?;
        Ok(Some(volume.0 / erodent))
    }

    fn expected(&self) -> &'static [&'static [Field]] {
        use Field::*;
        &[&[Material], &[Hardness], &[ErodentMass, ErodentRate], &[Temperature, RoomTemperature]]
    }
}
