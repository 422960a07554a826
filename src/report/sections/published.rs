//! Published values, and the results that a sheet states itself, beside the recomputed ones.

use super::Report;
use crate::base::grouping::grouped;
use crate::base::wording::{Wording, capitalised, say};
use crate::model::results::Claim;
use crate::model::study::{Role, Slot};
use crate::report::document::SectionName;
use crate::report::table::{Digits, Table};

/// Of a longer list, only the values that differ are printed, and only so many of those.
const MOST_ROWS: usize = 12;

/// The keys of the sentences that differ between published values and a file's own results.
struct Sentences {
    summary_agree: &'static str,
    summary_differ: &'static str,
    all_agree: &'static str,
    caption: &'static str,
    column: &'static str,
}

impl Sentences {
    fn of(are_own: bool) -> Sentences {
        if are_own {
            Sentences {
                summary_agree: "own_results.summary_agree",
                summary_differ: "own_results.summary_differ",
                all_agree: "own_results.all_agree",
                caption: "own_results.caption",
                column: "own_results.column",
            }
        } else {
            Sentences {
                summary_agree: "published.summary_agree",
                summary_differ: "published.summary_differ",
                all_agree: "published.all_agree",
                caption: "published.caption",
                column: "published.column",
            }
        }
    }
}

pub fn write(report: &mut Report<'_>) {
    let claims = &report.results.claims;
    let wording = report.wording;
    for (are_own, claims) in grouped(claims, |claim| claim.own) {
        let checked = claims.iter().filter(|claim| claim.agrees.is_some()).count();
        let differing = claims.iter().filter(|claim| claim.agrees == Some(false)).count();
        if checked > 0 {
            let sentences = Sentences::of(are_own);
            let key = if differing == 0 { sentences.summary_agree } else { sentences.summary_differ };
            report.summary.push(say!(wording, key, n = checked, differing = differing));
        }
        for (meaning, all) in grouped(claims, |claim| claim.meaning) {
            tabulate(report, meaning, &all);
        }
    }

    if let Some(section) = report.document.sections.get_mut(&SectionName::Published)
        && claims.iter().all(|claim| claim.own)
    {
        section.title = say!(wording, "own_results.title");
    }
}

/// The claims about one quantity.
fn tabulate(report: &mut Report<'_>, meaning: Slot, all: &[&Claim]) {
    let wording = report.wording;
    let unit = meaning.field.unit();
    let sentences = Sentences::of(all[0].own);
    let name = capitalised(&wording.say(&Slot { role: Role::Given, ..meaning }.phrase()));
    let is_listed = |claim: &&Claim| all.len() <= MOST_ROWS || claim.agrees != Some(true);
    let rows: Vec<&Claim> = all.iter().copied().filter(is_listed).take(MOST_ROWS).collect();
    if rows.is_empty() {
        return report
            .document
            .paragraph(SectionName::Published, say!(wording, sentences.all_agree, name = name, n = all.len()));
    }

    let digits = digits(&rows);
    let mut table = Table::new(say!(wording, sentences.caption, name = name), wording);
    table
        .text(report.word("published.subject"), rows.iter().map(|claim| subject(claim, report)))
        .numbers(&say!(wording, sentences.column), unit, digits, rows.iter().map(|claim| claim.published))
        .numbers(report.word("published.computed"), unit, digits, rows.iter().map(|claim| claim.computed))
        .text(report.word("published.verdict"), rows.iter().map(|claim| verdict(claim, wording)));

    if rows.len() < all.len() {
        let agreeing = all.iter().filter(|claim| claim.agrees == Some(true)).count();
        let key = if agreeing + rows.len() < all.len() { "published.cut" } else { "published.rest_agree" };
        table.note(&say!(wording, key, total = all.len(), agreeing = agreeing, shown = rows.len()));
    }
    report.document.table(SectionName::Published, table);
}

/// Down to the last digit that was published, unless that would take more than eight digits.
fn digits(claims: &[&Claim]) -> Digits {
    let step = claims.iter().map(|claim| claim.last_digit).fold(f64::INFINITY, f64::min);
    let is_huge =
        claims.iter().any(|claim| claim.published.abs().max(claim.computed.unwrap_or(0.0).abs()) > 1e8 * step);
    if is_huge { Digits::Significant(4) } else { Digits::To(step) }
}

fn subject(claim: &Claim, report: &Report<'_>) -> String {
    if let Some(statistic) = report.wording.table("own_statistic").get(claim.quantity.as_str()) {
        return format!("{}: {statistic}", claim.subject);
    }
    match (&claim.at, claim.meaning.field.is_result()) {
        (Some(at), true) if !at.is_empty() => report.labels(None).levels(at),
        _ if claim.subject.is_empty() => say!(report.wording, "published.whole_study"),
        // The two levels of a test, which may be numbers.
        (Some(_), false) => claim.subject.replace('.', report.word("word.decimal_mark")),
        _ => claim.subject.clone(),
    }
}

fn verdict(claim: &Claim, wording: &Wording) -> String {
    match (claim.agrees, claim.explanation) {
        (Some(true), _) => say!(wording, "published.agrees"),
        (_, Some(slip)) => capitalised(&wording.term(slip)),
        (Some(false), None) => say!(wording, "published.differs"),
        (None, None) => say!(wording, "published.unchecked"),
    }
}
