//! The response table that Taguchi studies print: means and signal-to-noise ratios by level, deltas and ranks.

use super::anova::Share;
use super::linear::{Model, Predictor};
use super::terms::Term;
use crate::base::maths::{Summary, finite};
use crate::model::results::{Effect, Goal, LevelMean, Measurand};

/// The signal-to-noise ratio of one run's values, in dB. A higher one is better, whatever the goal.
pub fn signal_to_noise(values: &[f64], goal: Goal) -> Option<f64> {
    let loss = |value: &f64| match goal {
        Goal::Smaller => value * value,
        Goal::Larger => 1.0 / (value * value),
    };
    finite(-10.0 * libm::log10(values.iter().map(loss).sum::<f64>() / values.len() as f64))
}

/// For each factor, an entry for each level. Every run counts once, however many replicates it has.
pub fn level_means(model: &Model, predictor: Option<&Predictor<'_>>, goal: Goal, of: &Measurand) -> Vec<LevelMean> {
    let runs = model.cells.runs();
    let mut entries = Vec::new();
    for term in model.terms() {
        let Term::Factor(index) = term else { continue };
        let factor = &model.cells.factors[index];

        let mut by_level: Vec<Vec<&[f64]>> = vec![Vec::new(); factor.levels.len()];
        for run in &runs {
            by_level[run.levels[index].unwrap_or_default()].push(&run.values);
        }

        for (position, (level, runs)) in factor.levels.iter().zip(by_level).enumerate() {
            let means: Vec<f64> = runs.iter().map(|values| Summary::of(values).mean()).collect();
            let ratios: Option<Vec<f64>> = runs.iter().map(|values| signal_to_noise(values, goal)).collect();
            let mut point = model.cells.centre();
            point.levels[index] = Some(position);
            entries.push(LevelMean {
                of: of.clone(),
                factor: factor.condition.clone(),
                level: level.clone(),
                n: runs.iter().map(|values| values.len()).sum(),
                mean: Summary::of(&means).mean(),
                adjusted_mean: predictor.map(|predictor| predictor.at(&point).value),
                sn_db: ratios.map(|ratios| Summary::of(&ratios).mean()),
            });
        }
    }
    entries
}

/// One row for each main effect. The share of a slope takes in that of its square.
pub fn effects(model: &Model, shares: &[Share], entries: &[LevelMean], of: &Measurand) -> Vec<Effect> {
    let mut effects = Vec::new();
    for main in model.terms().filter(|term| term.is_main()) {
        let factor = main.conditions(&model.cells).remove(0);
        let is_own =
            |share: &&Share| share.term == main || matches!(share.term, Term::Square(_)) && share.term.contains(main);
        let own = || entries.iter().filter(|entry| entry.factor == factor);

        effects.push(Effect {
            of: of.clone(),
            contribution_percent: shares.iter().filter(is_own).map(|share| share.percent(&model.cells)).sum(),
            delta: delta(own().map(|entry| Some(entry.mean))),
            sn_delta: delta(own().map(|entry| entry.sn_db)),
            rank: None,
            sn_rank: None,
            factor,
        });
    }

    let ranks = |delta: fn(&Effect) -> Option<f64>| -> Vec<Option<usize>> {
        let rank = |own: f64| 1 + effects.iter().filter_map(delta).filter(|&other| other > own * (1.0 + 1e-9)).count();
        effects.iter().map(|effect| delta(effect).map(rank)).collect()
    };
    let by_mean = ranks(|effect| effect.delta);
    let by_ratio = ranks(|effect| effect.sn_delta);
    for ((effect, rank), sn_rank) in effects.iter_mut().zip(by_mean).zip(by_ratio) {
        effect.rank = rank;
        effect.sn_rank = sn_rank;
    }
    effects
}

/// The largest entry less the smallest, if every level has one.
fn delta(entries: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    let entries: Vec<f64> = entries.collect::<Option<_>>()?;
    Some(entries.iter().copied().reduce(f64::max)? - entries.iter().copied().reduce(f64::min)?)
}
