//! The safety net under all the heuristics: every number in a sheet is used, exempt for a reason, or reported.
//!
//! What counts as used is read off the entries that came out, and not taken on any stage's word.

use std::collections::HashSet;

use super::cells::{ClassifiedRow, Placed, Position};
use super::hints;
use crate::base::finding::{Cause, Finding, finding};
use crate::base::origin::Origin;
use crate::model::study::{FileContent, Record};

/// Further blocks of one sheet are reported together.
const MOST_BLOCKS: usize = 20;

/// So many rows with several numbers each are a table, and not an instrument's settings or a stray value.
const SHORTEST_TABLE: usize = 3;

/// So many rows of one bare number each are a list of readings.
const SHORTEST_LIST: usize = 5;

/// What the loose numbers among some rows are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum SheetKind {
    /// Whatever a person wrote.
    Sheet,
    /// The settings around a log, unless they make a table.
    Log,
    /// The settings of a known instrument.
    Instrument,
}

/// The cells of a sheet that need no finding.
#[derive(Debug, Default)]
pub struct Accounted(HashSet<Position>);

impl Accounted {
    /// Adds cells that are exempt, or that a finding names already.
    pub fn exempt(&mut self, positions: impl IntoIterator<Item = Position>) {
        self.0.extend(positions);
    }

    /// Adds the cells that a sheet's entries and points came from.
    pub fn add_used(&mut self, content: &FileContent) {
        let records = content.tables.iter().flat_map(|table| table.rows.iter().chain([&table.shared]));
        let entries = records.flat_map(Record::entries).map(|entry| &entry.origin);
        let points = content.series.iter().flat_map(|series| &series.points).map(|point| &point.origin);
        self.0.extend(entries.chain(points).filter_map(Position::of));
    }
}

/// The numbers of one row that nothing accounts for.
struct Left<'a> {
    row: &'a ClassifiedRow,
    numbers: Vec<&'a Placed>,
}

/// One warning for each block of adjacent rows with numbers that nothing accounts for.
pub fn unused(rows: &[ClassifiedRow], accounted: &Accounted, surroundings: SheetKind, sheet: &Origin) -> Vec<Finding> {
    if surroundings == SheetKind::Instrument {
        return Vec::new();
    }

    let is_left = |placed: &&Placed| placed.holds_a_value() && !accounted.0.contains(&placed.position);
    let mut left: Vec<Left<'_>> =
        rows.iter().map(|row| Left { row, numbers: row.cells.iter().filter(is_left).collect() }).collect();
    left.retain(|left| !left.numbers.is_empty());

    let mut blocks: Vec<&[Left<'_>]> = left.chunk_by(|above, below| below.row.follows(above.row)).collect();
    blocks.retain(|block| surroundings == SheetKind::Sheet || is_table(block));
    let rest = blocks.split_off(blocks.len().min(MOST_BLOCKS));

    let mut findings: Vec<Finding> = blocks.into_iter().filter_map(|block| report(&[block], sheet)).collect();
    findings.extend(report(&rest, sheet));
    findings
}

fn is_table(block: &[Left<'_>]) -> bool {
    let alone = block.iter().filter(|left| left.row.cells.len() == 1).count();
    block.iter().filter(|left| left.numbers.len() > 1).count() >= SHORTEST_TABLE || alone >= SHORTEST_LIST
}

fn report(blocks: &[&[Left<'_>]], sheet: &Origin) -> Option<Finding> {
    let numbers: Vec<&Placed> =
        blocks.iter().copied().flatten().flat_map(|left| left.numbers.iter().copied()).collect();
    let origin = numbers.first()?.position.within(sheet);

    let finding = match blocks {
        [block] if is_table(block) && block[0].numbers.len() == block[0].row.numbers() => {
            finding!(Cause::NoHeader, n = block.len())
        }
        _ => hints::unused_numbers(&numbers),
    };
    Some(finding.at(&origin))
}
