//! Quantities, and the ways their units are spelt.

mod digits;
mod dimension;
mod grammar;
mod spellings;
mod tokens;

pub use self::digits::{last_digit, magnitude, power_of_ten, significant};
pub use self::dimension::{Conversion, Dimension, Unit};
pub use self::grammar::leading_dimensions;
use self::spellings::SPELLINGS;

/// Standard gravity in m/s²: the size of a kilogram-force in newtons.
pub const GRAVITY: f64 = 9.80665;

macro_rules! quantities {
    ($($name:ident),* $(,)?) => {$(
        #[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
        pub struct $name(pub f64);
    )*};
}

quantities! {
    Grams, Milligrams, Newtons, Metres, Millimetres, SquareMillimetres, CubicMillimetres, GramsPerCm3, Megapascals,
    Rpm, Degrees, Watts, Brinell, Percent, MicronsPerHour,
}

impl Degrees {
    pub fn sin(self) -> f64 {
        libm::sin(self.0.to_radians())
    }

    pub fn cos(self) -> f64 {
        libm::cos(self.0.to_radians())
    }
}

impl Unit {
    /// Every unit that `text` can mean: `g` is a mass or a force.
    pub fn readings(text: &str) -> Vec<Unit> {
        if text.len() > grammar::LONGEST {
            return Vec::new();
        }
        match SPELLINGS.listed(text) {
            [] => grammar::readings(text),
            listed => listed.to_vec(),
        }
    }

    /// The unit that `text` means among the given dimensions.
    pub fn parse(text: &str, dimensions: &[Dimension]) -> Option<Unit> {
        Self::readings(text).into_iter().find(|unit| dimensions.contains(&unit.dimension))
    }

    /// The change from one written unit to another, if they measure the same thing.
    pub fn change(from: &str, to: &str) -> Option<Conversion> {
        if from == to {
            return Some(Conversion::NONE);
        }
        let mut convertible = Unit::readings(from).into_iter().filter(|unit| unit.dimension != Dimension::Other);
        convertible.find_map(|unit| Some(unit.conversion(Unit::parse(to, &[unit.dimension])?)))
    }

    /// Whether a text is a unit of anything.
    pub fn is_spelt(text: &str) -> bool {
        !Self::readings(text).is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::Dimension::*;
    use super::*;

    fn convert(value: f64, from: &str, to: &str, dimensions: &[Dimension]) -> f64 {
        Unit::parse(from, dimensions).unwrap().conversion(Unit::parse(to, dimensions).unwrap()).exact(value)
    }

    #[test]
    fn conversions_follow_the_definitions() {
        assert_eq!(convert(8043.2, "mg", "g", &[Mass]), 8.0432);
        assert_eq!(convert(200.0, "g", "N", &[Force]), 1.96133);
        assert_eq!(convert(1.5, "in.", "mm", &[Length]), 38.1);
        assert_eq!(convert(2160.0, "kg/m³", "gr/cm^3", &[Density]), 2.16);
        assert_eq!(convert(68.0, "ºF", "°C", &[Celsius, Fahrenheit]), 20.0);
        assert_eq!(convert(3.0, "10⁻⁶ mm³/Nm", "mm³/(N·m)", &[SpecificWear]), 3e-6);
        assert_eq!(convert(2.0, "x10^-5", "", &[Plain]), 2e-5);
    }

    #[test]
    fn papers_spell_one_unit_in_many_ways() {
        let spellings = [
            "mm3/Nm x 10^-5",
            "×10⁻⁵ mm³·N⁻¹·m⁻¹",
            "x 10-5 mm3.N-1.m-1",
            "10^-14 m3/N m",
            "1E-5 mm^3/(N*m)",
            "10^(-5) mm3/N-m",
            "mm3/N/m (10-5)",
            "mm3N-1m-1x10-5",
            "10⁻⁵ mm³ (N m)⁻¹",
            "10^-5 mm3 Nm-1",
            "E-5 mm3/nm",
            "10-5 mm3/mN",
            "10-2 mm3/Nkm",
            "10^-14 m2/N",
            "10⁴ µm³ per N·m",
            "mm3/10^5 N m",
        ];
        for spelling in spellings {
            assert_eq!(convert(2.1, spelling, "mm³/(N·m)", &[SpecificWear]), 2.1e-5, "{spelling}");
        }
    }

    #[test]
    fn prefixes_powers_and_products_combine() {
        assert_eq!(convert(50.0, "cN", "N", &[Force]), 0.5);
        assert_eq!(convert(7.8, "kg dm-3", "g/cm3", &[Density]), 7.8);
        assert_eq!(convert(210.0, "kN/mm²", "GPa", &[Pressure]), 210.0);
        assert_eq!(convert(30.0, "Nmm-2", "MPa", &[Pressure]), 30.0);
        assert_eq!(convert(36.0, "km/h", "m s⁻¹", &[Velocity]), 10.0);
        assert_eq!(convert(5.0, "mg/100 m", "mg/m", &[MassPerLength]), 0.05);
        assert_eq!(convert(2.0, "10³ cycles", "", &[Plain]), 2000.0);
        assert_eq!(convert(2.0, "1/s", "rpm", &[Rotation]), 120.0);
    }

    #[test]
    fn a_sound_unit_that_is_none_of_ours_converts_to_nothing() {
        for text in ["µm/km", "mg/cm2", "mm3/cycle", "g/day/m", "mm³/J", "mg/Nm", "mm/year"] {
            assert_eq!(Unit::parse(text, &[Other]).map(|unit| unit.dimension), Some(Other), "{text}");
            assert_eq!(Unit::parse(text, &[Volume, Mass, MassPerLength, SpecificWear, Plain]), None, "{text}");
        }
        assert_eq!(Unit::parse("mm3/Nm", &[VolumePerLength]), None);
    }

    #[test]
    fn numbers_dates_and_names_are_no_units() {
        for text in ["100", "10 N", "-10-12", "/03/2020", "W-40", "N-1", "10E-5 mm3", "mm/", "(mm3/s", "m s g", "E5"] {
            assert_eq!(Unit::readings(text), [], "{text}");
        }
    }
}
