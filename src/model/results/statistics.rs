//! Results of the statistics.

use serde::{Deserialize, Serialize};

use super::{At, Body, Condition, Level, Response};
use crate::base::wording::terms;

/// A response of one body. Only wear belongs to a body.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Measurand {
    pub response: Response,
    pub body: Option<Body>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(strum::VariantArray))]
#[serde(rename_all = "lowercase")]
pub enum PairwiseMethod {
    Student,
    Welch,
    Paired,
}

terms!(PairwiseMethod, "test");

/// What the conclusion about a response rests on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Basis {
    TTests,
    Model,
}

/// How one response was analysed, and what came of it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Design {
    #[serde(flatten)]
    pub of: Measurand,
    pub factor: Option<Condition>,
    pub blocks: Vec<Condition>,
    /// Conditions that change in step with the factor, so that their effect cannot be told from its own.
    pub confounded: Vec<Condition>,
    #[serde(default)]
    pub covariates: Vec<Condition>,
    /// `rpm` or `m/s`: the unit of the condition `speed`.
    pub speed_unit: String,
    pub alpha: f64,
    /// `None` where nothing can be concluded.
    #[serde(default)]
    pub basis: Option<Basis>,
    /// The t test that decides among them, and whether it is the one across blocks.
    pub method: PairwiseMethod,
    pub across_blocks: bool,
    pub comparisons: usize,
    pub significant: usize,
    pub suspects: Vec<String>,
    /// How many decisions come out otherwise, or cannot be made, without the suspects.
    pub changed_without_suspects: Option<usize>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Group {
    #[serde(flatten)]
    pub of: Measurand,
    pub at: At,
    pub n: usize,
    pub mean: f64,
    pub sd: Option<f64>,
    /// At the confidence 1 − α.
    pub ci_half_width: Option<f64>,
    pub ids: Vec<String>,
    pub values: Vec<f64>,
}

/// The numbers of one t test of mean(a) − mean(b).
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct TOutcome {
    pub method: PairwiseMethod,
    pub t: f64,
    pub df: f64,
    pub p: f64,
    pub p_holm: f64,
    pub t_critical: f64,
    pub difference: f64,
    pub ci_half_width: f64,
    pub hedges_g: Option<f64>,
    pub n_a: usize,
    pub n_b: usize,
    pub sd_a: f64,
    pub sd_b: f64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct TTest {
    #[serde(flatten)]
    pub of: Measurand,
    pub factor: Condition,
    pub a: Level,
    pub b: Level,
    /// The block; `None` for a test across blocks.
    pub at: Option<At>,
    #[serde(flatten)]
    pub outcome: TOutcome,
    pub significant: bool,
    /// Whether it is the kind of t test that decides between its two levels.
    pub decides: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct AnovaTerm {
    #[serde(flatten)]
    pub of: Measurand,
    pub term: String,
    pub conditions: Vec<Condition>,
    pub is_interaction: bool,
    #[serde(default)]
    pub is_square: bool,
    pub sum_of_squares: f64,
    pub df: f64,
    pub residual_sum_of_squares: f64,
    pub residual_df: f64,
    pub f: f64,
    pub p: f64,
    pub partial_eta_squared: f64,
    #[serde(default)]
    pub contribution_percent: Option<f64>,
}

/// A response against distance, by least squares.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Regression {
    #[serde(flatten)]
    pub of: Measurand,
    pub at: At,
    pub n: usize,
    pub slope_per_m: f64,
    pub slope_ci_half_width: f64,
    pub intercept: f64,
    pub r_squared: Option<f64>,
}

/// Why a test could not be made.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(test, derive(strum::VariantArray))]
#[serde(rename_all = "kebab-case")]
pub enum Reason {
    NothingVaries,
    OneReplicate,
    ZeroVariance,
    EmptyCell,
    TooFewPoints,
    OverLimit,
    /// The terms use up every degree of freedom.
    Saturated,
    TooLarge,
}

terms!(Reason, "reason");

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(test, derive(strum::VariantArray))]
#[serde(rename_all = "snake_case")]
pub enum TestKind {
    T,
    TAcrossBlocks,
    Anova,
    Interaction,
    Regression,
}

terms!(TestKind, "skipped");

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct SkippedTest {
    #[serde(flatten)]
    pub of: Measurand,
    pub test: TestKind,
    pub reason: Reason,
    /// How many tests of this kind were skipped for this reason.
    pub count: usize,
}
