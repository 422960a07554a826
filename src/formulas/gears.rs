//! The formulas for gear wear (Mena) and pitting life (AGMA 2101-D04, as Shigley applies it).
//! `docs/methods.md` gives their sources.

use std::f64::consts::PI;

use libm::{atan, cos, pow, sin};
use serde::{Deserialize, Serialize};

use super::g99::{Elastic, contact_modulus};
use crate::base::units::{Brinell, Degrees, Megapascals, MicronsPerHour, Millimetres, Newtons, Percent, Rpm, Watts};

/// Which of AGMA's two stress-cycle curves holds above 10⁷ cycles.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LifeCurve {
    #[default]
    Lower,
    Upper,
}

const WATTS_PER_HP: f64 = 745.699_871_582_270_2;

/// One gear of a pair.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Gear {
    First,
    Second,
}

impl Gear {
    pub const BOTH: [Gear; 2] = [Gear::First, Gear::Second];

    pub fn mate(self) -> Gear {
        if self == Gear::First { Gear::Second } else { Gear::First }
    }
}

/// The geometry of a pair. Module and pressure angle are the normal ones.
#[derive(Debug, Clone, Copy)]
pub struct Mesh {
    pub teeth: [f64; 2],
    pub module: Millimetres,
    pub pressure_angle: Degrees,
    pub helix_angle: Degrees,
}

#[derive(Debug, Clone, Copy)]
pub struct Abrasive {
    pub concentration: Percent,
    pub grain_radius: Millimetres,
    /// In kgf/mm².
    pub crushing_strength: f64,
}

impl Mesh {
    /// nᵢ = n₁z₁/zᵢ.
    pub fn speed(&self, gear: Gear, first: Rpm) -> Rpm {
        Rpm(first.0 * self.teeth[0] / self.teeth[gear as usize])
    }

    /// d = z·mₙ / cos ψ.
    pub fn diameter(&self, gear: Gear) -> Millimetres {
        Millimetres(self.teeth[gear as usize] * self.module.0 / self.helix_angle.cos())
    }

    /// v = πd₁n₁, in m/s.
    pub fn pitch_line_velocity(&self, first: Rpm) -> f64 {
        PI * self.diameter(Gear::First).0 * first.0 / 60_000.0
    }

    /// Vᵢ = K · (19100 P / Dₑ) · sin α · cos ψ · (zᵢ m nᵢ / 2) / HBᵢ, with Dₑ = zᵢm + 2m cos(atan zᵢ) and P in hp.
    /// The units do not cancel, so K holds in these units only.
    pub fn archard_rate(
        &self,
        gear: Gear,
        first: Rpm,
        power: Watts,
        hardness: Brinell,
        coefficient: f64,
    ) -> MicronsPerHour {
        let z = self.teeth[gear as usize];
        let m = self.module.0;
        let outer = z * m + 2.0 * m * cos(atan(z));
        let load = 19_100.0 * (power.0 / WATTS_PER_HP) / outer;
        let sliding = z * m * self.speed(gear, first).0 / 2.0;
        MicronsPerHour(coefficient * load * self.pressure_angle.sin() * self.helix_angle.cos() * sliding / hardness.0)
    }

    /// Vᵢ = C · A · 0.106 nᵢ · G / (eᵢ^t · HBᵢ^1.5 · HBⱼ), with A = c^⅔ · r^0.5 · σ^2.5 and
    /// G = √(m (z₁ + z₂) sin α / (cos ψ (1 − cos²α sin²ψ))).
    pub fn kragelsky_rate(
        &self,
        gear: Gear,
        first: Rpm,
        abrasive: Abrasive,
        hardness: [Brinell; 2],
        fatigue: Fatigue,
    ) -> MicronsPerHour {
        let alpha = self.pressure_angle;
        let psi = self.helix_angle;
        let action = pow(abrasive.concentration.0, 2.0 / 3.0)
            * abrasive.grain_radius.0.sqrt()
            * pow(abrasive.crushing_strength, 2.5);
        let obliquity = psi.cos() * (1.0 - (alpha.cos() * psi.sin()).powi(2));
        let geometry = (self.module.0 * (self.teeth[0] + self.teeth[1]) * alpha.sin() / obliquity).sqrt();
        let resistance = pow(fatigue.elongation.0, fatigue.exponent)
            * pow(hardness[gear as usize].0, 1.5)
            * hardness[gear.mate() as usize].0;
        MicronsPerHour(fatigue.constant * action * 0.106 * self.speed(gear, first).0 * geometry / resistance)
    }

    /// Z_I = cos αₜ sin αₜ / (2m_N) · z₂/(z₁ + z₂), with m_N = 1 for spur gears and πmₙ cos α / (0.95 Z) for helical ones.
    pub fn geometry_factor(&self) -> f64 {
        let transverse = atan(self.pressure_angle.sin() / self.pressure_angle.cos() / self.helix_angle.cos());
        let radii = Gear::BOTH.map(|gear| self.diameter(gear).0 / 2.0);
        let line = (radii[0] + radii[1]) * sin(transverse);
        // No tooth can reach beyond the end of the line of action.
        let reach =
            |radius: f64| ((radius + self.module.0).powi(2) - (radius * cos(transverse)).powi(2)).sqrt().min(line);
        let length_of_action = reach(radii[0]) + reach(radii[1]) - line;
        let sharing = if self.helix_angle.0 == 0.0 {
            1.0
        } else {
            PI * self.module.0 * self.pressure_angle.cos() / (0.95 * length_of_action)
        };
        cos(transverse) * sin(transverse) / (2.0 * sharing) * self.teeth[1] / (self.teeth[0] + self.teeth[1])
    }

    /// σ_H = Z_E √(Wₜ K / (d₁ b Z_I)), where K is the product K_o K_v K_s K_H Z_R.
    pub fn contact_stress(
        &self,
        load: Newtons,
        face_width: Millimetres,
        bodies: [Elastic; 2],
        factors: f64,
    ) -> Megapascals {
        let area = self.diameter(Gear::First).0 * face_width.0 * self.geometry_factor();
        Megapascals(elastic_coefficient(bodies) * (load.0 * factors / area).sqrt())
    }
}

/// The material constants of Kragelsky's model, for one gear.
#[derive(Debug, Clone, Copy)]
pub struct Fatigue {
    pub elongation: Percent,
    pub exponent: f64,
    pub constant: f64,
}

/// Z_E = √(E*/π), in √MPa.
pub fn elastic_coefficient(bodies: [Elastic; 2]) -> f64 {
    (contact_modulus(bodies).0 / PI).sqrt()
}

/// K_v = ((A + √(200v))/A)^B, with B = 0.25(12 − Q)^⅔ and A = 50 + 56(1 − B), v in m/s.
pub fn dynamic_factor(quality: f64, velocity: f64) -> f64 {
    let b = 0.25 * pow(12.0 - quality, 2.0 / 3.0);
    let a = 50.0 + 56.0 * (1.0 - b);
    pow((a + (200.0 * velocity).sqrt()) / a, b)
}

const KNEE: f64 = 1e7;

/// Z_N = 2.466 N^−0.056; on the upper curve, 1.4488 N^−0.023 above 10⁷ cycles.
pub fn cycle_factor(cycles: f64, curve: LifeCurve) -> f64 {
    if curve == LifeCurve::Upper && cycles > KNEE { 1.4488 * pow(cycles, -0.023) } else { 2.466 * pow(cycles, -0.056) }
}

/// The inverse of [`cycle_factor`].
pub fn cycles_at(factor: f64, curve: LifeCurve) -> f64 {
    let lower = pow(2.466 / factor, 1.0 / 0.056);
    if curve == LifeCurve::Upper && lower > KNEE { pow(1.4488 / factor, 1.0 / 0.023).max(KNEE) } else { lower }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_dynamic_factor_is_that_of_shigleys_example() {
        // Example 14-4: quality 6 at 801.1 ft/min gives 1.377; the metric form rounds 196.85 to 200.
        assert!((dynamic_factor(6.0, 801.1 * 0.00508) - 1.377).abs() < 0.004);
    }

    #[test]
    fn the_life_curves_give_the_published_values() {
        // Valencia: Z_N = 0.22 is about 5.5·10¹⁸ cycles. Shigley 14-4: 10⁸ cycles on the upper curve is Z_N = 0.948.
        assert!((cycles_at(0.22, LifeCurve::Lower) / 5.5e18 - 1.0).abs() < 0.01);
        assert!((cycle_factor(1e8, LifeCurve::Upper) - 0.948).abs() < 5e-4);
    }
}
