//! Gathers the rows that name one specimen, from every table and file.

use super::readings;
use std::collections::{HashMap, HashSet};

use super::fragments::{self, Fragment};
use super::ids::{self, NamedSpecimen};
use super::merge::merge;
use super::totals::{Curves, Total, total};
use super::weighings::{courses, exceeds_balance_scatter, name_running_rows};
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::model::study::{CaptionKind, Entry, Field, IdKey, Record, RecordTable, Specimen};

/// A row is compared with so many of the last specimens of its id. Comparing each with each would take too long.
const NEAREST: usize = 4;

/// The rows that have one id.
struct Namesakes {
    id: String,
    fragments: Vec<Fragment>,
}

/// Gives `None` if there are more than `limit` ids.
pub fn gather<'a>(
    tables: impl Iterator<Item = &'a RecordTable>,
    limit: usize,
    findings: &mut Vec<Finding>,
) -> Option<Vec<Specimen>> {
    let mut all: Vec<Namesakes> = Vec::new();
    let mut positions: HashMap<(IdKey, Sign), usize> = HashMap::new();
    for table in tables {
        let rows = readings::gather(fragments::of_table(table, findings), table, findings);
        if table.rows_are.points {
            findings.push(finding!(Cause::CurvesOfSpecimens).at(&table.origin));
        }
        let signed = ids_that_differ_by_a_sign(&rows);
        for fragment in name_running_rows(rows, table) {
            let next = all.len();
            let (id, position) = match fragment.record.id() {
                Some(id) => (id.to_owned(), *positions.entry((IdKey::new(id), sign_of(id, &signed))).or_insert(next)),
                None => (format!("#{}", next + 1), next),
            };
            match all.get_mut(position) {
                Some(namesakes) => namesakes.fragments.push(fragment),
                None => all.push(Namesakes { id, fragments: vec![fragment] }),
            }
        }
    }
    if all.len() > limit {
        return None;
    }

    let found = all.into_iter().map(|namesakes| specimens_of(namesakes, findings)).collect();
    Some(ids::name(found, findings))
}

/// Whether a dash in an id is a minus.
#[derive(PartialEq, Eq, Hash)]
enum Sign {
    None,
    Minus,
}

fn sign_of(id: &str, signed: &HashSet<IdKey>) -> Sign {
    if !signed.is_empty() && id.contains(['-', '−']) && signed.contains(&IdKey::new(id)) {
        Sign::Minus
    } else {
        Sign::None
    }
}

/// `PR-1` and `PR1` are one specimen, but where `T-20` and `T20` each have a whole test in one table, they are two.
fn ids_that_differ_by_a_sign(rows: &[Fragment]) -> HashSet<IdKey> {
    let is_whole = |record: &&Record| {
        record.has_any(Field::is_result) || record.has(Field::MassBefore) && record.has(Field::MassAfter)
    };
    let ids = rows.iter().map(|row| &row.record).filter(is_whole).filter_map(Record::id);
    let (dashed, plain): (Vec<&str>, Vec<&str>) = ids.partition(|id| id.contains(['-', '−']));
    if dashed.is_empty() {
        return HashSet::new();
    }
    let plain: HashSet<&str> = plain.into_iter().collect();
    dashed.into_iter().filter(|id| plain.contains(id.replace(['-', '−'], "").as_str())).map(IdKey::new).collect()
}

/// The specimens behind one id: usually one, but several where a file uses the id again.
fn specimens_of(Namesakes { id, fragments }: Namesakes, findings: &mut Vec<Finding>) -> Vec<NamedSpecimen> {
    let (measured, mut plans): (Vec<Fragment>, Vec<Fragment>) = fragments.into_iter().partition(Fragment::is_measured);

    let mut tests = Vec::new();
    for mut course in courses_by_block(measured) {
        let mut curves = Curves::default();
        if course.len() > 1 {
            let rows: Vec<&Record> = course.iter().map(|fragment| &fragment.record).collect();
            let Total { record, curves: own } = total(&id, &rows, &course[0], findings);
            course[0].record = record;
            curves = own;
        }
        tests.push(NamedSpecimen { id: id.clone(), fragment: course.swap_remove(0), curves });
    }

    let mut found = distinct(tests, findings);
    if found.is_empty() {
        found.push(NamedSpecimen { id, fragment: plans.remove(0), curves: Curves::default() });
    }
    add_plans(&mut found, plans, findings);
    found
}

/// The courses among the rows of one id. Blocks under different titles each number their own specimens.
fn courses_by_block(measured: Vec<Fragment>) -> Vec<Vec<Fragment>> {
    if measured.len() < 2 {
        return measured.into_iter().map(|fragment| vec![fragment]).collect();
    }
    let mut blocks: Vec<Vec<Fragment>> = Vec::new();
    for fragment in measured {
        match blocks.last_mut() {
            Some(block) if !names_another(&block[0], &fragment) => block.push(fragment),
            _ => blocks.push(vec![fragment]),
        }
    }
    blocks.into_iter().flat_map(courses).collect()
}

/// Joins the rows that are of one specimen.
fn distinct(tests: Vec<NamedSpecimen>, findings: &mut Vec<Finding>) -> Vec<NamedSpecimen> {
    let mut kept: Vec<NamedSpecimen> = Vec::new();
    // Two tables that both repeat an id pair off in order. This is how far each has come.
    let mut paired: HashMap<Origin, usize> = HashMap::new();

    for test in tests {
        let id = test.id.as_str();
        let row = &test.fragment;
        let next = paired.entry(row.table.clone()).or_default();
        let in_turn = (*next..kept.len()).take(NEAREST);
        let nearest = (0..kept.len()).rev().take(NEAREST);
        let same = in_turn.chain(nearest).find_map(|index| Some((index, relation(&kept[index].fragment, row)?)));

        match same {
            Some((index, Relation::Repeat)) => {
                findings.push(finding!(Cause::RepeatedWeighing, id = id).at(&row.origin).about(id));
                for entry in row.measurements() {
                    kept[index].fragment.record.push(entry.clone());
                }
            }
            Some((index, Relation::Complement)) => {
                *next = index + 1;
                kept[index].add(row, findings);
                kept[index].curves.of_mass.extend(test.curves.of_mass);
                kept[index].curves.of_results.extend(test.curves.of_results);
            }
            None => kept.push(test),
        }
    }
    kept
}

/// Adds the rows that describe the specimens of an id, but have no measurement.
fn add_plans(found: &mut [NamedSpecimen], plans: Vec<Fragment>, findings: &mut Vec<Finding>) {
    // A plan that repeats the id as often as the sheet does is taken in the same order.
    if plans.len() == found.len() {
        for (specimen, plan) in found.iter_mut().zip(&plans) {
            specimen.add(plan, findings);
        }
        return;
    }

    // Beside rows of its id that are measured, a row of the same table is a test that is still to come.
    let is_pending =
        |plan: &Fragment| found.len() > 1 && found.iter().take(NEAREST).any(|it| it.fragment.table == plan.table);
    let (pending, plans): (Vec<Fragment>, Vec<Fragment>) = plans.into_iter().partition(is_pending);
    if let Some(first) = pending.first() {
        findings.push(finding!(Cause::IdleRows, n = pending.len()).at(&first.origin));
    }

    let mut plans = plans.into_iter();
    let Some(first) = plans.next() else { return };
    let mut whole = NamedSpecimen { id: found[0].id.clone(), fragment: first, curves: Curves::default() };
    for plan in plans {
        whole.add(&plan, findings);
    }
    for specimen in found {
        specimen.add(&whole.fragment, findings);
    }
}

impl NamedSpecimen {
    fn add(&mut self, other: &Fragment, findings: &mut Vec<Finding>) {
        merge(&mut self.fragment.record, &other.record, Some(&self.id), findings);
        self.fragment.implied.fill_from(&other.implied);
    }
}

/// What a further row with the same id adds to a specimen.
enum Relation {
    /// The same things weighed or measured again.
    Repeat,
    /// Other things measured, or the same in another file, where a difference is a conflict.
    Complement,
}

/// Whether two tables say that they are about different things.
fn names_another(known: &Fragment, row: &Fragment) -> bool {
    let differ =
        |own: Option<&str>, theirs: Option<&str>| own.zip(theirs).is_some_and(|(a, b)| IdKey::new(a) != IdKey::new(b));
    let measure_alike = row.measurements().any(|entry| known.record.like(entry).is_some());
    let has_other_title = differ(known.caption(CaptionKind::Title), row.caption(CaptionKind::Title));
    let is_other = |field: Field| differ(known.record.text(field), row.record.text(field));

    // Two blocks of one sheet with different materials are also apart where one is "before" and the other "after".
    let is_one_sheet = known.origin.source == row.origin.source && known.origin.sheet == row.origin.sheet;
    known.table != row.table
        && ((is_other(Field::Material) || is_other(Field::Group)) && (measure_alike || is_one_sheet)
            || has_other_title && measure_alike && is_one_sheet)
}

/// How a row relates to an earlier one with the same id. `None` means that it is another specimen.
fn relation(known: &Fragment, row: &Fragment) -> Option<Relation> {
    if names_another(known, row) {
        return None;
    }
    let shared: Vec<(&Entry, &Entry)> =
        row.measurements().filter_map(|entry| Some((known.record.like(entry)?, entry))).collect();
    let Some((earlier, _)) = shared.first() else {
        let is_beside = known.origin == row.origin;
        return if !is_beside || has_same_conditions(known, row) { Some(Relation::Complement) } else { None };
    };

    let is_copy = shared.iter().all(|(own, entry)| own.agrees_with(entry));
    if earlier.origin.source != row.origin.source || is_copy && earlier.origin.sheet != row.origin.sheet {
        return Some(Relation::Complement);
    }

    // A row with both masses is a whole test, so it repeats another only where it says so or agrees to the last digit.
    let has = |field| row.record.has_any(|other| other == field);
    let is_said_to_repeat = has(Field::Weighing) || !has(Field::MassBefore) || !has(Field::MassAfter);
    let is_repeat = (is_said_to_repeat || !is_copy)
        && shared.iter().all(|(first, second)| is_read_again(first, second, is_said_to_repeat))
        && has_same_conditions(known, row);
    if is_repeat { Some(Relation::Repeat) } else { None }
}

/// Whether two entries can be readings of one and the same thing.
fn is_read_again(first: &Entry, second: &Entry, is_said_to_repeat: bool) -> bool {
    /// A second weighing lies within this share of the first. Another specimen seldom does.
    const SAME_MASS: f64 = 0.002;

    let field = second.slot.field;
    if !field.is_reading() {
        return false;
    }
    // A scar or a track is measured in several places, which differ widely.
    if matches!(field, Field::ScarDiameter | Field::TrackWidth | Field::TrackArea) {
        return true;
    }

    let Some((one, other)) = first.number().zip(second.number()) else { return true };
    if is_said_to_repeat {
        (one - other).abs() <= SAME_MASS * one
    } else {
        !exceeds_balance_scatter((one - other).abs(), first.step.min(second.step))
    }
}

fn has_same_conditions(known: &Fragment, row: &Fragment) -> bool {
    let is_free = |field: Field| field.is_measurement() || field.is_descriptive() && field != Field::Replicate;
    let mut conditions = row.record.entries().filter(|entry| !is_free(entry.slot.field));
    conditions.all(|entry| known.record.like(entry).is_none_or(|own| own.agrees_with(entry)))
}
