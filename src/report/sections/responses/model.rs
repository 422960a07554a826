//! The part of the statistics that rests on a response's linear model.

use super::analysed::{Analysed, percent};
use super::{caveats, effect_plots, model_tables};
use crate::base::wording::{Phrase, say};
use crate::model::results::{Fit, Goal, TestKind};
use crate::report::document::SectionName;
use crate::report::sections::Report;
use crate::report::table::p_value;

const SECTION: SectionName = SectionName::Statistics;

pub fn write(report: &mut Report<'_>, it: &Analysed<'_>) {
    let Some(fit) = it.fit else { return };
    let skipped = report.results.skipped_tests.iter().filter(|skipped| skipped.of == it.design.of);
    let mut sentences = describe(it, fit);
    for skipped in skipped.filter(|skipped| matches!(skipped.test, TestKind::Anova | TestKind::Interaction)) {
        let test = Phrase::term(skipped.test);
        let reason = Phrase::term(skipped.reason);
        sentences.push(say!(it.wording, "statistics.skipped", test = test, reason = reason));
    }
    sentences.extend(doubts(it, fit));

    let document = &mut report.document;
    document.paragraph(SECTION, sentences.join(" "));
    for table in [model_tables::anova(it), Some(model_tables::coefficients(it)), model_tables::response_table(it)]
        .into_iter()
        .flatten()
    {
        document.table(SECTION, table);
    }
    if let Some(sentence) = best(it, fit) {
        document.paragraph(SECTION, sentence);
    }
    document.table(SECTION, model_tables::differences(it));
    if let Some(figure) = effect_plots::residuals(it) {
        document.add_figure(SECTION, figure.caption, figure.charts);
    }
}

/// What was fitted, and how well.
fn describe(it: &Analysed<'_>, fit: &Fit) -> Vec<String> {
    let wording = it.wording;
    let names: Vec<String> = it.effects.iter().map(|effect| it.labels.name(&effect.factor)).collect();
    let mut sentences =
        vec![say!(wording, "model.fitted_to", n = fit.n, terms = Phrase::term(fit.model), names = names)];

    if let Some((explained, scatter)) = fit.r_squared.zip(fit.residual_sd) {
        let explained = percent(100.0 * explained, wording);
        let scatter = it.margin(scatter);
        sentences.push(say!(
            wording,
            "model.explains",
            percent = explained,
            scatter = scatter,
            n = fit.residual_df as usize
        ));
        sentences.push(say!(wording, "model.rule", alpha = it.design.alpha));
    }
    sentences
}

/// What limits the model, or speaks against it.
fn doubts(it: &Analysed<'_>, fit: &Fit) -> Vec<String> {
    let wording = it.wording;
    let mut sentences = caveats::confounding(it);
    if let Some(p) = fit.lack_of_fit_p {
        let key = if p < it.design.alpha { "model.lacks_fit" } else { "model.fits" };
        sentences.push(say!(wording, key, p = with_sign(p_value(p, wording))));
    }
    sentences.extend(caveats::on_logarithms(it, fit, |_| true));
    sentences.extend(caveats::without_suspects(it, fit));
    sentences
}

/// "= 0.0312", or "< 0.0001" as it is.
fn with_sign(p: String) -> String {
    if p.starts_with('<') { p } else { format!("=\u{a0}{p}") }
}

/// The best levels, and what the model predicts there.
fn best(it: &Analysed<'_>, fit: &Fit) -> Option<String> {
    if it.effects.len() < 2 {
        return None;
    }
    let best = fit.best.as_ref()?;
    let wording = it.wording;
    let at = it.labels.levels(&best.at);
    let mut sentences =
        vec![say!(wording, if fit.goal == Goal::Smaller { "model.lowest_at" } else { "model.highest_at" }, at = at)];

    let value = it.shown(best.predicted);
    sentences.push(match best.ci_half_width {
        _ if !it.is_possible(best.predicted) => say!(wording, "model.impossible", value = value),
        Some(half) => {
            say!(wording, "model.predicts", value = it.with_margin(best.predicted, half), confidence = it.confidence())
        }
        None => say!(wording, "model.predicts_bare", value = value),
    });
    sentences.push(match it.groups.iter().find(|group| group.at == best.at) {
        Some(group) => say!(wording, "model.measured_there", value = it.shown(group.mean)),
        None => say!(wording, "model.confirm"),
    });

    // The prediction adds up main effects, which an interaction can overturn.
    let measured = it.groups.iter().min_by(|a, b| fit.goal.cost(a.mean).total_cmp(&fit.goal.cost(b.mean)))?;
    if it.weightiest_interaction().is_some() && it.slopes().is_empty() && measured.at != best.at {
        sentences.push(say!(
            wording,
            "model.but_measured",
            at = it.labels.levels(&measured.at),
            value = it.shown(measured.mean)
        ));
    }
    Some(sentences.join(" "))
}
