//! A ball that turns on three clamped ones, as in ASTM D4172 and D2266. The result is their mean scar.

use super::{Method, Usual};
use crate::base::units::{Metres, Millimetres};
use crate::formulas::g99;
use crate::model::study::{Body, Field, Record};

pub struct FourBall;

/// The half-inch ball that the machines are built for.
const BALL_DIAMETER: f64 = 12.7;

/// r = d / (2√3): how far each contact is from the axis.
fn contact_radius(record: &Record) -> Millimetres {
    let diameter = record.ball_radius().map_or(BALL_DIAMETER, |radius| 2.0 * radius);
    Millimetres(diameter / (2.0 * 3f64.sqrt()))
}

impl Method for FourBall {
    fn key(&self) -> &'static str {
        "four-ball"
    }

    fn standard(&self) -> Option<&'static str> {
        Some("ASTM D4172")
    }

    fn titles(&self) -> &'static [&'static str] {
        &[
            "d 4172",
            "d 2266",
            "four ball",
            "fourball",
            "4 ball",
            "cuatro bolas",
            "4 bolas",
            "quatro esferas",
            "vierkugel",
            "vier kugel",
            "vka",
            "quatre billes",
            "4 billes",
        ]
    }

    fn body_with_width(&self) -> Body {
        Body::Pin
    }

    fn distance(&self, record: &Record, turns: f64) -> Option<Metres> {
        Some(g99::sliding_distance(contact_radius(record), turns))
    }

    fn path_size(&self, _record: &Record) -> Field {
        Field::BallRadius
    }

    /// Each of the three contacts bears F/√6, so µ = T√6 / (3·F·r).
    fn torque_arm(&self, record: &Record) -> Option<Millimetres> {
        Some(Millimetres(3.0 * contact_radius(record).0 / 6f64.sqrt()))
    }

    fn response(&self) -> Field {
        Field::ScarDiameter
    }

    fn usual(&self, field: Field) -> Option<Usual> {
        match field {
            Field::Load => Some(Usual::OneOf(&[147.0, 392.0])),
            Field::Speed => Some(Usual::Between(1140.0, 1260.0)),
            Field::Temperature => Some(Usual::Between(73.0, 77.0)),
            Field::Time => Some(Usual::OneOf(&[3600.0])),
            Field::BallDiameter => Some(Usual::OneOf(&[BALL_DIAMETER])),
            _ => None,
        }
    }

    fn expected(&self) -> &'static [&'static [Field]] {
        use Field::*;
        &[&[Lubricant, Group], &[Load], &[Speed], &[Time], &[Temperature]]
    }
}
