//! Which way one factor moves a response, and how far, in a customer's words.

use super::analysed::{Analysed, Room, percent};
use crate::base::grouping::grouped;
use crate::base::maths::critical_t;
use crate::base::units::significant;
use crate::base::wording::{capitalised, say};
use crate::model::results::{At, Body, Condition, Difference, Goal, Group, Level, LevelMean};
use crate::report::labels::{level, with_unit};
use crate::report::sections::extremes;

const MOST_NAMED_TIES: usize = 5;

/// Two levels of a factor, the one with the lower mean first.
struct Pair<'a> {
    levels: [&'a Level; 2],
    means: [f64; 2],
    /// Their test, where that shows the difference.
    shown: Option<&'a Difference>,
    /// No result is a gain, so that a ratio of two means makes sense.
    is_positive: bool,
}

impl Pair<'_> {
    /// The lower mean over the higher, where that says anything.
    fn ratio(&self) -> Option<f64> {
        if self.is_positive && self.means[0] > 0.0 { Some(self.means[0] / self.means[1]) } else { None }
    }

    fn ratio_interval(&self) -> Option<[f64; 2]> {
        Some([self.shown?.ratio_low?.max(0.0), self.shown?.ratio_high?])
    }
}

/// The widest difference that a test shows, or else the two extremes.
fn widest<'a>(it: &Analysed<'a>, factor: &Condition) -> Option<Pair<'a>> {
    let is_positive = it.groups.iter().flat_map(|group| &group.values).all(|&value| value >= 0.0);
    let shown = it.differences.iter().copied().filter(|test| test.factor == *factor && test.significant);
    // Each difference is the lower mean less the higher, so the widest is the least.
    if let Some(widest) = shown.min_by(|a, b| a.difference.total_cmp(&b.difference)) {
        return Some(Pair {
            levels: [&widest.a, &widest.b],
            means: [widest.mean_a, widest.mean_b],
            shown: Some(widest),
            is_positive,
        });
    }
    let entries = it.levels_of(factor);
    let [(low, least), (high, most)] = extremes(entries.iter().map(|entry| (*entry, entry.fair_mean())))?;
    Some(Pair { levels: [&low.level, &high.level], means: [least, most], shown: None, is_positive })
}

pub fn direction(it: &Analysed<'_>, factor: &Condition, room: Room) -> Vec<String> {
    let Some(pair) = widest(it, factor) else {
        return if it.is_surface() { across_surface(it, factor) } else { slope(it, factor) }.into_iter().collect();
    };
    let entries = it.levels_of(factor);
    let is_trend = is_monotonic(&entries) && !it.is_label(factor);

    let mut sentences = vec![if is_trend { trend(it, factor, &pair) } else { comparison(it, factor, &pair, room) }];
    sentences.extend(reversal(it, factor, &pair));
    if room == Room::Full && !is_trend && !it.is_label(factor) {
        sentences.extend(ties(it, factor, &entries));
    }
    sentences
}

/// Whether the levels are numbers along which the mean only rises or only falls.
fn is_monotonic(entries: &[&LevelMean]) -> bool {
    let steps = || entries.windows(2).map(|pair| pair[1].fair_mean() - pair[0].fair_mean());
    entries.iter().all(|entry| entry.level.number().is_some())
        && (steps().all(|step| step > 0.0) || steps().all(|step| step < 0.0))
}

/// " (95 % interval 39 to 52 %)"
fn interval(it: &Analysed<'_>, ends: Option<[String; 2]>) -> String {
    let say = |[low, high]: [String; 2]| {
        say!(it.wording, "headline.interval", confidence = it.confidence(), low = low, high = high)
    };
    ends.map(say).unwrap_or_default()
}

/// The size of a difference in words: "46 %", and " (95 % interval 39 to 52 %)".
struct Change {
    amount: String,
    interval: String,
}

/// By how much the lower mean is below the higher.
fn fall(it: &Analysed<'_>, pair: &Pair<'_>) -> Change {
    let Some(ratio) = pair.ratio() else {
        let size = pair.means[1] - pair.means[0];
        let ends = pair.shown.map(|test| [it.shown(size - test.ci_half_width), it.shown(size + test.ci_half_width)]);
        return Change { amount: it.shown(size), interval: interval(it, ends) };
    };

    let below = |ratio: f64| percent(100.0 * (1.0 - ratio), it.wording);
    let ends = pair.ratio_interval().map(|[low, high]| [below(high), with_unit(&below(low), "%")]);
    Change { amount: with_unit(&below(ratio), "%"), interval: interval(it, ends) }
}

/// By how much the higher mean is above the lower.
fn rise(it: &Analysed<'_>, pair: &Pair<'_>) -> Change {
    let Some(ratio) = pair.ratio() else { return fall(it, pair) };
    let factors = pair.ratio_interval().filter(|[low, _]| *low > 0.0).map(|[low, high]| [1.0 / high, 1.0 / low]);

    // From twice as much on, a factor is plainer than a percentage.
    if ratio <= 0.5 {
        let times = |factor: f64| it.wording.digits(factor, 2);
        let amount = say!(it.wording, "headline.times", factor = times(1.0 / ratio));
        return Change { amount, interval: interval(it, factors.map(|ends| ends.map(times))) };
    }

    let above = |factor: f64| percent(100.0 * (factor - 1.0), it.wording);
    let ends = factors.map(|[low, high]| [above(low), with_unit(&above(high), "%")]);
    Change { amount: with_unit(&above(1.0 / ratio), "%"), interval: interval(it, ends) }
}

/// "From 10 N to 30 N of load, the mass loss rises by 83 %, from 8.83 mg to 16.1 mg."
fn trend(it: &Analysed<'_>, factor: &Condition, pair: &Pair<'_>) -> String {
    let rises = pair.levels[0] < pair.levels[1];
    let [first, last] = if rises { [0, 1] } else { [1, 0] };
    let Change { amount, interval } = if rises { rise(it, pair) } else { fall(it, pair) };
    let at = |end: usize| level(pair.levels[end], it.labels.unit(factor), it.wording);
    say!(
        it.wording,
        if rises { "headline.rises" } else { "headline.falls" },
        name = &it.name,
        factor = it.labels.name(factor),
        first = at(first),
        last = at(last),
        amount = amount,
        interval = interval,
        from = it.shown(pair.means[first]),
        to = it.shown(pair.means[last]),
    )
}

/// "Polymer A wears 46 % less than Polymer B (95 % interval 39 to 52 %)."
fn comparison(it: &Analysed<'_>, factor: &Condition, pair: &Pair<'_>, room: Room) -> String {
    let [a, b] = pair.levels.map(|level| it.level_name(factor, level));
    let Change { amount, interval } = fall(it, pair);

    // Only the worn body itself wears. A counterface, a lubricant or a setting makes it wear.
    let of = &it.design.of;
    let is_worn =
        it.is_of_worn_body(factor) && of.response.is_of_volume() && of.body == Some(Body::Pin) && room == Room::Full;
    let key = if is_worn && pair.ratio().is_some() { "headline.wears_less" } else { "headline.lower" };
    let sentence = say!(it.wording, key, name = &it.name, a = a, b = b, amount = amount, interval = interval);

    let covariates: Vec<String> = it.slopes().iter().map(|slope| it.labels.name(slope)).collect();
    if !covariates.is_empty() {
        say!(it.wording, "headline.at_equal", names = covariates, sentence = sentence)
    } else if it.effects.len() > 1 {
        say!(it.wording, "headline.on_average", sentence = sentence)
    } else {
        capitalised(&sentence)
    }
}

/// Where an interaction turns a pair's order round, the average alone would mislead.
fn reversal(it: &Analysed<'_>, factor: &Condition, pair: &Pair<'_>) -> Option<String> {
    let interacts =
        it.anova.iter().any(|term| term.is_interaction && term.conditions.contains(factor) && it.is_significant(term));
    if !interacts {
        return None;
    }
    let others = |at: &At| {
        at.iter().filter(|(it, _)| *it != factor).map(|(it, level)| (it.clone(), level.clone())).collect::<At>()
    };

    let mut reversed = Vec::new();
    for (block, groups) in grouped(&it.groups, |group| others(&group.at)) {
        let mean =
            |level: &Level| groups.iter().find(|group| group.at.get(factor) == Some(level)).map(|group| group.mean);
        if mean(pair.levels[0]).zip(mean(pair.levels[1])).is_some_and(|(low, high)| low > high) {
            reversed.push(it.labels.levels(&block));
        }
    }
    if reversed.is_empty() { None } else { Some(say!(it.wording, "headline.reversed", at = reversed)) }
}

/// Among three levels or more, which are as good as the best.
fn ties(it: &Analysed<'_>, factor: &Condition, entries: &[&LevelMean]) -> Option<String> {
    let goal = it.fit.map_or(Goal::Smaller, |fit| fit.goal);
    let best = &entries.iter().min_by(|a, b| goal.cost(a.fair_mean()).total_cmp(&goal.cost(b.fair_mean())))?.level;
    let tests: Vec<&&Difference> =
        it.differences.iter().filter(|it| it.factor == *factor && (it.a == *best || it.b == *best)).collect();
    if entries.len() < 3 || tests.len() + 1 < entries.len() {
        return None;
    }

    let tied =
        tests.iter().filter(|test| !test.significant).map(|test| if test.a == *best { &test.b } else { &test.a });
    let mut tied: Vec<String> = tied.map(|level| it.labels.level(factor, level)).collect();
    if tied.len() > MOST_NAMED_TIES {
        tied = vec![say!(it.wording, "headline.others", n = tied.len())];
    }
    let best = it.labels.level(factor, best);
    Some(capitalised(&if tied.is_empty() {
        say!(it.wording, "headline.clear_best", best = best)
    } else {
        say!(it.wording, "headline.tied", best = best, others = tied)
    }))
}

/// "The abrasion loss falls by 6.57 g/h for each unit of hardness."
fn slope(it: &Analysed<'_>, factor: &Condition) -> Option<String> {
    let coefficient = it.coefficients.iter().find(|row| row.term == factor.key())?;
    let size = coefficient.estimate.abs();
    let wording = it.wording;
    let shown = |value: f64| with_unit(&wording.digits(value, 3), &it.unit);

    let half =
        coefficient.standard_error.zip(it.fit).map(|(error, fit)| critical_t(it.design.alpha, fit.residual_df) * error);
    let ends = half.map(|half| [wording.digits(size - half, 3), shown(size + half)]);
    let step = match it.labels.unit(factor) {
        "" => say!(wording, "headline.unit"),
        unit => unit.to_owned(),
    };
    let key = if coefficient.estimate > 0.0 { "headline.slope_up" } else { "headline.slope_down" };
    let factor = it.labels.name(factor);
    let interval = interval(it, ends);
    Some(say!(wording, key, name = &it.name, amount = shown(size), step = step, factor = factor, interval = interval))
}

/// What a surface does along one condition, with the others in the middle of their ranges.
fn across_surface(it: &Analysed<'_>, factor: &Condition) -> Option<String> {
    let range = |condition: &Condition| {
        let values = it.groups.iter().filter_map(|group| Some(((), group.at.get(condition)?.number()?)));
        extremes(values).map(|ends| ends.map(|(_, end)| end))
    };
    let mut middles = Vec::new();
    for condition in it.slopes().into_iter().filter(|&other| other != factor) {
        middles.push((condition, range(condition).map(|[low, high]| (low + high) / 2.0)?));
    }
    let height = |value: f64| it.surface_at(&[&[(factor, value)], &middles[..]].concat());
    let [first, last] = range(factor)?;
    let at = |value: f64| level(&Level::Number(value), it.labels.unit(factor), it.wording);

    // A parabola through three points turns where its slope is zero.
    let [start, middle, end] = [first, (first + last) / 2.0, last].map(height);
    let turn = (first + last) / 2.0 + (last - first) / 4.0 * (start - end) / (start - 2.0 * middle + end);
    let key = if height(turn) < start { "headline.by_a_low" } else { "headline.by_a_high" };
    let is_inside = (0.1..0.9).contains(&((turn - first) / (last - first)));
    let way = if is_inside {
        say!(it.wording, key, value = it.shown(height(turn)), at = at(significant(turn, 3)))
    } else {
        String::new()
    };

    let factor = it.labels.name(factor);
    let [from, to] = [start, end].map(|value| it.shown(value));
    Some(say!(
        it.wording,
        "headline.across",
        name = &it.name,
        factor = factor,
        first = at(first),
        last = at(last),
        from = from,
        to = to,
        way = way
    ))
}

/// Where the best level of one factor changes with another: "A with 10 N and B with 20 N".
pub fn best_by_level(it: &Analysed<'_>, factor: &Condition, other: &Condition) -> Option<String> {
    let goal = it.fit?.goal;
    let mut winners = Vec::new();
    for (block, groups) in grouped(&it.groups, |group| &group.at[other]) {
        let levels = grouped(groups, |group| &group.at[factor]);
        let cost =
            |groups: &[&&Group]| goal.cost(groups.iter().map(|group| group.mean).sum::<f64>() / groups.len() as f64);
        winners.push((levels.iter().min_by(|a, b| cost(&a.1).total_cmp(&cost(&b.1)))?.0, block));
    }
    if winners.iter().all(|(best, _)| *best == winners[0].0) || it.levels_of(other).is_empty() {
        return None;
    }

    let name = |(best, block): &(&Level, &Level)| {
        say!(it.wording, "headline.with", best = it.labels.level(factor, best), at = it.labels.level(other, block))
    };
    Some(say!(it.wording, "headline.best_by_level", choices = winners.iter().map(name).collect::<Vec<_>>()))
}

/// That no difference is shown, and for two levels how large a one the data leave open.
pub fn no_difference(it: &Analysed<'_>, factor: &Condition) -> String {
    let [only] = it.differences[..] else {
        return say!(it.wording, "headline.no_differences", name = &it.name, factor = it.labels.name(factor));
    };
    let [a, b] = [&only.a, &only.b].map(|level| it.labels.level(factor, level));
    let [lower, higher] =
        [only.ci_half_width - only.difference, only.ci_half_width + only.difference].map(|end| it.margin(end));
    say!(it.wording, "headline.no_difference", name = &it.name, a = a, b = b, lower = lower, higher = higher)
}
