//! The formulas of ASTM G99, most of which other methods share. `docs/methods.md` gives their sources.

use std::f64::consts::PI;

use crate::base::units::{
    CubicMillimetres, Grams, GramsPerCm3, Megapascals, Metres, Milligrams, Millimetres, Newtons, SquareMillimetres,
};

/// Δm, rounded to the nanogram so that equal losses compare equal.
pub fn mass_loss(before: Grams, after: Grams) -> Milligrams {
    Milligrams(((before.0 - after.0) * 1e9).round() / 1e6 + 0.0)
}

/// V = Δm / ρ. A milligram at 1 g/cm³ is a cubic millimetre.
pub fn volume_from_mass(loss: Milligrams, density: GramsPerCm3) -> CubicMillimetres {
    CubicMillimetres(loss.0 / density.0)
}

/// u(Δm) = d/√6, from two readings that are each rounded to the resolution d.
pub fn mass_uncertainty(resolution: Milligrams) -> Milligrams {
    Milligrams(resolution.0 / 6f64.sqrt())
}

/// V = (πh/6)(3d²/4 + h²) with h = r − √(r² − d²/4): the cap worn off a spherical end. `None` if d exceeds 2r.
pub fn pin_volume(scar_diameter: Millimetres, end_radius: Millimetres) -> Option<CubicMillimetres> {
    let a = scar_diameter.0 / 2.0;
    let r = end_radius.0;
    // This form of h does not cancel for a small scar.
    let h = a * a / (r + (r * r - a * a).sqrt());
    if a <= r { Some(CubicMillimetres(PI * h / 6.0 * (3.0 * a * a + h * h))) } else { None }
}

/// A = r² asin(w/2r) − (w/4)√(4r² − w²): what a circle cuts below a chord of width w. `None` if w exceeds 2r.
pub fn circular_segment(width: Millimetres, radius: Millimetres) -> Option<SquareMillimetres> {
    let w = width.0;
    let r = radius.0;
    // This is r²(θ − sin θ)/2, whose series does not cancel for a narrow chord.
    let theta = 2.0 * libm::asin(w / (2.0 * r));
    let excess = if theta < 0.02 {
        theta * theta * theta / 6.0 * (1.0 - theta * theta / 20.0)
    } else {
        theta - libm::sin(theta)
    };
    if w <= 2.0 * r { Some(SquareMillimetres(r * r * excess / 2.0)) } else { None }
}

/// V = 2πR × that segment: the groove that a spherical end cuts. `None` if w exceeds 2r or 2R.
pub fn disk_volume(width: Millimetres, end_radius: Millimetres, track_radius: Millimetres) -> Option<CubicMillimetres> {
    let section = circular_segment(width, end_radius)?;
    if width.0 <= 2.0 * track_radius.0 { Some(CubicMillimetres(2.0 * PI * track_radius.0 * section.0)) } else { None }
}

/// k = V / (F·s), in mm³/(N·m).
pub fn specific_wear_rate(volume: CubicMillimetres, load: Newtons, distance: Metres) -> f64 {
    volume.0 / (load.0 * distance.0)
}

/// K = V·H / (F·s) = k·H, without dimension once s is in mm.
pub fn archard_coefficient(specific_wear_rate: f64, hardness: Megapascals) -> f64 {
    specific_wear_rate * hardness.0 / 1000.0
}

/// s = 2πR · revolutions.
pub fn sliding_distance(track_radius: Millimetres, revolutions: f64) -> Metres {
    Metres(2.0 * PI * track_radius.0 * revolutions / 1000.0)
}

#[derive(Debug, Clone, Copy)]
pub struct Elastic {
    pub modulus: Megapascals,
    pub poisson: f64,
}

/// E* = 1 / [(1 − ν₁²)/E₁ + (1 − ν₂²)/E₂].
pub fn contact_modulus(bodies: [Elastic; 2]) -> Megapascals {
    Megapascals(1.0 / bodies.iter().map(|body| (1.0 - body.poisson * body.poisson) / body.modulus.0).sum::<f64>())
}

/// p₀ = (6 F E*² / (π³ r²))^⅓: Hertz's peak pressure under a ball on a flat.
pub fn hertz_pressure(load: Newtons, radius: Millimetres, bodies: [Elastic; 2]) -> Megapascals {
    let modulus = contact_modulus(bodies).0;
    Megapascals(libm::cbrt(6.0 * load.0 * modulus * modulus / (PI * PI * PI * radius.0 * radius.0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_close(got: f64, want: f64, tolerance: f64) {
        assert!((got / want - 1.0).abs() < tolerance, "{got} is not {want}");
    }

    #[test]
    fn masses_subtract_without_residue() {
        assert_eq!(mass_loss(Grams(8.0432), Grams(8.0382)), Milligrams(5.0));
        assert_eq!(mass_loss(Grams(8.0427), Grams(8.0387)), mass_loss(Grams(7.9469), Grams(7.9429)));
    }

    #[test]
    fn the_exact_volumes_meet_their_limits() {
        let r = Millimetres(5.0);
        // A hemisphere, half a torus, and the approximate forms πd⁴/64r and πRw³/6r for small marks.
        assert_close(pin_volume(Millimetres(10.0), r).unwrap().0, 2.0 / 3.0 * PI * 125.0, 1e-12);
        assert_close(disk_volume(Millimetres(10.0), r, Millimetres(16.0)).unwrap().0, PI * PI * 16.0 * 25.0, 1e-12);
        assert_close(pin_volume(Millimetres(1e-3), r).unwrap().0, PI * 1e-12 / 320.0, 1e-8);
        assert_close(disk_volume(Millimetres(1e-3), r, Millimetres(16.0)).unwrap().0, PI * 16.0 * 1e-9 / 30.0, 1e-8);
        assert_eq!(pin_volume(Millimetres(10.1), r), None);
    }

    #[test]
    fn hertz_pressure_follows_from_the_contact_radius() {
        // By hand: E* = 115 385 MPa, a = (3·10·5 / 4E*)^⅓ = 0.068753 mm, p₀ = 3·10 / (2πa²) = 1010.1 MPa.
        let steel = Elastic { modulus: Megapascals(210_000.0), poisson: 0.3 };
        assert_close(hertz_pressure(Newtons(10.0), Millimetres(5.0), [steel; 2]).0, 1010.1, 1e-4);
    }
}
