//! A pin or a ball on a turning disk, as in ASTM G99.

use std::f64::consts::TAU;

use super::mark::{CAP, Mark, Unfit, end_radius};
use super::{Method, Quantities, Usual, reciprocating};
use crate::base::units::{Metres, Millimetres};
use crate::formulas::g99;
use crate::model::study::{Body, Field, Record};

pub struct PinOnDisk;

/// The ring-shaped groove that a ball cuts.
const TRACK: Mark = Mark {
    formula: "V = 2πR [r² asin(w/2r) − (w/4)√(4r² − w²)]",
    sizes: &[Field::BallRadius, Field::TrackRadius],
    typeset_as: Some("track"),
    volume: |width, record| {
        let radius = end_radius(record)?;
        let track = record.track_radius().map(Millimetres).ok_or(Unfit::Lacks(Field::TrackRadius))?;
        g99::disk_volume(width, radius, track).ok_or(Unfit::TooLarge(Millimetres(2.0 * radius.0)))
    },
};

impl Method for PinOnDisk {
    fn key(&self) -> &'static str {
        "pin-on-disk"
    }

    fn standard(&self) -> Option<&'static str> {
        Some("ASTM G99")
    }

    fn titles(&self) -> &'static [&'static str] {
        &[
            "g 99",
            "pin on disk",
            "pin on disc",
            "ball on disk",
            "ball on disc",
            "pin sobre disco",
            "bola sobre disco",
            "pin disco",
            "pino disco",
            "pino sobre disco",
            "stift scheibe",
            "kugel scheibe",
            "pion disque",
            "bille disque",
        ]
    }

    fn is_shown_by(&self, quantities: &Quantities) -> bool {
        use Field::*;
        let is_timed = quantities.has(SlidingSpeed) && quantities.has_any(&[Time, Hours, Minutes, Seconds]);
        quantities.has(Load) && (quantities.has(Distance) || is_timed)
            || quantities.has_any(&[TrackRadius, TrackDiameter, PinDiameter, DiskDiameter])
            || quantities.names_bodies
    }

    fn mark(&self, body: Body) -> Option<&'static Mark> {
        Some(if body == Body::Pin { &CAP } else { &TRACK })
    }

    fn track_length(&self, record: &Record) -> Result<Millimetres, Field> {
        record.track_radius().map(|radius| Millimetres(TAU * radius)).ok_or(Field::TrackRadius)
    }

    /// A study may hold a few tests that were run to and fro on the same rig.
    fn distance(&self, record: &Record, cycles: f64) -> Option<Metres> {
        match record.track_radius() {
            Some(radius) => Some(g99::sliding_distance(Millimetres(radius), cycles)),
            None => reciprocating::Reciprocating.distance(record, cycles),
        }
    }

    fn has_wear_rate(&self) -> bool {
        true
    }

    fn usual(&self, field: Field) -> Option<Usual> {
        match field {
            Field::PinDiameter | Field::BallDiameter | Field::DiskThickness => Some(Usual::Between(2.0, 10.0)),
            Field::DiskDiameter => Some(Usual::Between(30.0, 100.0)),
            Field::Speed => Some(Usual::Between(60.0, 600.0)),
            Field::Roughness => Some(Usual::UpTo(0.8)),
            Field::Resolution => Some(Usual::UpTo(0.0001)),
            _ => None,
        }
    }

    fn expected(&self) -> &'static [&'static [Field]] {
        use Field::*;
        &[
            &[Material],
            &[Hardness],
            &[PinDiameter, BallDiameter, BallRadius],
            &[DiskDiameter],
            &[Roughness],
            &[Preparation],
            &[Lubricant],
            &[Load],
            &[Speed, SlidingSpeed],
            &[Distance],
            &[TrackRadius, TrackDiameter],
            &[Temperature, RoomTemperature],
            &[Humidity],
        ]
    }
}
