//! The t tests: their hypotheses, the decision rule, and what they show.

use super::analysed::Analysed;
use crate::base::grouping::grouped;
use crate::base::maths::t_density;
use crate::base::units::significant;
use crate::base::wording::{Phrase, say};
use crate::model::results::{At, PairwiseMethod, Reason, TTest, TestKind};
use crate::model::study::Field;
use crate::report::document::SectionName;
use crate::report::plot::{Axis, BLACK, Chart, Layer, RED, Scale};
use crate::report::sections::Report;
use crate::report::table::{Digits, Table, p_value};

const SECTION: SectionName = SectionName::Statistics;

/// A table of more tests than this is cut short.
const MOST_TESTS: usize = 60;
const TESTS_SHOWN: usize = 15;

/// Whether the t tests say anything beside a model: they are made on replicates, or a publication has claimed them.
pub fn add_to_model(report: &Report<'_>, it: &Analysed<'_>) -> bool {
    let mut own = report.results.t_tests.iter().filter(|test| test.of == it.design.of);
    let is_claimed = report.results.claims.iter().any(|claim| claim.meaning.field == Field::T);
    own.any(|test| test.at.is_some() || is_claimed) && it.slopes().is_empty() && it.design.comparisons <= 5 * MOST_TESTS
}

/// `is_first` tells whether these are the report's first t tests, with which the rule and a plot are given.
pub fn write(report: &mut Report<'_>, it: &Analysed<'_>, is_first: bool) {
    let design = it.design;
    let tests: Vec<&TTest> = report.results.t_tests.iter().filter(|test| test.of == design.of).collect();
    let (within, across): (Vec<&TTest>, Vec<&TTest>) = tests.iter().partition(|test| test.at.is_some());
    let from_critical = |test: &TTest| (test.outcome.t.abs() / test.outcome.t_critical - 1.0).abs();
    let closest = tests.iter().filter(|test| test.decides).min_by(|a, b| from_critical(a).total_cmp(&from_critical(b)));

    conclude(report, it, is_first);
    tabulate(
        report,
        it,
        &within,
        if design.across_blocks { PairwiseMethod::Student } else { design.method },
        "statistics.within",
    );
    if is_first && let Some(closest) = closest {
        distribution(report, it, closest);
    }
    tabulate(report, it, &across, PairwiseMethod::Paired, "statistics.across");
}

fn conclude(report: &mut Report<'_>, it: &Analysed<'_>, states_rule: bool) {
    let wording = it.wording;
    let design = it.design;
    let Some(factor) = design.factor.as_ref().map(|factor| it.labels.name(factor)) else { return };

    let mut sentences = Vec::new();
    if it.rests_on_model() {
        sentences.push(say!(wording, "statistics.beside_model"));
    }
    if design.comparisons > 0 {
        sentences.push(say!(wording, "statistics.hypotheses", name = &it.name, factor = &factor));
        if !design.blocks.is_empty() {
            let key = if design.across_blocks { "statistics.paired_over" } else { "statistics.blocked" };
            sentences.push(say!(wording, key, blocks = it.labels.names(&design.blocks)));
        }
        if states_rule {
            sentences.push(say!(wording, "statistics.rule", test = Phrase::term(design.method), alpha = design.alpha));
        }

        let key = match design.significant {
            0 => "statistics.none_rejected",
            all if all == design.comparisons => "statistics.all_rejected",
            _ => "statistics.some_rejected",
        };
        sentences.push(say!(wording, key, n = design.comparisons, shown = design.significant));
        sentences
            .extend(design.changed_without_suspects.map(|changed| it.without_suspects(changed, design.comparisons)));
    }
    if !design.confounded.is_empty() && !it.rests_on_model() {
        sentences.push(say!(
            wording,
            "statistics.confounded",
            names = it.labels.names(&design.confounded),
            factor = factor
        ));
    }

    for skipped in report.results.skipped_tests.iter().filter(|skipped| skipped.of == design.of) {
        let is_of_model = matches!(skipped.test, TestKind::Anova | TestKind::Interaction);
        let is_aside = skipped.test == TestKind::TAcrossBlocks && design.comparisons > 0;
        if is_aside || skipped.reason == Reason::NothingVaries || is_of_model && it.rests_on_model() {
            continue;
        }
        let key = if is_of_model { "statistics.skipped" } else { "statistics.skipped_some" };
        let test = Phrase::term(skipped.test);
        let reason = Phrase::term(skipped.reason);
        sentences.push(say!(wording, key, test = test, n = skipped.count, reason = reason));
    }
    report.document.paragraph(SECTION, sentences.join(" "));
}

/// A test that is listed, and its companion: the same comparison by the other method.
struct Listed<'a> {
    test: &'a TTest,
    companion: Option<&'a TTest>,
}

fn listed<'a>(tests: &[&'a TTest], method: PairwiseMethod) -> Vec<Listed<'a>> {
    let mut rows = Vec::new();
    for (_, pair) in grouped(tests.iter().copied(), |test| (&test.a, &test.b, &test.at)) {
        if let Some(test) = pair.iter().find(|test| test.outcome.method == method) {
            rows.push(Listed { test, companion: pair.iter().find(|test| test.outcome.method != method).copied() });
        }
    }
    rows
}

/// One row for each test by `method`.
fn tabulate(
    report: &mut Report<'_>,
    it: &Analysed<'_>,
    tests: &[&TTest],
    method: PairwiseMethod,
    caption: &'static str,
) {
    let wording = it.wording;
    let rows = listed(tests, method);
    let Some(first) = rows.first().map(|row| row.test) else { return };
    let mut table = it.table(say!(wording, caption, name = it.title(), test = Phrase::term(method)));
    table.at_most(if rows.len() > MOST_TESTS { TESTS_SHOWN } else { MOST_TESTS });

    // What is compared.
    let nowhere = At::new();
    let factor_unit = it.labels.unit(&first.factor);
    it.labels.columns(&mut table, rows.iter().map(|row| row.test.at.as_ref().unwrap_or(&nowhere)));
    table.group(&it.labels.name(&first.factor));
    table.levels("A", factor_unit, rows.iter().map(|row| Some(&row.test.a)));
    table.levels("B", factor_unit, rows.iter().map(|row| Some(&row.test.b)));
    table.group("");

    // How that came out. Across blocks, the pooled test is what publications print, so it is given too.
    outcome_columns(&mut table, it, &rows);
    if first.at.is_none() {
        table.group(report.word("statistics.pooled"));
        table.numbers("t", "", Digits::To(0.01), rows.iter().map(|row| Some(row.companion?.outcome.t)));
        table.figures("p", "", rows.iter().map(|row| Some(p_value(row.companion?.outcome.p, wording))));
        table.group("");
    }
    if first.decides {
        let verdicts = rows
            .iter()
            .map(|row| say!(wording, if row.test.significant { "word.yes" } else { "statistics.not_shown" }));
        table.text(report.word("statistics.differ"), verdicts);
    }

    notes(&mut table, report, &rows);
    report.printed.t_tests.push(method);
    if first.at.is_none() {
        report.printed.t_tests.push(PairwiseMethod::Student);
    }
    report.document.table(SECTION, table);
}

fn have_one_df(rows: &[Listed<'_>]) -> bool {
    rows.iter().all(|row| row.test.outcome.df == rows[0].test.outcome.df)
}

fn outcome_columns(table: &mut Table, it: &Analysed<'_>, rows: &[Listed<'_>]) {
    let outcomes = || rows.iter().map(|row| row.test.outcome);
    let digits = Digits::of_spread(outcomes().map(|outcome| Some(outcome.ci_half_width)));
    table.numbers("A − B", &it.unit, digits, outcomes().map(|outcome| outcome.difference));
    table.numbers(&it.interval_title(), &it.unit, digits, outcomes().map(|outcome| outcome.ci_half_width));
    table.numbers("g", "", Digits::To(0.1), outcomes().map(|outcome| outcome.hedges_g));
    table.numbers("t", "", Digits::To(0.01), outcomes().map(|outcome| outcome.t));

    if !have_one_df(rows) {
        let step = if rows[0].test.outcome.method == PairwiseMethod::Welch { 0.1 } else { 1.0 };
        table.numbers(it.wording.word("table.df"), "", Digits::To(step), outcomes().map(|outcome| outcome.df));
    }
    table.p_values("p", outcomes().map(|outcome| outcome.p));
    if rows.len() > 1 {
        table.p_values(it.wording.word("statistics.p_holm"), outcomes().map(|outcome| outcome.p_holm));
    }
}

fn notes(table: &mut Table, report: &Report<'_>, rows: &[Listed<'_>]) {
    let wording = report.wording;
    let first = rows[0].test;
    let earliest = &report.results.t_tests[0];
    if earliest.of == first.of && earliest.at.is_some() == first.at.is_some() {
        table.note(report.word("statistics.g"));
    }
    if have_one_df(rows) {
        let df = significant(first.outcome.df, 3);
        let t = wording.fixed(first.outcome.t_critical, 2);
        table.note(&say!(wording, "statistics.critical", df = df, t = t));
    }

    if first.at.is_some() {
        let other =
            rows.iter().find_map(|row| row.companion).map_or(PairwiseMethod::Student, |test| test.outcome.method);
        let differing = rows
            .iter()
            .filter(|row| row.companion.is_some_and(|other| other.significant != row.test.significant))
            .count();
        let key = if differing == 0 { "statistics.other_agrees" } else { "statistics.other_differs" };
        table.note(&say!(wording, key, test = Phrase::term(other), n = differing));
    } else if !first.decides {
        table.note(report.word("statistics.across_aside"));
    }
}

/// The t distribution, its rejection region, and where one test fell.
fn distribution(report: &mut Report<'_>, it: &Analysed<'_>, test: &TTest) {
    let wording = it.wording;
    let design = it.design;
    let outcome = &test.outcome;

    // The axis takes in the rejection region, and the observed t unless that is far out.
    let reach = (1.6 * outcome.t_critical).max(4.0);
    let t = outcome.t.clamp(-4.0 * reach, 4.0 * reach);
    let reach = reach.max(1.12 * t.abs());

    let curve = |from: f64, to: f64, steps: i32| {
        (0..=steps)
            .map(move |step| from + (to - from) * f64::from(step) / f64::from(steps))
            .map(|x| [x, t_density(x, outcome.df)])
    };
    let peak = t_density(0.0, outcome.df);
    let region = |sign: f64| {
        [(outcome.t_critical, 0.0), (outcome.t_critical, peak), (reach, peak), (reach, 0.0)]
            .map(|(x, y)| [sign * x, y])
            .to_vec()
    };
    let observed = say!(
        wording,
        if t == outcome.t { "statistics.observed" } else { "statistics.off_scale" },
        t = wording.fixed(outcome.t, 2)
    );

    let layers = vec![
        Layer {
            label: Some(say!(wording, "statistics.region", t = wording.fixed(outcome.t_critical, 2))),
            style: RED,
            areas: vec![region(-1.0), region(1.0)],
            ..Layer::default()
        },
        Layer { line: curve(-reach, reach, 160).collect(), ..Layer::default() },
        Layer {
            label: Some(observed),
            style: BLACK,
            line: vec![[t, 0.0], [t, 0.25]],
            markers: vec![[t, 0.25]],
            ..Layer::default()
        },
    ];
    let chart = Chart {
        x: Axis::new("t", "", Scale::Tight),
        y: Axis::new(report.word("statistics.density"), "", Scale::FromZero),
        layers,
        height: Some(30.0),
        title: None,
    };

    let [a, b] = [&test.a, &test.b].map(|value| it.labels.level(&test.factor, value));
    let at = test
        .at
        .as_ref()
        .filter(|at| !at.is_empty())
        .map(|at| format!(" ({})", it.labels.levels(at)))
        .unwrap_or_default();
    let caption = say!(
        wording,
        "statistics.distribution",
        n = design.comparisons,
        df = significant(outcome.df, 3),
        a = a,
        b = b,
        at = at,
        alpha = design.alpha
    );
    report.document.add_figure(SECTION, caption, vec![chart]);
}
