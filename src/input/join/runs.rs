//! Makes runs of logs and run tables, and finds the specimen of each.

use std::collections::{HashMap, HashSet};

use super::finder::{Finder, stem};
use super::settings::{Fallbacks, add_implied};
use super::{log_names, segments};
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::text::folded;
use crate::model::settings::StudySettings;
use crate::model::study::{Field, Log, Record, RecordTable, Run, RunFiles, Specimen};

/// Also completes each specimen's record, since a log's preamble is weaker than any plan. `recordings` are the
/// places of all that instruments recorded, logs or not.
pub fn gather<'a>(
    logs: Vec<Log>,
    recordings: &[Origin],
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
    report_missing_files(recordings, specimens, &finder, findings);

    // Make a run of each log, and of each row of a run table.
    let logs = segments::join(logs, settings, |log| finder.specimen_of(log), findings);
    let mut runs = of_logs(logs, &finder, specimens, fallbacks, findings);
    runs.sort_by_key(|run| run.specimen.unwrap_or(usize::MAX));
    for (table, row) in tables.flat_map(|table| table.rows.iter().map(move |row| (table, row))) {
        let record = table.completed(row);
        let id = record.text(Field::Run).or(record.id()).map_or_else(|| format!("#{}", runs.len() + 1), str::to_owned);
        let specimen = record.id().and_then(|id| finder.with_id(id));
        let origin = table.origin_of(row).clone();
        runs.push(Run { id, origin, specimen, record, plan: Record::default(), log: None, exclusion: None });
    }

    // Give each its plan. The names of logs are the weakest source of all.
    for run in &mut runs {
        add_plan(run, specimens, fallbacks, findings);
    }
    log_names::apply_conditions(&mut runs, specimens, findings);
    runs
}

/// Warns of each log or trace that a plan names and the study lacks.
fn report_missing_files(recordings: &[Origin], specimens: &[Specimen], finder: &Finder, findings: &mut Vec<Finding>) {
    let found: HashSet<String> = recordings.iter().filter_map(|file| Some(finder.planned(&file.source)?.0)).collect();
    for specimen in specimens {
        let named = specimen.record.get(Field::LogFile).zip(specimen.record.text(Field::LogFile));
        if let Some((entry, name)) = named.filter(|(_, name)| !found.contains(&folded(&name.replace('\\', "/")))) {
            let warning = finding!(Cause::LogNotFound, name = name);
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
    for Log { origin, label, files, .. } in logs {
        let source = &*origin.source;
        let name = match files {
            RunFiles::Joined { name, .. } if !per_stem.contains_key(name.as_str()) && !ids.contains(name) => name,
            _ if per_stem[stem(source)].len() > 1 => source,
            _ => stem(source),
        };
        if per_file[source] > 1 {
            let place =
                label.clone().or(origin.sheet.as_deref().map(str::to_owned)).or(origin.location().map(String::from));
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
            findings.push(finding!(Cause::LogWithoutSpecimen).at(&Origin::file(&log.origin.source)));
        }

        let origin = log.origin.clone();
        let record = log.preamble.clone();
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
