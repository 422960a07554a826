//! Gives each trace its specimen. In a study without any, the names of the traces make them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::finder::{Finder, stem};
use super::merge::merge;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::model::study::{Entry, Field, IdKey, Specimen, Trace, tokens};

pub fn gather(traces: Vec<Trace>, specimens: &mut Vec<Specimen>, findings: &mut Vec<Finding>) -> Vec<Trace> {
    let mut traces = without_repeats(traces, findings);
    if specimens.is_empty() {
        make_specimens(&mut traces, specimens, findings);
    } else {
        find_specimens(&mut traces, specimens, findings);
    }

    report_named_apart(&traces, specimens, findings);
    for trace in &traces {
        if let Some(Specimen { id, record, .. }) = trace.specimen.map(|index| &mut specimens[index]) {
            merge(record, &trace.preamble, Some(id), findings);
        }
    }
    traces
}

/// One scan that was exported twice would halve the scatter that it seems to have.
fn without_repeats(traces: Vec<Trace>, findings: &mut Vec<Finding>) -> Vec<Trace> {
    let mut kept: Vec<Trace> = Vec::new();
    for trace in traces {
        match kept.iter().find(|earlier| trace.repeats(earlier)) {
            Some(earlier) if subject_of(earlier) == subject_of(&trace) => {
                findings.push(finding!(Cause::RepeatedTrace, place = &earlier.origin).at(&trace.origin));
            }
            Some(earlier) => {
                findings.push(finding!(Cause::TraceUnderTwoNames, place = &earlier.origin).at(&trace.origin));
                kept.push(trace);
            }
            None => kept.push(trace),
        }
    }
    kept
}

fn folder_of(trace: &Trace) -> Option<&str> {
    trace.origin.source.rsplit('/').nth(1)
}

/// The names that a trace has in and on its file, the nearest first.
fn own_names(trace: &Trace) -> impl Iterator<Item = &str> {
    let names = [trace.label.as_deref(), trace.origin.sheet.as_deref(), Some(stem(&trace.origin.source))];
    names.into_iter().flatten().filter(|name| !only_counts(name))
}

fn is_number(text: &str) -> bool {
    text.parse::<u32>().is_ok()
}

/// Whether a text only counts or places a trace: "Trace 2", "Z1", "90°".
fn only_counts(text: &str) -> bool {
    let markers = [Marker::Trace, Marker::Upward, Marker::Downward, Marker::Along, Marker::MayBeAlong];
    let is_general = |word: &String| markers.iter().any(|&marker| VOCABULARY.is(marker, word));
    let words = VOCABULARY.words(text);
    let has_word = words.iter().any(is_general) || text.contains(['°', 'º']);
    has_word && words.iter().all(|word| is_general(word) || word.parse::<u32>().is_ok())
}

/// A name without the words at its end that count the trace: `D1` for `D1_3` and for `D1 scan 3`.
fn without_count(name: &str) -> &str {
    const BETWEEN: [char; 4] = [' ', '_', '-', '.'];
    let Some((start, last)) = name.rsplit_once(BETWEEN) else { return name };
    let start = start.trim_end_matches(BETWEEN);

    // In `disk 2` the number is all that names the specimen.
    let is_kind =
        |word: &String| [Marker::Specimen, Marker::Disk, Marker::Replicate].iter().any(|&it| VOCABULARY.is(it, word));
    let is_count = last.parse::<u32>().is_ok() || last.chars().count() == 1;
    if only_counts(last) {
        without_count(start)
    } else if is_count && !VOCABULARY.words(start).iter().all(is_kind) {
        start.rsplit_once(BETWEEN).filter(|(_, word)| only_counts(word)).map_or(start, |_| without_count(start))
    } else {
        name
    }
}

/// What the names of a trace say was traced. `S1` in one folder is not `S1` in another.
fn subject_of(trace: &Trace) -> Option<String> {
    if let Some(id) = trace.preamble.text(Field::Specimen) {
        return Some(id.to_owned());
    }
    let folder = folder_of(trace).filter(|folder| !only_counts(folder));
    match (folder, own_names(trace).next().map(without_count)) {
        (Some(folder), Some(name)) if !is_number(name) && name != folder => Some(format!("{folder} {name}")),
        (Some(folder), _) => Some(folder.to_owned()),
        (None, name) => name.map(str::to_owned),
    }
}

/// Warns where the traces of one specimen are named for different things: `D1_before` and `D1_after`, or `D1_5N`.
fn report_named_apart(traces: &[Trace], specimens: &[Specimen], findings: &mut Vec<Finding>) {
    let mut by_specimen: BTreeMap<usize, (&Trace, BTreeSet<String>)> = BTreeMap::new();
    for trace in traces {
        let Some(index) = trace.specimen else { continue };
        let id = tokens(&specimens[index].id);
        let is_telling = |word: &&str| {
            let is_of_id = tokens(word).iter().all(|token| id.contains(token));
            !is_of_id && !is_number(word) && !only_counts(word) && word.chars().count() > 1
        };
        let rest: Vec<&str> =
            own_names(trace).flat_map(|name| name.split([' ', '_', '-'])).filter(is_telling).collect();
        by_specimen.entry(index).or_insert((trace, BTreeSet::new())).1.insert(rest.join(" "));
    }

    for (index, (first, names)) in by_specimen.into_iter().filter(|(_, (_, names))| names.len() > 1) {
        let names: Vec<String> = names.iter().filter(|name| !name.is_empty()).map(|name| format!("“{name}”")).collect();
        let warning = finding!(Cause::TracesNamedApart, names = names);
        findings.push(warning.at(&Origin::file(&first.origin.source)).about(specimens[index].id.as_str()));
    }
}

fn make_specimens(traces: &mut [Trace], specimens: &mut Vec<Specimen>, findings: &mut Vec<Finding>) {
    let mut places: HashMap<IdKey, usize> = HashMap::new();
    for trace in traces.iter_mut() {
        let id = subject_of(trace).unwrap_or_else(|| "1".to_owned());
        let place = *places.entry(IdKey::new(&id)).or_insert(specimens.len());
        if place == specimens.len() {
            let mut specimen = Specimen { id: id.clone(), ..Specimen::default() };
            specimen.record.push(Entry::of_text(Field::Specimen, &id, trace.origin.clone()));
            specimens.push(specimen);
        }
        trace.specimen = Some(place);
    }

    if traces.len() > 1 {
        let ids: Vec<&str> = specimens.iter().map(|specimen| specimen.id.as_str()).collect();
        findings.push(finding!(Cause::TracesGroupedByName, ids = ids));
    }
}

fn find_specimens(traces: &mut [Trace], specimens: &[Specimen], findings: &mut Vec<Finding>) {
    let finder = Finder::new(specimens);
    for trace in traces.iter_mut() {
        let planned = finder.planned(&trace.origin.source).map(|(_, index)| index);
        let stated = trace.preamble.text(Field::Specimen).and_then(|id| finder.with_id(id));
        // The number that counts a trace is no specimen's.
        let by_name = |name: &str| {
            finder.with_id(name).or_else(|| finder.named_in(without_count(name))).or_else(|| finder.named_in(name))
        };
        let of_folder = folder_of(trace).filter(|folder| !only_counts(folder)).and_then(by_name);
        let own = own_names(trace).filter(|name| of_folder.is_none() || !is_number(name)).find_map(by_name);
        // A file and its folder that name different specimens settle nothing.
        let named =
            if own.zip(of_folder).is_some_and(|(own, of_folder)| own != of_folder) { None } else { own.or(of_folder) };
        trace.specimen = planned.or(stated).or(named);
    }

    // With one specimen there is no doubt, unless the names of the traces tell several apart.
    let is_one_subject = traces.windows(2).all(|pair| subject_of(&pair[0]) == subject_of(&pair[1]));
    for trace in traces.iter_mut().filter(|trace| trace.specimen.is_none()) {
        if let ([only], true) = (specimens, is_one_subject) {
            trace.specimen = Some(0);
            findings.push(finding!(Cause::TraceOfOnlySpecimen, id = &only.id));
        } else {
            findings.push(finding!(Cause::TraceWithoutSpecimen).at(&trace.origin));
        }
    }
}
