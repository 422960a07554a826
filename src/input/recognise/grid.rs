//! A table in any layout, brought into one shape: a header, and a line for each specimen or case.

use std::collections::BTreeSet;

use super::cells::{ClassifiedRow, Placed, Position};
use super::lexicon::{Meaning, ParsedHeader};
use crate::base::text::folded;
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::model::study::{Field, Slot};

/// A condition that holds for all the values under one header, such as the load in "Wear at 5 N".
#[derive(Debug, Clone)]
pub struct ColumnCondition {
    pub field: Field,
    pub level: Placed,
}

/// The name of one column of a grid.
#[derive(Debug, Clone)]
pub struct HeaderCell {
    /// Where the name stands. In a transposed table that is at the start of a row.
    pub position: Position,
    pub parsed: ParsedHeader,
    /// From the units row.
    pub unit: Option<String>,
    /// The text above it, where that is no part of its name.
    pub above: Option<Placed>,
    pub conditions: Vec<ColumnCondition>,
}

impl HeaderCell {
    pub fn new(position: Position, parsed: ParsedHeader) -> HeaderCell {
        HeaderCell { position, parsed, unit: None, above: None, conditions: Vec::new() }
    }

    /// A cell's name, with the conditions that are written into it.
    pub fn of(placed: &Placed, parsed: ParsedHeader) -> HeaderCell {
        let mut conditions = Vec::new();
        for embedded in &parsed.conditions {
            conditions.push(ColumnCondition { field: embedded.field, level: placed.with_text(&embedded.quantity) });
        }
        HeaderCell { conditions, ..HeaderCell::new(placed.position, parsed) }
    }

    pub fn column(&self) -> u32 {
        self.position.column
    }

    pub fn text(&self) -> &str {
        &self.parsed.text
    }

    pub fn unit(&self) -> Option<&str> {
        self.parsed.unit.as_deref().or(self.unit.as_deref())
    }

    /// What it stands for, given its unit.
    pub fn meaning(&self) -> Option<Meaning> {
        self.parsed.meaning(self.unit.as_deref()).ok()
    }

    pub fn slot(&self) -> Option<Slot> {
        self.meaning().map(|meaning| meaning.slot)
    }

    pub fn field(&self) -> Option<Field> {
        self.slot().map(|slot| slot.field)
    }

    pub fn is(&self, test: impl Fn(Field) -> bool) -> bool {
        self.field().is_some_and(test)
    }

    /// The levels of its conditions, in a form fit for comparing: "5N" and "5 N" are one.
    pub fn levels(&self) -> Vec<String> {
        self.conditions.iter().map(|condition| folded(&condition.level.cell.shown()).replace(' ', "")).collect()
    }

    /// Whether it names something that was measured, be it a known field or not.
    pub fn names_a_measurement(&self) -> bool {
        match self.field() {
            Some(field) => field.is_measurement(),
            None if self.parsed.is_ignored || VOCABULARY.holds(Marker::SignalNoise, self.text()) => false,
            None => self.parsed.says(Marker::Result),
        }
    }
}

#[derive(Debug, Clone)]
pub struct HeaderRow {
    /// The first row that it takes.
    pub row: u64,
    pub cells: Vec<HeaderCell>,
}

impl HeaderRow {
    /// How many of its names are known, whatever their units.
    pub fn known(&self) -> usize {
        self.cells.iter().filter(|cell| cell.parsed.is_known()).count()
    }

    /// How many different things its names stand for.
    pub fn slots(&self) -> usize {
        self.cells.iter().filter_map(HeaderCell::slot).collect::<BTreeSet<_>>().len()
    }

    pub fn has(&self, test: impl Fn(Field) -> bool) -> bool {
        self.cells.iter().any(|cell| cell.is(&test))
    }

    pub fn has_field(&self, field: Field) -> bool {
        self.has(|other| other == field)
    }

    /// Where it begins.
    pub fn position(&self) -> Position {
        Position { row: self.row, column: self.cells.first().map_or(0, HeaderCell::column) }
    }
}

/// The cells of one specimen or case, in the order of the header's cells.
#[derive(Debug, Clone)]
pub struct GridLine(pub Vec<Option<Placed>>);

impl GridLine {
    pub fn of_row(row: &ClassifiedRow, header: &HeaderRow) -> GridLine {
        GridLine(header.cells.iter().map(|cell| row.get(cell.column()).cloned()).collect())
    }

    /// The cell in one column, unless it says that there is no value.
    pub fn get(&self, index: usize) -> Option<&Placed> {
        self.0.get(index)?.as_ref().filter(|placed| !placed.is_nothing())
    }

    pub fn cells(&self) -> impl Iterator<Item = &Placed> {
        self.0.iter().flatten()
    }
}

/// A table in the one form that every layout is brought into: names, and under them a line for each test or case.
#[derive(Debug, Clone)]
pub struct Grid {
    pub header: HeaderRow,
    pub lines: Vec<GridLine>,
}

impl Grid {
    pub fn width(&self) -> usize {
        self.header.cells.len()
    }

    /// The filled cells of one column.
    pub fn column(&self, index: usize) -> impl Iterator<Item = &Placed> + Clone {
        self.lines.iter().filter_map(move |line| line.get(index))
    }

    pub fn has_numbers_in(&self, index: usize) -> bool {
        self.column(index).any(Placed::is_number)
    }
}
