//! Dry sand between a specimen and a rubber wheel, as in ASTM G65. The volume comes from the mass.

use super::{Method, Quantities, Usual};
use crate::base::units::{Metres, Millimetres};
use crate::formulas::g99;
use crate::model::study::{Field, Record};

pub struct RubberWheel;

fn wheel_radius(record: &Record) -> Option<Millimetres> {
    Some(Millimetres(record.number(Field::WheelDiameter)? / 2.0))
}

impl Method for RubberWheel {
    fn key(&self) -> &'static str {
        "rubber-wheel"
    }

    fn standard(&self) -> Option<&'static str> {
        Some("ASTM G65")
    }

    fn titles(&self) -> &'static [&'static str] {
        &[
            "g 65",
            "rubber wheel",
            "dry sand",
            "dsrw",
            "rueda caucho",
            "rueda goma",
            "arena seca",
            "roda borracha",
            "reibrad",
        ]
    }

    fn is_shown_by(&self, quantities: &Quantities) -> bool {
        quantities.has(Field::WheelDiameter) && quantities.has_any(&[Field::Cycles, Field::Speed])
    }

    /// s = πD · revolutions.
    fn distance(&self, record: &Record, turns: f64) -> Option<Metres> {
        Some(g99::sliding_distance(wheel_radius(record)?, turns))
    }

    fn path_size(&self, _record: &Record) -> Field {
        Field::WheelDiameter
    }

    fn torque_arm(&self, record: &Record) -> Option<Millimetres> {
        wheel_radius(record)
    }

    /// The load and the revolutions differ between the standard's procedures, so neither has a usual value.
    fn usual(&self, field: Field) -> Option<Usual> {
        match field {
            Field::WheelDiameter => Some(Usual::Between(215.9, 228.6)),
            Field::Speed => Some(Usual::Between(190.0, 210.0)),
            Field::Resolution => Some(Usual::UpTo(0.001)),
            _ => None,
        }
    }

    fn expected(&self) -> &'static [&'static [Field]] {
        use Field::*;
        &[&[Material], &[Hardness], &[Load], &[Cycles, Distance], &[WheelDiameter]]
    }
}
