//! What a shape is told, and what it offers.

use std::collections::BTreeSet;

use crate::input::recognise::cells::{ClassifiedRow, Position};
use crate::input::recognise::grid::{Grid, HeaderRow};
use crate::input::recognise::lexicon::Aliases;

/// What is known of the rows before a shape looks at them.
pub struct Context<'a> {
    pub aliases: &'a Aliases,
    /// A title, or the name of the sheet or the file, says "before" or "after", so bare numbers may be masses.
    pub speaks_of_weighing: bool,
    /// The file is text, in which a row can have more cells than its header.
    pub is_text: bool,
}

/// How well a reading of some rows is supported. Greater is better, by the first field that differs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Support {
    /// The different things that its header names.
    pub named: usize,
    /// The rows that it takes.
    pub height: usize,
}

/// One way to read the next rows as a table.
#[derive(Debug, Clone)]
pub struct Candidate {
    pub grid: Grid,
    /// The number of rows that it takes.
    pub height: usize,
    /// The cells that name or number its columns.
    pub header_cells: Vec<Position>,
    /// What stands in its rows, but outside it.
    pub beside: Vec<ClassifiedRow>,
    /// Rows that have more numbers than the header has names.
    pub overflowing: Vec<Position>,
    /// The header, if rows below a subtitle may go on under it.
    pub resumable: Option<HeaderRow>,
}

impl Candidate {
    pub fn new(grid: Grid, height: usize) -> Candidate {
        let header_cells = Vec::new();
        let beside = Vec::new();
        let overflowing = Vec::new();
        Candidate { grid, height, header_cells, beside, overflowing, resumable: None }
    }

    pub fn fit(&self) -> Support {
        Support { named: named(&self.grid.header), height: self.height }
    }
}

/// How many different things a header names: known fields, and results of the lab's own.
pub fn named(header: &HeaderRow) -> usize {
    let own_results = header.cells.iter().filter(|cell| cell.field().is_none() && cell.names_a_measurement());
    header.slots() + own_results.map(|cell| cell.text()).collect::<BTreeSet<_>>().len()
}
