//! Compares each pair of the factor's levels: within each block on the replicates, and across blocks on their means.

use std::collections::HashMap;

use super::{Dataset, Observation, Skips, holm, only, two_sample};
use crate::base::grouping::{distinct, grouped};
use crate::base::maths::Summary;
use crate::model::results::{At, Condition, Level, PairwiseMethod, Reason, TTest, TestKind};
use crate::model::settings::{DecidingTest, StatisticsSettings};

/// The t tests of one response.
pub struct Pairwise {
    pub tests: Vec<TTest>,
    /// The test that decides.
    pub method: PairwiseMethod,
    /// That is the one on the blocks' means.
    pub across_blocks: bool,
}

/// A response's values by the factor's level and by block.
struct Arrangement<'a> {
    dataset: &'a Dataset,
    factor: &'a Condition,
    levels: Vec<Option<Level>>,
    blocks: Vec<At>,
    /// By the positions of the level and of the block.
    cells: HashMap<(usize, usize), Vec<f64>>,
    alpha: f64,
}

/// The positions of two levels.
type Pair = (usize, usize);

impl<'a> Arrangement<'a> {
    fn new(dataset: &'a Dataset, factor: &'a Condition, observations: &[&Observation], alpha: f64) -> Arrangement<'a> {
        let levels = distinct(observations.iter().map(|observation| observation.at.get(factor).cloned()));
        let positions: HashMap<Option<&Level>, usize> = levels.iter().map(Option::as_ref).zip(0..).collect();

        let mut blocks = Vec::new();
        let mut cells = HashMap::<_, Vec<f64>>::new();
        for (at, members) in grouped(observations, |observation| only(&observation.at, &dataset.blocks)) {
            for member in members {
                cells.entry((positions[&member.at.get(factor)], blocks.len())).or_default().push(member.value);
            }
            blocks.push(at);
        }
        Arrangement { dataset, factor, levels, blocks, cells, alpha }
    }

    fn pairs(&self) -> impl Iterator<Item = Pair> {
        let count = self.levels.len();
        (0..count).flat_map(move |a| (a + 1..count).map(move |b| (a, b)))
    }

    fn values(&self, (a, b): Pair, block: usize) -> Option<[&[f64]; 2]> {
        Some([self.cells.get(&(a, block))?, self.cells.get(&(b, block))?])
    }

    /// Makes two tests of one pair. Only the first's failure is counted, since the other is its companion.
    fn test(
        &self,
        (a, b): Pair,
        at: Option<&At>,
        methods: [PairwiseMethod; 2],
        values: Option<[&[f64]; 2]>,
        skips: &mut Skips,
    ) -> Vec<TTest> {
        let mut tests = Vec::new();
        for method in methods {
            let outcome = values
                .ok_or(Reason::EmptyCell)
                .and_then(|[first, second]| two_sample(method, first, second, self.alpha));
            match (outcome, self.levels[a].clone(), self.levels[b].clone()) {
                (Ok(outcome), Some(a), Some(b)) => {
                    let of = self.dataset.of.clone();
                    let factor = self.factor.clone();
                    let at = at.cloned();
                    tests.push(TTest { of, factor, a, b, at, outcome, significant: false, decides: false });
                }
                (Err(reason), ..) if method == methods[0] => {
                    let kind = if at.is_some() { TestKind::T } else { TestKind::TAcrossBlocks };
                    *skips.entry((kind, reason)).or_default() += 1;
                }
                _ => {}
            }
        }
        tests
    }

    fn within_blocks(&self, skips: &mut Skips) -> Vec<TTest> {
        let mut tests = Vec::new();
        for (block, at) in self.blocks.iter().enumerate() {
            for pair in self.pairs() {
                tests.extend(self.test(
                    pair,
                    Some(at),
                    [PairwiseMethod::Student, PairwiseMethod::Welch],
                    self.values(pair, block),
                    skips,
                ));
            }
        }
        tests
    }

    fn across_blocks(&self, skips: &mut Skips) -> Vec<TTest> {
        let mut tests = Vec::new();
        if self.blocks.len() < 2 {
            return tests;
        }
        for pair in self.pairs() {
            let shared = (0..self.blocks.len()).filter_map(|block| self.values(pair, block));
            let (a, b): (Vec<f64>, Vec<f64>) =
                shared.map(|[a, b]| (Summary::of(a).mean(), Summary::of(b).mean())).unzip();
            let means = if a.len() > 1 { Some([&a[..], &b[..]]) } else { None };
            tests.extend(self.test(pair, None, [PairwiseMethod::Paired, PairwiseMethod::Student], means, skips));
        }
        tests
    }
}

/// Makes no test at all if there would be more than `limit` comparisons.
pub fn run(
    dataset: &Dataset,
    observations: &[&Observation],
    settings: &StatisticsSettings,
    limit: usize,
    skips: &mut Skips,
) -> Pairwise {
    let within = if settings.test == DecidingTest::Welch { PairwiseMethod::Welch } else { PairwiseMethod::Student };
    let none = Pairwise { tests: Vec::new(), method: within, across_blocks: false };
    let Some(factor) = &dataset.factor else {
        skips.insert((TestKind::T, Reason::NothingVaries), 1);
        return none;
    };

    let arrangement = Arrangement::new(dataset, factor, observations, settings.alpha.0);
    let levels = arrangement.levels.len();
    let count = (levels * levels.saturating_sub(1) / 2).saturating_mul(arrangement.blocks.len());
    if count > limit {
        // Without replicates there would have been no test to make.
        let is_replicated = distinct(observations.iter().map(|observation| &observation.at)).len() < observations.len();
        skips.insert((TestKind::T, if is_replicated { Reason::OverLimit } else { Reason::OneReplicate }), count);
        return none;
    }

    // The replicates decide, unless there are none or the settings ask for the paired test.
    let on_replicates = arrangement.within_blocks(skips);
    let on_means = arrangement.across_blocks(skips);
    let across_blocks = !on_means.is_empty() && (on_replicates.is_empty() || settings.test == DecidingTest::Paired);
    let method = if across_blocks { PairwiseMethod::Paired } else { within };

    let mut tests = [on_replicates, on_means].concat();
    for (_, family) in grouped(&mut tests, |test| (test.outcome.method, test.at.is_none())) {
        holm(family.into_iter().map(|test| &mut test.outcome));
    }
    for test in &mut tests {
        test.significant = test.outcome.p_holm < settings.alpha.0;
        test.decides = test.outcome.method == method && test.at.is_none() == across_blocks;
    }
    Pairwise { tests, method, across_blocks }
}
