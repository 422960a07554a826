//! The analysis of variance of a model, and how well it fits.

use super::cells::Cells;
use super::least_squares::Gain;
use super::linear::Model;
use super::terms::Term;
use crate::base::maths::finite;
use crate::model::results::{AnovaTerm, Condition, Measurand, Residual};

/// So many residuals are kept for the plots.
const MOST_RESIDUALS: usize = 600;

/// A term with its sum of squares.
#[derive(Debug, Clone, Copy)]
pub struct Share {
    pub term: Term,
    pub gain: Gain,
}

impl Share {
    pub fn percent(&self, cells: &Cells) -> Option<f64> {
        finite(100.0 * self.gain.squares / cells.grand.squares)
    }
}

pub fn shares(model: &Model) -> Vec<Share> {
    model.terms().map(|term| Share { term, gain: model.gain(term) }).collect()
}

/// The terms that can be tested.
pub fn table(model: &Model, shares: &[Share], of: &Measurand) -> Vec<AnovaTerm> {
    let mut rows = Vec::new();
    for share @ Share { term, gain } in shares {
        let Some(test) = model.test(*gain) else { continue };
        rows.push(AnovaTerm {
            of: of.clone(),
            term: term.key(&model.cells),
            conditions: term.conditions(&model.cells),
            is_interaction: matches!(term, Term::Cross(..) | Term::Product(..)),
            is_square: matches!(term, Term::Square(_)),
            sum_of_squares: gain.squares,
            df: gain.df as f64,
            residual_sum_of_squares: model.residual.squares,
            residual_df: model.residual.df as f64,
            f: test.f,
            p: test.p,
            partial_eta_squared: gain.squares / (gain.squares + model.residual.squares),
            contribution_percent: share.percent(&model.cells),
        });
    }
    rows
}

/// The terms whose verdict is another in a second table, or that it lacks.
pub fn changed_terms(own: &[AnovaTerm], other: &[AnovaTerm], alpha: f64) -> Vec<String> {
    let holds = |row: &&AnovaTerm| other.iter().any(|it| it.term == row.term && (it.p < alpha) == (row.p < alpha));
    own.iter().filter(|row| !holds(row)).map(|row| row.term.clone()).collect()
}

/// The conditions whose main effect one table shows, and the other does not.
pub fn shown_only_in(own: &[AnovaTerm], other: &[AnovaTerm], alpha: f64) -> Vec<Condition> {
    let is_new = |row: &&AnovaTerm| row.p < alpha && other.iter().any(|it| it.term == row.term && it.p >= alpha);
    own.iter()
        .filter(|row| !row.is_interaction && !row.is_square)
        .filter(is_new)
        .flat_map(|row| row.conditions.clone())
        .collect()
}

/// The residuals, thinned evenly where there are many.
pub fn residuals(model: &Model) -> Vec<Residual> {
    let step = model.cells.values.len().div_ceil(MOST_RESIDUALS);
    let members = model.cells.cells.iter().flat_map(|cell| cell.members.iter().map(move |&member| (cell, member)));

    let mut residuals = Vec::new();
    for (cell, member) in members.step_by(step) {
        let fitted = model.fitted(cell).value;
        residuals.push(Residual { fitted, residual: model.cells.values[member] - fitted });
    }
    residuals
}
