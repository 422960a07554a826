//! Models against a reference.

use serde::{Deserialize, Serialize};

use crate::model::study::Field;

/// A series of a model comparison, in the reference's units.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct PlottedSeries {
    /// The series and comparisons with one reference share a number.
    pub set: usize,
    pub name: String,
    pub is_reference: bool,
    pub quantity: Option<Field>,
    pub unit: Option<String>,
    pub x_name: String,
    pub x_unit: Option<String>,
    pub points: Vec<[f64; 2]>,
}

/// One model's errors against its reference.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Comparison {
    pub set: usize,
    pub model: String,
    pub reference: String,
    pub unit: Option<String>,
    pub rank: usize,
    pub n: usize,
    pub mse: f64,
    pub rmse: f64,
    pub mae: f64,
    pub bias: f64,
    pub mape_percent: Option<f64>,
    pub r_squared: Option<f64>,
    /// Points at which the model was interpolated, and reference points outside its range.
    pub interpolated: usize,
    pub left_out: usize,
    pub includes_origin: bool,
}
