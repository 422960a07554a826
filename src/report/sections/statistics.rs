//! Hypotheses, the decision rule, the tests, and what they show.

use super::Report;
use super::response::{self, confidence};
use crate::analysis::grouped;
use crate::analysis::statistics::t_density;
use crate::report::plot::{Axis, BLACK, Chart, Scale, Series};
use crate::report::table::{Digits, Table, p_value};
use crate::results::{At, Design, Method, Reason, TTest, TestKind};
use crate::wording::{Phrase, capitalised, say};

const SECTION: &str = "statistics";

pub fn write(report: &mut Report<'_>) {
    let results = report.results;
    let designs: Vec<&Design> = results.designs.iter().filter(|design| design.factor.is_some()).collect();
    for (index, design) in designs.iter().enumerate() {
        if designs.len() > 1 {
            report.document.heading(SECTION, &response::name(report, &design.of));
        }
        let tests: Vec<&TTest> = results.t_tests.iter().filter(|test| test.of == design.of).collect();
        conclude(report, design, designs[..index].iter().all(|earlier| earlier.comparisons == 0));
        let (within, across): (Vec<&TTest>, Vec<&TTest>) = tests.iter().partition(|test| test.at.is_some());
        let within_method = if design.across_blocks { Method::Student } else { design.method };
        tabulate(report, design, &within, within_method, "statistics.within");
        if let Some(closest) = tests
            .iter()
            .filter(|test| test.decides)
            .max_by(|a, b| a.outcome.p.total_cmp(&b.outcome.p))
            .filter(|_| index == 0)
        {
            distribution(report, design, closest);
        }
        tabulate(report, design, &across, Method::Paired, "statistics.across");
        anova(report, design);
        regression(report, design);
    }
}

fn conclude<'a>(report: &mut Report<'a>, design: &'a Design, state_rule: bool) {
    let (wording, name) = (report.wording, response::name(report, &design.of));
    let labels = report.labels(design);
    let Some(factor) = design.factor.as_ref().map(|factor| labels.name(factor)) else { return };
    let mut sentences = Vec::new();
    if design.comparisons > 0 {
        sentences.push(say!(wording, "statistics.hypotheses", name = &name, factor = factor.clone()));
        if !design.blocks.is_empty() {
            sentences.push(say!(
                wording,
                if design.across_blocks { "statistics.paired_over" } else { "statistics.blocked" },
                blocks = labels.names(&design.blocks)
            ));
        }
        sentences.extend(state_rule.then(|| {
            say!(wording, "statistics.rule", test = Phrase::term("test", design.method), alpha = design.alpha)
        }));
        let key = if design.significant == design.comparisons {
            "statistics.all_rejected"
        } else if design.significant == 0 {
            "statistics.none_rejected"
        } else {
            "statistics.some_rejected"
        };
        sentences.push(say!(wording, key, n = design.comparisons, shown = design.significant));
        sentences
            .extend(design.changed_without_suspects.map(|changed| response::without_suspects(report, design, changed)));
    }
    sentences
        .extend((!design.confounded.is_empty()).then(|| {
            say!(wording, "statistics.confounded", names = labels.names(&design.confounded), factor = factor)
        }));
    for skipped in report.results.skipped_tests.iter().filter(|skipped| skipped.of == design.of) {
        let is_aside = skipped.test == TestKind::TAcrossBlocks && design.comparisons > 0
            || skipped.reason == Reason::NothingVaries;
        let key = if matches!(skipped.test, TestKind::Anova | TestKind::Interaction) {
            "statistics.skipped"
        } else {
            "statistics.skipped_some"
        };
        sentences.extend((!is_aside).then(|| {
            say!(
                wording,
                key,
                test = Phrase::term("skipped", skipped.test),
                n = skipped.count,
                reason = Phrase::term("reason", skipped.reason)
            )
        }));
    }
    report.document.paragraph(SECTION, sentences.join(" "));
}

/// One row for each test by `method`, with the p of its companion test beside it.
fn tabulate<'a>(report: &mut Report<'a>, design: &'a Design, tests: &[&TTest], method: Method, caption: &'static str) {
    let (wording, name, unit) =
        (report.wording, response::name(report, &design.of), response::unit(report, &design.of));
    let pairs = grouped(tests.iter().copied(), |test| (test.a.clone(), test.b.clone(), test.at.clone()));
    let by = |wanted: bool| {
        pairs
            .iter()
            .filter(|(_, pair)| pair.iter().any(|test| test.outcome.method == method))
            .map(move |(_, pair)| pair.iter().find(|test| (test.outcome.method == method) == wanted).copied())
    };
    let (rows, others): (Vec<&TTest>, Vec<Option<&TTest>>) = (by(true).flatten().collect(), by(false).collect());
    let Some(first) = rows.first() else { return };
    let other = others.iter().flatten().next().map_or(Method::Student, |test| test.outcome.method);
    let mut table =
        Table::new(say!(wording, caption, name = capitalised(&name), test = Phrase::term("test", method)), wording);
    let nowhere = At::new();
    report.labels(design).columns(&mut table, rows.iter().map(|test| test.at.as_ref().unwrap_or(&nowhere)));
    let (digits, factor_unit) = (
        Digits::of_spread(rows.iter().map(|test| Some(test.outcome.ci_half_width))),
        report.labels(design).unit(&first.factor),
    );
    let outcomes = || rows.iter().map(|test| test.outcome);
    let verdict = |test: &&TTest| {
        test.decides.then(|| report.word(if test.significant { "word.yes" } else { "statistics.not_shown" }).to_owned())
    };
    let same_df = outcomes().all(|outcome| outcome.df == first.outcome.df);
    table
        .group(&report.labels(design).name(&first.factor))
        .levels("A", factor_unit, rows.iter().map(|test| Some(&test.a)))
        .levels("B", factor_unit, rows.iter().map(|test| Some(&test.b)))
        .group("")
        .numbers("A − B", &unit, digits, outcomes().map(|outcome| outcome.difference))
        .numbers(
            &say!(wording, "table.interval", confidence = confidence(design.alpha)),
            &unit,
            digits,
            outcomes().map(|outcome| outcome.ci_half_width),
        )
        .numbers("g", "", Digits::To(0.1), outcomes().map(|outcome| outcome.hedges_g))
        .numbers("t", "", Digits::To(0.01), outcomes().map(|outcome| outcome.t))
        .numbers(
            report.word("table.df"),
            "",
            Digits::To(if method == Method::Welch { 0.1 } else { 1.0 }),
            outcomes().filter(|_| !same_df).map(|outcome| outcome.df),
        )
        .p_values("p", outcomes().map(|outcome| outcome.p))
        .p_values(
            report.word("statistics.p_holm"),
            outcomes().filter(|_| rows.len() > 1).map(|outcome| outcome.p_holm),
        );
    if first.at.is_none() {
        table.group(report.word("statistics.pooled")).numbers(
            "t",
            "",
            Digits::To(0.01),
            others.iter().map(|test| test.map(|test| test.outcome.t)),
        );
        table.figures("p", "", others.iter().map(|test| test.map(|test| p_value(test.outcome.p, wording)))).group("");
    }
    table.text(report.word("statistics.differ"), rows.iter().map(verdict));
    if report
        .results
        .t_tests
        .first()
        .is_some_and(|earliest| earliest.of == design.of && earliest.at.is_some() == first.at.is_some())
    {
        table.note(report.word("statistics.g"));
    }
    if same_df {
        table.note(&say!(
            wording,
            "statistics.critical",
            df = crate::units::significant(first.outcome.df, 3),
            t = wording.fixed(first.outcome.t_critical, 2)
        ));
    }
    if first.at.is_some() {
        let disagree = rows
            .iter()
            .zip(&others)
            .filter(|(test, other)| other.is_some_and(|other| other.significant != test.significant))
            .count();
        table.note(&say!(
            wording,
            if disagree == 0 { "statistics.other_agrees" } else { "statistics.other_differs" },
            test = Phrase::term("test", other),
            n = disagree
        ));
    } else if !first.decides {
        table.note(report.word("statistics.across_aside"));
    }
    report.document.table(SECTION, table);
}

/// The t distribution, its rejection region, and where one test fell.
fn distribution<'a>(report: &mut Report<'a>, design: &'a Design, test: &TTest) {
    let (wording, outcome) = (report.wording, &test.outcome);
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
    let series = vec![
        Series {
            label: Some(say!(wording, "statistics.region", t = wording.fixed(outcome.t_critical, 2))),
            style: 1,
            areas: vec![region(-1.0), region(1.0)],
            ..Series::default()
        },
        Series { line: curve(-reach, reach, 160).collect(), ..Series::default() },
        Series {
            label: Some(observed),
            style: BLACK,
            line: vec![[t, 0.0], [t, 0.25]],
            markers: vec![[t, 0.25]],
            ..Series::default()
        },
    ];
    let chart = Chart {
        x: Axis::new("t", "", Scale::Tight),
        y: Axis::new(report.word("statistics.density"), "", Scale::FromZero),
        series,
        height: Some(30.0),
        title: None,
    };
    let [a, b] = [&test.a, &test.b].map(|value| report.labels(design).level(&test.factor, value));
    let at = test
        .at
        .as_ref()
        .filter(|at| !at.is_empty())
        .map(|at| format!(" ({})", report.labels(design).levels(at)))
        .unwrap_or_default();
    let caption = say!(
        wording,
        "statistics.distribution",
        n = design.comparisons,
        df = crate::units::significant(outcome.df, 3),
        a = a,
        b = b,
        at = at,
        alpha = design.alpha
    );
    report.document.add_figure(SECTION, caption, vec![chart]);
}

fn anova<'a>(report: &mut Report<'a>, design: &'a Design) {
    let wording = report.wording;
    let terms: Vec<_> = report.results.anova.iter().filter(|term| term.of == design.of).collect();
    // With two levels and no blocks it would only repeat the t test.
    let Some(first) = terms.first().filter(|first| terms.len() > 1 || first.df > 1.0 || design.comparisons == 0) else {
        return;
    };
    let name = |term: &&crate::results::AnovaTerm| {
        let names = report.labels(design).names(&term.conditions);
        capitalised(&if term.is_interaction { names.join(" × ") } else { wording.list(names) })
    };
    let mut table =
        Table::new(say!(wording, "statistics.anova", name = capitalised(&response::name(report, &design.of))), wording);
    table
        .text(
            report.word("statistics.term"),
            terms.iter().map(name).chain([report.word("statistics.residual").to_owned()]),
        )
        .numbers(
            report.word("statistics.squares"),
            "",
            Digits::Significant(4),
            terms.iter().map(|term| term.sum_of_squares).chain([first.residual_sum_of_squares]),
        )
        .numbers(
            report.word("table.df"),
            "",
            Digits::To(1.0),
            terms.iter().map(|term| term.df).chain([first.residual_df]),
        )
        .numbers("F", "", Digits::Significant(3), terms.iter().map(|term| term.f))
        .p_values("p", terms.iter().map(|term| term.p))
        .numbers(
            report.word("statistics.eta"),
            "",
            Digits::To(0.01),
            terms.iter().map(|term| term.partial_eta_squared),
        );
    if terms.iter().any(|term| term.is_interaction && term.p < design.alpha) {
        table.note(report.word("statistics.interaction"));
    }
    report.document.table(SECTION, table);
}

fn regression<'a>(report: &mut Report<'a>, design: &'a Design) {
    let (wording, unit) = (report.wording, response::unit(report, &design.of));
    let lines: Vec<_> = report.results.regressions.iter().filter(|line| line.of == design.of).collect();
    let per_km = format!("{}/km", if unit.is_empty() { "1" } else { &unit });
    let digits = Digits::of_spread(lines.iter().map(|line| Some(1000.0 * line.slope_ci_half_width)));
    let mut table = Table::new(
        say!(wording, "statistics.regression", name = capitalised(&response::name(report, &design.of))),
        wording,
    );
    report.labels(design).columns(&mut table, lines.iter().map(|line| &line.at));
    table
        .counts("n", lines.iter().map(|line| line.n))
        .numbers(report.word("statistics.slope"), &per_km, digits, lines.iter().map(|line| 1000.0 * line.slope_per_m))
        .numbers(
            &say!(wording, "table.interval", confidence = confidence(design.alpha)),
            &per_km,
            digits,
            lines.iter().map(|line| 1000.0 * line.slope_ci_half_width),
        )
        .numbers(report.word("statistics.intercept"), &unit, digits, lines.iter().map(|line| line.intercept))
        .numbers("R²", "", Digits::To(0.001), lines.iter().map(|line| line.r_squared));
    report.document.table(SECTION, table);
}
