//! The shape of a scar or a track, by which its size gives a volume.

use crate::base::units::{CubicMillimetres, Millimetres};
use crate::model::study::{Field, Record};

pub struct Mark {
    /// In plain text, for the derivation of a volume.
    pub formula: &'static str,
    /// The sizes in that formula, besides that of the mark.
    pub sizes: &'static [Field],
    /// Its entry among the methods that the report's template has a formula for, if it has one.
    pub typeset_as: Option<&'static str>,
    pub volume: fn(Millimetres, &Record) -> Result<CubicMillimetres, Unfit>,
}

/// Why a size gives no volume.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unfit {
    Lacks(Field),
    /// The other body, of this diameter, cannot have cut so large a mark.
    TooLarge(Millimetres),
}

/// A size that a record must give.
pub fn size(record: &Record, field: Field) -> Result<Millimetres, Unfit> {
    record.number(field).map(Millimetres).ok_or(Unfit::Lacks(field))
}

/// The radius of a ball, or of a pin's round end.
pub fn end_radius(record: &Record) -> Result<Millimetres, Unfit> {
    record.ball_radius().map(Millimetres).ok_or(Unfit::Lacks(Field::BallDiameter))
}

/// The flat that is worn on a ball.
pub const CAP: Mark = Mark {
    formula: "V = (πh/6)(3d²/4 + h²), h = r − √(r² − d²/4)",
    sizes: &[Field::BallRadius],
    typeset_as: Some("scar"),
    volume: |diameter, record| {
        let radius = end_radius(record)?;
        crate::formulas::g99::pin_volume(diameter, radius).ok_or(Unfit::TooLarge(Millimetres(2.0 * radius.0)))
    },
};
