//! Finds readings without replicates that the rest of a designed experiment makes implausible.
//!
//! Each is set against what the model of all the others predicts for it. Wear may add up or multiply, and a model of
//! the wrong kind leaves residuals that are large without any slip. So a reading must stand out in both: on its own
//! scale, and on that of its logarithm.

use super::outliers::{ALPHA, Outlier};
use crate::analysis::statistics::model::{Model, logarithms};
use crate::analysis::statistics::{Dataset, Observation, values};
use crate::base::maths::two_sided_p;
use crate::model::results::ModelKind;

/// With fewer degrees of freedom several residuals move as one, and nothing tells which reading is wrong.
const FEWEST_DF: usize = 4;
/// A reading within this share of its prediction is no suspect, however well the others fit.
const LEAST_DEVIATION: f64 = 0.15;
const MOST_SUSPECTS: usize = 3;

/// How far one reading is from what the others predict.
#[derive(Clone, Copy)]
struct Deviation {
    predicted: f64,
    /// The chance of any reading of a clean study being that far off.
    p: f64,
}

/// The deviation of each observation that has no replicate.
fn deviations(model: &Model) -> Vec<Option<Deviation>> {
    let count = model.cells.values.len();
    let mut deviations = vec![None; count];
    if model.residual.df < FEWEST_DF || model.variance().is_err() {
        return deviations;
    }

    let df = model.residual.df as f64 - 1.0;
    for cell in &model.cells.cells {
        let [only] = cell.members[..] else { continue };
        let value = model.cells.values[only];
        let fitted = model.fitted(cell);
        let freedom = 1.0 - fitted.leverage;
        if freedom < 0.01 {
            continue;
        }

        // The residual, studentised by the scatter that is left without this reading.
        let residual = value - fitted.value;
        let variance = (model.residual.squares - residual * residual / freedom).max(0.0) / df;
        let p = two_sided_p(residual / (variance * freedom).sqrt(), df) * count as f64;
        deviations[only] = Some(Deviation { predicted: value - residual / freedom, p });
    }
    deviations
}

/// The most deviant of some observations, if it is a suspect. Its position is among those.
fn worst(dataset: &Dataset, observations: &[&Observation], kind: Option<ModelKind>) -> Option<Outlier> {
    let values = values(observations);
    let of = |values: Vec<f64>| Model::of(dataset, observations, values, kind).ok().map(|model| deviations(&model));
    let plain = of(values.clone())?;
    let logged = logarithms(&values).and_then(of);

    let mut suspects = Vec::new();
    for (position, plain) in plain.into_iter().enumerate() {
        let Some(plain) = plain else { continue };
        let logged = logged.as_ref().and_then(|logged| logged[position]);
        let logged = logged.map_or(plain, |it| Deviation { predicted: libm::exp(it.predicted), ..it });

        // The scale that fits the others better gives the verdict. The other need only agree.
        let (sharp, blunt) = if logged.p < plain.p { (logged, plain) } else { (plain, logged) };
        let is_far = (values[position] - sharp.predicted).abs() > LEAST_DEVIATION * sharp.predicted.abs();
        if is_far && sharp.p < ALPHA / 2.0 && blunt.p < 0.2 {
            suspects.push((sharp.p, Outlier { position, expected: sharp.predicted, scatter: LEAST_DEVIATION / 3.0 }));
        }
    }
    suspects.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, outlier)| outlier)
}

/// The suspects among the observations of a dataset that are not yet such.
pub fn outliers(dataset: &Dataset, kind: Option<ModelKind>) -> Vec<Outlier> {
    let mut positions: Vec<usize> =
        (0..dataset.observations.len()).filter(|&it| !dataset.observations[it].suspect).collect();
    let mut found = Vec::new();
    while found.len() < MOST_SUSPECTS && !positions.is_empty() {
        let observations: Vec<&Observation> =
            positions.iter().map(|&position| &dataset.observations[position]).collect();
        let Some(outlier) = worst(dataset, &observations, kind) else { break };
        found.push(Outlier { position: positions.remove(outlier.position), ..outlier });
    }
    found
}
