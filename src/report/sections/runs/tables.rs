//! The tables of runs: their friction, their steps, and what the machine did.

use super::name;
use crate::base::wording::say;
use crate::model::results::{RunResult, StepResult};
use crate::model::study::Field;
use crate::report::document::SectionName;
use crate::report::sections::Report;
use crate::report::sections::specimens::{explain_marks, marked, subject_columns};
use crate::report::table::{Digits, Table};

/// Three decimals, unless every coefficient is too small for those to tell them apart.
fn friction_digits(mut means: impl Iterator<Item = Option<f64>>) -> Digits {
    if means.any(|mean| mean > Some(0.02)) { Digits::To(0.001) } else { Digits::Significant(2) }
}

pub fn friction(report: &mut Report<'_>, logs: &[&RunResult]) {
    let wording = report.wording;
    let column = |value: fn(&RunResult) -> Option<f64>| logs.iter().map(move |run| value(run));
    let mut table = Table::new(say!(wording, "runs.friction"), wording);
    let names = logs.iter().map(|run| marked(name(run, logs), run.suspect, run.excluded.is_some()));
    table.text(&report.name(Field::Run), names);
    subject_columns(&mut table, report, &logs.iter().map(|run| &run.plan).collect::<Vec<_>>());

    let digits = friction_digits(column(|run| run.friction_mean));
    table
        .group(&report.name(Field::Friction))
        .numbers(report.word("table.mean"), "", digits, column(|run| run.friction_mean))
        .numbers(report.word("runs.steady"), "", digits, column(|run| run.friction_steady))
        .numbers(report.word("runs.mid_stroke"), "", digits, column(|run| run.friction_mid_stroke))
        .numbers(report.word("runs.steady_sd"), "", digits, column(|run| run.friction_steady_sd))
        .numbers(report.word("runs.peak"), "", digits, column(|run| run.friction_max))
        .group("");

    let by_distance = logs.iter().all(|run| run.running_in_m.is_some() == run.running_in_s.is_some());
    let (unit, running_in) =
        if by_distance { ("m", column(|run| run.running_in_m)) } else { ("s", column(|run| run.running_in_s)) };
    table
        .numbers(
            &report.name(Field::FrictionForce),
            "N",
            Digits::Significant(3),
            column(|run| run.friction_force_mean_n),
        )
        .numbers(report.word("runs.running_in"), unit, Digits::Significant(2), running_in)
        .numbers(&report.name(Field::WearDepth), "µm", Digits::Significant(3), column(|run| run.wear_depth_um));

    explain_marks(
        &mut table,
        report,
        logs.iter().any(|run| run.suspect),
        logs.iter().any(|run| run.excluded.is_some()),
    );
    report.document.table(SectionName::Results, table);
}

pub fn steps(report: &mut Report<'_>, logs: &[&RunResult]) {
    /// A run with more steps than this makes one of each stroke. They are in the attached table.
    const MOST_STEPS: usize = 60;
    let mut rows: Vec<(&str, &StepResult)> = Vec::new();
    for steps in report.results.steps.chunk_by(|one, next| one.run == next.run).filter(|it| it.len() <= MOST_STEPS) {
        let run = logs.iter().find(|run| run.id == steps[0].run);
        rows.extend(steps.iter().map(|step| (run.map_or(step.run.as_str(), |run| name(run, logs)), step)));
    }

    let column = |value: fn(&StepResult) -> Option<f64>| rows.iter().map(move |(_, step)| value(step));
    let digits = friction_digits(column(|step| step.friction_mean));
    let three = Digits::Significant(3);
    let mut table = Table::new(say!(report.wording, "runs.steps"), report.wording);
    table
        .text(&report.name(Field::Run), rows.iter().map(|(run, _)| (*run).to_owned()))
        .counts(&report.name(Field::Step), rows.iter().map(|(_, step)| step.step as usize))
        .counts(report.word("runs.samples"), rows.iter().map(|(_, step)| step.sliding_samples as usize))
        .numbers(report.word("runs.duration"), "s", three, column(|step| step.duration_s))
        .numbers(&report.name(Field::Load), "N", three, column(|step| step.load_n))
        .numbers(&report.name(Field::Speed), "rpm", three, column(|step| step.speed_rpm))
        .numbers(&report.name(Field::SlidingSpeed), "m/s", three, column(|step| step.speed_m_per_s))
        .numbers(&report.name(Field::Frequency), "Hz", three, column(|step| step.frequency_hz))
        .group(&report.name(Field::Friction))
        .numbers(report.word("table.mean"), "", digits, column(|step| step.friction_mean))
        .numbers(report.word("runs.steady"), "", digits, column(|step| step.friction_steady));
    report.document.table(SectionName::Results, table);
}

/// What the machine did, and how far that is from what it was told to do.
pub fn motion(report: &mut Report<'_>, runs: &[&RunResult], caption: &'static str) {
    let column = |value: fn(&RunResult) -> Option<f64>| runs.iter().map(move |run| value(run));
    let three = Digits::Significant(3);
    let four = Digits::Significant(4);
    let names = runs.iter().map(|run| if run.samples.is_some() { name(run, runs) } else { &run.id }.to_owned());

    // The mean of a sweep says nothing.
    let by_rpm = runs.iter().all(|run| run.speed_rpm.is_some());
    let speed = |run: &&RunResult| {
        let speed = if by_rpm { run.speed_rpm } else { run.speed_m_per_s };
        if run.sweep.is_empty() { speed } else { None }
    };
    let is_any_left_out = runs.iter().any(|run| run.samples != run.sliding_samples);
    let left_out =
        |run: &&RunResult| if is_any_left_out { Some((run.samples? - run.sliding_samples?) as f64) } else { None };

    let mut table = Table::new(say!(report.wording, caption), report.wording);
    table
        .text(&report.name(Field::Run), names)
        .numbers(report.word("runs.duration"), "s", four, column(|run| run.duration_s))
        .numbers(report.word("runs.samples_left_out"), "", Digits::To(1.0), runs.iter().map(left_out))
        .numbers(&report.name(Field::Load), "N", three, column(|run| run.samples.and(run.load_n)))
        .numbers(&report.name(Field::Stroke), "mm", three, column(|run| run.stroke_mm))
        .numbers(&report.name(Field::Frequency), "Hz", three, column(|run| run.frequency_hz))
        .numbers(&report.name(Field::Cycles), "", Digits::To(1.0), column(|run| run.cycles))
        .numbers(&report.name(Field::Distance), "m", four, column(|run| run.distance_m))
        .numbers(
            &report.name(Field::Speed),
            if by_rpm { "rpm" } else { "m/s" },
            if by_rpm { four } else { three },
            runs.iter().map(speed),
        )
        .numbers(report.word("runs.temperature"), "°C", Digits::To(0.1), column(|run| Some(run.temperature_c?.mean)))
        .numbers(&report.name(Field::Humidity), "%", Digits::To(1.0), column(|run| Some(run.humidity_percent?.mean)))
        .group(report.word("runs.deviation"))
        .numbers(&report.name(Field::Load), "%", Digits::To(0.01), column(|run| run.load_deviation_percent))
        .numbers(&report.name(Field::Distance), "%", Digits::To(0.01), column(|run| run.distance_deviation_percent))
        .numbers(&report.name(Field::Speed), "%", Digits::To(0.01), column(|run| run.speed_deviation_percent));
    report.document.table(SectionName::Results, table);
}
