//! One test in many files is one run, and not many replicates.
//!
//! Logs are joined where `study.toml` says so, or where the clock of one runs on in the next. Where only their names
//! suggest it, a person is asked.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use super::splice::splice;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::model::settings::StudySettings;
use crate::model::study::{Axis, Field, Log, RunFiles, tokens};

/// Nobody changes a specimen in so few seconds.
const SHORTEST_CHANGE: f64 = 30.0;

/// A log, and its place among those of the study.
struct Listed {
    place: usize,
    log: Log,
}

/// `specimen_of` gives the specimen that a log is of by itself. The logs of different specimens are never one run unasked.
pub fn join(
    logs: Vec<Log>,
    settings: &StudySettings,
    specimen_of: impl Fn(&Log) -> Option<usize>,
    findings: &mut Vec<Finding>,
) -> Vec<Log> {
    // Sort the logs into those that are to be joined, those that are not, and those that may be.
    let mut runs: Vec<Vec<Listed>> = Vec::new();
    let mut asked: BTreeMap<SegmentKey, Vec<Listed>> = BTreeMap::new();
    let mut open: BTreeMap<SegmentKey, Vec<Listed>> = BTreeMap::new();
    let shared = files_with_several(&logs);
    for (place, log) in logs.into_iter().enumerate() {
        let within = if shared.contains(&log.origin.source) { log.label.clone() } else { None };
        match settings.joining(&log.origin.source) {
            Some((pattern, true)) => {
                // Whatever a pattern matches, files that state different specimens are different runs.
                let key =
                    SegmentKey { place: pattern.to_owned(), specimen: None, ..SegmentKey::of(&log, within, None) };
                asked.entry(key).or_default().push(Listed { place, log });
            }
            Some((_, false)) => runs.push(vec![Listed { place, log }]),
            None => {
                open.entry(SegmentKey::of(&log, within, specimen_of(&log))).or_default().push(Listed { place, log })
            }
        }
    }

    for mut segments in asked.into_values() {
        sort(&mut segments);
        runs.push(segments);
    }
    for mut key in open.into_values() {
        sort(&mut key);
        let mut chains: Vec<Vec<Listed>> = Vec::new();
        for Listed { place, log } in key {
            match chains.last_mut() {
                Some(chain) if chain.last().is_some_and(|last| runs_on(&last.log, &log)) => {
                    chain.push(Listed { place, log })
                }
                _ => chains.push(vec![Listed { place, log }]),
            }
        }
        doubt(chains.iter_mut().filter(|chain| chain.len() == 1).map(|chain| &mut chain[0].log), findings);
        runs.extend(chains);
    }

    runs.sort_by_key(|segments| segments.iter().map(|segment| segment.place).min());
    runs.into_iter()
        .flat_map(|segments| joined(segments.into_iter().map(|segment| segment.log).collect(), findings))
        .collect()
}

fn files_with_several(logs: &[Log]) -> HashSet<Arc<str>> {
    let pairs = logs.windows(2).filter(|pair| pair[0].origin.source == pair[1].origin.source);
    pairs.map(|pair| pair[0].origin.source.clone()).collect()
}

/// What the segments of one run must have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SegmentKey {
    /// Their folder, or the pattern that joins them.
    place: String,
    /// The label of a log that shares its file with others.
    label: Option<String>,
    specimen: Option<usize>,
    stated_id: Option<String>,
}

impl SegmentKey {
    fn of(log: &Log, label: Option<String>, specimen: Option<usize>) -> SegmentKey {
        let folder = log.origin.source.rsplit_once('/').map_or("", |(folder, _)| folder).to_owned();
        SegmentKey { place: folder, label, specimen, stated_id: log.preamble.text(Field::Specimen).map(str::to_owned) }
    }
}

/// A path before the number that ends its name, and that number's digits.
fn split_count(path: &str) -> (&str, &str) {
    let stem = path.rsplit_once('.').filter(|(_, extension)| extension.starts_with(char::is_alphabetic));
    let stem = stem.map_or(path, |(stem, _)| stem).trim_end_matches(')');
    stem.split_at(stem.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}

/// Puts logs in the order of their starts where all give one, and else in that of their names, with 2 before 10.
fn sort(logs: &mut [Listed]) {
    logs.sort_by_cached_key(|Listed { log, .. }| {
        let padded =
            |word: String| if word.starts_with(|c: char| c.is_ascii_digit()) { format!("{word:0>20}") } else { word };
        tokens(&log.origin.source).into_iter().map(padded).collect::<Vec<_>>()
    });
    if logs.iter().all(|Listed { log, .. }| log.started.is_some()) {
        logs.sort_by(|one, other| one.log.started.unwrap_or(0.0).total_cmp(&other.log.started.unwrap_or(0.0)));
    }
}

/// Whether one log takes up where another ends: by its own axis, or by the times in their preambles.
fn runs_on(earlier: &Log, later: &Log) -> bool {
    let first = earlier.recording.whole();
    let second = later.recording.whole();
    let axis = earlier.recording.axis;
    if !are_alike(earlier, later) || axis == Axis::Samples || first.samples < 2 {
        return false;
    }

    let interval = (first.to - first.from) / (first.samples - 1) as f64;
    let longest_gap = if axis == Axis::Seconds { SHORTEST_CHANGE.max(3.0 * interval) } else { 3.0 * interval };
    if second.from > first.from && (0.0..=longest_gap).contains(&(second.from - first.to)) {
        return true;
    }

    // A rig may run through several loads or tracks by itself, a test to a file. Those differ in load or in name.
    let is_one_series = split_count(&earlier.origin.source).0 == split_count(&later.origin.source).0;
    let wait = earlier.started.zip(later.started).map(|(earlier, later)| later - earlier).filter(|&wait| wait > 0.0);
    // Their times are in whole seconds.
    let follows = wait.is_some_and(|wait| (-2.0..=SHORTEST_CHANGE).contains(&(wait - (first.to - first.from))));
    axis == Axis::Seconds && follows && is_one_series && !second.is_at_other_level(&first)
}

fn are_alike(one: &Log, other: &Log) -> bool {
    let kind = |log: &Log| (log.recording.axis, log.recording.signal);
    kind(one) == kind(other)
}

/// Marks the logs whose names and lengths make them likely to be the segments of one run.
fn doubt<'a>(logs: impl Iterator<Item = &'a mut Log>, findings: &mut Vec<Finding>) {
    /// A test takes minutes, and is seldom repeated more often than this.
    const SHORTEST_TEST: f64 = 60.0;
    const MOST_REPLICATES: usize = 20;

    let mut series: BTreeMap<String, Vec<&mut Log>> = BTreeMap::new();
    for log in logs.filter(|log| !split_count(&log.origin.source).1.is_empty()) {
        series.entry(split_count(&log.origin.source).0.to_owned()).or_default().push(log);
    }

    for (name, logs) in series {
        let is_padded = logs.iter().all(|log| split_count(&log.origin.source).1.len() >= 3);
        let is_brief = |log: &&mut Log| {
            let whole = log.recording.whole();
            let is_one_cycle = log.recording.strokes.as_ref().is_some_and(|strokes| strokes.cycles < 5.0);
            is_one_cycle || log.recording.axis == Axis::Seconds && whole.to - whole.from < SHORTEST_TEST
        };
        let says_part = VOCABULARY.words(&name).last().is_some_and(|word| VOCABULARY.is(Marker::Piece, word));
        let are_many = logs.len() > MOST_REPLICATES;
        if logs.len() < 2 || !(says_part || are_many || is_padded && logs.iter().all(is_brief)) {
            continue;
        }

        let extension = logs[0].origin.source.rsplit_once('.').map(|(_, extension)| format!(".{extension}"));
        let pattern = toml::Value::from(format!("{name}*{}", extension.unwrap_or_default())).to_string();
        let origin = Origin::file(&logs[0].origin.source);
        findings.push(finding!(Cause::LikelyParts, count = logs.len(), pattern = pattern).at(&origin));
        for log in logs {
            log.files = RunFiles::Doubtful;
        }
    }
}

/// The run that some segments make. Segments with different columns stay apart.
fn joined(mut segments: Vec<Log>, findings: &mut Vec<Finding>) -> Vec<Log> {
    if segments.len() < 2 {
        return segments;
    }
    let origin = Origin::file(&segments[0].origin.source);
    if let Some(other) = segments.iter().find(|segment| !are_alike(segment, &segments[0])) {
        findings.push(finding!(Cause::PartsDiffer, other = &other.origin).at(&origin));
        return segments;
    }

    let mut files: Vec<String> = segments.iter().map(|segment| segment.origin.source.to_string()).collect();
    files.dedup();
    let recording = splice(segments.iter().map(|segment| &segment.recording));
    findings.push(finding!(Cause::PartsJoined, count = segments.len(), last = &files[files.len() - 1]).at(&origin));

    // What each segment says of itself, its statistics and its length, does not hold for the whole.
    let first = segments.swap_remove(0);
    let preamble = first.preamble.filtered(|entry| !entry.slot.field.is_progress());
    let files = RunFiles::Joined { name: shared_name(&files), files };
    vec![Log { preamble, statistics: Vec::new(), files, recording, ..first }]
}

/// What the names of some files begin with, without the number that counts them: `pin 7` for `pin 7_001.csv`.
fn shared_name(files: &[String]) -> String {
    let name = split_count(&files[0]).0;
    if !files.iter().all(|file| file.starts_with(name)) {
        return files[0].clone();
    }
    let name = name.trim_end_matches([' ', '_', '-', '.', '(', '/']);
    let name = match name.rsplit_once([' ', '_', '-']) {
        Some((start, last)) if VOCABULARY.says(Marker::Piece, last) => start,
        _ => name,
    };
    if name.is_empty() { files[0].clone() } else { name.to_owned() }
}
