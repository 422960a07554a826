//! What was tested, and under which conditions.

use super::{Report, level, with_unit};
use crate::base::grouping::{distinct, grouped};
use crate::base::wording::{Wording, capitalised, say};
use crate::model::results::{Level, StatedCondition};
use crate::report::document::SectionName;
use crate::report::table::Table;

/// More values than this are given as their span.
const MOST_LISTED: usize = 6;

/// The summary names up to so many materials.
const MOST_NAMED: usize = 3;

fn name(condition: &StatedCondition, wording: &Wording) -> String {
    capitalised(&condition.name.clone().unwrap_or_else(|| wording.say(&condition.quantity.phrase())))
}

fn values(condition: &StatedCondition, wording: &Wording) -> String {
    let values = condition.values.as_slice();
    if let [first @ Level::Number(_), .., last] = values
        && values.len() > MOST_LISTED
    {
        return say!(
            wording,
            "word.span",
            low = level(first, "", wording),
            high = level(last, &condition.unit, wording)
        );
    }
    with_unit(&wording.list(values.iter().map(|value| level(value, "", wording)).collect()), &condition.unit)
}

fn usual(condition: &StatedCondition, wording: &Wording) -> Option<String> {
    let range = wording.say(&condition.usual()?);
    Some(if condition.within == Some(false) { say!(wording, "conditions.outside", range = range) } else { range })
}

pub fn write(report: &mut Report<'_>) {
    let results = report.results;
    let wording = report.wording;
    let standard = results.test_method.standard().unwrap_or_default();
    introduce(report);

    let rows = || results.conditions.iter();
    let mut table = Table::new(say!(wording, "conditions.caption"), wording);
    table
        .text(report.word("conditions.condition"), rows().map(|condition| name(condition, wording)))
        .text(report.word("conditions.this_study"), rows().map(|condition| values(condition, wording)))
        .text(
            &say!(wording, "conditions.usual", standard = standard),
            rows().map(|condition| usual(condition, wording)),
        );
    report.document.table(SectionName::Conditions, table);

    if !results.not_stated.is_empty() {
        let names: Vec<_> = results.not_stated.iter().map(|field| field.phrase()).collect();
        report.document.paragraph(
            SectionName::Conditions,
            say!(wording, "conditions.not_stated", standard = standard, names = names),
        );
    }
}

/// The first sentence of the summary.
fn introduce(report: &mut Report<'_>) {
    let results = report.results;
    let wording = report.wording;
    let measured: Vec<_> = results.specimens.iter().filter(|specimen| specimen.measured().next().is_some()).collect();

    // A pin and its disk are one specimen, and the body that was measured most often is the one that was tested.
    let bodies = grouped(&measured, |specimen| specimen.body);
    let Some((_, tested)) = bodies.iter().max_by_key(|(_, members)| distinct(members.iter().map(|it| &it.id)).len())
    else {
        return;
    };
    let count = tested.len().max(distinct(measured.iter().map(|specimen| &specimen.id)).len());
    let materials = distinct(tested.iter().filter_map(|specimen| specimen.setup.material.as_ref()));
    let counterfaces = distinct(tested.iter().filter_map(|specimen| specimen.setup.counterface.as_ref()));

    let of = match materials.len() {
        0 => String::new(),
        1..=MOST_NAMED => say!(wording, "summary.of", materials = materials),
        many => say!(wording, "summary.of_many", n = many),
    };
    let against = if (1..=MOST_NAMED).contains(&counterfaces.len()) {
        say!(wording, "summary.against", materials = counterfaces)
    } else {
        String::new()
    };
    report.summary.push(say!(wording, "summary.tested", n = count, of = of, against = against));
}
