//! Running weighings: one specimen weighed again and again during one test. They are a wear curve, not replicates.

use crate::finding::{Finding, finding};
use crate::study::{Entry, Field, Part, Record, Slot, Value, WearCurve, WearPoint};
use crate::units::significant;

const PARTS: [Option<Part>; 3] = [None, Some(Part::Pin), Some(Part::Disk)];

fn slot(field: Field, part: Option<Part>) -> Slot {
    Slot { part, ..field.into() }
}

/// The slot that holds a row's latest mass.
fn latest(row: &Record, part: Option<Part>) -> Slot {
    if row.has(slot(Field::MassAfter, part)) { slot(Field::MassAfter, part) } else { slot(Field::Mass, part) }
}

fn increases(rows: &[&Record], field: Field) -> bool {
    rows.windows(2).all(|pair| pair[0].number(field).zip(pair[1].number(field)).is_some_and(|(a, b)| b > a))
}

/// Whether each "after" is the next "before", or one mass is followed along a growing distance or time.
pub fn is_running(rows: &[&Record]) -> bool {
    let progresses = [Field::Distance, Field::Time, Field::Cycles, Field::Minutes, Field::Hours]
        .into_iter()
        .any(|field| increases(rows, field));
    let runs = |part: Option<Part>| {
        let before = |row: &Record| row.number(slot(Field::MassBefore, part));
        let links = rows
            .windows(2)
            .filter(|pair| before(pair[1]).is_some() && before(pair[1]) == pair[0].number(latest(pair[0], part)));
        let from_one_start = rows
            .iter()
            .all(|row| row.has(latest(row, part)) && (before(row).is_none() || before(row) == before(rows[0])));
        // One mistyped mass in a long chain does not make its rows replicates.
        links.count() * 3 >= (rows.len() - 1) * 2 || from_one_start && progresses
    };
    rows.len() > 1 && PARTS.into_iter().any(runs)
}

/// The running totals of a distance or a time, which a sheet gives either as totals or stage by stage.
fn totals(rows: &[&Record], field: Field) -> Option<Vec<f64>> {
    let values: Vec<f64> = rows.iter().map(|row| row.number(field)).collect::<Option<_>>()?;
    let origin = |row: &Record| row.get(field).map(|entry| entry.origin.clone());
    let cumulative = increases(rows, field);
    let mut sum = 0.0;
    let mut add = |value: f64| {
        sum = significant(sum + value, 14);
        sum
    };
    // One value above the table is that of the whole test, and says nothing of the stages.
    (origin(rows[0]) != origin(rows[1]))
        .then(|| values.into_iter().map(|value| if cumulative { value } else { add(value) }).collect())
}

/// One record for the whole test, and the wear curve of each body.
pub fn total(id: &str, rows: &[&Record], findings: &mut Vec<Finding>) -> (Record, Vec<WearCurve>) {
    let (first, last) = (rows[0], rows[rows.len() - 1]);
    let mut record = last.filtered(|entry| {
        !entry.slot.field.is_result() && !matches!(entry.slot.field, Field::Mass | Field::MassBefore | Field::MassAfter)
    });
    let mut replace = |field: Field, value: Value| {
        if let Some(entry) = last.get(field) {
            record.remove(field);
            record.push(Entry { value, ..entry.clone() });
        }
    };
    for field in [Field::Distance, Field::Time, Field::Cycles, Field::Minutes, Field::Hours] {
        totals(rows, field)
            .and_then(|totals| totals.last().copied())
            .into_iter()
            .for_each(|total| replace(field, Value::Number(total)));
    }
    let place = first.entries().find(|entry| entry.slot.field.is_reading()).map(|entry| &entry.origin);
    if rows.iter().any(|row| {
        row.number(Field::Load)
            .zip(first.number(Field::Load))
            .is_some_and(|(load, start)| (load / start - 1.0).abs() > 0.02)
    }) {
        replace(Field::Load, Value::Unusable);
        findings.push(finding!(MissingInput, "load_changes", id = id).at(place).about(id));
    }
    let distances = totals(rows, Field::Distance);
    let mut curves = Vec::new();
    for part in PARTS {
        let start =
            if first.has(slot(Field::MassBefore, part)) { slot(Field::MassBefore, part) } else { latest(first, part) };
        let Some(initial) = first.number(start) else { continue };
        for (row, from, field) in [(first, start, Field::MassBefore), (last, latest(last, part), Field::MassAfter)] {
            row.all(from).for_each(|entry| record.push(Entry { slot: slot(field, part), ..entry.clone() }));
        }
        for pair in rows.windows(2) {
            let (after, before) = (pair[0].get(latest(pair[0], part)), pair[1].get(slot(Field::MassBefore, part)));
            let broken = |(after, before): &(&Entry, &Entry)| {
                before.number() != Some(initial)
                    && after.number().zip(before.number()).is_some_and(|(a, b)| (a - b).abs() > 3.001 * after.step)
            };
            if let Some((after, before)) = after.zip(before).filter(broken) {
                findings.push(
                    finding!(SuspectValue, "broken_chain", before = before.shown(), after = after.shown())
                        .at(&before.origin)
                        .about(id),
                );
            }
        }
        let point = |(index, row): (usize, &&Record)| {
            let loss = (((initial - row.number(latest(row, part))?) * 1e9).round()) / 1e6;
            Some(WearPoint { distance_m: distances.as_ref().map(|distances| distances[index]), mass_loss_mg: loss })
        };
        curves.push(WearCurve { part, points: rows.iter().enumerate().filter_map(point).collect() });
    }
    findings.push(
        match distances.and_then(|distances| distances.last().copied()) {
            Some(distance) => finding!(AssumedValue, "running_over", id = id, n = rows.len(), distance = distance),
            None => finding!(AssumedValue, "running", id = id, n = rows.len()),
        }
        .at(place)
        .about(id),
    );
    (record, curves)
}
