//! Results for gear cases.

use serde::{Deserialize, Serialize};

use super::{Derivation, Level};
use crate::model::study::Slot;

/// The cycles that AGMA's stress-cycle curves cover.
pub const CURVE_RANGE: std::ops::RangeInclusive<f64> = 1e4..=1e10;

/// One input of the gear cases: a single value if they all share it, else one for each case.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct GearInput {
    pub quantity: Slot,
    pub unit: String,
    pub values: Vec<Option<Level>>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct GearWear {
    pub id: String,
    /// The case's position in the values of `gear_inputs`.
    pub case: usize,
    pub archard_1_um_per_h: Option<f64>,
    pub archard_2_um_per_h: Option<f64>,
    pub kragelsky_1_um_per_h: Option<f64>,
    pub kragelsky_2_um_per_h: Option<f64>,
    /// The hours until the faster-wearing gear reaches the allowable depth.
    pub archard_hours: Option<f64>,
    pub kragelsky_hours: Option<f64>,
    /// How each of its results came about.
    pub derivations: Vec<Derivation>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct GearLife {
    pub id: String,
    pub case: usize,
    pub tangential_load_n: Option<f64>,
    pub geometry_factor: Option<f64>,
    pub elastic_coefficient_sqrt_mpa: Option<f64>,
    pub dynamic_factor: Option<f64>,
    pub contact_stress_mpa: Option<f64>,
    /// Of the weaker gear, at a stress-cycle factor of 1.
    pub safety_factor: Option<f64>,
    pub safety_factor_at_design_life: Option<f64>,
    pub meets_design_life: Option<bool>,
    /// The gear, 1 or 2, that pits first. The lives are that gear's.
    pub governing_gear: Option<u8>,
    pub life_cycles: Option<f64>,
    pub life_hours: Option<f64>,
    pub life_years: Option<f64>,
    pub power_kw: Option<f64>,
    /// The power at which the life is just the design life.
    pub max_power_kw: Option<f64>,
    /// How each of its results came about.
    pub derivations: Vec<Derivation>,
}

/// The highest power that meets the design life, for one material and helix angle.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct GearCapacity {
    pub material: Option<String>,
    pub helix_angle_deg: f64,
    pub max_power_kw: f64,
    /// The highest power among the study's own cases that meets it.
    pub highest_case_kw: Option<f64>,
    /// Of the material, by its best helix angle.
    pub rank: usize,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum WearModel {
    #[default]
    Archard,
    Kragelsky,
}

/// A wear model's constant, fitted to measured wear.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Calibration {
    pub set: usize,
    pub model: WearModel,
    pub case: String,
    pub gear: u8,
    pub n: usize,
    pub given_constant: f64,
    pub constant: f64,
    pub ci_half_width: Option<f64>,
    pub rate_um_per_h: f64,
    /// In the unit of the measured series.
    pub fitted_rmse: f64,
    pub leave_one_out_rmse: Option<f64>,
}
