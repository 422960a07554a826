//! A block pressed on a turning ring, as in ASTM G77. The block is the pin, and the ring the disk.

use super::mark::{Mark, Unfit, size};
use super::{Method, Quantities};
use crate::base::units::{CubicMillimetres, Metres, Millimetres};
use crate::formulas::g99;
use crate::model::study::{Body, Field, Record};

pub struct BlockOnRing;

fn ring_radius(record: &Record) -> Option<Millimetres> {
    Some(Millimetres(record.number(Field::RingDiameter)? / 2.0))
}

/// The ring cuts a circular segment right across the block.
const SCAR: Mark = Mark {
    formula: "V = (D²t/8)(θ − sin θ), θ = 2 asin(b/D)",
    sizes: &[Field::RingDiameter, Field::BlockWidth],
    typeset_as: None,
    volume: |scar_width, record| {
        let ring = size(record, Field::RingDiameter)?;
        let block = size(record, Field::BlockWidth)?;
        let section = g99::circular_segment(scar_width, Millimetres(ring.0 / 2.0)).ok_or(Unfit::TooLarge(ring))?;
        Ok(CubicMillimetres(section.0 * block.0))
    },
};

impl Method for BlockOnRing {
    fn key(&self) -> &'static str {
        "block-on-ring"
    }

    fn standard(&self) -> Option<&'static str> {
        Some("ASTM G77")
    }

    fn titles(&self) -> &'static [&'static str] {
        &[
            "g 77",
            "block on ring",
            "bloque sobre anillo",
            "bloque anillo",
            "bloco sobre anel",
            "block auf ring",
            "bloc sur anneau",
        ]
    }

    fn is_shown_by(&self, quantities: &Quantities) -> bool {
        quantities.has(Field::RingDiameter) && quantities.has(Field::BlockWidth)
    }

    fn body_with_width(&self) -> Body {
        Body::Pin
    }

    fn mark(&self, body: Body) -> Option<&'static Mark> {
        if body == Body::Pin { Some(&SCAR) } else { None }
    }

    /// A trace in the direction of sliding crosses a scar that is as long as the block is wide.
    fn track_length(&self, record: &Record) -> Result<Millimetres, Field> {
        record.number(Field::BlockWidth).map(Millimetres).ok_or(Field::BlockWidth)
    }

    fn distance(&self, record: &Record, turns: f64) -> Option<Metres> {
        Some(g99::sliding_distance(ring_radius(record)?, turns))
    }

    fn path_size(&self, _record: &Record) -> Field {
        Field::RingDiameter
    }

    fn torque_arm(&self, record: &Record) -> Option<Millimetres> {
        ring_radius(record)
    }

    fn has_wear_rate(&self) -> bool {
        true
    }

    fn expected(&self) -> &'static [&'static [Field]] {
        use Field::*;
        &[
            &[Material],
            &[RingDiameter],
            &[BlockWidth],
            &[Lubricant],
            &[Load],
            &[Speed, SlidingSpeed],
            &[Distance, Cycles, Time],
        ]
    }
}
