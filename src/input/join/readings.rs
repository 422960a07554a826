//! Makes one row of the rows that are readings of one specimen, such as four traces of one disc.

use super::fragments::Fragment;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::grouping::grouped;
use crate::model::study::{Field, RecordTable};

/// Each row that is left holds all the readings of its specimen, at its point of a curve if it has one.
pub fn gather(fragments: Vec<Fragment>, table: &RecordTable, findings: &mut Vec<Finding>) -> Vec<Fragment> {
    if !table.rows_are.readings {
        return fragments;
    }
    findings.push(finding!(Cause::ReadingsAveraged).at(&table.origin));

    let tells_specimen = |field: Field| field.is_id() || field.is_condition() || field == Field::Replicate;
    let mut gathered = Vec::new();
    for (_, rows) in grouped(fragments, |fragment| fragment.values_of(tells_specimen)) {
        let mut rows = rows.into_iter();
        let Some(mut first) = rows.next() else { continue };
        for row in rows {
            first.record.0.extend(row.record.filtered(|entry| entry.slot.field.is_measurement()).0);
        }
        gathered.push(first);
    }
    gathered
}
