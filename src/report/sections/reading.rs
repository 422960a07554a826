//! The line of page one that says how the files were read, so that a wrong reading shows at a glance.

use super::Report;
use crate::base::finding::Code;
use crate::base::grouping::distinct;
use crate::base::variant::name_of;
use crate::base::wording::say;
use crate::model::results::{Condition, Response};
use crate::model::study::Field;
use crate::report::labels::in_sentence;

pub fn write(report: &mut Report<'_>) {
    let line = how_it_was_read(report);
    let is_unconfirmed =
        report.results.findings.iter().any(|finding| finding.code == name_of(Code::UnconfirmedReading));
    if report.summary.is_empty() || line.is_none() && !is_unconfirmed {
        return;
    }

    report.break_summary();
    report.summary.extend(line);
    if is_unconfirmed {
        report.summary.push(say!(report.wording, "summary.unconfirmed"));
    }
}

fn how_it_was_read(report: &Report<'_>) -> Option<String> {
    let Report { results, wording, .. } = report;
    let included = || results.specimens.iter().filter(|body| body.excluded.is_none());
    let first_body = included().next()?.body;
    let count = included().filter(|body| body.body == first_body).count();
    let labels = report.labels(None);

    let mut conditions: Vec<Condition> = Vec::new();
    for design in &results.designs {
        conditions.extend(
            design.factor.iter().chain(&design.blocks).chain(&design.confounded).chain(&design.covariates).cloned(),
        );
    }
    let varied = match labels.names(&distinct(conditions)) {
        names if names.is_empty() => say!(wording, "summary.varied_nothing"),
        names => say!(wording, "summary.varied", n = names.len(), names = names),
    };

    let names = distinct(results.designs.iter().map(|design| measured_for(&design.of.response, report)));
    if names.is_empty() {
        return None;
    }
    let measured = say!(wording, "summary.measured", n = names.len(), names = names);

    let each = if let Some(curve) = results.curves.first() {
        say!(wording, "summary.each_a_curve", axis = labels.name(&curve.axis))
    } else if included().all(|body| body.readings > Some(1)) {
        say!(wording, "summary.each_averaged")
    } else {
        String::new()
    };
    Some(say!(wording, "summary.read_as", n = count, each = each, varied = varied, measured = measured))
}

/// What was measured to get a response: a volume comes from masses, say.
fn measured_for(response: &Response, report: &Report<'_>) -> String {
    use Field::*;
    if let Some(own) = response.variable(&report.results.variables) {
        return in_sentence(&own.name);
    }
    let is_read = |field: &Field| report.results.specimens.iter().any(|body| body.inputs.has(*field));
    let source = [MassAfter, MassLoss, ScarDiameter, TrackWidth, TrackArea].into_iter().find(is_read);
    report.name(match source.filter(|_| response.is_of_volume()) {
        Some(MassAfter) => Mass,
        Some(field) => field,
        None => response.field(),
    })
}
