//! The rows of the tables of specimens, each with all that stands above it, and with an id where it has one.

use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::base::text::folded;
use crate::model::study::{
    Caption, CaptionKind, Entry, Field, Record, RecordTable, ResultForm, Role, RowsAre, Slot, ValueKey,
};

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
    pub rows_are: RowsAre,
    pub has_stated_id: bool,
}

/// One value of a fragment, without where it stands.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Stated {
    slot: Slot,
    /// The header of a column of the lab's own.
    own: Option<String>,
    value: ValueKey,
}

impl Fragment {
    pub fn measurements(&self) -> impl Iterator<Item = &Entry> + Clone {
        self.record.entries().filter(|entry| entry.slot.field.is_measurement() && entry.slot.role == Role::Given)
    }

    pub fn is_measured(&self) -> bool {
        self.measurements().next().is_some()
    }

    /// The values of some of its fields, in a form fit for comparing.
    pub fn values_of(&self, test: impl Fn(Field) -> bool) -> Vec<Stated> {
        let entries = self.record.entries().filter(|entry| test(entry.slot.field));
        let stated =
            |entry: &Entry| Stated { slot: entry.slot, own: entry.own_key().map(folded), value: entry.value.key() };
        let mut values: Vec<Stated> = entries.map(stated).collect();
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
            rows_are: table.rows_are,
            has_stated_id: table.has_stated_ids,
        };

        let is_measured = fragment.record.has_any(Field::is_measurement);
        if fragment.record.id().is_some() || is_measured && !has_ids {
            fragments.push(fragment);
        } else if is_measured {
            findings.push(finding!(Cause::NoId).at(&fragment.origin));
        } else if row.entries().any(|entry| entry.number().is_some()) {
            idle.push(fragment.origin);
        }
    }

    if let Some(first) = idle.first() {
        findings.push(finding!(Cause::IdleRows, n = idle.len()).at(first));
    }
    fragments
}
