//! Tells a column that a formula made from others in its row, and which so holds nothing new.

use crate::base::units::{magnitude, power_of_ten};
use crate::input::recognise::numbers::{Number, Numbers};

/// The formulas are tried on the columns nearest to the left, and on the first lines only.
const MOST_OPERANDS: usize = 10;
const MOST_LINES: usize = 200;

/// The operands were rounded as well, so a result may be off by this share.
const ROUNDING: f64 = 0.003;

/// One value for each line.
type Values = Vec<Option<f64>>;

/// Whether `target` follows from some of `sources`, which are in the order of their columns.
pub fn is_computed(target: &Numbers, sources: &[&Numbers]) -> bool {
    let target = &target.0[..target.0.len().min(MOST_LINES)];
    let values = |figures: &&Numbers| figures.0.iter().take(MOST_LINES).map(|figure| Some((*figure)?.value)).collect();
    let sources: Vec<Values> = sources.iter().filter(|figures| figures.count() > 0).map(values).collect();
    let near = &sources[sources.len().saturating_sub(MOST_OPERANDS)..];

    is_statistic_of_neighbours(target, near) || is_formula_of(target, near)
}

/// Whether a column is the mean, the sum, the scatter or an extreme of some adjacent ones, or their signal-to-noise ratio.
fn is_statistic_of_neighbours(target: &[Option<Number>], sources: &[Values]) -> bool {
    let statistics: [fn(&[f64]) -> f64; 9] = [
        mean,
        |values| values.iter().sum(),
        |values| (squares(values) / (values.len() as f64 - 1.0)).sqrt(),
        |values| (squares(values) / values.len() as f64).sqrt(),
        |values| (squares(values) / (values.len() as f64 - 1.0) / values.len() as f64).sqrt(),
        |values| 100.0 * (squares(values) / (values.len() as f64 - 1.0)).sqrt() / mean(values),
        |values| values.iter().copied().fold(f64::INFINITY, f64::min),
        |values| values.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        |values| -10.0 * libm::log10(values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64),
    ];

    for length in 2..=sources.len() {
        for run in sources.windows(length) {
            let line = |at: usize| run.iter().filter_map(|source| source[at]).collect::<Vec<f64>>();
            for statistic in statistics {
                let agrees =
                    |(at, figure): (usize, &Option<Number>)| figure.is_none_or(|it| it.shows(statistic(&line(at))));
                if target.iter().enumerate().all(agrees) {
                    return true;
                }
            }
        }
    }
    false
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn squares(values: &[f64]) -> f64 {
    let mean = mean(values);
    values.iter().map(|value| (value - mean) * (value - mean)).sum()
}

fn combined(left: &Values, right: &Values, operation: fn(f64, f64) -> f64) -> Values {
    left.iter().zip(right).map(|(left, right)| Some(operation((*left)?, (*right)?))).collect()
}

/// The change from each line to the next, and the running sum.
fn down_the_lines(source: &Values) -> [Values; 2] {
    let earlier: Values = [Some(0.0)].into_iter().chain(source.iter().copied()).collect();
    let mut sum = 0.0;
    let mut add = |value: &Option<f64>| {
        sum += value.unwrap_or(0.0);
        Some(sum)
    };
    [combined(source, &earlier, |own, earlier| own - earlier), source.iter().map(&mut add).collect()]
}

/// Whether a column is a constant times a value or a difference, times or over up to two others, or a logarithm.
fn is_formula_of(target: &[Option<Number>], sources: &[Values]) -> bool {
    let mut bases: Vec<Values> = sources.to_vec();
    for (at, left) in sources.iter().enumerate() {
        bases.extend(down_the_lines(left));
        bases.extend(sources[at + 1..].iter().map(|right| combined(left, right, |left, right| left - right)));
    }

    for base in &bases {
        let of_one = [|value: f64| value, |value: f64| 1.0 / value, |value: f64| libm::log10(value), f64::abs];
        if of_one.iter().any(|function| is_proportional(target, |at| Some(function(base[at]?)))) {
            return true;
        }
        for (index, first) in sources.iter().enumerate() {
            let quotient = |at: usize| Some(base[at]? / first[at]?);
            if is_proportional(target, quotient) || is_proportional(target, |at| Some(base[at]? * first[at]?)) {
                return true;
            }
            if sources[index + 1..].iter().any(|second| is_proportional(target, |at| Some(quotient(at)? / second[at]?)))
            {
                return true;
            }
        }
    }
    false
}

/// Whether a column is one constant times a formula.
///
/// Thousands of formulas are tried, so chance must be ruled out: the digits that agree, beyond those that the
/// constant was fitted to, must be enough. A power of ten needs no fitting.
fn is_proportional(target: &[Option<Number>], formula: impl Fn(usize) -> Option<f64>) -> bool {
    const ENOUGH_WITH_ANY_CONSTANT: f64 = 1e5;
    const ENOUGH_WITH_A_POWER_OF_TEN: f64 = 50.0;

    // The constants that would do for every line so far.
    let mut low = f64::NEG_INFINITY;
    let mut high = f64::INFINITY;
    let mut least = f64::INFINITY;
    let mut greatest = f64::NEG_INFINITY;
    let mut slack = 0.0_f64;
    let mut lines = 0;
    for (at, figure) in target.iter().enumerate() {
        let Some(figure) = figure else { continue };
        let Some(value) = formula(at).filter(|value| value.is_finite()) else { return false };
        let allowed = 0.51 * figure.step + ROUNDING * figure.value.abs();
        if value == 0.0 {
            if figure.value.abs() > allowed {
                return false;
            }
            continue;
        }

        let ends = [(figure.value - allowed) / value, (figure.value + allowed) / value];
        low = low.max(ends[0].min(ends[1]));
        high = high.min(ends[0].max(ends[1]));
        if low > high {
            return false;
        }
        least = least.min(figure.value);
        greatest = greatest.max(figure.value);
        slack = slack.max(2.0 * allowed);
        lines += 1;
    }
    if lines == 0 || low * high <= 0.0 {
        return false;
    }

    let odds = libm::pow((greatest - least) / slack, f64::from(lines - 1));
    let power = power_of_ten(magnitude(low.abs().max(high.abs())));
    let is_power_of_ten = power >= low.abs().min(high.abs());
    let precision = least.abs().max(greatest.abs()) / slack;
    odds >= ENOUGH_WITH_ANY_CONSTANT
        || is_power_of_ten
            && odds.max(1.0) * precision >= ENOUGH_WITH_A_POWER_OF_TEN * f64::from(lines * lines).min(40.0)
}
