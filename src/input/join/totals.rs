//! Makes one record and a wear curve of the rows that follow one specimen through its test.

use super::weighings::{PARTS, PROGRESS, are_of_stages, exceeds_balance_scatter, increases, latest, slot};
use crate::base::finding::{Cause, Finding, finding};
use crate::base::units::{Grams, significant};
use crate::formulas::g99;
use crate::model::study::{Entry, Field, Part, Record, ResultForm, Value, WearCurve, WearPoint};

/// A whole test.
pub struct Total {
    pub record: Record,
    pub curves: Vec<WearCurve>,
}

pub fn total(id: &str, rows: &[&Record], form: ResultForm, findings: &mut Vec<Finding>) -> Total {
    let first = rows[0];
    let last = rows[rows.len() - 1];
    let is_mass = |field: Field| matches!(field, Field::Mass | Field::MassBefore | Field::MassAfter);
    let mut record = last.filtered(|entry| !entry.slot.field.is_result() && !is_mass(entry.slot.field));
    let place = first.entries().find(|entry| entry.slot.field.is_measurement()).map(|entry| &entry.origin);

    // The conditions of the whole test.
    for field in PROGRESS {
        if let Some((entry, totals)) = last.get(field).zip(running_totals(rows, field)) {
            record.remove(field);
            record.push(Entry { value: Value::Number(totals[rows.len() - 1]), ..entry.clone() });
        }
    }
    if load_changes(rows)
        && let Some(load) = last.get(Field::Load)
    {
        record.spoil(load);
        findings.push(finding!(Cause::LoadChanges, id = id).at(place).about(id));
    }

    // The wear of each body.
    let distances = running_totals(rows, Field::Distance);
    let is_weighed = rows.iter().any(|row| row.has_any(is_mass));
    let mut curves = Vec::new();
    for part in PARTS {
        let found = if is_weighed { from_masses(rows, part) } else { from_losses(rows, part, form) };
        let Some(Wear { entries, losses, is_summed }) = found else { continue };
        for entry in entries {
            record.push(entry);
        }

        let mut points = Vec::new();
        for (index, loss) in losses.into_iter().enumerate() {
            let distance_m = distances.as_ref().map(|distances| distances[index]);
            points.extend(loss.map(|mass_loss_mg| WearPoint { distance_m, mass_loss_mg }));
        }
        if is_summed {
            findings.push(finding!(Cause::StageLosses, id = id).at(place).about(id));
        } else if is_weighed && increases(rows, Field::Distance) && fits_stages(&points) {
            findings.push(finding!(Cause::StageDistances, id = id).at(place).about(id));
        }
        curves.push(WearCurve { part, points });
        findings.extend(broken_links(rows, part).into_iter().map(|finding| finding.about(id)));
    }
    findings.extend(unused_stage_results(rows, &mut record));

    let note = match distances.as_ref().and_then(|distances| distances.last()) {
        _ if !is_weighed => finding!(Cause::Cumulative, id = id, n = rows.len()),
        Some(&distance) => finding!(Cause::RunningOver, id = id, n = rows.len(), distance = distance),
        None => finding!(Cause::Running, id = id, n = rows.len()),
    };
    findings.push(note.at(place).about(id));
    Total { record, curves }
}

/// The running totals of a distance or a time, which a sheet gives either as totals or stage by stage.
fn running_totals(rows: &[&Record], field: Field) -> Option<Vec<f64>> {
    let mut values: Vec<f64> = rows.iter().map(|row| row.number(field)).collect::<Option<_>>()?;

    // One value above the table is that of the whole test, and says nothing of the stages.
    if rows[0].get(field)?.origin == rows[1].get(field)?.origin {
        return None;
    }
    if !increases(rows, field) {
        add_up(&mut values);
    }
    Some(values)
}

fn load_changes(rows: &[&Record]) -> bool {
    let mut loads = rows.iter().filter_map(|row| row.number(Field::Load));
    loads.next().is_some_and(|start| loads.any(|load| (load / start - 1.0).abs() > 0.02))
}

/// The wear of one body.
struct Wear {
    /// What the whole test's loss follows from.
    entries: Vec<Entry>,
    /// The loss so far at each row, in mg.
    losses: Vec<Option<f64>>,
    /// The rows give the loss of each stage.
    is_summed: bool,
}

fn from_masses(rows: &[&Record], part: Option<Part>) -> Option<Wear> {
    let first = rows[0];
    let last = rows[rows.len() - 1];
    let before = slot(Field::MassBefore, part);
    let start = if first.has(before) { before } else { latest(first, part) };
    let initial = first.number(start)?;

    let mut entries: Vec<Entry> = first.all(start).map(|entry| Entry { slot: before, ..entry.clone() }).collect();
    let after = slot(Field::MassAfter, part);
    entries.extend(last.all(latest(last, part)).map(|entry| Entry { slot: after, ..entry.clone() }));

    let loss = |row: &&Record| Some(g99::mass_loss(Grams(initial), Grams(row.number(latest(row, part))?)).0);
    Some(Wear { entries, losses: rows.iter().map(loss).collect(), is_summed: false })
}

fn from_losses(rows: &[&Record], part: Option<Part>, form: ResultForm) -> Option<Wear> {
    let loss = slot(Field::MassLoss, part);
    let mut losses: Vec<f64> = rows.iter().map(|row| row.number(loss)).collect::<Option<_>>()?;
    let is_summed = form != ResultForm::Cumulative && are_of_stages(&losses);
    if is_summed {
        add_up(&mut losses);
    }

    let total = Entry { value: Value::Number(*losses.last()?), ..rows[rows.len() - 1].get(loss)?.clone() };
    Some(Wear { entries: vec![total], losses: losses.into_iter().map(Some).collect(), is_summed })
}

/// Whether the wear rate would be steady if each distance were that of its stage, and is far from it as they were read.
fn fits_stages(points: &[WearPoint]) -> bool {
    let mut as_totals = Vec::new();
    let mut as_stages = Vec::new();
    let mut covered = 0.0;
    let mut lost = 0.0;
    for point in points.iter().filter(|point| point.distance_m > Some(0.0)) {
        let distance = point.distance_m.unwrap_or_default();
        as_totals.push((point.mass_loss_mg - lost) / (distance - covered));
        as_stages.push((point.mass_loss_mg - lost) / distance);
        covered = distance;
        lost = point.mass_loss_mg;
    }

    let spread =
        |rates: &[f64]| rates.iter().copied().fold(0.0, f64::max) / rates.iter().copied().fold(f64::MAX, f64::min);
    as_stages.len() > 2 && (1.0..1.3).contains(&spread(&as_stages)) && spread(&as_totals) > 2.0
}

fn add_up(values: &mut [f64]) {
    for at in 1..values.len() {
        values[at] = significant(values[at - 1] + values[at], 14);
    }
}

/// The warnings for weighings that do not start where the one before ended.
fn broken_links(rows: &[&Record], part: Option<Part>) -> Vec<Finding> {
    let initial = rows[0].number(slot(Field::MassBefore, part));
    let mut warnings = Vec::new();
    for pair in rows.windows(2) {
        let entries = pair[0].get(latest(pair[0], part)).zip(pair[1].get(slot(Field::MassBefore, part)));
        let Some((after, before)) = entries else { continue };
        let Some((ended, began)) = after.number().zip(before.number()) else { continue };

        // Each row may also repeat the mass at the very start.
        if Some(began) != initial && exceeds_balance_scatter((ended - began).abs(), after.step) {
            let warning = finding!(Cause::BrokenChain, before = before.shown(), after = after.shown());
            warnings.push(warning.at(&before.origin));
        }
    }
    warnings
}

/// Deals with the results beside the masses. One that is given once is the whole test's; one for each stage is reported.
fn unused_stage_results(rows: &[&Record], record: &mut Record) -> Vec<Finding> {
    use Field::*;
    let has_density = record.has_any(|field| field == Density);
    let follows_from_loss = |field: Field| match field {
        MassLoss | MassWearRate | MassDistance => true,
        Volume | VolumeWearRate | SpecificWearRate | ArchardK => has_density,
        _ => false,
    };

    let mut findings = Vec::new();
    let mut seen = Record::default();
    for entry in rows.iter().flat_map(|row| row.entries()) {
        if !entry.slot.field.is_result() || follows_from_loss(entry.slot.field) || seen.like(entry).is_some() {
            continue;
        }
        seen.push(entry.clone());
        if rows.iter().filter_map(|row| row.like(entry)).all(|other| other.value == entry.value) {
            record.push(entry.clone());
        } else {
            findings.push(finding!(Cause::StageResults, name = entry.name()).at(&entry.origin));
        }
    }
    findings
}
