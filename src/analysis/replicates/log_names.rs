//! What the names of logs say was tested.

use std::collections::BTreeSet;

use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::model::study::{CaptionKind, Entry, Field, Log, Run, RunFiles};

/// Parts the logs that no plan describes by what their names say was tested. `PTFE 1` and `PEEK 1` are no replicates.
pub fn group_by_subject(runs: &mut [Run], findings: &mut Vec<Finding>) {
    let mut loose: Vec<&mut Run> = runs.iter_mut().filter(|run| run.specimen.is_none() && run.log.is_some()).collect();
    let stated = |run: &Run| {
        let names = run.plan.entries().filter(|entry| matches!(entry.slot.field, Field::Material | Field::Lubricant));
        names.map(|entry| entry.shown()).collect::<Vec<_>>()
    };
    let is_described = loose.iter().any(|run| run.plan.has(Field::Group) || stated(run) != stated(loose[0]));

    let files: BTreeSet<&str> = loose.iter().map(|run| &*run.origin.source).collect();
    let share_files = files.len() < loose.len();
    let subjects: Vec<String> = loose.iter().filter_map(|run| Some(subject(run.log.as_ref()?, share_files))).collect();
    let different: BTreeSet<&str> = subjects.iter().map(String::as_str).filter(|name| !name.is_empty()).collect();
    if is_described || different.len() < 2 {
        return;
    }

    findings.push(finding!(Cause::LogsGroupedByName, names = different.into_iter().collect::<Vec<_>>()));
    for (run, subject) in loose.iter_mut().zip(&subjects).filter(|(_, subject)| !subject.is_empty()) {
        run.plan.push(Entry::of_text(Field::Group, subject, Origin::file(&run.origin.source)));
    }
}

/// What a log's names say was tested, without what only counts or dates it.
fn subject(log: &Log, is_labelled: bool) -> String {
    let of_kind =
        |kind: CaptionKind| log.captions.iter().find(|caption| caption.kind == kind).map(|it| it.text.as_str());
    let label = if is_labelled { log.label.as_deref() } else { None };
    // Behind the number of a replicate, the name of a part has its own.
    let file = match log.files {
        RunFiles::Whole => of_kind(CaptionKind::File),
        _ => of_kind(CaptionKind::File).map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit())),
    };
    let names = [file, of_kind(CaptionKind::Sheet), label];
    let mut words: Vec<&str> = names.into_iter().flatten().flat_map(telling_words).collect();
    words.dedup();
    words.join(" ")
}

fn telling_words(name: &str) -> Vec<&str> {
    let is_number = |word: &str| word.chars().all(|c| c.is_ascii_digit() || c == '.');
    let is_general = |word: &str| {
        let words = VOCABULARY.words(word);
        words.iter().all(|word| is_number(word) || VOCABULARY.is(Marker::General, word))
    };
    let mut words: Vec<&str> = name.split_whitespace().collect();
    if words.len() == 1 && words[0].chars().count() == 1 {
        return Vec::new();
    }

    // The last number counts the replicates, whether it stands alone or ends a word: "PTFE 2", "A2".
    if let Some(last) = words.pop() {
        words.push(last.trim_end_matches(|c: char| c.is_ascii_digit()));
    }
    // One number right behind a name is a content or a grade: "SiC 5". Several in a row, or a long one, are a date.
    let mut telling = Vec::new();
    for (at, word) in words.iter().enumerate().filter(|(_, word)| !word.is_empty()) {
        let follows_name = at > 0 && !is_general(words[at - 1]);
        let is_grade =
            follows_name && word.len() <= 4 && words.get(at + 1).is_none_or(|next| next.is_empty() || !is_number(next));
        if !is_general(word) || is_number(word) && is_grade {
            telling.push(*word);
        }
    }
    telling
}
