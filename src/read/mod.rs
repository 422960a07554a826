//! Bytes to rows of cells. Nothing here knows about tribology.

mod balance;
mod date;
mod delimited;
mod delimiter;
mod lines;
mod markup;
mod merges;
mod number;
mod sniff;
mod workbook;

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

pub use balance::{BalanceState, balance_reading};
pub use date::{clock_seconds, parse_date};
pub use delimiter::Delimiter;
pub use number::{Marks, NumberFault, Numeral};
pub use sniff::{Format, is_document};

use crate::config::{DecimalMark, Limits};

/// The content of a cell that is not empty.
#[derive(Debug, Clone, PartialEq)]
pub enum Cell {
    /// Trimmed text. Every cell of a text file is one.
    Text(String),
    Number(f64),
    /// A number of days that the workbook formats as a date or a time, and that date as text.
    Moment {
        days: f64,
        is_duration: bool,
        date: String,
    },
    /// An error such as `#DIV/0!`.
    Error(String),
    /// A formula whose result was never stored.
    NoResult,
}

impl Cell {
    /// A text cell, unless the text is blank. Invisible characters go, and line breaks become spaces.
    pub fn from_text(text: &str) -> Option<Cell> {
        let invisible =
            |c: char| matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{1a}' | '\0');
        let spaced = |c: char| match c {
            // The full-width forms of ASCII, which East Asian keyboards type.
            '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
            _ if c.is_control() || c == '\u{a0}' => ' ',
            _ => c,
        };
        let clean: String = text.chars().filter(|&c| !invisible(c)).map(spaced).collect();
        let clean = clean.trim();
        // Exports write ="007" to keep a spreadsheet from reading it as a number.
        let clean = clean.strip_prefix("=\"").and_then(|inner| inner.strip_suffix('"')).unwrap_or(clean);
        (!clean.is_empty()).then(|| Cell::Text(clean.to_owned()))
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Cell::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The cell as a person would quote it.
    pub fn shown(&self) -> String {
        match self {
            Cell::Text(text) | Cell::Error(text) | Cell::Moment { date: text, .. } => text.clone(),
            Cell::Number(value) if value.abs() >= 1e15 => format!("{value:e}"),
            Cell::Number(value) => crate::units::significant(*value, 15).to_string(),
            Cell::NoResult => "=".to_owned(),
        }
    }
}

/// The filled cells of one row, by column.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Row {
    /// Counted from 1, as the user's program shows it.
    pub number: u64,
    pub cells: Vec<(u32, Cell)>,
    /// The columns that a cell is merged across.
    pub merged: Vec<std::ops::RangeInclusive<u32>>,
}

impl Row {
    pub fn get(&self, column: u32) -> Option<&Cell> {
        self.cells.binary_search_by_key(&column, |(column, _)| *column).ok().map(|index| &self.cells[index].1)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Sheet {
    /// `None` for a text file.
    pub name: Option<String>,
    pub hidden: bool,
    pub delimiter: Option<Delimiter>,
}

/// The columns that [`Rows::numbers`] is to read.
#[derive(Debug, Clone)]
pub struct Wanted {
    /// Whether each column, up to the last wanted one, is to be read.
    pub columns: Vec<bool>,
    pub mark: DecimalMark,
}

/// The rows of one sheet, in order. Blank rows are left out.
pub trait Rows {
    fn next_row(&mut self) -> Result<Option<Row>, ReadError>;

    /// The last row as it was written, where its cells were parted by spaces.
    fn written(&self) -> &str {
        ""
    }

    /// The short cut for long logs: if the next row has a plain number in every wanted column, consumes it, puts the
    /// numbers in `out` by column and gives the row's number. Otherwise the row is left for [`Rows::next_row`].
    fn numbers(&mut self, _wanted: &Wanted, _out: &mut [f64]) -> Option<u64> {
        None
    }
}

impl Rows for std::vec::IntoIter<Row> {
    fn next_row(&mut self) -> Result<Option<Row>, ReadError> {
        Ok(self.next())
    }
}

/// Receives each sheet of a file.
pub type Visitor<'a> = dyn FnMut(&Sheet, &mut dyn Rows) -> Result<(), ReadError> + 'a;

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("the file is empty")]
    Empty,
    #[error("the workbook is protected by a password")]
    Password,
    #[error("{0}")]
    Damaged(String),
    #[error("the workbook unzips to {0} bytes")]
    Unzipped(u64),
    #[error("line {0} is too long")]
    LongLine(u64),
    #[error("too many cells")]
    Cells,
    #[error("{0}")]
    Io(#[from] io::Error),
}

/// Tells a file's format by its content, hands its sheets to `visit`, and gives the format.
pub fn read_file(path: &Path, limits: &Limits, visit: &mut Visitor<'_>) -> Result<Format, ReadError> {
    let mut file = File::open(path)?;
    let mut head = Vec::new();
    file.by_ref().take(1 << 16).read_to_end(&mut head)?;
    file.rewind()?;
    match sniff::sniff(&head) {
        sniff::Kind::Empty => Err(ReadError::Empty),
        sniff::Kind::Zip => workbook::read_zipped(file, limits, visit),
        sniff::Kind::Compound => workbook::read_compound(file, limits, visit),
        sniff::Kind::Markup => markup::read(file, limits, visit),
        sniff::Kind::Text(encoding) => delimited::read(file, &head, encoding, limits, visit),
        sniff::Kind::Other(format) => Ok(format),
    }
}
