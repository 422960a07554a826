//! What a sheet holds but does not show, and what cannot be told of it.

use std::collections::BTreeMap;

use crate::base::origin::column_name;
use crate::base::wording::excerpt;

/// Only so many places of one kind are named.
const MOST_PLACES: usize = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum CaveatKind {
    HiddenRows,
    HiddenColumns,
    /// Cells whose format shows nothing.
    InvisibleCells,
    StruckRows,
    StruckCells,
    /// Values under a merged cell that shows another.
    CoveredCells,
    /// Formulas in a workbook that is set to manual calculation.
    ManualCalculation,
    /// A conditional format may strike cells out.
    StruckByRule,
    /// Lines of a text file with zero bytes in place of their data, as a power cut leaves them.
    ZeroedLines,
}

/// All that there is of one kind in a sheet.
#[derive(Debug, Clone, PartialEq)]
pub struct Caveat {
    pub kind: CaveatKind,
    /// The first cell concerned.
    pub row: u64,
    pub column: u32,
    /// How many rows, columns or cells there are.
    pub count: usize,
    /// The first few of those, as a person would look for them.
    pub places: Vec<String>,
}

#[derive(Debug, Default)]
pub struct Caveats(BTreeMap<CaveatKind, Caveat>);

impl Caveats {
    pub fn add_cell(&mut self, kind: CaveatKind, row: u64, column: u32) {
        self.add(kind, row, column, || format!("{}{row}", column_name(column)));
    }

    pub fn add_line(&mut self, kind: CaveatKind, line: u64) {
        self.add(kind, line, 0, || line.to_string());
    }

    /// `first` is the row's first text, which is most often its id.
    pub fn add_row(&mut self, kind: CaveatKind, row: u64, column: u32, first: &str) {
        self.add(kind, row, column, || format!("{row} (“{}”)", excerpt(first)));
    }

    /// `first` is the column's first text, which is most often its header.
    pub fn add_column(&mut self, row: u64, column: u32, first: &str) {
        self.add(CaveatKind::HiddenColumns, row, column, || format!("{} (“{}”)", column_name(column), excerpt(first)));
    }

    fn add(&mut self, kind: CaveatKind, row: u64, column: u32, place: impl FnOnce() -> String) {
        let caveat = self.0.entry(kind).or_insert(Caveat { kind, row, column, count: 0, places: Vec::new() });
        caveat.count += 1;
        if caveat.places.len() < MOST_PLACES {
            caveat.places.push(place());
        }
    }

    pub fn listed(&self) -> Vec<Caveat> {
        self.0.values().cloned().collect()
    }
}
