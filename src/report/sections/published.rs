//! Published values beside the recomputed ones.

use super::Report;
use crate::grouping::grouped;
use crate::report::table::{Digits, Table};
use crate::results::Claim;
use crate::study::{Role, Slot};
use crate::wording::{capitalised, say};

/// Of a longer list, only the values that differ are printed, and only so many of those.
const MOST_ROWS: usize = 12;

pub fn write(report: &mut Report<'_>) {
    let (claims, wording) = (&report.results.claims, report.wording);
    let checked = claims.iter().filter(|claim| claim.agrees.is_some()).count();
    let differing = claims.iter().filter(|claim| claim.agrees == Some(false)).count();
    if checked > 0 {
        report.summary.push(say!(
            wording,
            if differing == 0 { "summary.claims_agree" } else { "summary.claims_differ" },
            n = checked,
            differing = differing
        ));
    }
    for (meaning, all) in grouped(claims, |claim| claim.meaning) {
        let name = capitalised(&wording.say(&Slot { role: Role::Given, ..meaning }.phrase()));
        let agreeing = all.iter().filter(|claim| claim.agrees == Some(true)).count();
        let rows: Vec<&Claim> = all
            .iter()
            .copied()
            .filter(|claim| all.len() <= MOST_ROWS || claim.agrees != Some(true))
            .take(MOST_ROWS)
            .collect();
        if rows.is_empty() {
            report.document.paragraph("published", say!(wording, "published.all_agree", name = name, n = all.len()));
            continue;
        }
        let labels = report.labels(None);
        let statistics = wording.table("own_statistic");
        let subject = |claim: &&Claim| match &claim.at {
            _ if statistics.contains_key(claim.quantity.as_str()) => {
                format!("{}: {}", claim.subject, statistics[claim.quantity.as_str()])
            }
            Some(at) if !at.is_empty() && meaning.field.is_result() => labels.levels(at),
            _ if claim.subject.is_empty() => report.word("published.whole_study").to_owned(),
            _ => claim.subject.replace(
                '.',
                if meaning.field.is_result() || claim.at.is_none() { "." } else { wording.word("word.decimal_mark") },
            ),
        };
        let verdict = |claim: &&Claim| match (claim.agrees, claim.explanation) {
            (Some(true), _) => say!(wording, "published.agrees"),
            (_, Some(slip)) => capitalised(&wording.term("slip", slip)),
            (Some(false), None) => say!(wording, "published.differs"),
            (None, None) => say!(wording, "published.unchecked"),
        };
        let step = rows.iter().map(|claim| claim.last_digit).fold(f64::INFINITY, f64::min);
        let is_huge =
            rows.iter().any(|claim| claim.published.abs().max(claim.computed.unwrap_or(0.0).abs()) > 1e8 * step);
        let digits = if is_huge { Digits::Significant(4) } else { Digits::To(step) };
        let mut table = Table::new(say!(wording, "published.caption", name = name), wording);
        table
            .text(report.word("published.subject"), rows.iter().map(subject))
            .numbers(
                report.word("published.published"),
                meaning.field.unit(),
                digits,
                rows.iter().map(|claim| claim.published),
            )
            .numbers(
                report.word("published.computed"),
                meaning.field.unit(),
                digits,
                rows.iter().map(|claim| claim.computed),
            )
            .text(report.word("published.verdict"), rows.iter().map(verdict));
        if rows.len() < all.len() {
            let key = if agreeing + rows.len() < all.len() { "published.cut" } else { "published.rest_agree" };
            table.note(&say!(wording, key, total = all.len(), agreeing = agreeing, shown = rows.len()));
        }
        report.document.table("published", table);
    }
}
