//! Bytes to rows of cells. Nothing here knows about tribology.

mod balance;
mod caveats;
mod cell;
mod clock;
mod date;
mod delimited;
mod delimiter;
mod lines;
mod number;
mod progress;
mod records;
mod sniff;
mod workbook;

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::rc::Rc;

pub use balance::{BalanceState, balance_reading};
pub use caveats::{Caveat, CaveatKind};
pub use cell::{Cell, DATES, Time, date_of_days};
pub use clock::{Calendar, clock_seconds};
pub use date::parse_date;
pub use delimiter::Delimiter;
pub use number::{Marks, NumberFault, Numeral};
pub use progress::BytesRead;
pub use sniff::{Format, is_document, is_named_as_photo};
pub use workbook::HiddenColumns;

use crate::model::settings::{DecimalMark, Limits};

/// The filled cells of one row, by column.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Row {
    /// Counted from 1, as the user's program shows it.
    pub number: u64,
    pub cells: Vec<(u32, Cell)>,
    /// The columns that a cell is merged across.
    pub merged: Vec<std::ops::RangeInclusive<u32>>,
    pub unseen: Unseen,
}

/// The rows and columns about a row that are left out. They leave no gap: those on either side are neighbours.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Unseen {
    /// How many of all the rows above it are hidden or struck out.
    pub rows_above: u64,
    /// The last few such rows since the visible row above it. What they state may be meant for the rows below them.
    pub last_rows: Vec<Row>,
    pub columns: Rc<HiddenColumns>,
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

    /// What the rows so far held but did not show.
    fn caveats(&self) -> Vec<Caveat> {
        Vec::new()
    }

    /// The short cut for long logs: if the next row has a plain number in every wanted column, consumes it, puts the
    /// numbers in `out` by column and gives the row's number. Otherwise the row is left for [`Rows::next_row`].
    fn numbers(&mut self, _wanted: &Wanted, _out: &mut [f64]) -> Option<u64> {
        None
    }
}

/// A sheet whose rows are not read.
impl Rows for std::iter::Empty<Row> {
    fn next_row(&mut self) -> Result<Option<Row>, ReadError> {
        Ok(None)
    }
}

/// The rows of a sheet, whose first ones have been looked at.
pub struct Peeked<'a> {
    /// Each with the way that it was written.
    pub first: VecDeque<(Row, String)>,
    rest: &'a mut dyn Rows,
    /// That of the last row, if it was one of the first.
    written: Option<String>,
}

impl<'a> Peeked<'a> {
    pub fn new(rows: &'a mut dyn Rows, count: usize) -> Result<Peeked<'a>, ReadError> {
        let mut first = VecDeque::new();
        while first.len() < count
            && let Some(row) = rows.next_row()?
        {
            first.push_back((row, rows.written().to_owned()));
        }
        Ok(Peeked { first, rest: rows, written: None })
    }
}

impl Rows for Peeked<'_> {
    fn next_row(&mut self) -> Result<Option<Row>, ReadError> {
        let (row, written) = self.first.pop_front().unzip();
        self.written = written;
        if row.is_some() { Ok(row) } else { self.rest.next_row() }
    }

    fn written(&self) -> &str {
        self.written.as_deref().unwrap_or_else(|| self.rest.written())
    }

    fn caveats(&self) -> Vec<Caveat> {
        self.rest.caveats()
    }

    fn numbers(&mut self, wanted: &Wanted, out: &mut [f64]) -> Option<u64> {
        if self.first.is_empty() { self.rest.numbers(wanted, out) } else { None }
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
pub fn read_file(
    path: &Path,
    limits: &Limits,
    progress: &BytesRead,
    visit: &mut Visitor<'_>,
) -> Result<Format, ReadError> {
    let mut file = File::open(path)?;
    let mut head = Vec::new();
    file.by_ref().take(1 << 16).read_to_end(&mut head)?;
    file.rewind()?;
    match sniff::sniff(&head) {
        sniff::Kind::Empty => Err(ReadError::Empty),
        sniff::Kind::Zip => workbook::read_zipped(file, limits, visit),
        sniff::Kind::Compound => workbook::read_compound(file, limits, visit),
        sniff::Kind::BareXls => workbook::read_bare_stream(file, limits, visit),
        sniff::Kind::Markup(kind) => workbook::read_markup(file, kind, limits, visit),
        sniff::Kind::Text(encoding) => delimited::read(progress.count(file), &head, encoding, limits, visit),
        sniff::Kind::Other(format) => Ok(format),
    }
}
