//! Friction logs, and the runs of a controller's table.

use super::specimens::{explain_marks, marked, setup_columns};
use super::{Report, extremes, span};
use crate::analysis::grouped;
use crate::report::plot::{Axis, Chart, MOST_SERIES, Scale, Series};
use crate::report::table::{Digits, Table};
use crate::results::{CurvePoint, Response, RunResult};
use crate::study::Field;
use crate::wording::say;

const MOST_CURVES: usize = 48;

pub fn write(report: &mut Report<'_>) {
    let (logs, counted): (Vec<&RunResult>, Vec<&RunResult>) =
        report.results.runs.iter().partition(|run| run.samples.is_some());
    if !logs.is_empty() {
        if report.results.specimens.iter().all(|specimen| specimen.friction_steady.is_none()) {
            report.summary.insert(
                usize::from(!report.results.specimens.is_empty()).min(report.summary.len()),
                say!(report.wording, "summary.logs", n = logs.len()),
            );
        }
        curves(report, &logs);
        friction(report, &logs);
    }
    motion(report, &logs, "runs.logged");
    motion(report, &counted, "runs.counted");
    let worst = |deviation: fn(&RunResult) -> Option<f64>| {
        extremes(counted.iter().filter_map(|run| Some(((), deviation(run)?.abs())))).map(|[_, (_, most)]| most)
    };
    if report.summary.is_empty() {
        let distances = span(counted.iter().filter_map(|run| run.distance_m), "m", report.wording);
        report.summary.extend(
            distances
                .map(|distances| say!(report.wording, "summary.counted", n = counted.len(), distances = distances)),
        );
        let off = worst(|run| run.distance_deviation_percent)
            .into_iter()
            .chain(worst(|run| run.speed_deviation_percent))
            .reduce(f64::max);
        report
            .summary
            .extend(off.map(|off| say!(report.wording, "summary.deviation", percent = report.wording.digits(off, 2))));
    }
}

/// A run goes by its specimen's name, unless it shares that with another.
fn name<'a>(run: &'a RunResult, all: &[&RunResult]) -> &'a str {
    let is_own = |specimen: &&String| {
        all.len() > 2000 || all.iter().filter(|other| other.specimen.as_ref() == Some(*specimen)).count() == 1
    };
    run.specimen.as_ref().filter(is_own).unwrap_or(&run.id)
}

fn curves(report: &mut Report<'_>, logs: &[&RunResult]) {
    let (results, wording) = (report.results, report.wording);
    let shown: Vec<&RunResult> = logs.iter().copied().filter(|run| !run.curve.is_empty()).take(MOST_CURVES).collect();
    type Position = fn(&CurvePoint) -> Option<f64>;
    let axes: [(String, &str, Position); 3] = [
        (report.name(Field::Distance), "m", |point| point.distance_m),
        (report.name(Field::Time), "s", |point| point.time_s),
        (report.word("runs.sample").to_owned(), "", |point| Some(point.sample as f64)),
    ];
    let Some((title, unit, x)) = axes
        .into_iter()
        .find(|(_, _, x)| shown.iter().all(|run| run.curve.last().and_then(x).is_some_and(|end| end > 0.0)))
    else {
        return;
    };
    // Replicates share a colour where there are too many runs for one each.
    let design = results.designs.iter().find(|design| design.of.response == Response::FrictionSteady);
    let group_of = |run: &&RunResult| {
        let is_member = |id: &String| Some(id) == run.specimen.as_ref() || *id == run.id;
        let group = results
            .groups
            .iter()
            .find(|group| group.of.response == Response::FrictionSteady && group.ids.iter().any(is_member))?;
        Some(report.labels(design).levels(&group.at)).filter(|label| !label.is_empty())
    };
    let mut families = grouped(shown.iter().copied(), group_of);
    if shown.len() <= 4 || families.len() == 1 && shown.len() <= MOST_SERIES {
        families = shown.iter().map(|run| (Some(name(run, logs).to_owned()), vec![*run])).collect();
    }
    let is_thinned = |run: &RunResult| shown.len() <= 4 && run.curve.iter().any(|point| point.min != point.max);
    let mut series = Vec::new();
    for (style, (label, members)) in families.iter().enumerate() {
        for (index, run) in members.iter().enumerate() {
            let edge =
                |y: fn(&CurvePoint) -> f64| run.curve.iter().filter_map(move |point| Some([x(point)?, y(point)]));
            let band = is_thinned(run).then(|| edge(|point| point.max).chain(edge(|point| point.min).rev()).collect());
            let line: Vec<_> = edge(|point| point.mean).collect();
            // A few markers along each curve tell the series apart in grey.
            let markers = line
                .iter()
                .copied()
                .skip((style + 1) * line.len() / 40)
                .step_by((line.len() / 4).max(1))
                .filter(|_| families.len() > 1 && index == 0)
                .collect();
            let label =
                label.as_deref().map(crate::wording::excerpt).filter(|_| index == 0 && families.len() <= MOST_SERIES);
            series.push(Series {
                label,
                style,
                line,
                markers,
                solid: true,
                areas: band.into_iter().collect(),
                ..Series::default()
            });
        }
    }
    let band = if shown.iter().any(|run| is_thinned(run)) { report.word("runs.band") } else { "" };
    let cut = if logs.len() > MOST_CURVES {
        say!(wording, "results.first_only", shown = MOST_CURVES, total = logs.len())
    } else {
        String::new()
    };
    let chart = Chart {
        x: Axis::new(&title, unit, Scale::FromZero),
        y: Axis::new(&report.name(Field::Friction), "", Scale::FromZero),
        series,
        ..Chart::default()
    };
    report.figure("results", say!(wording, "runs.curves", marks = format!("{band} {cut}").trim()), vec![chart]);
}

fn friction(report: &mut Report<'_>, logs: &[&RunResult]) {
    let wording = report.wording;
    let column = |value: fn(&RunResult) -> Option<f64>| logs.iter().map(move |run| value(run));
    let mut table = Table::new(say!(wording, "runs.friction"), wording);
    table.text(
        &report.name(Field::Run),
        logs.iter().map(|run| marked(name(run, logs), run.suspect, run.excluded.is_some())),
    );
    setup_columns(&mut table, report, &logs.iter().map(|run| &run.plan).collect::<Vec<_>>(), false);
    let digits = if column(|run| run.friction_steady).flatten().any(|steady| steady > 0.02) {
        Digits::To(0.001)
    } else {
        Digits::Significant(2)
    };
    let by_distance = logs.iter().all(|run| run.running_in_m.is_some() == run.running_in_s.is_some());
    table
        .group(&report.name(Field::Friction))
        .numbers(report.word("table.mean"), "", digits, column(|run| run.friction_mean))
        .numbers(report.word("runs.steady"), "", digits, column(|run| run.friction_steady))
        .numbers(report.word("runs.steady_sd"), "", digits, column(|run| run.friction_steady_sd))
        .numbers(report.word("runs.peak"), "", digits, column(|run| run.friction_max))
        .group("")
        .numbers(
            &report.name(Field::FrictionForce),
            "N",
            Digits::Significant(3),
            column(|run| run.friction_force_mean_n),
        )
        .numbers(
            report.word("runs.running_in"),
            if by_distance { "m" } else { "s" },
            Digits::Significant(2),
            logs.iter().map(|run| if by_distance { run.running_in_m } else { run.running_in_s }),
        );
    explain_marks(
        &mut table,
        report,
        logs.iter().any(|run| run.suspect),
        logs.iter().any(|run| run.excluded.is_some()),
    );
    report.document.table("results", table);
}

/// What the machine did, and how far that is from what it was told to do.
fn motion(report: &mut Report<'_>, runs: &[&RunResult], caption: &'static str) {
    let wording = report.wording;
    let column = |value: fn(&RunResult) -> Option<f64>| runs.iter().map(move |run| value(run));
    let by_rpm = runs.iter().all(|run| run.speed_rpm.is_some());
    let mut table = Table::new(say!(wording, caption), wording);
    table
        .text(
            &report.name(Field::Run),
            runs.iter().map(|run| if run.samples.is_some() { name(run, runs) } else { &run.id }.to_owned()),
        )
        .numbers(report.word("runs.duration"), "s", Digits::Significant(4), column(|run| run.duration_s))
        .numbers(
            &report.name(Field::Load),
            "N",
            Digits::Significant(3),
            column(|run| run.load_n.filter(|_| run.samples.is_some())),
        )
        .numbers(&report.name(Field::Distance), "m", Digits::Significant(4), column(|run| run.distance_m))
        .numbers(
            &report.name(Field::Speed),
            if by_rpm { "rpm" } else { "m/s" },
            Digits::Significant(if by_rpm { 4 } else { 3 }),
            runs.iter().map(|run| if by_rpm { run.speed_rpm } else { run.speed_m_per_s }),
        )
        .numbers(report.word("runs.temperature"), "°C", Digits::To(0.1), column(|run| Some(run.temperature_c?.mean)))
        .numbers(&report.name(Field::Humidity), "%", Digits::To(1.0), column(|run| Some(run.humidity_percent?.mean)))
        .group(report.word("runs.deviation"))
        .numbers(&report.name(Field::Load), "%", Digits::To(0.01), column(|run| run.load_deviation_percent))
        .numbers(&report.name(Field::Distance), "%", Digits::To(0.01), column(|run| run.distance_deviation_percent))
        .numbers(&report.name(Field::Speed), "%", Digits::To(0.01), column(|run| run.speed_deviation_percent));
    report.document.table("results", table);
}
