//! Tells by its values that a table holds the means of another, where its headers do not say so.

use crate::base::maths::Summary;
use crate::model::study::{Entry, Record, RecordTable};

/// So many rows are recomputed. One that agrees may be chance.
const ROWS_TRIED: usize = 4;
const FEWEST_AGREEING: usize = 2;

/// Whether most rows of a table without ids give the mean of several `tests` under the same conditions.
pub fn restates(table: &RecordTable, tests: &RecordTable) -> bool {
    if table.rows.len() * 2 > tests.rows.len() || table.rows.iter().any(|row| row.id().is_some()) {
        return false;
    }
    let tried = &table.rows[..table.rows.len().min(ROWS_TRIED)];
    let agreeing = tried.iter().filter(|row| is_mean(row, tests)).count();
    agreeing >= FEWEST_AGREEING && agreeing * 2 > tried.len()
}

fn is_mean(row: &Record, tests: &RecordTable) -> bool {
    let Some(result) = row.entries().find(|entry| entry.slot.field.is_result()) else { return false };
    let conditions: Vec<&Entry> = row.entries().filter(|entry| entry.slot.field.is_condition()).collect();
    let is_alike = |test: &&Record| {
        conditions.iter().all(|wanted| test.like(wanted).is_some_and(|own| own.value.key() == wanted.value.key()))
    };

    let values: Vec<f64> = tests.rows.iter().filter(is_alike).filter_map(|test| test.mean_like(result)).collect();
    let is_their_mean =
        |stated: f64| (stated - Summary::of(&values).mean()).abs() <= result.step / 2.0 + 1e-9 * stated.abs();
    !conditions.is_empty() && values.len() > 1 && result.number().is_some_and(is_their_mean)
}
