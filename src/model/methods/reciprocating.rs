//! A ball that slides to and fro on a flat, as in ASTM G133.

use super::mark::{CAP, Mark, Unfit, end_radius};
use super::{Method, Quantities};
use crate::base::units::{CubicMillimetres, Metres, Millimetres, significant};
use crate::formulas::g99;
use crate::model::study::{Body, Field, Record};

pub struct Reciprocating;

/// s = 2 · stroke · cycles.
pub fn distance(stroke: Millimetres, cycles: f64) -> Metres {
    Metres(significant(2.0 * stroke.0 * cycles / 1000.0, 14))
}

fn stroke(record: &Record) -> Option<Millimetres> {
    record.number(record.condition(Field::Stroke)).map(Millimetres)
}

/// A straight groove. Its round ends are left out.
const GROOVE: Mark = Mark {
    formula: "V = stroke · [r² asin(w/2r) − (w/4)√(4r² − w²)]",
    sizes: &[Field::BallRadius, Field::Stroke],
    typeset_as: None,
    volume: |width, record| {
        let radius = end_radius(record)?;
        let stroke = stroke(record).ok_or(Unfit::Lacks(Field::Stroke))?;
        let section = g99::circular_segment(width, radius).ok_or(Unfit::TooLarge(Millimetres(2.0 * radius.0)))?;
        Ok(CubicMillimetres(section.0 * stroke.0))
    },
};

impl Method for Reciprocating {
    fn key(&self) -> &'static str {
        "reciprocating"
    }

    fn standard(&self) -> Option<&'static str> {
        Some("ASTM G133")
    }

    fn titles(&self) -> &'static [&'static str] {
        &["g 133", "reciprocating", "ball on flat", "reciprocante", "vaiven", "reversierend", "reversierender"]
    }

    fn is_shown_by(&self, quantities: &Quantities) -> bool {
        quantities.has(Field::Stroke) && !quantities.has_any(&[Field::TrackRadius, Field::TrackDiameter])
    }

    fn mark(&self, body: Body) -> Option<&'static Mark> {
        Some(if body == Body::Pin { &CAP } else { &GROOVE })
    }

    fn distance(&self, record: &Record, cycles: f64) -> Option<Metres> {
        Some(distance(stroke(record)?, cycles))
    }

    fn path_size(&self, _record: &Record) -> Field {
        Field::Stroke
    }

    fn has_wear_rate(&self) -> bool {
        true
    }

    fn expected(&self) -> &'static [&'static [Field]] {
        use Field::*;
        &[
            &[Material],
            &[BallDiameter, BallRadius, PinDiameter],
            &[Lubricant],
            &[Load],
            &[Stroke],
            &[Frequency, Speed],
            &[Time, Cycles, Distance],
            &[Temperature, RoomTemperature],
            &[Humidity],
        ]
    }
}
