//! A jet of solid particles, as in ASTM G76.

use super::{Method, Quantities, Wear};
use crate::study::{Field, Record};

pub struct Erosion;

/// The grams of erodent that struck a specimen: as given, or else its feed rate over the time of the test.
fn erodent_mass(record: &Record) -> Option<f64> {
    let fed = || Some(record.number(record.condition(Field::ErodentRate))? * record.duration()? / 60.0);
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
