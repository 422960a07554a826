//! The rows of the tables of specimens, each with all that stands above it, and with an id where it has one.

use super::weighings;
use crate::finding::{Finding, Origin, finding};
use crate::study::{Caption, CaptionKind, Entry, Field, Record, RecordTable, ResultForm, Role};
use crate::text::folded;

/// One row, with the pairs above it.
#[derive(Debug, Clone)]
pub struct Fragment {
    pub record: Record,
    /// Where its row begins, and where its table does.
    pub origin: Origin,
    pub table: Origin,
    pub captions: Vec<Caption>,
    /// The conditions that its titles state, and its table has no column for.
    pub implied: Record,
    pub form: ResultForm,
}

impl Fragment {
    pub fn measurements(&self) -> impl Iterator<Item = &Entry> + Clone {
        self.record.entries().filter(|entry| entry.slot.field.is_measurement() && entry.slot.role == Role::Given)
    }

    pub fn is_measured(&self) -> bool {
        self.measurements().next().is_some()
    }

    /// The values of some of its fields, in a form fit for comparing.
    pub fn values_of(&self, test: impl Fn(Field) -> bool) -> Vec<String> {
        let entries = self.record.entries().filter(|entry| test(entry.slot.field));
        let mut values: Vec<String> =
            entries.map(|entry| folded(&format!("{:?} {:?} {:?}", entry.slot, entry.own_key(), entry.value))).collect();
        values.sort_unstable();
        values
    }

    pub fn caption(&self, kind: CaptionKind) -> Option<&str> {
        self.captions.iter().find(|caption| caption.kind == kind).map(|caption| caption.text.as_str())
    }
}

/// The rows of a table that can be part of a specimen. The others are reported.
pub fn of_table(table: &RecordTable, findings: &mut Vec<Finding>) -> Vec<Fragment> {
    let has_ids = table.rows.iter().any(|row| row.id().is_some());
    let implied =
        table.implied.filtered(|entry| !table.rows.iter().any(|row| row.has(row.condition(entry.slot.field))));

    let mut fragments = Vec::new();
    let mut idle = Vec::new();
    for row in &table.rows {
        let fragment = Fragment {
            record: table.completed(row),
            origin: table.origin_of(row).clone(),
            table: table.origin.clone(),
            captions: table.captions.clone(),
            implied: implied.clone(),
            form: table.form,
        };

        let is_measured = fragment.record.has_any(Field::is_measurement);
        if fragment.record.id().is_some() || is_measured && !has_ids {
            fragments.push(fragment);
        } else if is_measured {
            findings.push(finding!(MissingInput, "no_id").at(&fragment.origin));
        } else if row.entries().any(|entry| entry.number().is_some()) {
            idle.push(fragment.origin);
        }
    }

    if let Some(first) = idle.first() {
        findings.push(finding!(UnusedData, "idle_rows", n = idle.len()).at(first));
    }
    if fragments.iter().all(|fragment| fragment.record.id().is_none()) {
        fragments = name_running_rows(fragments, table);
    }
    fragments
}

/// Rows without ids that follow one specimen through its test belong to the specimen that the title names.
fn name_running_rows(fragments: Vec<Fragment>, table: &RecordTable) -> Vec<Fragment> {
    let courses = weighings::courses(fragments);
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
