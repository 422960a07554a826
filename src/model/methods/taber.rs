//! A panel turning under two abrasive wheels, as in ASTM D4060.

use super::{Method, Quantities, Wear};
use crate::model::study::{Field, Record};

pub struct Taber;

impl Method for Taber {
    fn key(&self) -> &'static str {
        "taber"
    }

    fn standard(&self) -> Option<&'static str> {
        Some("ASTM D4060")
    }

    fn titles(&self) -> &'static [&'static str] {
        &["d 4060", "taber"]
    }

    fn is_shown_by(&self, quantities: &Quantities) -> bool {
        quantities.has(Field::WearIndex) && quantities.has(Field::Cycles)
    }

    fn response(&self) -> Field {
        Field::WearIndex
    }

    /// The milligrams lost in each thousand cycles.
    fn own_result(&self, record: &Record, wear: Wear) -> Result<Option<f64>, Field> {
        let Some(loss) = wear.mass else { return Ok(None) };
        let cycles = record.cycles().filter(|&cycles| cycles > 0.0).ok_or(Field::Cycles)?;
        Ok(Some(loss.0 * 1000.0 / cycles))
    }

    fn expected(&self) -> &'static [&'static [Field]] {
        use Field::*;
        &[&[Load], &[Cycles], &[Temperature, RoomTemperature], &[Humidity]]
    }
}
