//! Rows without a header. They are a table if some column has levels that come back, beside one of numbers.

use std::collections::HashSet;

use super::candidate::Candidate;
use crate::input::recognise::cells::{ClassifiedRow, Placed, Position};
use crate::input::recognise::grid::{Grid, GridLine, HeaderCell, HeaderRow};
use crate::input::recognise::lexicon::ParsedHeader;

/// Fewer rows show no design, and more are a log or a trace.
const FEWEST_ROWS: usize = 4;
const MOST_ROWS: usize = 200;

pub fn detect(rows: &[ClassifiedRow]) -> Option<Candidate> {
    let first = rows.first().filter(|row| row.cells.len() > 1 && row.numbers() > 0)?;
    let is_like_first = |row: &&ClassifiedRow| {
        let is_alike =
            |(own, its): (&Placed, &Placed)| own.column() == its.column() && own.is_number() == its.is_number();
        row.label().is_none()
            && row.cells.len() == first.cells.len()
            && row.cells.iter().zip(&first.cells).all(is_alike)
    };
    let body: Vec<&ClassifiedRow> = rows.iter().take(MOST_ROWS + 1).take_while(is_like_first).collect();
    if !(FEWEST_ROWS..=MOST_ROWS).contains(&body.len()) || body.len() < rows.len() {
        return None;
    }

    let levels = |index: usize| body.iter().map(|row| row.cells[index].cell.shown()).collect::<HashSet<_>>().len();
    let last = first.cells.len() - 1;
    if !(0..last).any(|index| (2..=body.len() / 2).contains(&levels(index))) || !first.cells[last].is_number() {
        return None;
    }

    let unnamed =
        |placed: &Placed| HeaderCell::new(Position { row: first.number, ..placed.position }, ParsedHeader::default());
    let header = HeaderRow { row: first.number, cells: first.cells.iter().map(unnamed).collect() };
    let lines = body.iter().map(|row| GridLine::of_row(row, &header)).collect();
    Some(Candidate::new(Grid { header, lines }, body.len()))
}
