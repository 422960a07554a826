//! What ISO/IEC 17025 asks a report to state about itself.

use super::{changes, method};
use crate::base::digest::Sha256;
use crate::base::wording::say;
use crate::model::results::Results;
use crate::model::results::diff::Diff;
use crate::report::Stamp;
use crate::report::document::{Document, Fact};

fn identifier(study: &str, revision: Option<u32>, content: &Sha256) -> String {
    let revision = revision.map(|number| format!(" · r{number}")).unwrap_or_default();
    format!("{}{revision} · {}", crate::base::wording::excerpt(study), content.short())
}

pub fn write(document: &mut Document, results: &Results, stamp: &Stamp) {
    let wording = results.language.wording();
    document.identifier = identifier(&results.study, results.revision, &stamp.content);
    document.draft = stamp.approval.is_none();
    document.state = say!(wording, if document.draft { "front.draft" } else { "front.issued" });

    particulars(document, results, stamp);
    if let Some(old) = &stamp.replaces {
        let name = identifier(&old.results.study, old.results.revision, &old.content);
        document.fact("front.replaces", say!(wording, "front.issued_on", report = name, date = old.date.to_string()));
        changes::since_issue(document, &Diff::between(&old.results, results));
    }
    closing(document, results, stamp);
}

fn particulars(document: &mut Document, results: &Results, stamp: &Stamp) {
    let wording = results.language.wording();
    let stated = &results.particulars;
    // Without a title, the study's name is the title.
    if stated.title.is_some() {
        document.fact("front.study", results.study.clone());
    }
    if let Some(number) = results.revision {
        document.fact(
            "front.revision",
            say!(wording, "front.revision_of", number = number.to_string(), date = stamp.date.to_string()),
        );
    }

    document.fact("front.customer", stated.customer.clone());
    document.fact("front.item", stated.item.clone());
    document.fact("front.method", stated.method.clone().or_else(|| method::named(results)));
    document.fact("front.deviations", stated.deviations.clone());
    document.fact("front.equipment", stated.equipment.clone());
    document.fact("front.received", stated.received_date.clone());
    document.fact(if results.is_calculation() { "front.dated" } else { "front.tested" }, stated.test_date.clone());
    document.fact("front.issue_date", stamp.approval.as_ref().map(|approval| approval.date.to_string()));
}

fn closing(document: &mut Document, results: &Results, stamp: &Stamp) {
    let wording = results.language.wording();
    let stated = &results.particulars;
    if let Some(credit) = &stated.credit {
        document.statements.push(say!(wording, "statement.credit", credit = credit));
    }
    document
        .statements
        .push(say!(wording, if results.is_calculation() { "statement.calculated" } else { "statement.items" }));
    document.statements.push(say!(wording, "statement.made", version = &stamp.version));

    let approved = match &stamp.approval {
        Some(approval) => format!("{}, {}", approval.by, approval.date),
        None => say!(wording, "front.not_approved"),
    };
    let author = if results.is_calculation() { "front.prepared_by" } else { "front.tested_by" };
    document.signatures = vec![
        Fact { label: say!(wording, author), value: stated.tested_by.clone().unwrap_or_default() },
        Fact { label: say!(wording, "front.approved_by"), value: approved },
    ];
}
