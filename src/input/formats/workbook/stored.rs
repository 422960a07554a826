//! The one model of a cell that every format is read into: what it holds, and how it is set.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::number_format::{Epoch, NumberFormat};
use super::text::{Font, RichText};
use crate::input::formats::ReadError;

/// No spreadsheet program has a sheet wider than this.
pub const MOST_COLUMNS: u32 = 16_384;

#[derive(Debug, Clone, PartialEq)]
pub enum Content {
    /// Also a date or a time, in days.
    Number(f64),
    Text(RichText),
    /// An error such as `#DIV/0!`.
    Error(String),
    /// A formula whose result was never stored.
    NoResult,
}

impl Content {
    pub fn of_truth(is_true: bool) -> Content {
        Content::Text(RichText::plain(if is_true { "TRUE" } else { "FALSE" }))
    }

    /// A number that is written out in a markup. Anything else stays a text, for a finding to quote.
    pub fn of_written_number(text: &str) -> Content {
        match text.trim().parse() {
            Ok(value) => Content::Number(value),
            Err(_) => Content::Text(RichText::plain(text)),
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Style {
    pub format: Rc<NumberFormat>,
    pub font: Font,
}

impl Style {
    /// The style of a cell whose type says that it is a date, a time or a percentage, even if its format does not.
    pub fn at_least(self, code: &str) -> Style {
        if self.format.is_general() { Style { format: Rc::new(NumberFormat::parse(code)), ..self } } else { self }
    }
}

#[derive(Debug, Clone)]
pub struct StoredCell {
    /// Counted from 0.
    pub column: u32,
    pub content: Content,
    pub style: Style,
    pub is_formula: bool,
}

/// Cells that are merged into one.
#[derive(Debug, Clone)]
pub struct Area {
    /// Counted from 1.
    pub rows: RangeInclusive<u64>,
    pub columns: RangeInclusive<u32>,
}

impl Area {
    /// The area that a cell covers, with so many further rows and columns.
    pub fn spanned(row: u64, column: u32, down: u32, across: u32) -> Area {
        Area { rows: row..=row.saturating_add(down.into()), columns: column..=column.saturating_add(across) }
    }
}

#[derive(Debug, Clone)]
pub struct StoredRow {
    /// Counted from 1.
    pub number: u64,
    /// How many rows it stands for. Only a row without cells stands for more than one.
    pub count: u64,
    pub is_hidden: bool,
    pub cells: Vec<StoredCell>,
    /// The areas that begin in it, in the formats that do not list them in the [`Layout`].
    pub merges: Vec<Area>,
}

impl StoredRow {
    pub fn new(number: u64) -> StoredRow {
        StoredRow { number, count: 1, is_hidden: false, cells: Vec::new(), merges: Vec::new() }
    }
}

/// Whether a row of so many points has been dragged too low to show anything.
pub fn is_flat(height: f64) -> bool {
    height < 1.0
}

/// The rows of one sheet, from the top down.
pub trait StoredRows {
    fn next_row(&mut self) -> Result<Option<StoredRow>, ReadError>;
}

impl StoredRows for std::collections::btree_map::IntoValues<u64, StoredRow> {
    fn next_row(&mut self) -> Result<Option<StoredRow>, ReadError> {
        Ok(self.next())
    }
}

/// The rows of a sheet that is held in memory, in whatever order its cells come.
#[derive(Debug, Default)]
pub struct HeldRows(BTreeMap<u64, StoredRow>);

impl HeldRows {
    pub fn row(&mut self, number: u64) -> &mut StoredRow {
        self.0.entry(number).or_insert_with(|| StoredRow::new(number))
    }

    pub fn cells(&mut self) -> impl Iterator<Item = &mut StoredCell> {
        self.0.values_mut().flat_map(|row| &mut row.cells)
    }

    pub fn in_order(self) -> impl StoredRows {
        self.0.into_values()
    }
}

/// The columns of a sheet that a person does not see. Those on either side of one stand next to each other.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct HiddenColumns(Vec<bool>);

impl HiddenColumns {
    pub(super) fn add(&mut self, columns: RangeInclusive<u32>) {
        let first = *columns.start() as usize;
        let end = (*columns.end()).min(MOST_COLUMNS - 1) as usize + 1;
        if first < end {
            self.0.resize(self.0.len().max(end), false);
            self.0[first..end].fill(true);
        }
    }

    pub fn contains(&self, column: u32) -> bool {
        self.0.get(column as usize) == Some(&true)
    }

    /// The column that is seen to the right of one.
    pub fn next(&self, column: u32) -> u32 {
        let mut next = column.saturating_add(1);
        while self.contains(next) {
            next += 1;
        }
        next
    }

    /// The column that is seen to the left of one.
    pub fn previous(&self, column: u32) -> Option<u32> {
        (0..column).rev().find(|&previous| !self.contains(previous))
    }
}

/// What holds for a whole sheet, and is known before its first row.
#[derive(Debug, Clone, Default)]
pub struct Layout {
    pub name: String,
    pub is_hidden: bool,
    pub hidden_columns: HiddenColumns,
    pub merges: Vec<Area>,
    pub epoch: Epoch,
    /// Its formulas are worked out only when a person asks for it.
    pub is_calculated_by_hand: bool,
    /// It has a conditional format that strikes cells out. Which cells, only working out the rule could tell.
    pub strikes_by_rule: bool,
}
