//! A response's sentences on page one: what matters, in which direction and by how much, by the analysis that decides.

use super::analysed::{Analysed, Room, percent};
use super::directions::{direction, no_difference};
use crate::report::sections::extremes;
use crate::results::{Basis, Condition, Effect, Goal, ModelKind};
use crate::wording::{capitalised, say};

pub fn sentences(it: &Analysed<'_>, room: Room) -> Vec<String> {
    let mut sentences = match (it.design.basis, &it.design.factor) {
        (Some(Basis::Model), _) => of_model(it, room),
        (Some(Basis::TTests), Some(factor)) => of_t_tests(it, factor, room),
        _ => range(it).into_iter().collect(),
    };
    if it.design.basis.is_none() && it.groups.len() > 1 && room == Room::Full {
        sentences.push(say!(it.wording, "headline.untestable"));
    }
    sentences
}

/// The one mean, or the lowest and the highest.
fn range(it: &Analysed<'_>) -> Option<String> {
    let [(low, least), (high, most)] = extremes(it.groups.iter().map(|group| (*group, group.mean)))?;
    let (wording, name, value) = (it.wording, &it.name, it.shown(least));

    Some(match (it.groups.len(), low.ci_half_width) {
        (1, None) => say!(wording, "summary.single", name = name, value = value),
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
    if !it.design.confounded.is_empty() && it.design.significant > 0 && room == Room::Full {
        let (names, factor) = (it.labels.names(&it.design.confounded), it.labels.name(factor));
        sentences.push(say!(it.wording, "statistics.confounded", names = names, factor = factor));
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

    let stands_alone = |effect: &&&Effect| {
        let own = it.anova.iter().find(|term| term.term == effect.factor.key());
        own.is_none_or(|term| it.is_significant(term))
    };
    let most = match (room, is_tested) {
        (Room::Short, _) => 1,
        (Room::Full, false) => 2,
        (Room::Full, true) => 3,
    };
    let mut told: Vec<&Condition> = shown.iter().filter(stands_alone).map(|effect| &effect.factor).collect();
    // What was tested is what the customer asks about, even where the load explains more.
    told.sort_by_key(|&factor| Some(factor) != it.design.factor.as_ref() || *factor >= Condition::Load);
    for factor in told.into_iter().take(most) {
        sentences.extend(direction(it, factor, room));
    }

    if shown.is_empty() {
        sentences.extend(range(it));
    }
    if room == Room::Full {
        sentences.extend(interactions(it));
        sentences.extend(best(it).filter(|_| !shown.is_empty()));
        sentences.extend(caveats(it));
    }
    sentences.extend(
        fit.changed_without_suspects.filter(|_| is_tested).map(|changed| it.without_suspects(changed, it.anova.len())),
    );
    if !fit.hidden_by_suspects.is_empty() {
        sentences.push(say!(it.wording, "headline.hidden", names = it.labels.names(&fit.hidden_by_suspects)));
    }
    sentences
}

/// "Of the variation in the mass loss, load explains 74 % and distance 25 %; speed shows no effect."
fn shares(it: &Analysed<'_>, shown: &[&Effect], idle: &[&Effect]) -> String {
    let wording = it.wording;
    let idle: Vec<String> = idle.iter().map(|effect| it.labels.name(&effect.factor)).collect();
    if shown.is_empty() {
        return say!(wording, "headline.no_effect_at_all", name = &it.name, factors = idle);
    }

    let rest = if idle.is_empty() {
        String::new()
    } else {
        say!(wording, "headline.no_effect", n = idle.len(), factors = idle)
    };

    // Conditions that go together, and the terms of a surface, have shares that overlap and would only puzzle.
    if it.is_surface() || shown.iter().filter_map(|effect| effect.contribution_percent).sum::<f64>() > 100.5 {
        let names: Vec<String> = shown.iter().map(|effect| it.labels.name(&effect.factor)).collect();
        let explained = percent(100.0 * it.fit.and_then(|fit| fit.r_squared).unwrap_or_default(), wording);
        let key = if it.is_surface() { "headline.surface" } else { "headline.together" };
        return say!(wording, key, name = &it.name, factors = names, percent = explained, rest = rest);
    }

    let mut parts = Vec::new();
    for effect in shown {
        let key = if parts.is_empty() { "headline.explains" } else { "headline.explains_too" };
        let share = percent(effect.contribution_percent.unwrap_or_default(), wording);
        parts.push(say!(wording, key, factor = it.labels.name(&effect.factor), percent = share));
    }
    say!(wording, "headline.shares", name = &it.name, shares = parts, rest = rest)
}

/// The weightiest interaction that is significant.
fn interactions(it: &Analysed<'_>) -> Option<String> {
    let significant = it.anova.iter().filter(|term| term.is_interaction && it.is_significant(term));
    let term = significant.max_by(|a, b| a.sum_of_squares.total_cmp(&b.sum_of_squares))?;
    let [factor, other] = <[String; 2]>::try_from(it.labels.names(&term.conditions)).ok()?;
    let share = percent(term.contribution_percent.unwrap_or_default(), it.wording);
    Some(say!(it.wording, "headline.interaction", factor = factor, other = other, percent = share))
}

/// The best conditions: those that were measured where each has replicates, and else those that the model predicts.
fn best(it: &Analysed<'_>) -> Option<String> {
    let (fit, wording) = (it.fit?, it.wording);
    if it.effects.len() < 2 {
        return None;
    }
    let best = fit
        .best
        .as_ref()
        .filter(|_| fit.model != ModelKind::Interactions && !it.factors().iter().any(|factor| it.is_label(factor)));
    let Some(best) = best.filter(|best| is_possible(it, best.predicted)) else {
        return range(it).filter(|_| it.slopes().is_empty());
    };

    let key = if fit.goal == Goal::Smaller { "headline.least" } else { "headline.most" };
    let value =
        best.ci_half_width.map_or_else(|| it.shown(best.predicted), |half| it.with_margin(best.predicted, half));
    Some(say!(wording, key, name = &it.name, at = it.labels.levels(&best.at), value = value))
}

/// Effects that multiply, when added up, can predict less than no wear.
pub fn is_possible(it: &Analysed<'_>, predicted: f64) -> bool {
    predicted > 0.0 || it.groups.iter().any(|group| group.mean <= 0.0)
}

/// What a reader must know before relying on the sentences above.
fn caveats(it: &Analysed<'_>) -> Vec<String> {
    let (Some(fit), wording) = (it.fit, it.wording) else { return Vec::new() };
    let mut sentences = Vec::new();
    if it.anova.is_empty() {
        sentences.push(say!(wording, "headline.saturated"));
    }
    if !fit.confounded.is_empty() {
        sentences.push(capitalised(&say!(
            wording,
            "model.confounded",
            n = fit.confounded.len(),
            names = it.labels.names(&fit.confounded)
        )));
    }
    if fit.lack_of_fit_p.is_some_and(|p| p < it.design.alpha) {
        sentences.push(say!(wording, "headline.lack_of_fit"));
    }

    let mut on_logarithms = fit.changed_by_logarithm.clone();
    on_logarithms.retain(|term| it.effects.iter().any(|effect| effect.factor.key() == term));
    if !on_logarithms.is_empty() {
        sentences.push(say!(wording, "headline.logarithm", names = it.term_names(&on_logarithms)));
    }
    sentences
}
