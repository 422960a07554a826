//! A response's sentences on page one: what matters, in which direction and by how much, by the analysis that decides.

use super::analysed::{Analysed, Room, percent};
use super::caveats;
use super::directions::{best_by_level, direction, no_difference};
use crate::base::wording::say;
use crate::model::results::{Basis, Condition, Effect, Goal, ModelKind};
use crate::report::sections::extremes;

/// A share of the variation below this is not worth a sentence, unless a test shows it.
const SMALL_PERCENT: f64 = 2.5;

pub fn sentences(it: &Analysed<'_>, room: Room) -> Vec<String> {
    let mut sentences = match (it.design.basis, &it.design.factor) {
        (Some(Basis::Model), _) => of_model(it, room),
        (Some(Basis::TTests), Some(factor)) => of_t_tests(it, factor, room),
        _ => range(it).into_iter().collect(),
    };
    if it.design.basis.is_none() && it.groups.iter().any(|group| group.mean != it.groups[0].mean) && room == Room::Full
    {
        sentences.push(say!(it.wording, "headline.untestable"));
    }
    sentences
}

/// The one mean, or the lowest and the highest.
fn range(it: &Analysed<'_>) -> Option<String> {
    let [(low, least), (high, most)] = extremes(it.groups.iter().map(|group| (*group, group.mean)))?;
    let wording = it.wording;
    let name = &it.name;
    let value = it.shown(least);

    Some(match (it.groups.len(), low.ci_half_width) {
        (1, None) => say!(wording, "summary.single", name = name, value = value),
        (2.., _) if least == most => say!(wording, "headline.all_equal", name = name, value = value),
        (1, Some(half)) => {
            say!(
                wording,
                "summary.mean",
                name = name,
                value = value,
                half = it.margin(half),
                confidence = it.confidence()
            )
        }
        _ => {
            let key = if it.groups.iter().any(|group| group.n > 1) { "summary.means" } else { "summary.values" };
            let [low_at, high_at] = [low, high].map(|group| it.labels.levels(&group.at));
            say!(wording, key, name = name, low = value, low_at = low_at, high = it.shown(most), high_at = high_at)
        }
    })
}

fn of_t_tests(it: &Analysed<'_>, factor: &Condition, room: Room) -> Vec<String> {
    let mut sentences =
        if it.design.significant > 0 { direction(it, factor, room) } else { vec![no_difference(it, factor)] };

    // Where the sentence is about a rise or a fall, it has given the means already.
    let has_means =
        it.design.significant > 0 && it.levels_of(factor).iter().all(|entry| entry.level.number().is_some());
    if !has_means {
        sentences.extend(range(it));
    }
    if it.design.significant > 0 && room == Room::Full {
        sentences.extend(caveats::confounding(it));
    }
    sentences
        .extend(it.design.changed_without_suspects.map(|changed| it.without_suspects(changed, it.design.comparisons)));
    sentences
}

fn of_model(it: &Analysed<'_>, room: Room) -> Vec<String> {
    let Some(fit) = it.fit else { return Vec::new() };
    let is_tested = !it.anova.is_empty();

    // A factor whose effect only shows together with another's matters all the same.
    let shows = |effect: &Effect| {
        it.anova.iter().any(|term| term.conditions.contains(&effect.factor) && it.is_significant(term))
    };
    let (shown, idle): (Vec<&Effect>, Vec<&Effect>) =
        it.by_share().into_iter().partition(|effect| !is_tested || shows(effect));
    let mut sentences = vec![shares(it, &shown, &idle)];

    let told = told(it, &shown, room);
    for factor in &told {
        sentences.extend(direction(it, factor, room));
    }
    if shown.is_empty() || it.is_disconnected() {
        sentences.extend(range(it));
    }

    if room == Room::Full {
        sentences.extend(interaction(it, &told));
        if !shown.is_empty() && !it.is_disconnected() {
            sentences.extend(best(it));
        }
        sentences.extend(caveats::of_design(it));
    }
    sentences.extend(caveats::of_data(it, fit, room));
    sentences
}

/// The factors whose direction is given.
fn told<'a>(it: &Analysed<'a>, shown: &[&'a Effect], room: Room) -> Vec<&'a Condition> {
    let stands_alone = |effect: &&&Effect| match it.anova.iter().find(|term| term.term == effect.factor.key()) {
        Some(term) if !it.is_surface() => it.is_significant(term),
        _ => effect.contribution_percent > Some(SMALL_PERCENT),
    };
    let mut told: Vec<&Condition> = shown.iter().filter(stands_alone).map(|effect| &effect.factor).collect();

    // What was tested is what the customer asks about, even where the load explains more.
    let is_tested = |factor: &&Condition| Some(*factor) == it.design.factor.as_ref() && factor.is_subject();
    if let Some(position) = told.iter().position(is_tested) {
        told[..=position].rotate_right(1);
    }

    if it.is_disconnected() {
        return Vec::new();
    }
    told.truncate(match room {
        Room::Short => 1,
        Room::Full => 3,
    });
    told
}

/// "Of the variation in the mass loss, load explains 74 % and distance 25 %; speed shows no effect."
fn shares(it: &Analysed<'_>, shown: &[&Effect], idle: &[&Effect]) -> String {
    let wording = it.wording;
    let name = |effect: &&Effect| match it.labels.names(&it.companions(&effect.factor)) {
        companions if companions.is_empty() => it.labels.name(&effect.factor),
        companions => {
            say!(wording, "headline.along_with", factor = it.labels.name(&effect.factor), others = companions)
        }
    };

    // A large share that is not significant tells of too few tests, and not of no effect.
    let is_open = idle.iter().any(|effect| effect.contribution_percent > Some(4.0 * SMALL_PERCENT));
    let is_hidden = it.fit.is_some_and(|fit| fit.left_out.is_some());
    if shown.is_empty() {
        return say!(wording, if is_open { "headline.too_few" } else { "headline.no_effect_at_all" }, name = &it.name);
    }
    let key = match (is_open, is_hidden) {
        (true, _) => "headline.not_told",
        (false, true) => "headline.no_mean_effect",
        (false, false) => "headline.no_effect",
    };
    let names: Vec<String> = idle.iter().map(name).collect();
    let rest = if idle.is_empty() { String::new() } else { say!(wording, key, n = idle.len(), factors = names) };

    // Conditions that go together, and the terms of a surface, have shares that overlap and would only puzzle.
    let sum: f64 = shown.iter().filter_map(|effect| effect.contribution_percent).sum();
    if it.is_surface() || it.is_disconnected() || sum > 100.5 {
        let explained = percent(100.0 * it.fit.and_then(|fit| fit.r_squared).unwrap_or_default(), wording);
        let key = if it.is_surface() { "headline.surface" } else { "headline.together" };
        return say!(
            wording,
            key,
            name = &it.name,
            factors = shown.iter().map(name).collect::<Vec<_>>(),
            percent = explained,
            rest = rest
        );
    }

    let mut parts = Vec::new();
    for effect in shown {
        let key = if parts.is_empty() { "headline.explains" } else { "headline.explains_too" };
        parts.push(say!(
            wording,
            key,
            factor = name(effect),
            percent = percent(effect.contribution_percent.unwrap_or_default(), wording)
        ));
    }
    if it.anova.is_empty() && it.fit.is_some_and(|fit| fit.model != ModelKind::Main) && sum < 99.5 {
        parts.push(say!(wording, "headline.interactions_too", percent = percent(100.0 - sum, wording)));
    }
    say!(wording, "headline.shares", name = &it.name, shares = parts, rest = rest)
}

/// The weightiest interaction. Where its first factor has no direction of its own, it says which level is best where.
fn interaction(it: &Analysed<'_>, told: &[&Condition]) -> Vec<String> {
    let Some(term) = it.weightiest_interaction() else { return Vec::new() };
    let [factor, other] = &term.conditions[..] else { return Vec::new() };
    let names = it.labels.names(&term.conditions);
    let share = percent(term.contribution_percent.unwrap_or_default(), it.wording);

    let mut sentences =
        vec![say!(it.wording, "headline.interaction", factor = &names[0], other = &names[1], percent = share)];
    if !told.contains(&factor) {
        sentences.extend(best_by_level(it, factor, other));
    }
    sentences
}

/// The best conditions: those that were measured where each has replicates, and else those that the model predicts.
fn best(it: &Analysed<'_>) -> Option<String> {
    let fit = it.fit?;
    let wording = it.wording;
    if it.effects.len() < 2 || !it.slopes().is_empty() && !it.is_surface() {
        return None;
    }
    let has_labels = it.factors().iter().any(|factor| it.is_label(factor));
    let is_additive = fit.model != ModelKind::Interactions && fit.left_out.is_none() && !has_labels;
    let Some(best) = fit.best.as_ref().filter(|best| is_additive && it.is_possible(best.predicted)) else {
        return range(it);
    };

    let key = if fit.goal == Goal::Smaller { "headline.least" } else { "headline.most" };
    let value =
        best.ci_half_width.map_or_else(|| it.shown(best.predicted), |half| it.with_margin(best.predicted, half));
    Some(say!(wording, key, name = &it.name, at = it.labels.levels(&best.at), value = value))
}
