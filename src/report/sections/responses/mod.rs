//! Each response: its sentences on page one, its plots and means, and its statistics.

mod analysed;
mod caveats;
mod contour;
mod directions;
mod effect_plots;
mod group_plots;
mod headline;
mod model;
mod model_tables;
mod t_tests;

use self::analysed::{Analysed, Room};
use super::{Report, span};
use crate::base::wording::say;
use crate::model::results::Response;
use crate::model::study::Field;
use crate::report::document::SectionName;
use crate::report::plot::Figure;
use crate::report::table::{Digits, Table};

/// Page one speaks of so many responses. The others are in the results and the statistics.
const MOST_ON_PAGE_ONE: usize = 4;

/// With more groups than this, the table of their means is cut short.
const MOST_GROUPS: usize = 100;
const GROUPS_SHOWN: usize = 15;

/// What page one says first about the first response.
pub fn lead_sentences(report: &mut Report<'_>) {
    if let Some(design) = report.results.designs.first() {
        let sentences = headline::sentences(&Analysed::new(report, design), Room::Short);
        report.summary.extend(sentences);
    }
}

pub fn write_results(report: &mut Report<'_>) {
    for (index, design) in report.results.designs.iter().enumerate() {
        let it = Analysed::new(report, design);
        if index < MOST_ON_PAGE_ONE {
            let mut sentences = headline::sentences(&it, if index == 0 { Room::Full } else { Room::Short });
            sentences.extend(median_rate(report, &it));
            report.summary.push(sentences.join(" "));
            report.break_summary();
        }

        for Figure { caption, charts } in figures(&it, index == 0) {
            report.figure(SectionName::Results, caption, charts);
        }
        if let Some(table) = group_means(&it) {
            report.document.table(SectionName::Results, table);
        }
    }
}

/// The plots of a response, the most telling first.
fn figures(it: &Analysed<'_>, is_first: bool) -> Vec<Figure> {
    let factors = it.factors();
    let mut figures: Vec<Figure> = contour::figure(it).into_iter().collect();
    let lines = if figures.is_empty() { group_plots::along_conditions(it) } else { Vec::new() };

    // Lines through the groups of two factors show their effects and their interaction as they are.
    let shows_all = !lines.is_empty() && it.effects.len() <= 2;
    if shows_all || factors.len() < 2 && it.slopes().is_empty() {
        figures.extend(lines);
        let plain = || group_plots::side_by_side(it).or_else(|| effect_plots::ranked(it, factors.first()?));
        return if figures.is_empty() { plain().into_iter().collect() } else { figures };
    }

    // Page one has room for one row of main effects. Where they need more, it has the shares.
    let main_effects = effect_plots::main_effects(it);
    let shares = if is_first { effect_plots::shares(it) } else { None };
    if factors.len() > 3 {
        figures.extend(shares.into_iter().chain(main_effects));
    } else {
        figures.extend(main_effects);
        if !it.is_surface() {
            figures.extend(group_plots::against_covariates(it));
        }
        figures.extend(shares);
    }
    figures.extend(effect_plots::interaction(it));
    if (it.groups.iter().any(|group| group.n > 1) || it.is_disconnected()) && !it.is_surface() {
        figures.extend(lines.into_iter().next().or_else(|| group_plots::side_by_side(it)));
    }
    figures
}

/// The one figure by which a material is compared with others, where the study has just one material.
fn median_rate(report: &Report<'_>, it: &Analysed<'_>) -> Option<String> {
    let of = &it.design.of;
    let factor = &it.design.factor;
    let is_one_material = factor.as_ref().is_none_or(|factor| !factor.is_subject()) && it.design.covariates.is_empty();
    if of.response != Response::VolumeMm3 || !is_one_material {
        return None;
    }

    let own = report
        .results
        .specimens
        .iter()
        .filter(|specimen| Some(specimen.body) == of.body && specimen.excluded.is_none());
    let mut rates: Vec<f64> = own.filter_map(|specimen| specimen.specific_wear_rate_mm3_per_nm).collect();
    rates.sort_by(f64::total_cmp);
    let median = (rates.get(rates.len() / 2)? + rates[(rates.len() - 1) / 2]) / 2.0;
    let rate = span([median].into_iter(), Field::SpecificWearRate.unit(), it.wording)?;
    Some(say!(it.wording, "summary.rate", n = rates.len(), rate = rate))
}

fn group_means(it: &Analysed<'_>) -> Option<Table> {
    let wording = it.wording;
    let groups = &it.groups;
    if groups.iter().all(|group| group.n < 2) {
        return None;
    }

    let digits = Digits::of_spread(groups.iter().map(|group| group.sd));
    let mut table = it.table(say!(wording, "results.means", name = it.title()));
    table.at_most(if groups.len() > MOST_GROUPS { GROUPS_SHOWN } else { MOST_GROUPS });
    it.labels.columns(&mut table, groups.iter().map(|group| &group.at));
    table
        .counts("n", groups.iter().map(|group| group.n))
        .numbers(wording.word("table.mean"), &it.unit, digits, groups.iter().map(|group| group.mean))
        .numbers(wording.word("table.sd"), &it.unit, digits, groups.iter().map(|group| group.sd))
        .numbers(&it.interval_title(), &it.unit, digits, groups.iter().map(|group| group.ci_half_width));
    Some(table)
}

pub fn write_statistics(report: &mut Report<'_>) {
    let designs = report.results.designs.iter().filter(|design| design.factor.is_some() || design.basis.is_some());
    let all: Vec<Analysed<'_>> = designs.map(|design| Analysed::new(report, design)).collect();

    let mut is_first_with_tests = true;
    for it in &all {
        if all.len() > 1 {
            report.document.heading(SectionName::Statistics, &it.name);
        }
        if it.rests_on_model() {
            model::write(report, it);
        }
        if !it.rests_on_model() || t_tests::add_to_model(report, it) {
            t_tests::write(report, it, is_first_with_tests);
            is_first_with_tests &= it.design.comparisons == 0;
        }
        if !it.rests_on_model()
            && let Some(table) = model_tables::anova(it)
        {
            report.printed.has_plain_anova = true;
            report.document.table(SectionName::Statistics, table);
        }
        report.document.table(SectionName::Statistics, lines_against_distance(report, it));
    }
}

fn lines_against_distance(report: &Report<'_>, it: &Analysed<'_>) -> Table {
    let wording = it.wording;
    let lines: Vec<_> = report.results.regressions.iter().filter(|line| line.of == it.design.of).collect();
    let per_km = format!("{}/km", if it.unit.is_empty() { "1" } else { &it.unit });
    let digits = Digits::of_spread(lines.iter().map(|line| Some(1000.0 * line.slope_ci_half_width)));

    let mut table = it.table(say!(wording, "statistics.regression", name = it.title()));
    table.at_most(if lines.len() > MOST_GROUPS { GROUPS_SHOWN } else { MOST_GROUPS });
    it.labels.columns(&mut table, lines.iter().map(|line| &line.at));
    table
        .counts("n", lines.iter().map(|line| line.n))
        .numbers(wording.word("statistics.slope"), &per_km, digits, lines.iter().map(|line| 1000.0 * line.slope_per_m))
        .numbers(&it.interval_title(), &per_km, digits, lines.iter().map(|line| 1000.0 * line.slope_ci_half_width))
        .numbers(wording.word("statistics.intercept"), &it.unit, digits, lines.iter().map(|line| line.intercept))
        .numbers("R²", "", Digits::To(0.001), lines.iter().map(|line| line.r_squared));
    table
}
