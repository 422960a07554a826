//! One-way ANOVA, and two-way ANOVA with interaction and type II sums of squares, balanced or not.

use super::distributions::f_p;
use super::{Observation, Sample, Skips, Summary, only, values};
use crate::analysis::grouped;
use crate::finding::name_of;
use crate::results::{AnovaTerm, Condition, Reason, TestKind};

/// The replicates of one level in one block.
#[derive(Clone, Copy, Default)]
struct Cell {
    n: f64,
    /// Less the grand mean.
    mean: f64,
}

/// Σ n·(mean − fit)² over the cells, for a fit that is a row effect plus a column effect. Leaving either kind of
/// effect out gives the one-way fits. The effects are found by fitting each kind in turn to what the other leaves.
fn lack_of_fit(cells: &[Vec<Cell>], by_row: bool, by_column: bool) -> f64 {
    let (mut rows, mut columns) = (vec![0.0; cells.len()], vec![0.0; cells[0].len()]);
    let weighted = |parts: &mut dyn Iterator<Item = (Cell, f64)>| {
        let (sum, n) =
            parts.fold((0.0, 0.0), |(sum, n), (cell, other)| (sum + cell.n * (cell.mean - other), n + cell.n));
        sum / n
    };
    let size = cells.iter().flatten().fold(0.0, |most: f64, cell| most.max(cell.mean.abs()));
    for _ in 0..10_000 {
        let mut moved = 0.0f64;
        for (row, effect) in cells.iter().zip(&mut rows).filter(|_| by_row) {
            let next = weighted(&mut row.iter().copied().zip(columns.iter().copied()));
            moved = moved.max((next - std::mem::replace(effect, next)).abs());
        }
        for (column, effect) in columns.iter_mut().enumerate().filter(|_| by_column) {
            let next = weighted(&mut cells.iter().map(|row| row[column]).zip(rows.iter().copied()));
            moved = moved.max((next - std::mem::replace(effect, next)).abs());
        }
        if moved <= 1e-14 * size {
            break;
        }
    }
    let misfit = |(row, effect): (&Vec<Cell>, &f64)| {
        row.iter().zip(&columns).map(|(cell, other)| cell.n * (cell.mean - effect - other).powi(2)).sum::<f64>()
    };
    cells.iter().zip(&rows).map(misfit).sum()
}

pub fn run(sample: &Sample, observations: &[&Observation], skips: &mut Skips) -> Vec<AnovaTerm> {
    let Some(factor) = &sample.factor else { return Vec::new() };
    let mut skip = |kind, reason| {
        skips.insert((kind, reason), 1);
        Vec::new()
    };
    let grand = Summary::of(&values(observations));
    let blocks = grouped(observations, |observation| only(&observation.at, &sample.blocks));
    let (mut cells, mut within) = (Vec::new(), 0.0);
    for (_, members) in
        grouped(observations.iter().copied(), |observation| only(&observation.at, std::slice::from_ref(factor)))
    {
        let mut own = grouped(members, |observation| only(&observation.at, &sample.blocks));
        if own.len() < blocks.len() {
            return skip(TestKind::Anova, Reason::EmptyCell);
        }
        own.sort_by(|(a, _), (b, _)| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        let summaries: Vec<Summary> = own.iter().map(|(_, replicates)| Summary::of(&values(replicates))).collect();
        within += summaries.iter().map(|summary| summary.squares).sum::<f64>();
        cells.push(
            summaries
                .iter()
                .map(|summary| Cell { n: summary.n as f64, mean: summary.minus(&grand) })
                .collect::<Vec<_>>(),
        );
    }
    let (factor_df, block_df) = (cells.len() as f64 - 1.0, blocks.len() as f64 - 1.0);
    let within_df = (observations.len() - cells.len() * blocks.len()) as f64;
    let interaction = if block_df > 0.0 { lack_of_fit(&cells, true, true) } else { 0.0 };
    // Without replicates the interaction is all the error there is.
    let (residual, residual_df) =
        if within_df > 0.0 { (within, within_df) } else { (interaction, factor_df * block_df) };
    if residual_df == 0.0 || factor_df == 0.0 {
        return skip(TestKind::Anova, Reason::OneReplicate);
    } else if residual <= 1e-22 * grand.squares {
        return skip(TestKind::Anova, Reason::ZeroVariance);
    }
    let name = |conditions: &[Condition]| conditions.iter().map(name_of).collect::<Vec<_>>().join("+");
    let term = |term: String, conditions: Vec<Condition>, squares: f64, df: f64| {
        let squares = squares.max(0.0);
        let f = squares / df / (residual / residual_df);
        AnovaTerm {
            of: sample.of.clone(),
            is_interaction: term.contains(':'),
            term,
            conditions,
            sum_of_squares: squares,
            df,
            residual_sum_of_squares: residual,
            residual_df,
            f,
            p: f_p(f, df, residual_df),
            partial_eta_squared: squares / (squares + residual),
        }
    };
    let mut terms = vec![term(
        name(std::slice::from_ref(factor)),
        vec![factor.clone()],
        lack_of_fit(&cells, false, true) - interaction,
        factor_df,
    )];
    if block_df > 0.0 {
        terms.push(term(
            name(&sample.blocks),
            sample.blocks.clone(),
            lack_of_fit(&cells, true, false) - interaction,
            block_df,
        ));
        let both = [vec![factor.clone()], sample.blocks.clone()].concat();
        let crossed = term(
            format!("{}:{}", name(std::slice::from_ref(factor)), name(&sample.blocks)),
            both,
            interaction,
            factor_df * block_df,
        );
        terms.extend(if within_df > 0.0 { vec![crossed] } else { skip(TestKind::Interaction, Reason::OneReplicate) });
    }
    terms
}
