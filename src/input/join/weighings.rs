//! Tells the rows that follow one specimen through its test. They are a wear curve, not replicates.

use std::collections::HashMap;

use super::fragments::{Fragment, Stated};
use crate::base::origin::Origin;
use crate::model::study::{CaptionKind, Entry, Field, Part, Record, RecordTable, Slot};

pub const PARTS: [Option<Part>; 3] = [None, Some(Part::Pin), Some(Part::Disk)];

pub const PROGRESS: [Field; 7] =
    [Field::Distance, Field::Time, Field::Cycles, Field::Seconds, Field::Minutes, Field::Hours, Field::Axis];

/// Whether two masses differ by more than two readings of one mass do: three of the balance's steps.
pub fn exceeds_balance_scatter(difference: f64, step: f64) -> bool {
    // The excess over 3 covers the rounding of the subtraction.
    difference > 3.001 * step
}

pub fn slot(field: Field, part: Option<Part>) -> Slot {
    Slot { part, ..field.into() }
}

/// The slot that holds a row's latest mass.
pub fn latest(row: &Record, part: Option<Part>) -> Slot {
    if row.has(slot(Field::MassAfter, part)) { slot(Field::MassAfter, part) } else { slot(Field::Mass, part) }
}

pub fn increases(rows: &[&Record], field: Field) -> bool {
    rows.windows(2).all(|pair| pair[0].number(field).zip(pair[1].number(field)).is_some_and(|(a, b)| b > a))
}

/// Whether a field stays the same throughout one test.
fn is_fixed(field: Field) -> bool {
    field.is_condition() && !field.is_progress() || field == Field::Replicate
}

fn progresses(rows: &[&Record]) -> bool {
    PROGRESS.into_iter().any(|field| increases(rows, field))
}

/// Rows without ids that follow one specimen through its test belong to the specimen that the title names.
pub fn name_running_rows(fragments: Vec<Fragment>, table: &RecordTable) -> Vec<Fragment> {
    if fragments.iter().any(|fragment| fragment.record.id().is_some()) {
        return fragments;
    }

    let courses = courses(fragments);
    let count = courses.iter().filter(|course| course.len() > 1).count();
    let sheet = table.captions.iter().find(|caption| caption.kind == CaptionKind::Sheet);
    let name = table.title_id.as_deref().or(sheet.map(|caption| caption.text.as_str())).unwrap_or(table.origin.stem());

    let mut named = Vec::new();
    let mut number = 0;
    for mut course in courses {
        if course.len() > 1 {
            number += 1;
            let id = if count > 1 { format!("{name} #{number}") } else { name.to_owned() };
            for fragment in &mut course {
                fragment.record.push(Entry::of_text(Field::Specimen, &id, table.origin.clone()));
                fragment.captions.retain(|caption| count > 1 || !caption.text.ends_with(name));
            }
        }
        named.extend(course);
    }
    named
}

/// Sorts rows into courses: the rows of one running test together, and every other row by itself.
pub fn courses(fragments: Vec<Fragment>) -> Vec<Vec<Fragment>> {
    if is_running(&fragments) {
        return vec![fragments];
    }

    // Several tests may share a table, one after the other or side by side. Each starts where the distance does.
    let mut candidates: Vec<Vec<(usize, Fragment)>> = Vec::new();
    let mut open: HashMap<(Vec<Stated>, Origin), usize> = HashMap::new();
    for (position, fragment) in fragments.into_iter().enumerate() {
        let key = (fragment.values_of(is_fixed), fragment.table.clone());
        let last = open.get(&key).and_then(|&index| candidates[index].last());
        if last.is_some_and(|(_, last)| progresses(&[&last.record, &fragment.record])) {
            candidates[open[&key]].push((position, fragment));
        } else {
            open.insert(key, candidates.len());
            candidates.push(vec![(position, fragment)]);
        }
    }

    let mut courses = Vec::new();
    for candidate in candidates {
        let (positions, rows): (Vec<usize>, Vec<Fragment>) = candidate.into_iter().unzip();
        if is_running(&rows) {
            courses.push((positions[0], rows));
        } else {
            courses.extend(positions.into_iter().zip(rows).map(|(position, row)| (position, vec![row])));
        }
    }
    courses.sort_by_key(|(position, _)| *position);
    courses.into_iter().map(|(_, course)| course).collect()
}

fn is_running(fragments: &[Fragment]) -> bool {
    let rows: Vec<&Record> = fragments.iter().map(|fragment| &fragment.record).collect();
    let is_weighed = |part| is_chained(&rows, part) || is_followed(&rows, part) || is_weighed_in_turn(&rows, part);
    rows.len() > 1 && (PARTS.into_iter().any(is_weighed) || is_curve(fragments, &rows))
}

/// Whether each "after" is the next "before". One mistyped mass in a long chain does not make its rows replicates.
fn is_chained(rows: &[&Record], part: Option<Part>) -> bool {
    let is_link = |pair: &&[&Record]| {
        let before = pair[1].number(slot(Field::MassBefore, part));
        before.is_some() && before == pair[0].number(latest(pair[0], part))
    };
    let links = rows.windows(2).filter(is_link).count();
    let pairs = rows.len() - 1;
    // A weighing that is missing breaks a short chain as much, but the distance still grows along it.
    links * 3 >= pairs * 2 || links * 2 >= pairs && progresses(rows)
}

/// Whether one mass is followed along a growing distance or time.
fn is_followed(rows: &[&Record], part: Option<Part>) -> bool {
    let before = |row: &Record| row.number(slot(Field::MassBefore, part));
    let is_from_one_start = |row: &&Record| before(row).is_none() || before(row) == before(rows[0]);

    // Above a column of masses "after", the first row may hold only the mass before.
    let is_weighed = rows[1..].iter().all(|row| row.has(latest(row, part)));
    let has_start = rows[0].has(latest(rows[0], part)) || before(rows[0]).is_some();
    is_weighed && has_start && rows.iter().all(is_from_one_start) && progresses(rows)
}

/// Whether one bare mass falls from row to row, and either the loss beside it or a count of the weighings agrees.
fn is_weighed_in_turn(rows: &[&Record], part: Option<Part>) -> bool {
    let masses: Option<Vec<f64>> = rows.iter().map(|row| row.number(slot(Field::Mass, part))).collect();
    let Some(masses) = masses.filter(|masses| masses.windows(2).all(|pair| pair[1] <= pair[0])) else { return false };
    let step = rows[0].get(slot(Field::Mass, part)).map_or(0.0, |entry| entry.step);

    let loss_agrees = |at: usize| {
        let Some(milligrams) = rows[at].number(slot(Field::MassLoss, part)) else { return false };
        [masses[at - 1], masses[0]]
            .iter()
            .any(|earlier| (earlier - masses[at] - milligrams / 1000.0).abs() <= 1.5 * step)
    };
    // Readings of one and the same mass differ by a few digits, and as often up as down.
    let falls = masses.len() > 2 && masses.windows(2).all(|pair| exceeds_balance_scatter(pair[0] - pair[1], step));
    (1..rows.len()).all(loss_agrees) || falls && rows[1..].iter().all(|row| row.has(Field::Weighing))
}

/// Whether losses along a growing distance are each that of one stage: over three or more, they have hardly grown.
pub fn are_of_stages(losses: &[f64]) -> bool {
    matches!(losses, [first, _, .., last] if *last < 1.3 * first)
}

/// Whether the design of their table says that the rows are points of a curve, and they are those of one.
fn is_curve(fragments: &[Fragment], rows: &[&Record]) -> bool {
    let first = &fragments[0];
    let is_one_test =
        |other: &Fragment| other.table == first.table && other.values_of(is_fixed) == first.values_of(is_fixed);
    first.rows_are.points && progresses(rows) && fragments.iter().all(is_one_test)
}
