//! What the names of logs say: a load or a speed, and what was tested.

use std::collections::BTreeSet;

use super::settings::{add_implied, is_rounded};
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::units::significant;
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::model::study::{CaptionKind, Entry, Field, Log, Record, Run, RunFiles, Specimen, Tally};

/// The values that a log has measured for a condition: its mean, and that of each step.
fn measured(log: &Log, field: Field) -> Vec<f64> {
    let (channels, steps) = (&log.recording.channels, log.recording.steps.iter());
    let (tally, of_steps): (&Tally, Vec<f64>) = match field {
        Field::Load => (&channels.load, steps.filter_map(|step| step.whole.load_n.mean()).collect()),
        Field::Speed => (&channels.speed, Vec::new()),
        Field::SlidingSpeed => (&channels.sliding_speed, Vec::new()),
        Field::Frequency => (&channels.frequency, Vec::new()),
        _ => return Vec::new(),
    };
    let Some(extent) = tally.extent().filter(|extent| extent.mean > 0.0) else { return Vec::new() };
    // The name of a run in steps may give its top speed.
    let top = if field != Field::Load && log.recording.steps.len() > 1 { Some(extent.max) } else { None };
    [extent.mean].into_iter().chain(of_steps).chain(top).collect()
}

fn is_given(run: &Run, field: Field) -> bool {
    let is_stated = |record: &Record| record.has(record.condition(field));
    is_stated(&run.plan)
        || is_stated(&run.record)
        || run.log.as_ref().is_some_and(|log| !measured(log, field).is_empty())
}

/// Checks each condition in a log's name against whatever else gives it, and lets it stand in where nothing does.
pub fn apply_conditions(runs: &mut [Run], specimens: &mut [Specimen], findings: &mut Vec<Finding>) {
    // A speed that only some names give would part runs that are replicates. Without a load there is no result to part.
    let is_named = |run: &Run, field: Field| run.log.as_ref().is_none_or(|log| log.implied.has(field));
    let mut patchy = vec![Field::Speed, Field::SlidingSpeed, Field::Frequency];
    patchy.retain(|&field| !runs.iter().all(|run| is_named(run, field) || is_given(run, field)));

    for run in runs {
        let Some(log) = &run.log else { continue };
        for named in log.implied.entries() {
            let (field, values) = (named.slot.field, measured(log, named.slot.field));
            let alone = log.implied.filtered(|entry| entry.slot == named.slot);

            if run.plan.has(run.plan.condition(field)) {
                add_implied(&mut run.plan, &alone, findings);
            } else if run.record.has(run.record.condition(field)) {
                add_implied(&mut run.record, &alone, findings);
            } else if let Some((&mean, titled)) = values.first().zip(named.number()) {
                if !values.iter().any(|&value| is_rounded(value, titled)) {
                    let (name, value, measured) = (named.name(), named.shown(), significant(mean, 4));
                    let warning = finding!(
                        Cause::NameAgainstLog,
                        name = name,
                        value = value,
                        measured = measured,
                        unit = field.unit()
                    );
                    findings.push(warning.at(&named.origin));
                }
            } else if !patchy.contains(&field) {
                add_implied(&mut run.plan, &alone, findings);
                if let Some(index) = run.specimen {
                    specimens[index].record.fill_from(&alone);
                }
            }
        }
    }
}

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
    let file = match log.parts {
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
