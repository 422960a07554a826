//! How each result of a specimen, a run, a trace or a gear case came about. The analysis records it as it computes.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::diff::same;
use super::{Input, Results};
use crate::base::origin::Location;
use crate::base::variant::name_of;
use crate::model::study::IdKey;

/// Stands for the formula of a stored value that this version does not arrive at.
const NOT_RECORDED: &str = "not recorded, and this version computes it otherwise; see `wearlab audit`";

/// One result, the formula that gave it, and the values that went into it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Derivation {
    /// The key of the result in its row.
    pub quantity: Cow<'static, str>,
    pub value: f64,
    pub formula: Cow<'static, str>,
    /// Positions in the list `inputs`.
    pub inputs: Vec<usize>,
}

/// A derivation with its inputs looked up, as `show --specimen` gives it.
#[derive(Serialize)]
pub struct Explanation<'a> {
    /// The body, run, trace or case whose result it is.
    pub subject: String,
    pub quantity: &'a str,
    pub value: f64,
    pub formula: &'a str,
    pub inputs: Vec<&'a Input>,
}

/// A row of the results that goes by some id.
struct Row<'a> {
    subject: String,
    derivations: &'a [Derivation],
    /// The whole row, for looking a result up by its key.
    fields: Value,
}

impl<'a> Row<'a> {
    fn new(subject: String, derivations: &'a [Derivation], row: impl Serialize) -> Row<'a> {
        Row { subject, derivations, fields: serde_json::to_value(row).unwrap_or_default() }
    }

    fn value(&self, quantity: &str) -> Option<f64> {
        self.fields[quantity].as_f64().or(self.fields["responses"][quantity].as_f64())
    }
}

/// The bodies of a specimen with its runs and its traces; or a run; or a gear case.
fn rows_of<'a>(key: &IdKey, results: &'a Results) -> Vec<Row<'a>> {
    let is = |id: &str| IdKey::new(id) == *key;
    let mut rows = Vec::new();
    for body in results.specimens.iter().filter(|body| is(&body.id)) {
        rows.push(Row::new(format!("{} ({})", body.id, name_of(body.body)), &body.derivations, body));
    }
    for run in results.runs.iter().filter(|run| is(&run.id) || run.specimen.as_deref().is_some_and(is)) {
        let start = run.location.as_ref().map_or("its start".to_owned(), Location::to_string);
        rows.push(Row::new(format!("run {} ({}, from {start})", run.id, run.source), &run.derivations, run));
    }
    for profile in results.profiles.iter().filter(|profile| profile.specimen.as_deref().is_some_and(is)) {
        let subject = format!("trace {} ({} points)", profile.name, profile.points);
        rows.push(Row::new(subject, &profile.derivations, profile));
    }
    for wear in results.gear_wear.iter().filter(|wear| is(&wear.id)) {
        rows.push(Row::new(wear.id.clone(), &wear.derivations, wear));
    }
    for life in results.gear_life.iter().filter(|life| is(&life.id)) {
        rows.push(Row::new(life.id.clone(), &life.derivations, life));
    }
    rows
}

/// Whether some row goes by this id, and none of them says how it came about. Older documents do not.
pub fn are_lacking(key: &IdKey, results: &Results) -> bool {
    let rows = rows_of(key, results);
    !rows.is_empty() && rows.iter().all(|row| row.derivations.is_empty())
}

/// Every result that goes by an id.
pub fn explain<'a>(key: &IdKey, results: &'a Results) -> Vec<Explanation<'a>> {
    let mut explanations = Vec::new();
    for row in rows_of(key, results) {
        for Derivation { quantity, value, formula, inputs } in row.derivations {
            let inputs = inputs.iter().filter_map(|&position| results.inputs.get(position)).collect();
            explanations.push(Explanation { subject: row.subject.clone(), quantity, value: *value, formula, inputs });
        }
    }
    explanations
}

/// Explains stored results that have no derivations by those of the same files, computed again. A formula is shown
/// only for a value that it gives.
pub fn explain_by_recomputing<'a>(key: &IdKey, stored: &Results, recomputed: &'a Results) -> Vec<Explanation<'a>> {
    let stored_rows = rows_of(key, stored);
    let mut explanations = Vec::new();
    for explanation in explain(key, recomputed) {
        let mut rows = stored_rows.iter().filter(|row| row.subject == explanation.subject);
        let Some(value) = rows.find_map(|row| row.value(explanation.quantity)) else { continue };
        if same(&value.into(), &explanation.value.into()) {
            explanations.push(explanation);
        } else {
            explanations.push(Explanation { value, formula: NOT_RECORDED, inputs: Vec::new(), ..explanation });
        }
    }
    explanations
}
