//! The rows of a sheet as they pass, with some read ahead. Each kind of input that is streamed takes its rows from here.

use std::collections::VecDeque;

use super::cells::ClassifiedRow;
use super::lexicon::Aliases;
use super::spaced;
use crate::input::formats::Marks;
use crate::input::formats::{Delimiter, ReadError, Rows};

/// How many rows below a header are looked at to tell what its columns hold.
pub const LOOKAHEAD: usize = 200;

/// What the sheets of a file have shown so far.
#[derive(Debug, Clone)]
pub struct Seen {
    pub marks: Marks,
    /// How many more cells may be kept in memory.
    pub room: usize,
}

/// The rows of a sheet, classified, with some read ahead.
pub struct Lookahead<'a> {
    pub rows: &'a mut dyn Rows,
    pub aliases: &'a Aliases,
    pub seen: Seen,
    /// Where spaces part the cells, the number of columns in the last header: 0 before the first.
    spaced: Option<usize>,
    pub ahead: VecDeque<ClassifiedRow>,
}

impl<'a> Lookahead<'a> {
    pub fn new(rows: &'a mut dyn Rows, aliases: &'a Aliases, seen: Seen) -> Lookahead<'a> {
        let spaced = if seen.marks.delimiter == Some(Delimiter::Spaces) { Some(0) } else { None };
        Lookahead { rows, aliases, seen, spaced, ahead: VecDeque::new() }
    }

    /// Reads on until `count` rows are waiting or the sheet has ended.
    pub fn fill(&mut self, count: usize) -> Result<(), ReadError> {
        while self.ahead.len() < count {
            let Some(mut row) = self.rows.next_row()? else { break };
            if let Some(columns) = &mut self.spaced {
                row = spaced::regroup(row, self.rows.written(), columns, self.aliases);
            }
            self.seen.marks.observe(&row);
            self.ahead.push_back(ClassifiedRow::new(row, self.aliases));
        }
        self.ahead.make_contiguous();
        Ok(())
    }

    /// The rows that are waiting, right after [`Lookahead::fill`].
    pub fn waiting(&self) -> &[ClassifiedRow] {
        self.ahead.as_slices().0
    }

    /// Whether a number follows soon enough for the next row to head a log or a trace. Asking this first spares a sheet
    /// of prose the search for a header in each of its rows.
    pub fn has_numbers_ahead(&mut self) -> Result<bool, ReadError> {
        /// Two rows of names, one of units, and a few that an instrument may put below them.
        const MOST_ROWS: usize = 8;
        self.fill(MOST_ROWS)?;
        Ok(self.waiting().iter().take(MOST_ROWS).skip(1).any(|row| row.numbers() > 0))
    }

    /// Takes the next row out, to be kept.
    pub fn keep(&mut self) -> Result<Option<ClassifiedRow>, ReadError> {
        let Some(row) = self.ahead.pop_front() else { return Ok(None) };
        self.seen.room = self.seen.room.checked_sub(row.cells.len()).ok_or(ReadError::Cells)?;
        Ok(Some(row))
    }
}
