//! Gives each row of a merged area the value that the area shows.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::stored::{Area, HiddenColumns, StoredCell, StoredRow};

/// An area that reaches the current row.
struct Open {
    area: Area,
    /// Its top left cell, which is the one that is shown.
    shown: Option<StoredCell>,
}

#[derive(Default)]
pub struct Merges {
    /// The areas still to come, by their first row.
    ahead: BTreeMap<u64, Vec<Area>>,
    open: Vec<Open>,
}

/// What merging did to a row.
#[derive(Default)]
pub struct Merged {
    /// The columns that a cell is seen across.
    pub spans: Vec<RangeInclusive<u32>>,
    /// The columns of the cells that lay under an area, and held something else than it shows.
    pub covered: Vec<u32>,
}

impl Merges {
    pub fn add(&mut self, areas: Vec<Area>) {
        for area in areas {
            self.ahead.entry(*area.rows.start()).or_default().push(area);
        }
    }

    /// Merges the cells of the next row, which must be in the order of their columns.
    pub fn apply(&mut self, row: &mut StoredRow, hidden: &HiddenColumns) -> Merged {
        self.advance_to(row);
        let mut merged = Merged::default();
        if self.open.is_empty() {
            return merged;
        }

        let mut has_own_cell = false;
        for Open { area, shown } in &self.open {
            let start = row.cells.partition_point(|cell| cell.column < *area.columns.start());
            let end = row.cells.partition_point(|cell| cell.column <= *area.columns.end()).max(start);
            for cell in row.cells.drain(start..end) {
                if shown.as_ref().is_none_or(|shown| shown.content != cell.content) {
                    merged.covered.push(cell.column);
                }
            }
            has_own_cell |= shown.is_some() && *area.rows.start() == row.number;
        }

        // A row that only continues the cells above it is no further row of a table.
        if row.cells.is_empty() && !has_own_cell {
            return merged;
        }
        for Open { area, shown } in &self.open {
            let Some(shown) = shown else { continue };
            let column = area.columns.clone().find(|&column| !hidden.contains(column)).unwrap_or(shown.column);
            let place = row.cells.partition_point(|cell| cell.column < column);
            row.cells.insert(place, StoredCell { column, ..shown.clone() });
            merged.spans.push(column..=*area.columns.end());
        }
        merged
    }

    /// Opens the areas that begin by this row, and closes those that have ended.
    fn advance_to(&mut self, row: &mut StoredRow) {
        self.add(std::mem::take(&mut row.merges));
        while let Some(entry) = self.ahead.first_entry()
            && *entry.key() <= row.number
        {
            for area in entry.remove() {
                let first = row.cells.binary_search_by_key(area.columns.start(), |cell| cell.column);
                let shown = match first {
                    Ok(index) if *area.rows.start() == row.number => Some(row.cells[index].clone()),
                    _ => None,
                };
                self.open.push(Open { area, shown });
            }
        }
        self.open.retain(|open| open.area.rows.contains(&row.number));
    }
}
