//! Published and stated values, beside those that wearlab computes.

use serde::{Deserialize, Serialize};

use super::At;
use crate::base::origin::Location;
use crate::base::wording::terms;
use crate::model::study::Slot;

/// A known way of getting a published value wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(strum::VariantArray))]
#[serde(rename_all = "kebab-case")]
pub enum Slip {
    SdForVariance,
    RmseForMse,
    ProductForRatio,
    PowerOfTen,
    WearCoefficientForFriction,
    SpurForHelical,
    TransposedDigits,
    OneDigit,
    /// No slip of the publication: the computed value takes in a suspect reading.
    SuspectReading,
}

terms!(Slip, "slip");

impl Slip {
    /// Whether it is a wrong formula, rather than a wrong label, a misprint or a fault in the data.
    pub fn is_of_formula(self) -> bool {
        matches!(self, Slip::SdForVariance | Slip::RmseForMse | Slip::ProductForRatio | Slip::PowerOfTen)
    }
}

/// A published value beside the computed one.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Claim {
    /// The key of the result that it claims.
    pub quantity: String,
    pub meaning: Slot,
    /// The id, the conditions, the pair of levels or the model that it is about.
    pub subject: String,
    pub at: Option<At>,
    pub published: f64,
    pub last_digit: f64,
    pub computed: Option<f64>,
    /// `None` where it cannot be checked.
    pub agrees: Option<bool>,
    /// The wrong formula that reproduces it.
    pub slip: Option<Slip>,
    /// That, or whatever else would explain the difference.
    pub explanation: Option<Slip>,
    /// It is a result that the lab's own file states, and no publication's.
    #[serde(default)]
    pub own: bool,
    pub source: String,
    pub location: Option<Location>,
}
