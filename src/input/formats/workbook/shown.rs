//! From the cells that a sheet stores to those that a person sees.

use std::collections::HashSet;
use std::rc::Rc;

use super::merges::Merges;
use super::stored::{Content, HiddenColumns, Layout, StoredCell, StoredRow, StoredRows};
use crate::input::formats::caveats::{Caveat, CaveatKind, Caveats};
use crate::input::formats::{Cell, ReadError, Row, Rows, Sheet, Unseen, Visitor};

/// How many rows [`Unseen::last_rows`] holds.
const KEPT_ROWS: usize = 16;

/// Hands one sheet to the visitor.
pub fn show(mut layout: Layout, rows: &mut dyn StoredRows, visit: &mut Visitor<'_>) -> Result<(), ReadError> {
    let sheet = Sheet { name: Some(layout.name.clone()), hidden: layout.is_hidden, delimiter: None };
    let mut merges = Merges::default();
    merges.add(std::mem::take(&mut layout.merges));
    let unseen = Unseen { columns: Rc::new(std::mem::take(&mut layout.hidden_columns)), ..Unseen::default() };

    let mut caveats = Caveats::default();
    if layout.strikes_by_rule {
        caveats.add_cell(CaveatKind::StruckByRule, 1, 0);
    }
    visit(&sheet, &mut Shown { rows, layout, merges, unseen, caveats, noted_columns: HashSet::new() })
}

struct Shown<'a> {
    rows: &'a mut dyn StoredRows,
    layout: Layout,
    merges: Merges,
    unseen: Unseen,
    caveats: Caveats,
    /// The hidden columns in which something has been found.
    noted_columns: HashSet<u32>,
}

impl Rows for Shown<'_> {
    fn next_row(&mut self) -> Result<Option<Row>, ReadError> {
        while let Some(stored) = self.rows.next_row()? {
            if let Some(row) = self.row(stored) {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }

    fn caveats(&self) -> Vec<Caveat> {
        self.caveats.listed()
    }
}

impl Shown<'_> {
    /// What is seen of a row, if anything is.
    fn row(&mut self, mut stored: StoredRow) -> Option<Row> {
        let number = stored.number;
        stored.cells.retain(|cell| !matches!(&cell.content, Content::Text(text) if text.is_blank()));
        stored.cells.sort_by_key(|cell| cell.column);
        stored.cells.dedup_by_key(|cell| cell.column);

        // Merges come first, since an area whose first row is hidden still shows its value in the others.
        let first = stored.cells.first().cloned();
        let hidden_columns = self.unseen.columns.clone();
        let merged = self.merges.apply(&mut stored, &hidden_columns);
        if stored.is_hidden {
            self.leave_out(&stored, first.as_ref(), CaveatKind::HiddenRows);
            return None;
        }
        for column in merged.covered {
            self.caveats.add_cell(CaveatKind::CoveredCells, number, column);
        }

        stored.cells.retain(|cell| self.is_visible(cell, number, &hidden_columns));
        if !stored.cells.is_empty() && stored.cells.iter().all(is_struck) {
            self.leave_out(&stored, stored.cells.first(), CaveatKind::StruckRows);
            return None;
        }

        let mut cells = Vec::with_capacity(stored.cells.len());
        for cell in &stored.cells {
            if let Some(shown) = self.cell(cell, number) {
                cells.push((cell.column, shown));
            }
        }
        if cells.is_empty() {
            return None;
        }
        let last_rows = std::mem::take(&mut self.unseen.last_rows);
        Some(Row { number, cells, merged: merged.spans, unseen: Unseen { last_rows, ..self.unseen.clone() } })
    }

    /// Closes the gap that a row leaves, and notes the row if it has a `first` cell.
    fn leave_out(&mut self, row: &StoredRow, first: Option<&StoredCell>, kind: CaveatKind) {
        self.unseen.rows_above = self.unseen.rows_above.saturating_add(row.count);
        let Some(first) = first else { return };
        self.caveats.add_row(kind, row.number, first.column, &self.quoted(first));

        let cells = row.cells.iter().filter_map(|cell| Some((cell.column, self.unstyled(cell)?))).collect();
        if self.unseen.last_rows.len() == KEPT_ROWS {
            self.unseen.last_rows.remove(0);
        }
        self.unseen.last_rows.push(Row { number: row.number, cells, ..Row::default() });
    }

    /// Whether a cell of a visible row can be seen. One that cannot is noted.
    fn is_visible(&mut self, cell: &StoredCell, row: u64, hidden_columns: &HiddenColumns) -> bool {
        if hidden_columns.contains(cell.column) {
            if self.noted_columns.insert(cell.column) {
                self.caveats.add_column(row, cell.column, &self.quoted(cell));
            }
            return false;
        }

        let is_invisible = match cell.content {
            Content::Text(_) => cell.style.format.hides_texts(),
            _ => cell.style.format.hides_numbers(),
        };
        if is_invisible {
            self.caveats.add_cell(CaveatKind::InvisibleCells, row, cell.column);
        }
        !is_invisible
    }

    fn cell(&mut self, cell: &StoredCell, row: u64) -> Option<Cell> {
        if is_struck(cell) {
            self.caveats.add_cell(CaveatKind::StruckCells, row, cell.column);
            return Some(Cell::StruckOut);
        }
        if cell.is_formula && self.layout.is_calculated_by_hand {
            self.caveats.add_cell(CaveatKind::ManualCalculation, row, cell.column);
        }

        match &cell.content {
            Content::Number(value) if value.is_finite() => Some(cell.style.format.show(*value, self.layout.epoch)),
            Content::Number(value) => Some(Cell::Text(value.to_string())),
            Content::Error(error) => Some(Cell::Error(error.clone())),
            Content::NoResult => Some(Cell::NoResult),
            Content::Text(text) => {
                let legible = text.legible(cell.style.font);
                if legible.has_struck_part {
                    self.caveats.add_cell(CaveatKind::StruckCells, row, cell.column);
                }
                Cell::from_text(&cell.style.format.dress(legible.text))
            }
        }
    }

    /// What a cell that is left out would show.
    fn unstyled(&self, cell: &StoredCell) -> Option<Cell> {
        match &cell.content {
            Content::Number(value) => Some(cell.style.format.show(*value, self.layout.epoch)),
            Content::Text(text) => Cell::from_text(&text.unstyled()),
            Content::Error(error) => Some(Cell::Error(error.clone())),
            Content::NoResult => Some(Cell::NoResult),
        }
    }

    fn quoted(&self, cell: &StoredCell) -> String {
        self.unstyled(cell).map(|cell| cell.shown()).unwrap_or_default()
    }
}

/// Whether nothing is left of a cell but what is struck out.
fn is_struck(cell: &StoredCell) -> bool {
    match &cell.content {
        Content::Text(text) => text.is_struck(cell.style.font),
        _ => cell.style.font.is_struck,
    }
}
