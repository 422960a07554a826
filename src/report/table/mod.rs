//! Builds a report's tables column by column, with numbers that align on the decimal mark.

mod digits;
mod layout;

use std::collections::HashSet;

use serde::Serialize;

use self::digits::Notation;
pub use self::digits::{Digits, shared_power};
use crate::base::wording::{Wording, capitalised, say};
use crate::model::results::Level;

/// Longer tables are cut; the attached CSV has every row.
pub const MOST_ROWS: usize = 500;
const NOTHING: &str = "–";

#[derive(Debug, Clone, Serialize)]
pub struct Column {
    pub title: String,
    pub unit: String,
    pub numeric: bool,
    /// A heading that it shares with its neighbours.
    pub group: String,
    /// Its share of the text's width.
    width: f64,
    /// A text that follows a number.
    indented: bool,
    #[serde(skip)]
    cells: Vec<String>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Table {
    caption: String,
    columns: Vec<Column>,
    rows: Vec<Vec<String>>,
    /// For each cell, the digits by which it ends short of its column's longest decimals. Empty if none does.
    pads: Vec<Vec<usize>>,
    note: String,
    /// No cell has a place to break at, so the template need not measure its rows.
    one_line: bool,
    /// The heading over the columns that are being added.
    #[serde(skip)]
    group: String,
    /// The number of rows, printed or not.
    #[serde(skip)]
    length: usize,
    #[serde(skip)]
    most_rows: usize,
    /// Whether a missing number is left blank, rather than shown as a dash.
    #[serde(skip)]
    is_sparse: bool,
    /// A unit whose columns all get one power of ten.
    #[serde(skip)]
    shared: Option<(String, i32)>,
    #[serde(skip)]
    last_notation: Option<Notation>,
    #[serde(skip)]
    wording: &'static Wording,
}

/// A probability, which is never printed as 0.
pub fn p_value(p: f64, wording: &Wording) -> String {
    if p < 1e-4 { format!("<\u{a0}{}", wording.fixed(1e-4, 4)) } else { wording.fixed(p, 4) }
}

impl Table {
    pub fn new(caption: String, wording: &'static Wording) -> Table {
        let columns = Vec::new();
        let rows = Vec::new();
        let pads = Vec::new();
        Table {
            caption,
            columns,
            rows,
            pads,
            note: String::new(),
            one_line: false,
            group: String::new(),
            length: 0,
            most_rows: MOST_ROWS,
            is_sparse: false,
            shared: None,
            last_notation: None,
            wording,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    /// Puts the columns that follow under one heading.
    pub fn group(&mut self, title: &str) -> &mut Table {
        self.group = capitalised(title);
        self
    }

    /// Cuts the table after so many rows. It must come before the columns.
    pub fn at_most(&mut self, rows: usize) -> &mut Table {
        self.most_rows = rows;
        self
    }

    /// Leaves the missing numbers of the columns that follow blank.
    pub fn sparse(&mut self) -> &mut Table {
        self.is_sparse = true;
        self
    }

    /// Gives every column in a unit one power of ten, if there is one. Columns without a unit may be of any quantity.
    pub fn sharing(mut self, unit: &str, power: Option<i32>) -> Table {
        if !unit.is_empty() {
            self.shared = power.map(|power| (unit.to_owned(), power));
        }
        self
    }

    pub fn note(&mut self, text: &str) -> &mut Table {
        self.note = format!("{} {text}", self.note).trim().to_owned();
        self
    }

    /// Takes the rows that will be printed, and counts them all.
    fn printed<T>(&mut self, values: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut values: Vec<T> = values.into_iter().collect();
        self.length = self.length.max(values.len());
        values.truncate(self.most_rows);
        values
    }

    /// A column without any value is left out.
    fn push(&mut self, title: &str, unit: String, numeric: bool, cells: Vec<Option<String>>) -> &mut Table {
        if cells.iter().flatten().any(|cell| !matches!(cell.trim(), "" | NOTHING | "—")) {
            let blank = if numeric && !self.is_sparse { NOTHING } else { "" };
            let cells = cells.into_iter().map(|cell| cell.unwrap_or_else(|| blank.to_owned())).collect();
            // A symbol keeps its case: t, p, k, µ.
            let is_symbol = title.split([' ', ',']).next().is_some_and(|word| word.chars().count() <= 2);
            let title = if is_symbol { title.to_owned() } else { capitalised(title) };
            let indented = !numeric && self.columns.last().is_some_and(|last| last.numeric);
            self.columns.push(Column { indented, title, unit, numeric, group: self.group.clone(), width: 0.0, cells });
        }
        self
    }

    pub fn text<T: Into<Option<String>>>(&mut self, title: &str, cells: impl IntoIterator<Item = T>) -> &mut Table {
        let cells = self.printed(cells.into_iter().map(Into::into));
        self.push(title, String::new(), false, cells)
    }

    /// Numbers that are formatted already.
    pub fn figures<T: Into<Option<String>>>(
        &mut self,
        title: &str,
        unit: &str,
        cells: impl IntoIterator<Item = T>,
    ) -> &mut Table {
        let cells = self.printed(cells.into_iter().map(Into::into));
        self.push(title, unit.to_owned(), true, cells)
    }

    pub fn counts(&mut self, title: &str, counts: impl IntoIterator<Item = usize>) -> &mut Table {
        self.numbers(title, "", Digits::To(1.0), counts.into_iter().map(|count| count as f64))
    }

    pub fn p_values(&mut self, title: &str, values: impl IntoIterator<Item = f64>) -> &mut Table {
        let wording = self.wording;
        self.figures(title, "", values.into_iter().map(|p| p_value(p, wording)))
    }

    /// Very small numbers share a power of ten, which goes with the unit.
    pub fn numbers<T: Into<Option<f64>>>(
        &mut self,
        title: &str,
        unit: &str,
        digits: Digits,
        values: impl IntoIterator<Item = T>,
    ) -> &mut Table {
        let values: Vec<Option<f64>> = self.printed(values.into_iter().map(Into::into));
        let known: Vec<f64> = values.iter().flatten().copied().collect();
        let mut notation = Notation::of(&known, unit, digits, self.last_notation.as_ref());
        if let Some((shared, power)) = &self.shared
            && shared == unit
        {
            notation = notation.with_power(*power);
        }
        let cells = values.iter().map(|&value| Some(notation.show(value?, self.wording))).collect();

        self.push(title, notation.unit(), true, cells);
        self.last_notation = if known.is_empty() { None } else { Some(notation) };
        self
    }

    /// The levels of a condition, which are numbers or texts.
    pub fn levels<'a>(
        &mut self,
        title: &str,
        unit: &str,
        levels: impl IntoIterator<Item = Option<&'a Level>>,
    ) -> &mut Table {
        let levels: Vec<Option<&Level>> = levels.into_iter().collect();
        if levels.iter().flatten().all(|level| level.number().is_some()) {
            self.numbers(title, unit, Digits::Given, levels.iter().map(|level| level.and_then(Level::number)))
        } else {
            self.text(title, levels.iter().map(|level| level.map(Level::to_string)))
        }
    }

    /// The table as the template takes it. One that is too wide for the page becomes several, with the same rows.
    pub fn finished(mut self) -> Vec<Table> {
        if layout::fit(self.columns.iter()) {
            return vec![self.with_rows()];
        }

        // Each part begins with a column that tells its rows apart.
        let names: HashSet<&String> = self.columns[0].cells.iter().collect();
        if names.len() < self.columns[0].cells.len() {
            let title = self.wording.word("table.row");
            let rows = 1..=self.length;
            self.group("").counts(title, rows);
            self.columns.rotate_right(1);
        }
        let mut columns = std::mem::take(&mut self.columns).into_iter();
        let Some(key) = columns.next() else { return Vec::new() };

        let mut parts = vec![vec![key.clone()]];
        for mut column in columns {
            match parts.last_mut() {
                Some(part) if part.len() == 1 || layout::fit(part.iter().chain([&column])) => {
                    column.indented = !column.numeric && part.last().is_some_and(|last| last.numeric);
                    part.push(column);
                }
                _ => parts.push(vec![key.clone(), column]),
            }
        }

        let total = parts.len();
        let mut tables = Vec::new();
        for (number, columns) in (1usize..).zip(parts) {
            let caption = say!(self.wording, "table.part", caption = &self.caption, number = number, total = total);
            let note = if number == total { self.note.clone() } else { String::new() };
            tables.push(Table { caption, columns, note, ..self.clone() }.with_rows());
        }
        tables
    }

    /// Turns the columns into rows.
    fn with_rows(mut self) -> Table {
        layout::share_width(&mut self.columns);
        let height = self.length.min(self.most_rows);
        for column in &mut self.columns {
            column.cells.resize(height, String::new());
        }
        self.rows =
            (0..height).map(|row| self.columns.iter().map(|column| column.cells[row].clone()).collect()).collect();

        self.one_line = self.columns.iter().all(layout::is_one_line);

        let pads: Vec<Vec<usize>> = self.columns.iter().map(|column| layout::pads(column, self.wording)).collect();
        if pads.iter().flatten().any(|&pad| pad > 0) {
            self.pads = (0..height).map(|row| pads.iter().map(|of_column| of_column[row]).collect()).collect();
        }

        if self.length > height {
            self.note(&say!(self.wording, "table.cut", shown = height, total = self.length));
        }
        self
    }
}
