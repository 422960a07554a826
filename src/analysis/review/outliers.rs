//! Finds readings that their replicates and the scatter of the whole study make implausible.
//!
//! Three replicates alone cannot tell: two of them often tie. So each reading's distance from its replicates, relative
//! to their size, is set against the relative scatter pooled over every group. The most extreme readings are set aside
//! one by one, as in Rosner's generalised ESD test, so that two slips do not hide each other.

use crate::base::maths::{Summary, two_sided_p};

/// The chance that a clean response raises an alarm, before the floors below lower it.
pub const ALPHA: f64 = 0.005;
/// A study with fewer degrees of freedom than this makes them up with an assumed scatter.
const FEWEST_DF: f64 = 4.0;
const ASSUMED_SCATTER: f64 = 0.12;
/// No wear test repeats better than this, however well a few readings agree.
const LEAST_SCATTER: f64 = 0.02;
const MOST_SUSPECTS: usize = 200;

/// One group's readings that are still trusted, in rising order, each with its position in the sample.
struct Replicates {
    readings: Vec<(f64, usize)>,
    squares: f64,
    worst: Option<Candidate>,
}

#[derive(Clone, Copy)]
struct Candidate {
    /// Its place among the readings.
    place: usize,
    /// Its relative distance from the others, allowing for the uncertainty of their mean.
    deviation: f64,
    expected: f64,
    squares_without: f64,
}

fn median(sorted: &[(f64, usize)]) -> f64 {
    (sorted[sorted.len() / 2].0 + sorted[(sorted.len() - 1) / 2].0) / 2.0
}

impl Replicates {
    /// `typical` is the study's median, which tells the odd one of a pair.
    fn new(readings: Vec<(f64, usize)>, typical: f64) -> Replicates {
        let values: Vec<f64> = readings.iter().map(|(value, _)| *value).collect();
        let last = values.len() - 1;
        let strangeness = |value: f64| if value > 0.0 { libm::log(value / typical).abs() } else { f64::INFINITY };
        let odd_of_pair = usize::from(strangeness(values[last]) > strangeness(values[0]));
        let scale = if last == 1 { values[1 - odd_of_pair] } else { median(&readings) };
        let candidate = |place: usize| {
            let others = Summary::of(if place == 0 { &values[1..] } else { &values[..last] });
            let deviation = (values[place] - others.mean()).abs() / scale / (1.0 + 1.0 / others.n as f64).sqrt();
            Candidate { place, deviation, expected: others.mean(), squares_without: others.squares / (scale * scale) }
        };
        let places = if last == 1 { vec![odd_of_pair] } else { vec![0, last] };
        let usable = last > 0 && scale > 0.0;
        let worst = if usable {
            places.into_iter().map(candidate).max_by(|a, b| a.deviation.total_cmp(&b.deviation))
        } else {
            None
        };
        Replicates {
            squares: if usable { Summary::of(&values).squares / (scale * scale) } else { 0.0 },
            worst,
            readings,
        }
    }
}

/// A reading that does not fit, the mean of its replicates, and the study's relative scatter without it.
pub struct Outlier {
    pub position: usize,
    pub expected: f64,
    pub scatter: f64,
}

pub fn outliers(groups: Vec<Vec<(f64, usize)>>) -> Vec<Outlier> {
    let mut all: Vec<(f64, usize)> = groups.concat();
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    let typical = median(&all);
    let sorted = |mut readings: Vec<(f64, usize)>| {
        readings.sort_by(|a, b| a.0.total_cmp(&b.0));
        Replicates::new(readings, typical)
    };
    let mut groups: Vec<Replicates> = groups.into_iter().map(sorted).collect();
    let tested: usize = groups.iter().filter(|group| group.worst.is_some()).map(|group| group.readings.len()).sum();
    let mut set_aside = Vec::new();
    let mut proven = 0;
    for round in 0..(tested / 5).clamp(1, MOST_SUSPECTS) {
        let worst = groups.iter().enumerate().filter_map(|(index, group)| Some((index, group.worst?)));
        let Some((index, worst)) = worst.max_by(|a, b| a.1.deviation.total_cmp(&b.1.deviation)) else { break };
        let df =
            groups.iter().filter(|group| group.worst.is_some()).map(|group| group.readings.len() - 1).sum::<usize>()
                as f64
                - 1.0;
        let squares = groups
            .iter()
            .enumerate()
            .map(|(at, group)| if at == index { worst.squares_without } else { group.squares })
            .sum::<f64>();
        let borrowed = (FEWEST_DF - df).max(0.0);
        let scatter =
            ((squares + borrowed * ASSUMED_SCATTER * ASSUMED_SCATTER) / (df + borrowed)).sqrt().max(LEAST_SCATTER);
        // Each reading that is set aside makes the rest look tighter, so later rounds must clear a higher bar.
        if two_sided_p(worst.deviation / scatter, df + borrowed) * tested as f64 * f64::powi(3.0, round.min(6) as i32)
            < ALPHA
        {
            proven = round + 1;
        }
        let mut readings = std::mem::take(&mut groups[index].readings);
        set_aside.push(Outlier { position: readings.remove(worst.place).1, expected: worst.expected, scatter });
        groups[index] = Replicates::new(readings, typical);
    }
    set_aside.truncate(proven);
    let scatter = set_aside.last().map_or(0.0, |last| last.scatter);
    set_aside.into_iter().map(|outlier| Outlier { scatter, ..outlier }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::review::false_alarms::normal;

    fn study(random: &mut fastrand::Rng, groups: usize, replicates: usize) -> Vec<Vec<(f64, usize)>> {
        let mut reading = |group: usize, replicate: usize| {
            ((group + 1) as f64 * 5.0 * (1.0 + 0.1 * normal(random)), group * replicates + replicate)
        };
        (0..groups).map(|group| (0..replicates).map(|replicate| reading(group, replicate)).collect()).collect()
    }

    #[test]
    fn two_equal_slips_do_not_hide_each_other() {
        let mut groups = study(&mut fastrand::Rng::with_seed(1), 6, 3);
        groups[1][0].0 *= 10.0;
        groups[4][2].0 *= 10.0;
        let mut found: Vec<usize> = outliers(groups).iter().map(|outlier| outlier.position).collect();
        found.sort_unstable();
        assert_eq!(found, [3, 14]);
    }

    #[test]
    fn a_tie_between_two_replicates_is_no_alarm() {
        assert!(
            outliers(vec![vec![(14.0, 0), (14.0, 1), (13.0, 2)], vec![(25.0, 3), (25.0, 4), (23.0, 5)]]).is_empty()
        );
    }
}
