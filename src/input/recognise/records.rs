//! Turns the lines of a grid into records, by the roles of its columns.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::cells::Placed;
use super::grid::{ColumnCondition, Grid, GridLine};
use super::lexicon::{ParsedHeader, part_named, stage_named};
use super::reshape::{Stack, stacks};
use super::roles::ColumnRole;
use super::scope::with_part;
use super::values::Column;
use crate::base::finding::{Cause, Code, Finding, finding};
use crate::base::grouping::distinct;
use crate::base::origin::Origin;
use crate::base::units::{magnitude, power_of_ten};
use crate::base::vocabulary::VOCABULARY;
use crate::base::wording::excerpt;
use crate::input::formats::{Cell, Marks};
use crate::model::study::{Entry, Field, Record, Slot};

/// The records of a table, and what is wrong with its cells.
#[derive(Debug, Default)]
pub struct Records {
    pub rows: Vec<Record>,
    pub findings: Vec<Finding>,
}

/// What it takes to convert the cells of one grid.
struct Converter<'a> {
    grid: &'a Grid,
    roles: &'a [ColumnRole],
    /// The columns that give a covariate besides their known quantity.
    covariates: &'a [(usize, Column)],
    sheet: &'a Origin,
    marks: &'a Marks,
    /// The table has masses or marks, from which its own result columns can be computed again.
    has_readings: bool,
}

/// A line gives one record, or one for each test where it has several side by side.
pub fn records(
    grid: &Grid,
    roles: &[ColumnRole],
    covariates: &[(usize, Column)],
    sheet: &Origin,
    marks: &Marks,
) -> Records {
    let converter =
        Converter { grid, roles, covariates, sheet, marks, has_readings: grid.header.has(Field::is_reading) };
    let mut records = Records::default();

    // Columns whose headers state a condition, as `Wear at 10 N` does, form a stack: one test on each line. The other
    // columns hold for all tests of their line.
    let stacks = stacks(&grid.header);
    let conditions: Vec<Record> =
        stacks.iter().map(|stack| converter.conditions(stack, &mut records.findings)).collect();
    let common_columns: Vec<usize> =
        (0..grid.width()).filter(|&index| grid.header.cells[index].conditions.is_empty()).collect();

    for line in &grid.lines {
        let mut findings = Vec::new();
        let common = converter.record(line, &common_columns, &mut findings);

        let mut tests = Vec::new();
        for (stack, conditions) in stacks.iter().zip(&conditions) {
            let values = converter.record(line, &stack.columns, &mut findings);
            if !values.0.is_empty() {
                tests.push(StackedTest { stack, conditions, values });
            }
        }

        for finding in findings {
            records.findings.push(finding.about(common.id()));
        }
        for record in record_for_each_test(common, tests) {
            if !record.0.is_empty() {
                records.rows.push(with_stage_and_body(record));
            }
        }
    }

    keep_first_notes(&mut records.findings);
    let is_workbook = sheet.sheet.is_some();
    if is_workbook {
        restore_trailing_zeros(&mut records.rows);
    }
    records
}

impl Converter<'_> {
    /// The entries in some columns of a line.
    fn record(&self, line: &GridLine, columns: &[usize], findings: &mut Vec<Finding>) -> Record {
        let mut record = Record::default();
        for &index in columns {
            let Some((placed, column)) = line.get(index).zip(self.roles[index].column()) else { continue };

            let header = &self.grid.header.cells[index];
            let is_result = column.field().is_result();

            // A sheet's own result columns are only checked, so one that was never computed costs nothing.
            if placed.cell == Cell::NoResult && is_result && self.has_readings {
                let note = finding!(Cause::NoResult, header = excerpt(header.text())).with_code(Code::Skipped);
                findings.push(note.at(&placed.position.within(self.sheet)));
            } else {
                self.add(column, placed, &mut record, findings);
            }

            // Whatever is wrong with the cell has just been said.
            for (_, covariate) in self.covariates.iter().filter(|(at, _)| *at == index) {
                self.add(covariate, placed, &mut record, &mut Vec::new());
            }

            if is_result && placed.cell.text().is_some_and(|text| text.contains('±')) {
                let note = finding!(Cause::PlusMinus, header = excerpt(header.text()));
                findings.push(note.at(&header.position.within(self.sheet)));
            }
        }
        record
    }

    /// The conditions that the headers of a stack state.
    fn conditions(&self, stack: &Stack, findings: &mut Vec<Finding>) -> Record {
        let mut record = Record::default();
        for ColumnCondition { field, level } in &stack.conditions {
            let parsed = if *field == Field::Group && self.grid.header.has_field(Field::Group) {
                ParsedHeader::of_field(Field::Factor).titled(&self.groups_in_headers())
            } else {
                ParsedHeader::of_field(*field).titled(self.grid.header.cells[stack.columns[0]].text())
            };
            if let Ok(column) = Column::new(&parsed, None, Some(&level.cell)) {
                self.add(&column, level, &mut record, findings);
            }
        }
        record
    }

    /// A name for the groups in the headers, where a column gives each line a group as well: "Dry / Wet".
    fn groups_in_headers(&self) -> String {
        let conditions = self.grid.header.cells.iter().flat_map(|cell| &cell.conditions);
        let groups = conditions.filter(|condition| condition.field == Field::Group);
        let names = distinct(groups.map(|group| group.level.cell.shown()));
        excerpt(&names.join(" / "))
    }

    /// Converts one cell, and adds its entry to a record.
    fn add(&self, column: &Column, placed: &Placed, record: &mut Record, findings: &mut Vec<Finding>) {
        let converted = column.convert(&placed.cell, placed.position.within(self.sheet), self.marks);
        findings.extend(converted.findings);
        if let Some(entry) = converted.entry {
            record.push(entry);
        }
    }
}

/// One of several tests that stand side by side on a line.
struct StackedTest<'a> {
    stack: &'a Stack,
    /// The conditions that the headers of its columns state.
    conditions: &'a Record,
    /// The entries of its own cells.
    values: Record,
}

/// A record for each test of a line. `common` holds the cells that are in no stack.
///
/// A result among those was found once, so it must not be counted for each test: it goes with the first replicate, or
/// where the tests differ in their conditions, into a record of its own.
fn record_for_each_test(common: Record, tests: Vec<StackedTest<'_>>) -> Vec<Record> {
    if tests.is_empty() {
        return vec![common];
    }

    let mut records = Vec::new();
    let first_takes_results = tests.len() == 1 || tests.iter().all(|test| test.stack.is_replicate());
    if !first_takes_results && common.has_any(Field::is_result) {
        records.push(common.clone());
    }

    let without_results = common.filtered(|entry| !entry.slot.field.is_result());
    for (index, test) in tests.into_iter().enumerate() {
        let inherited = if index == 0 && first_takes_results { &common } else { &without_results };
        // A condition in the test's header wins over a column for the same quantity.
        let mut record = inherited.filtered(|entry| test.conditions.like(entry).is_none());
        record.0.extend(test.values.0);
        record.0.extend(test.conditions.0.iter().cloned());
        records.push(record);
    }
    records
}

/// Applies a row's `Stage` and `Body` cells to its values: in `disk | before | 52.1`, the mass is the disk's before the test.
fn with_stage_and_body(record: Record) -> Record {
    let words = |field: Field| record.text(field).map(|text| VOCABULARY.words(text));
    let stage = [Field::Stage, Field::Weighing].into_iter().find_map(|field| stage_named(&words(field)?));
    let part = words(Field::Body).and_then(|words| part_named(&words));
    if stage.is_none() && part.is_none() {
        return record;
    }

    let mut placed = Record::default();
    for entry in record.entries() {
        let slot = match (entry.slot.field, stage) {
            (Field::Mass, Some(field)) => with_part(Slot { field, ..entry.slot }, part),
            (Field::Material, _) => Slot { part: entry.slot.part.or(part), ..entry.slot },
            _ => with_part(entry.slot, part),
        };
        placed.push(Entry { slot, ..entry.clone() });
    }
    placed
}

/// What holds for a whole column is said once for a table.
fn keep_first_notes(findings: &mut Vec<Finding>) {
    let mut said = HashSet::new();
    findings.retain(|finding| !finding.cause.holds_for_column() || said.insert(finding.cause));
}

/// How finely a column is written.
#[derive(Clone, Copy)]
struct Precision {
    /// The size of the smallest last digit.
    finest_step: f64,
    /// The most digits that a value has behind its first.
    most_digits: i32,
}

/// A workbook stores 8.0400 as 8.04, so each value is given the last digit of the finest in its column, but no more
/// significant digits than the longest has.
fn restore_trailing_zeros(rows: &mut [Record]) {
    let mut precisions: HashMap<Slot, Precision> = HashMap::new();
    for entry in rows.iter().flat_map(Record::entries).filter(|entry| entry.step > 0.0 && entry.own.is_none()) {
        let digits = magnitude(entry.number().unwrap_or(0.0)) - magnitude(entry.step);
        let precision =
            precisions.entry(entry.slot).or_insert(Precision { finest_step: entry.step, most_digits: digits });
        precision.finest_step = precision.finest_step.min(entry.step);
        precision.most_digits = precision.most_digits.max(digits);
    }

    for entry in rows.iter_mut().flat_map(|row| &mut row.0) {
        if let Some((precision, value)) = precisions.get(&entry.slot).zip(entry.number()) {
            let step = precision.finest_step.max(power_of_ten(magnitude(value) - precision.most_digits));
            Arc::make_mut(entry).step = step.min(entry.step);
        }
    }
}
