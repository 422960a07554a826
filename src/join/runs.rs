//! Makes runs of logs and run tables, and finds the specimen of each.

use std::collections::{HashMap, HashSet};

use super::settings::{Fallbacks, add_implied};
use super::{log_names, parts};
use crate::config::StudySettings;
use crate::finding::{Finding, Origin, finding};
use crate::study::{Field, IdKey, Log, Parts, Record, RecordTable, Run, Specimen, tokens};
use crate::text::folded;
use crate::vocabulary::{Marker, VOCABULARY};

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

fn stem(path: &str) -> &str {
    let name = file_name(path);
    name.rsplit_once('.')
        .filter(|(_, extension)| extension.starts_with(char::is_alphabetic))
        .map_or(name, |(stem, _)| stem)
}

struct Finder {
    by_id: HashMap<IdKey, usize>,
    by_log: HashMap<String, usize>,
}

impl Finder {
    fn new(specimens: &[Specimen]) -> Finder {
        let numbered = || specimens.iter().enumerate().rev();
        let log = |(index, specimen): (usize, &Specimen)| {
            Some((folded(&specimen.record.text(Field::LogFile)?.replace('\\', "/")), index))
        };
        Finder {
            by_id: numbered()
                .filter(|(_, specimen)| !specimen.id.starts_with('#'))
                .map(|(index, specimen)| (IdKey::new(&specimen.id), index))
                .collect(),
            by_log: numbered().filter_map(log).collect(),
        }
    }

    /// The key under which a plan's `Log file` column names this file.
    fn planned(&self, path: &str) -> Option<(String, usize)> {
        [path, file_name(path), stem(path)]
            .into_iter()
            .map(folded)
            .find_map(|name| Some((name.clone(), *self.by_log.get(&name)?)))
    }

    /// The one specimen whose id is the longest run of words in a name. A bare number must stand alone or last,
    /// since names are full of loads and speeds.
    fn named_in(&self, name: &str) -> Option<usize> {
        let words = tokens(name);
        (1..=words.len().min(8)).rev().find_map(|length| {
            let is_bare = |window: &[String]| window.iter().all(|word| word.starts_with(|c: char| c.is_ascii_digit()));
            let numbers = words.iter().filter(|word| is_bare(std::slice::from_ref(word))).count();
            let windows = words
                .windows(length)
                .enumerate()
                .filter(|(at, window)| !is_bare(window) || at + length == words.len() && numbers == length);
            let mut found: Vec<usize> =
                windows.filter_map(|(_, window)| self.by_id.get(&IdKey::from_tokens(window)).copied()).collect();
            found.dedup();
            (!found.is_empty()).then(|| (found.len() == 1).then(|| found[0]))
        })?
    }

    fn specimen_of(&self, log: &Log) -> Option<usize> {
        let Origin { source, sheet, .. } = &log.origin;
        let stated = [Field::Specimen, Field::Run]
            .into_iter()
            .find_map(|field| self.by_id.get(&IdKey::new(log.preamble.text(field)?)).copied());
        // The number that counts the parts of a run is no specimen's.
        let file = if let Parts::Joined { name, .. } = &log.parts { file_name(name) } else { stem(source) };
        let names = [
            log.label.as_deref(),
            sheet.as_deref().filter(|name| !is_default_sheet(name)),
            Some(file),
            source.rsplit('/').nth(1),
        ];
        self.planned(source)
            .map(|(_, index)| index)
            .or(stated)
            .or_else(|| names.into_iter().flatten().find_map(|name| self.named_in(name)))
    }
}

/// The number in "Sheet1" is no specimen's.
fn is_default_sheet(name: &str) -> bool {
    VOCABULARY.words(name).first().is_some_and(|word| VOCABULARY.is(Marker::Sheet, word))
}

/// Also completes each specimen's record, since a log's preamble is weaker than any plan.
pub fn gather<'a>(
    logs: Vec<Log>,
    tables: impl Iterator<Item = &'a RecordTable>,
    specimens: &mut Vec<Specimen>,
    fallbacks: &mut Fallbacks,
    settings: &StudySettings,
    findings: &mut Vec<Finding>,
) -> Vec<Run> {
    let finder = Finder::new(specimens);
    for specimen in specimens.iter_mut() {
        fallbacks.complete(&mut specimen.record, findings);
        add_implied(&mut specimen.record, &specimen.implied, findings);
    }
    report_missing_logs(&logs, specimens, &finder, findings);

    // Make a run of each log, and of each row of a run table.
    let logs = parts::join(logs, settings, |log| finder.specimen_of(log), findings);
    let mut runs = of_logs(logs, &finder, specimens, fallbacks, findings);
    runs.sort_by_key(|run| run.specimen.unwrap_or(usize::MAX));
    for (table, row) in tables.flat_map(|table| table.rows.iter().map(move |row| (table, row))) {
        let record = table.completed(row);
        let id = record.text(Field::Run).or(record.id()).map_or_else(|| format!("#{}", runs.len() + 1), str::to_owned);
        let specimen = record.id().and_then(|id| finder.by_id.get(&IdKey::new(id)).copied());
        let origin = table.origin_of(row).clone();
        runs.push(Run { id, origin, specimen, record, plan: Record::default(), log: None, exclusion: None });
    }

    // Give each its plan. The names of logs are the weakest source of all.
    for run in &mut runs {
        add_plan(run, specimens, fallbacks, findings);
    }
    log_names::apply_conditions(&mut runs, specimens, findings);
    log_names::group_by_subject(&mut runs, findings);
    runs
}

/// Warns of each log that a plan names and the study lacks.
fn report_missing_logs(logs: &[Log], specimens: &[Specimen], finder: &Finder, findings: &mut Vec<Finding>) {
    let found: HashSet<String> = logs.iter().filter_map(|log| Some(finder.planned(&log.origin.source)?.0)).collect();
    for specimen in specimens {
        let named = specimen.record.get(Field::LogFile).zip(specimen.record.text(Field::LogFile));
        if let Some((entry, name)) = named.filter(|(_, name)| !found.contains(&folded(&name.replace('\\', "/")))) {
            let warning = finding!(MissingInput, "log_not_found", name = name);
            findings.push(warning.at(&entry.origin).about(specimen.id.as_str()));
        }
    }
}

/// The id of each log's run: the name of its file, and as much more as tells it from the others.
fn ids_of(logs: &[Log]) -> Vec<String> {
    let mut per_file: HashMap<&str, usize> = HashMap::new();
    let mut per_stem: HashMap<&str, HashSet<&str>> = HashMap::new();
    for Log { origin, .. } in logs {
        *per_file.entry(&origin.source).or_default() += 1;
        per_stem.entry(stem(&origin.source)).or_default().insert(&origin.source);
    }

    let mut ids = Vec::new();
    for Log { origin, label, parts, .. } in logs {
        let source = &*origin.source;
        let name = match parts {
            Parts::Joined { name, .. } if !per_stem.contains_key(name.as_str()) && !ids.contains(name) => name,
            _ if per_stem[stem(source)].len() > 1 => source,
            _ => stem(source),
        };
        if per_file[source] > 1 {
            let place = label.clone().or(origin.sheet.as_deref().map(str::to_owned)).or(origin.location());
            ids.push(format!("{name}: {}", place.unwrap_or_default()));
        } else {
            ids.push(name.to_owned());
        }
    }
    ids
}

/// A log with weighings in its preamble, and no specimen, adds one.
fn of_logs(
    logs: Vec<Log>,
    finder: &Finder,
    specimens: &mut Vec<Specimen>,
    fallbacks: &mut Fallbacks,
    findings: &mut Vec<Finding>,
) -> Vec<Run> {
    let had_specimens = !specimens.is_empty();
    let mut runs = Vec::new();
    for (id, log) in ids_of(&logs).into_iter().zip(logs) {
        let mut specimen = finder.specimen_of(&log);
        if specimen.is_none() && log.preamble.has_any(Field::is_measurement) {
            let mut record = log.preamble.clone();
            fallbacks.complete(&mut record, findings);
            specimen = Some(specimens.len());
            specimens.push(Specimen { id: log.preamble.id().unwrap_or(&id).to_owned(), record, ..Specimen::default() });
        } else if specimen.is_none() && had_specimens {
            findings.push(finding!(MissingInput, "log_without_specimen").at(&Origin::file(&log.origin.source)));
        }

        let (origin, record) = (log.origin.clone(), log.preamble.clone());
        runs.push(Run { id, origin, specimen, record, plan: Record::default(), log: Some(log), exclusion: None });
    }
    runs
}

/// A run's plan is its specimen's record, to which its own file adds all but how hard, how fast and how long it slid.
fn add_plan(run: &mut Run, specimens: &mut [Specimen], fallbacks: &mut Fallbacks, findings: &mut Vec<Finding>) {
    let is_of_sliding = |field: Field| {
        field.is_progress() && field != Field::Cycles
            || matches!(field, Field::Load | Field::Speed | Field::SlidingSpeed)
    };
    let describes = run.record.filtered(|entry| !is_of_sliding(entry.slot.field));

    match run.specimen.map(|index| &mut specimens[index]) {
        Some(specimen) => {
            specimen.record.fill_from(&describes);
            fallbacks.add_material(&mut specimen.record, findings);
            run.plan = specimen.record.clone();
        }
        None => {
            run.plan = describes;
            fallbacks.complete(&mut run.plan, findings);
        }
    }
}
