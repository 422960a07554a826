//! The reference values of `config/materials.toml`: hardness scales, abrasives and Archard coefficients.

use std::sync::LazyLock;

use serde::Deserialize;

use crate::base::text::folded;
use crate::base::units::{Brinell, Dimension, GRAVITY, Millimetres};

#[derive(Deserialize)]
struct Reference {
    hardness: Hardness,
    abrasive: Vec<Abrasive>,
    archard: Vec<ArchardCoefficient>,
}

#[derive(Deserialize)]
struct Hardness {
    rockwell_c: Vec<[f64; 3]>,
    rockwell_b: Vec<[f64; 2]>,
    soft_vickers: Vec<[f64; 2]>,
}

#[derive(Deserialize)]
pub struct Abrasive {
    pub names: Vec<String>,
    /// In kgf/mm².
    pub crushing_strength: f64,
    pub source: String,
}

#[derive(Deserialize)]
pub struct ArchardCoefficient {
    pub names: Vec<String>,
    grain_um: Option<[f64; 2]>,
    pub coefficient: f64,
    pub source: String,
}

static REFERENCE: LazyLock<Reference> = LazyLock::new(|| {
    toml::from_str(include_str!("../../config/materials.toml")).expect("the built-in materials are valid")
});

/// Linear interpolation between the points that lie either side of `x`; never an extrapolation.
pub fn interpolate(points: &[[f64; 2]], x: f64) -> Option<f64> {
    let after = points.partition_point(|point| point[0] < x);
    let [x1, y1] = *points.get(after)?;
    if x1 == x {
        return Some(y1);
    }
    let [x0, y0] = *points.get(after.checked_sub(1)?)?;
    Some(y0 + (y1 - y0) * (x - x0) / (x1 - x0))
}

/// Rows of [Vickers, Brinell] over the whole range.
fn vickers_and_brinell() -> Vec<[f64; 2]> {
    let Hardness { rockwell_c, soft_vickers, .. } = &REFERENCE.hardness;
    soft_vickers.iter().copied().chain(rockwell_c.iter().map(|row| [row[1], row[2]])).collect()
}

/// The Brinell hardness of a steel. `None` outside the tables, and for Shore.
pub fn brinell(value: f64, scale: Dimension) -> Option<Brinell> {
    let Hardness { rockwell_c, rockwell_b, .. } = &REFERENCE.hardness;
    match scale {
        Dimension::Brinell | Dimension::Plain => Some(value),
        Dimension::Pressure => Some(value / GRAVITY),
        Dimension::RockwellC => interpolate(&rockwell_c.iter().map(|row| [row[0], row[2]]).collect::<Vec<_>>(), value),
        Dimension::RockwellB => interpolate(rockwell_b, value),
        Dimension::Vickers => interpolate(&vickers_and_brinell(), value),
        _ => None,
    }
    .map(Brinell)
}

/// The Vickers hardness of a steel, from a Rockwell scale.
pub fn vickers(value: f64, scale: Dimension) -> Option<f64> {
    let turned: Vec<[f64; 2]> =
        vickers_and_brinell().into_iter().map(|[vickers, brinell]| [brinell, vickers]).collect();
    interpolate(&turned, brinell(value, scale)?.0)
}

fn is_named(names: &[String], name: Option<&str>) -> bool {
    name.is_none_or(|name| names.contains(&folded(name)))
}

/// The abrasive of this name, or the default one.
pub fn abrasive(name: Option<&str>) -> Option<&'static Abrasive> {
    REFERENCE.abrasive.iter().find(|abrasive| is_named(&abrasive.names, name))
}

/// The coefficient for this contact and grain radius, or the default one.
pub fn archard(contact: Option<&str>, grain_radius: Option<Millimetres>) -> Option<&'static ArchardCoefficient> {
    let fits = |[from, to]: [f64; 2]| grain_radius.is_some_and(|radius| (from..=to).contains(&(radius.0 * 2000.0)));
    REFERENCE.archard.iter().find(|entry| is_named(&entry.names, contact) && entry.grain_um.is_none_or(fits))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hardness_converts_inside_the_tables_only() {
        assert_eq!(brinell(40.0, Dimension::RockwellC), Some(Brinell(371.0)));
        assert_eq!(brinell(40.5, Dimension::RockwellC), Some(Brinell(376.0)));
        assert_eq!(brinell(513.0, Dimension::Vickers), Some(Brinell(481.0)));
        for (value, scale) in [
            (19.0, Dimension::RockwellC),
            (66.0, Dimension::RockwellC),
            (101.0, Dimension::RockwellB),
            (55.0, Dimension::Shore),
        ] {
            assert_eq!(brinell(value, scale), None);
        }
    }

    #[test]
    fn the_tables_rise() {
        for table in [vickers_and_brinell(), REFERENCE.hardness.rockwell_b.clone()] {
            assert!(table.windows(2).all(|pair| pair[0][0] < pair[1][0] && pair[0][1] < pair[1][1]));
        }
    }
}
