//! What a reader must know before relying on a response's conclusions.

use super::analysed::{Analysed, Room};
use crate::base::wording::{capitalised, say};
use crate::model::results::{AnovaTerm, Condition, Fit};

/// The conditions whose effects cannot be told from others'.
pub fn confounding(it: &Analysed<'_>) -> Vec<String> {
    let mut left: Vec<Condition> = it.fit.map(|fit| fit.confounded.clone()).unwrap_or_default();
    let mut sentences = Vec::new();
    for factor in it.factors() {
        let mut companions = it.companions(factor);
        companions.retain(|companion| left.contains(companion));
        if !companions.is_empty() {
            left.retain(|other| !companions.contains(other));
            let names = it.labels.names(&companions);
            let factor = it.labels.name(factor);
            sentences.push(say!(it.wording, "statistics.confounded", names = names, factor = factor));
        }
    }
    if !left.is_empty() {
        sentences.push(capitalised(&say!(
            it.wording,
            "model.confounded",
            n = left.len(),
            names = it.labels.names(&left)
        )));
    }
    sentences
}

/// What the design cannot tell.
pub fn of_design(it: &Analysed<'_>) -> Vec<String> {
    let mut sentences = confounding(it);
    if it.anova.is_empty() {
        sentences.push(say!(it.wording, "headline.saturated"));
    }
    if it.is_disconnected() {
        sentences.push(say!(it.wording, "headline.disconnected"));
    }
    if let Some(fit) = it.fit.filter(|fit| !fit.aliased.is_empty()) {
        sentences.push(say!(it.wording, "headline.aliased", n = fit.aliased.len()));
    }
    sentences
}

/// What in the data speaks against the model, or changes its verdicts.
pub fn of_data(it: &Analysed<'_>, fit: &Fit, room: Room) -> Vec<String> {
    let wording = it.wording;
    let mut sentences = Vec::new();
    if let Some([factor, other]) = &fit.left_out {
        sentences.push(say!(
            wording,
            "headline.left_out",
            factor = it.labels.name(factor),
            other = it.labels.name(other)
        ));
    } else if fit.lack_of_fit_p.is_some_and(|p| p < it.design.alpha) && room == Room::Full {
        sentences.push(say!(wording, "headline.lack_of_fit"));
    }
    if room == Room::Full {
        sentences.extend(on_logarithms(it, fit, |term| !term.is_interaction && !term.is_square));
    }

    sentences.extend(without_suspects(it, fit));
    if !fit.hidden_by_suspects.is_empty() {
        sentences.push(say!(wording, "headline.hidden", names = it.labels.names(&fit.hidden_by_suspects)));
    }
    sentences
}

/// What becomes of the model's verdicts without the suspects, if it has any of both.
pub fn without_suspects(it: &Analysed<'_>, fit: &Fit) -> Option<String> {
    if it.anova.is_empty() {
        return None;
    }
    Some(it.without_suspects(fit.changed_without_suspects?, it.anova.len()))
}

/// Of some terms, those that the logarithm of the response would show, and those that it would not.
pub fn on_logarithms(it: &Analysed<'_>, fit: &Fit, counts: impl Fn(&AnovaTerm) -> bool) -> Vec<String> {
    let mut sentences = Vec::new();
    for (is_shown_now, key) in [(true, "headline.lost_on_logarithms"), (false, "headline.shown_on_logarithms")] {
        let changes = |term: &&&AnovaTerm| {
            fit.changed_by_logarithm.contains(&term.term) && it.is_significant(term) == is_shown_now
        };
        let names: Vec<String> =
            it.anova.iter().filter(changes).filter(|term| counts(term)).map(|term| it.term_name(term)).collect();
        if !names.is_empty() {
            sentences.push(say!(it.wording, key, names = names));
        }
    }
    sentences
}
