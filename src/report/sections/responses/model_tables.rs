//! The tables of a response's model.

use super::analysed::Analysed;
use crate::base::wording::{capitalised, say};
use crate::model::results::{Condition, Goal, LevelMean};
use crate::report::labels::level;
use crate::report::table::{Digits, Table};

/// Of a factor with more levels, so many of the best and half as many of the worst are listed.
const MOST_LEVELS: usize = 12;
const MOST_DIFFERENCES: usize = 36;

pub fn anova(it: &Analysed<'_>) -> Option<Table> {
    let wording = it.wording;
    let terms = &it.anova;
    // With two levels and no blocks it would only repeat the t test.
    let first = terms.first().filter(|first| terms.len() > 1 || first.df > 1.0 || it.rests_on_model())?;
    let unexplained = it.fit.and_then(|fit| fit.r_squared).map(|explained| 100.0 * (1.0 - explained));

    let names = terms.iter().map(|term| capitalised(&it.term_name(term)));
    let squares = terms.iter().map(|term| term.sum_of_squares);
    let shares = terms.iter().map(|term| term.contribution_percent);
    let mut table = it.table(say!(wording, "statistics.anova", name = it.title()));
    table
        .text(wording.word("statistics.term"), names.chain([say!(wording, "statistics.residual")]))
        .numbers(
            wording.word("statistics.squares"),
            "",
            Digits::Significant(4),
            squares.chain([first.residual_sum_of_squares]),
        )
        .numbers(wording.word("model.share"), "%", Digits::To(0.1), shares.chain([unexplained]))
        .numbers(
            wording.word("table.df"),
            "",
            Digits::To(1.0),
            terms.iter().map(|term| term.df).chain([first.residual_df]),
        )
        .numbers("F", "", Digits::Significant(3), terms.iter().map(|term| term.f))
        .p_values("p", terms.iter().map(|term| term.p))
        .numbers(
            wording.word("statistics.eta"),
            "",
            Digits::To(0.01),
            terms.iter().map(|term| term.partial_eta_squared),
        );

    if terms.iter().any(|term| term.is_interaction && it.is_significant(term)) {
        table.note(wording.word("statistics.interaction"));
    }
    let total: f64 = terms.iter().filter_map(|term| term.contribution_percent).chain(unexplained).sum();
    if (total - 100.0).abs() > 0.5 {
        table.note(wording.word("model.shares_overlap"));
    }
    Some(table)
}

/// The entries of one factor that are listed.
fn listed<'a>(it: &Analysed<'a>, factor: &Condition) -> Vec<&'a LevelMean> {
    let mut entries = it.levels_of(factor);
    if entries.len() > 2 * MOST_LEVELS {
        let goal = it.fit.map_or(Goal::Smaller, |fit| fit.goal);
        entries.sort_by(|a, b| goal.cost(a.fair_mean()).total_cmp(&goal.cost(b.fair_mean())));
        entries.drain(MOST_LEVELS..entries.len() - MOST_LEVELS / 2);
    }
    entries
}

/// The response table: each factor's levels, and on its first row its deltas and ranks.
pub fn response_table(it: &Analysed<'_>) -> Option<Table> {
    let wording = it.wording;
    let fit = it.fit?;
    let entries: Vec<&LevelMean> = it.factors().into_iter().flat_map(|factor| listed(it, factor)).collect();
    let effect_at = |row: usize| {
        let is_first = row == 0 || entries[row - 1].factor != entries[row].factor;
        it.effects.iter().copied().find(|effect| is_first && effect.factor == entries[row].factor)
    };
    let effects = || (0..entries.len()).map(effect_at);
    // One factor has no rank, and an analysis of variance has given the shares already.
    let ranked = || effects().take(if it.factors().len() > 1 { entries.len() } else { 0 });

    let digits = Digits::of_spread(it.effects.iter().map(|effect| effect.delta.map(|delta| delta / 3.0)));
    let is_adjusted = entries.iter().any(|entry| (entry.fair_mean() - entry.mean).abs() > 1e-6 * entry.mean.abs());
    let adjusted = entries.iter().map(|entry| if is_adjusted { entry.adjusted_mean } else { None });
    let shares = effects().map(|effect| if it.anova.is_empty() { effect?.contribution_percent } else { None });

    let mut table = it.table(say!(wording, "model.response_table", name = it.title()));
    table
        .text(wording.word("field.factor"), effects().map(|effect| Some(capitalised(&it.labels.name(&effect?.factor)))))
        .text(
            wording.word("model.level"),
            entries.iter().map(|entry| level(&entry.level, it.labels.unit(&entry.factor), wording)),
        )
        .counts("n", entries.iter().map(|entry| entry.n))
        .group(&it.name)
        .numbers(wording.word("table.mean"), &it.unit, digits, entries.iter().map(|entry| entry.mean))
        .numbers(wording.word("model.adjusted"), &it.unit, digits, adjusted)
        .sparse()
        .numbers(wording.word("model.delta"), &it.unit, digits, effects().map(|effect| effect?.delta))
        .numbers(wording.word("table.rank"), "", Digits::To(1.0), ranked().map(|effect| Some(effect?.rank? as f64)))
        .numbers(wording.word("model.share"), "%", Digits::To(0.1), shares)
        .group(wording.word("field.signal_noise"))
        .numbers(wording.word("table.mean"), "dB", Digits::To(0.01), entries.iter().map(|entry| entry.sn_db))
        .numbers(wording.word("model.delta"), "dB", Digits::To(0.01), effects().map(|effect| effect?.sn_delta))
        .numbers(wording.word("table.rank"), "", Digits::To(1.0), ranked().map(|effect| Some(effect?.sn_rank? as f64)))
        .note(wording.word(if fit.goal == Goal::Smaller {
            "model.smaller_is_better"
        } else {
            "model.larger_is_better"
        }));

    if is_adjusted {
        table.note(wording.word("model.adjusted_means"));
    }
    if entries.len() < it.level_means.len() {
        table.note(&say!(wording, "model.only_the_ends", best = MOST_LEVELS, worst = MOST_LEVELS / 2));
    }
    Some(table)
}

/// The pairs of levels, of the factors whose effect is shown.
pub fn differences(it: &Analysed<'_>) -> Table {
    let wording = it.wording;
    let shows = |factor: &Condition| it.anova.iter().any(|term| term.term == factor.key() && it.is_significant(term));
    let mut rows: Vec<_> = it.differences.iter().copied().filter(|row| shows(&row.factor)).collect();

    // Of a long list against the best level, the closest comparisons are those that matter.
    if rows.len() > MOST_DIFFERENCES {
        rows.sort_by(|a, b| b.p.total_cmp(&a.p));
    }
    let digits = Digits::of_spread(rows.iter().map(|row| Some(row.ci_half_width)));
    let verdict = |is_shown: bool| say!(wording, if is_shown { "word.yes" } else { "statistics.not_shown" });

    let mut table = it.table(say!(wording, "model.differences", name = it.title()));
    table
        .at_most(if rows.len() > MOST_DIFFERENCES { MOST_LEVELS } else { MOST_DIFFERENCES })
        .text(wording.word("field.factor"), rows.iter().map(|row| capitalised(&it.labels.name(&row.factor))))
        .text("A", rows.iter().map(|row| level(&row.a, it.labels.unit(&row.factor), wording)))
        .text("B", rows.iter().map(|row| level(&row.b, it.labels.unit(&row.factor), wording)))
        .numbers("A − B", &it.unit, digits, rows.iter().map(|row| row.difference))
        .numbers(&it.interval_title(), &it.unit, digits, rows.iter().map(|row| row.ci_half_width))
        .p_values(wording.word("statistics.p_holm"), rows.iter().map(|row| row.p_holm))
        .text(wording.word("statistics.differ"), rows.iter().map(|row| verdict(row.significant)));
    table
}

pub fn coefficients(it: &Analysed<'_>) -> Table {
    let wording = it.wording;
    let rows = &it.coefficients;
    let name = |key: &str| {
        let tested = it.anova.iter().find(|term| term.term == key).map(|term| it.term_name(term));
        let main =
            it.effects.iter().find(|effect| effect.factor.key() == key).map(|effect| it.labels.name(&effect.factor));
        let intercept = if key == "intercept" { Some(say!(wording, "statistics.intercept")) } else { None };
        capitalised(&tested.or(main).or(intercept).unwrap_or_else(|| key.to_owned()))
    };
    let with_units = |condition: &&Condition| match it.labels.unit(condition) {
        "" => None,
        unit => Some(say!(wording, "model.in_unit", name = it.labels.name(condition), unit = unit)),
    };
    let of_response =
        if it.unit.is_empty() { None } else { Some(say!(wording, "model.in_unit", name = &it.name, unit = &it.unit)) };
    let units: Vec<String> = of_response.into_iter().chain(it.slopes().iter().filter_map(with_units)).collect();

    let mut table = it.table(say!(wording, "model.coefficients", name = it.title()));
    table
        .text(wording.word("model.term"), rows.iter().map(|row| name(&row.term)))
        .figures(wording.word("model.estimate"), "", rows.iter().map(|row| wording.digits(row.estimate, 5)))
        .figures(
            wording.word("model.standard_error"),
            "",
            rows.iter().map(|row| Some(wording.digits(row.standard_error?, 3))),
        )
        .p_values("p", rows.iter().filter_map(|row| row.p));
    if !units.is_empty() {
        table.note(&say!(wording, "model.units", units = units));
    }
    table
}
