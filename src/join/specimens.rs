//! Gathers the rows that name one specimen, from every table and file.

use std::collections::HashMap;

use super::merge::merge;
use super::{weighings, with_shared};
use crate::finding::{Finding, Origin, finding};
use crate::study::{Field, IdKey, Record, RecordTable, Role, Specimen};

/// One row, with the pairs above it.
struct Fragment {
    record: Record,
    origin: Origin,
}

impl Fragment {
    fn measurements(&self) -> Record {
        self.record.filtered(|entry| entry.slot.field.is_measurement() && entry.slot.role == Role::Given)
    }
}

/// Stops once there are more than `limit` specimens.
pub fn gather<'a>(
    tables: impl Iterator<Item = &'a RecordTable>,
    limit: usize,
    findings: &mut Vec<Finding>,
) -> Vec<Specimen> {
    let mut groups: Vec<(String, Vec<Fragment>)> = Vec::new();
    let mut index: HashMap<IdKey, usize> = HashMap::new();
    for table in tables {
        let has_ids = table.rows.iter().any(|row| row.id().is_some());
        for row in &table.rows {
            let record = with_shared(row, table);
            let origin = row.entries().next().map_or(&table.origin, |entry| &entry.origin).clone();
            let fragment = Fragment { record, origin };
            let next = groups.len();
            let Some(id) = fragment.record.id().map(str::to_owned) else {
                if has_ids && fragment.record.has_any(Field::is_measurement) {
                    findings.push(finding!(MissingInput, "no_id").at(&fragment.origin));
                } else if fragment.record.has_any(Field::is_measurement) {
                    groups.push((format!("#{}", next + 1), vec![fragment]));
                }
                continue;
            };
            match *index.entry(IdKey::new(&id)).or_insert(next) {
                new if new == next => groups.push((id, vec![fragment])),
                known => groups[known].1.push(fragment),
            }
        }
    }
    if groups.len() > limit {
        return vec![Specimen::default(); limit + 1];
    }
    groups.into_iter().flat_map(|(id, fragments)| specimens(&id, fragments, findings)).collect()
}

/// The specimens behind one id: usually one, but several where a file uses the id twice.
fn specimens(id: &str, fragments: Vec<Fragment>, findings: &mut Vec<Finding>) -> Vec<Specimen> {
    let (mut measured, plans): (Vec<Fragment>, Vec<Fragment>) =
        fragments.into_iter().partition(|fragment| !fragment.measurements().0.is_empty());
    let mut wear_curves = Vec::new();
    let records: Vec<&Record> = measured.iter().map(|fragment| &fragment.record).collect();
    if weighings::is_running(&records) {
        let (record, curves) = weighings::total(id, &records, findings);
        wear_curves = curves;
        measured.truncate(1);
        measured[0].record = record;
    }
    let mut distinct: Vec<Fragment> = Vec::new();
    for fragment in measured {
        // Ids that are used many times over are all different specimens; comparing each with each would take too long.
        let same = distinct.iter_mut().take(50).find_map(|known| Some((relation(known, &fragment)?, known)));
        match same {
            Some((Relation::Repeat, known)) => {
                findings.push(finding!(AssumedValue, "repeated_weighing", id = id).at(&fragment.origin).about(id));
                known.record.0.extend(fragment.measurements().0);
            }
            Some((Relation::Complement, known)) => merge(&mut known.record, &fragment.record, Some(id), findings),
            None => distinct.push(fragment),
        }
    }
    let count = distinct.len();
    let suffix = |fragment: &Fragment| {
        let fields =
            [Field::Replicate, Field::Run].into_iter().filter(|_| count > 1 && fragment.record.has(Field::Specimen));
        fields.filter_map(|field| fragment.record.text(field)).next().map(str::to_owned)
    };
    for twin in distinct.iter().skip(1).filter(|twin| suffix(twin).is_none()) {
        findings.push(
            finding!(DuplicateId, "duplicate_id", id = id, place = &distinct[0].origin).at(&twin.origin).about(id),
        );
    }
    let mut specimens: Vec<Specimen> = distinct
        .iter()
        .map(|fragment| Specimen {
            id: suffix(fragment).map_or(id.to_owned(), |suffix| format!("{id}/{suffix}")),
            record: fragment.record.clone(),
            wear_curves: wear_curves.clone(),
            exclusion: None,
        })
        .collect();
    if specimens.is_empty() {
        specimens.push(Specimen { id: id.to_owned(), ..Specimen::default() });
    }
    for (position, specimen) in specimens.iter_mut().enumerate() {
        // A plan that repeats the id as often as the sheet does is taken in the same order.
        let own = plans.iter().enumerate().filter(|(at, _)| count < 2 || plans.len() != count || *at == position);
        own.for_each(|(_, plan)| merge(&mut specimen.record, &plan.record, Some(id), findings));
    }
    specimens
}

enum Relation {
    /// The same things weighed or measured again.
    Repeat,
    /// Other things measured, or the same in another file, where a difference is a conflict.
    Complement,
}

/// How a row relates to an earlier one with the same id. `None` means that it is another specimen.
fn relation(known: &Fragment, row: &Fragment) -> Option<Relation> {
    let readings = row.measurements();
    let shared: Vec<_> = readings.entries().filter_map(|entry| Some((known.record.get(entry.slot)?, entry))).collect();
    if shared.is_empty() || known.origin.source != row.origin.source {
        return Some(Relation::Complement);
    }
    let same_conditions = row.record.entries().filter(|entry| !entry.slot.field.is_measurement()).all(|entry| {
        let is_free = entry.slot.field.is_descriptive() && !matches!(entry.slot.field, Field::Replicate | Field::Run);
        is_free || known.record.get(entry.slot).is_none_or(|own| own.agrees_with(entry) || entry.slot.field.is_id())
    });
    let has = |field| row.record.has_any(|other| other == field);
    let said_to_repeat = has(Field::Weighing) || !has(Field::MassBefore) || !has(Field::MassAfter);
    let repeats = shared.iter().all(|(own, entry)| {
        let apart = own.number().zip(entry.number()).map_or(0.0, |(a, b)| (a - b).abs());
        let allowed =
            if said_to_repeat { 0.002 * own.number().unwrap_or(0.0) } else { 3.001 * own.step.min(entry.step) };
        entry.slot.field.is_reading()
            && (apart <= allowed || matches!(entry.slot.field, Field::ScarDiameter | Field::TrackWidth))
    });
    let copied = shared.iter().all(|(own, entry)| own.agrees_with(entry));
    match () {
        () if copied && known.origin.sheet != row.origin.sheet => Some(Relation::Complement),
        () if copied && !said_to_repeat => None,
        () => (same_conditions && repeats).then_some(Relation::Repeat),
    }
}
