//! What was tested, and under which conditions.

use super::{Report, level, with_unit};
use crate::grouping::grouped;
use crate::report::table::Table;
use crate::results::{Setup, StatedCondition};
use crate::wording::{Wording, capitalised, say};

fn values(condition: &StatedCondition, wording: &Wording) -> String {
    match condition.values.as_slice() {
        [first, _, _, _, _, _, .., last] if first.number().is_some() => {
            say!(wording, "word.span", low = level(first, "", wording), high = level(last, &condition.unit, wording))
        }
        values => {
            with_unit(&wording.list(values.iter().map(|value| level(value, "", wording)).collect()), &condition.unit)
        }
    }
}

fn usual(condition: &StatedCondition, wording: &Wording) -> Option<String> {
    let range = wording.say(&condition.usual()?);
    Some(if condition.within == Some(false) { say!(wording, "conditions.outside", range = range) } else { range })
}

pub fn write(report: &mut Report<'_>) {
    let (results, wording) = (report.results, report.wording);
    let standard = results.test_method.standard().unwrap_or_default();
    introduce(report);
    let mut table = Table::new(say!(wording, "conditions.caption"), wording);
    let rows = || results.conditions.iter();
    table
        .text(
            report.word("conditions.condition"),
            rows().map(|condition| {
                capitalised(&condition.name.clone().unwrap_or_else(|| wording.say(&condition.quantity.phrase())))
            }),
        )
        .text(report.word("conditions.this_study"), rows().map(|condition| values(condition, wording)))
        .text(
            &say!(wording, "conditions.usual", standard = standard),
            rows().map(|condition| usual(condition, wording)),
        );
    report.document.table("conditions", table);
    if !results.not_stated.is_empty() {
        let names: Vec<_> = results.not_stated.iter().map(|field| field.phrase()).collect();
        report
            .document
            .paragraph("conditions", say!(wording, "conditions.not_stated", standard = standard, names = names));
    }
}

/// The first sentence of the summary.
fn introduce(report: &mut Report<'_>) {
    let (results, wording) = (report.results, report.wording);
    let measured = results.specimens.iter().filter(|specimen| specimen.measured().next().is_some());
    let specimens = grouped(measured, |specimen| (specimen.id.clone(), specimen.body));
    let bodies = grouped(&specimens, |((_, body), _)| *body);
    let Some((_, first_bodies)) = bodies.iter().max_by_key(|(_, members)| members.len()) else { return };
    let setups: Vec<&Setup> =
        first_bodies.iter().flat_map(|(_, members)| members).map(|specimen| &specimen.setup).collect();
    let count = setups.len().max(grouped(&specimens, |((id, _), _)| id.clone()).len());
    let names = |name: fn(&Setup) -> Option<&String>| {
        grouped(setups.iter().filter_map(|setup| name(setup)), |name| *name)
            .into_iter()
            .map(|(name, _)| name)
            .collect::<Vec<_>>()
    };
    let (materials, counterfaces) = (names(|setup| setup.material.as_ref()), names(|setup| setup.counterface.as_ref()));
    let of = match materials.len() {
        0 => String::new(),
        1..=3 => say!(wording, "summary.of", materials = materials),
        many => say!(wording, "summary.of_many", n = many),
    };
    let against = if (1..=3).contains(&counterfaces.len()) {
        say!(wording, "summary.against", materials = counterfaces)
    } else {
        String::new()
    };
    report.summary.push(say!(wording, "summary.tested", n = count, of = of, against = against));
}
