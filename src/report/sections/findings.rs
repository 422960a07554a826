//! Findings: those that need attention on page one, and the rest further back.

use crate::finding::{Reported, Severity};
use crate::grouping::grouped;
use crate::report::document::{Block, Document, FindingLine};
use crate::wording::{Wording, say};

/// More findings of one cause than this read as one line.
const MOST_ALIKE: usize = 3;

fn line(alike: &[&Reported], wording: &Wording) -> FindingLine {
    let first = alike[0];
    let place = |finding: &Reported| wording.place(finding.source.as_deref(), finding.location.as_deref());
    let mut message = first.message.clone();
    if alike.len() > 1 {
        let others = alike[1..].iter().map(|other| match (&other.specimen, other.source == first.source) {
            (Some(specimen), _) if other.specimen != first.specimen => specimen.clone(),
            (_, true) => wording.place(None, other.location.as_deref()),
            (_, false) => wording.place(other.source.as_deref(), None),
        });
        let others: Vec<String> = grouped(others.filter(|other| !other.is_empty()), String::clone)
            .into_iter()
            .map(|(other, _)| other)
            .collect();
        let more = match others.len() {
            0 => String::new(),
            1..=8 => say!(wording, "findings.also", places = others),
            _ => say!(wording, "findings.also_many", n = alike.len() - 1, places = others[..3].to_vec()),
        };
        message = format!("{message} {more}");
    }
    let (hint, code) = first.hint.split_once('\n').unwrap_or((&first.hint, ""));
    FindingLine {
        severity: first.severity,
        label: wording.term("severity", first.severity),
        place: place(first),
        message,
        hint: hint.to_owned(),
        code: code.to_owned(),
    }
}

fn lines<'a>(findings: impl Iterator<Item = &'a Reported>, wording: &Wording) -> Vec<FindingLine> {
    let mut lines = Vec::new();
    for (cause, alike) in grouped(findings, |finding| (finding.cause.clone(), finding.severity)) {
        let by_message = grouped(alike.iter().copied(), |finding| finding.message.clone());
        // Each exclusion has a reason of its own, and each assumed unit is another column's.
        let most = if matches!(
            cause.0.as_str(),
            "excluded"
                | "assumed_role"
                | "assumed_detail"
                | "assumed_factor"
                | "unused_column"
                | "assumed_unit"
                | "preset"
                | "from_materials"
                | "claim_differs"
                | "off_standard"
        ) {
            40
        } else {
            MOST_ALIKE
        };
        let groups =
            if by_message.len() > most { vec![alike] } else { by_message.into_iter().map(|(_, same)| same).collect() };
        for (index, group) in groups.iter().enumerate() {
            let mut line = line(group, wording);
            // A remedy that several lines share is said once, after the last.
            if groups.get(index + 1).is_some_and(|next| next[0].hint == group[0].hint) {
                (line.hint, line.code) = (String::new(), String::new());
            }
            lines.push(line);
        }
    }
    lines
}

/// With a plot to fit in as well, page one has room for fewer findings.
pub fn write(document: &mut Document, findings: &[Reported], has_figure: bool) {
    let wording = document.language.wording();
    let mut urgent = lines(findings.iter().filter(|finding| finding.severity != Severity::Note), wording);
    let mut rest = urgent.split_off(urgent.len().min(if has_figure { 5 } else { 12 }));
    if !urgent.is_empty() {
        document.add("summary", Block::Findings { title: Some(say!(wording, "findings.attention")), items: urgent });
    }
    if !rest.is_empty() {
        document.note(
            "summary",
            say!(wording, "findings.more", n = rest.len(), section = wording.word("section.findings")),
        );
    }
    rest.extend(lines(findings.iter().filter(|finding| finding.severity == Severity::Note), wording));
    if !rest.is_empty() {
        document.add("findings", Block::Findings { title: None, items: rest });
    }
}
