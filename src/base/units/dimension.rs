//! What a unit measures, and how one unit converts to another.

use serde::{Deserialize, Serialize};

use super::digits::significant;

/// What a unit measures. Scales that no factor converts, such as those of hardness, are dimensions of their own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Dimension {
    Plain,
    Mass,
    Length,
    Time,
    Years,
    Force,
    Volume,
    Density,
    Pressure,
    Rotation,
    Velocity,
    Celsius,
    Fahrenheit,
    Kelvin,
    Angle,
    Percent,
    /// A share of a mixture, such as wt%.
    Content,
    Power,
    Energy,
    Torque,
    PerLength,
    SpecificWear,
    VolumePerLength,
    MassPerLength,
    MassLength,
    DepthRate,
    Area,
    MassRate,
    VolumePerMass,
    /// Taber's wear index.
    MassPerCycles,
    Brinell,
    Vickers,
    RockwellC,
    RockwellB,
    Shore,
    /// A sound unit of something that no field holds, such as µm/km. It converts to nothing.
    Other,
}

/// A unit: its dimension, and its size in that dimension's first unit.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Unit {
    pub dimension: Dimension,
    pub size: f64,
}

impl Unit {
    pub const PLAIN: Unit = Unit { dimension: Dimension::Plain, size: 1.0 };

    /// The line that takes a value in this unit to `target`.
    pub fn conversion(self, target: Unit) -> Conversion {
        match self.dimension {
            Dimension::Fahrenheit => Conversion { factor: 5.0 / 9.0, offset: -160.0 / 9.0 },
            Dimension::Kelvin => Conversion { factor: 1.0, offset: -273.15 },
            _ => Conversion { factor: self.size / target.size, offset: 0.0 },
        }
    }
}

/// A change of unit: `value · factor + offset`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Conversion {
    pub factor: f64,
    pub offset: f64,
}

impl Conversion {
    /// The change from one written unit to another, if they measure the same thing. A missing unit is the other's.
    pub fn between(from: Option<&str>, to: Option<&str>) -> Option<Conversion> {
        match (from, to) {
            (Some(from), Some(to)) => Unit::change(from, to),
            _ => Some(Conversion::NONE),
        }
    }

    pub const NONE: Conversion = Conversion { factor: 1.0, offset: 0.0 };

    /// Converts without leaving float residue, so that 8043.2 mg is exactly the number that 8.0432 g is.
    pub fn exact(self, value: f64) -> f64 {
        if self == Self::NONE { value } else { significant(self.apply(value), 14) }
    }

    pub fn apply(self, value: f64) -> f64 {
        value * self.factor + self.offset
    }
}
