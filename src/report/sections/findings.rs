//! Findings: those that need attention on page one, and the rest further back.

use crate::base::finding::{Severity, StoredCause, WordedFinding};
use crate::base::grouping::{distinct, grouped};
use crate::base::wording::{Wording, say};
use crate::report::document::{Block, Document, FindingLine, SectionName};

/// More findings of one cause than this read as one line.
const MOST_ALIKE: usize = 3;

/// The same, for a cause whose findings each say something of their own.
const MOST_THAT_DIFFER: usize = 40;

/// Page one has room for so many findings, with a figure and without.
const BESIDE_A_FIGURE: usize = 5;
const ON_PAGE_ONE: usize = 12;

/// Where the findings after the first stand, by whatever tells each from that.
fn elsewhere(alike: &[&WordedFinding], wording: &Wording) -> String {
    let first = alike[0];
    let places = alike[1..].iter().map(|other| match &other.specimen {
        Some(specimen) if other.specimen != first.specimen => specimen.clone(),
        _ if other.source == first.source => wording.place(None, other.location.as_ref()),
        _ => wording.place(other.source.as_deref(), None),
    });

    let places = distinct(places.filter(|place| !place.is_empty()));
    match places.len() {
        0 => String::new(),
        1..=8 => say!(wording, "findings.also", places = places),
        _ => say!(wording, "findings.also_many", n = alike.len() - 1, places = places[..3].to_vec()),
    }
}

fn line(alike: &[&WordedFinding], wording: &Wording) -> FindingLine {
    let first = alike[0];
    let message = if alike.len() > 1 {
        format!("{} {}", first.message, elsewhere(alike, wording))
    } else {
        first.message.clone()
    };
    FindingLine {
        severity: first.severity,
        label: wording.term(first.severity),
        place: wording.place(first.source.as_deref(), first.location.as_ref()),
        message,
        hint: first.advice().to_owned(),
        code: first.suggested_settings().to_owned(),
    }
}

fn lines<'a>(findings: impl Iterator<Item = &'a WordedFinding>, wording: &Wording) -> Vec<FindingLine> {
    let mut lines = Vec::new();
    for ((cause, _), alike) in grouped(findings, |finding| (finding.cause.clone(), finding.severity)) {
        let by_message = grouped(alike.iter().copied(), |finding| finding.message.clone());
        let most = match cause {
            StoredCause::Known(cause) if cause.differs_each_time() => MOST_THAT_DIFFER,
            _ => MOST_ALIKE,
        };
        let groups =
            if by_message.len() > most { vec![alike] } else { by_message.into_iter().map(|(_, same)| same).collect() };

        for (index, group) in groups.iter().enumerate() {
            let mut line = line(group, wording);
            // A remedy that several lines share is said once, after the last.
            if groups.get(index + 1).is_some_and(|next| next[0].hint == group[0].hint) {
                line.hint = String::new();
                line.code = String::new();
            }
            lines.push(line);
        }
    }
    lines
}

pub fn write(document: &mut Document, findings: &[WordedFinding], has_figure: bool) {
    let wording = document.language.wording();
    let mut urgent = lines(findings.iter().filter(|finding| finding.severity != Severity::Note), wording);
    let mut rest = urgent.split_off(urgent.len().min(if has_figure { BESIDE_A_FIGURE } else { ON_PAGE_ONE }));
    if !urgent.is_empty() {
        document.add(
            SectionName::Summary,
            Block::Findings { title: Some(say!(wording, "findings.attention")), items: urgent },
        );
    }
    if !rest.is_empty() {
        document.note(
            SectionName::Summary,
            say!(wording, "findings.more", n = rest.len(), section = wording.term(SectionName::Findings)),
        );
    }

    rest.extend(lines(findings.iter().filter(|finding| finding.severity == Severity::Note), wording));
    if !rest.is_empty() {
        document.add(SectionName::Findings, Block::Findings { title: None, items: rest });
    }
}
