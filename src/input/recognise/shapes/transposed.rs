//! Names down the first column, and one specimen or case in each further column.

use super::anova;
use super::candidate::{Candidate, Context, named};
use crate::base::grouping::distinct;
use crate::input::recognise::cells::{ClassifiedRow, Placed, Position};
use crate::input::recognise::grid::{Grid, GridLine, HeaderCell, HeaderRow};
use crate::input::recognise::lexicon::ParsedHeader;
use crate::model::study::{Field, stem_of};

/// How many rows down the first known quantity must come.
const REACH: usize = 8;

pub fn detect(rows: &[ClassifiedRow], context: &Context<'_>) -> Option<Candidate> {
    let top = rows.first()?;
    let second = rows.get(1)?;
    let side = second.cells.first()?.column();
    let top_field = top.get(side).and_then(Placed::field);
    if !is_top_row(top, side)
        || anova::header(top).is_some()
        || !rows[1..].iter().take(REACH).any(|row| gives_a_quantity(row, side, context))
    {
        return None;
    }

    let rows = &rows[..height(rows, side)];
    if !rows[1..].iter().any(|row| gives_a_quantity(row, side, context)) {
        return None;
    }
    // `W1`, `W2` and `W3` down the side are ids, although two of them could be weighings.
    let names: Vec<String> = distinct(rows[1..].iter().filter_map(|row| Some(row.get(side)?.cell.shown())));
    let is_serial =
        |name: &String| stem_of(name).is_some_and(|stem| stem.len() <= 2) && stem_of(name) == stem_of(&names[0]);
    if names.len() > 2 && names.iter().all(is_serial) {
        return None;
    }

    let with_unit = rows[1..].iter().filter(|row| row.get(side + 1).is_some_and(Placed::is_unit)).count();
    let has_units = with_unit * 2 >= rows.len() - 1;

    let mut cells = Vec::new();
    for row in rows {
        let is_top = row.number == top.number;
        let mut cell = match row.get(side) {
            Some(name) if !is_top || top_field.is_some() => {
                HeaderCell::of(name, ParsedHeader::parse(&name.cell.shown(), context.aliases))
            }
            // Under a corner that is empty or says "Property", the top row names the specimens.
            _ => HeaderCell::new(Position { row: row.number, column: side }, ParsedHeader::of_field(Field::Specimen)),
        };
        if has_units && !is_top {
            cell.unit = row.get(side + 1).filter(|placed| placed.is_unit()).map(|placed| placed.cell.shown());
        }
        cells.push(cell);
    }
    let header = HeaderRow { row: top.number, cells };

    // A top cell may be merged over the columns of its replicates.
    let first = side + 1 + u32::from(has_units);
    let mut columns: Vec<u32> = top.cells.iter().chain(&second.cells).map(Placed::column).collect();
    columns.retain(|&column| column >= first && top.seen(column).is_some());
    columns.sort_unstable();
    columns.dedup();
    let line = |column: u32| GridLine(rows.iter().map(|row| row.seen(column).cloned()).collect());
    let lines: Vec<GridLine> = columns.into_iter().map(line).collect();

    let is_table = lines.len() > 1 && named(&header) > 1;
    if is_table { Some(Candidate::new(Grid { header, lines }, rows.len())) } else { None }
}

/// Whether a row names two specimens or more to the right of the side column, or gives them a known quantity.
fn is_top_row(row: &ClassifiedRow, side: u32) -> bool {
    let right: Vec<&Placed> = row.cells.iter().filter(|placed| placed.column() > side).collect();
    if right.len() < 2 || row.cells[0].column() < side {
        return false;
    }

    // Further names along the row make it a header, or several pairs.
    let names = right.iter().filter(|placed| placed.parsed().is_some_and(|parsed| !parsed.is_tentative())).count();
    let numbers = right.iter().filter(|placed| placed.is_number()).count();
    match row.get(side).and_then(Placed::field) {
        _ if names * 3 >= right.len() => false,
        // An instrument repeats its date and its count of samples for each channel.
        Some(field) if field.measure().is_none() => {
            field.is_condition()
                || field.is_id() && numbers == 0
                || right.iter().any(|placed| placed.cell != right[0].cell)
        }
        Some(_) => numbers == right.len(),
        None => numbers == 0 || row.get(side).is_none(),
    }
}

/// Whether a row has a known name or that of a result at its side, and several numbers.
fn gives_a_quantity(row: &ClassifiedRow, side: u32, context: &Context<'_>) -> bool {
    let Some(name) = row.get(side).filter(|name| !name.is_number() && row.numbers() > 1) else { return false };
    let cell = HeaderCell::of(name, ParsedHeader::parse(&name.cell.shown(), context.aliases));
    let has_pairs =
        row.cells[1..].iter().any(|placed| placed.parsed().is_some_and(ParsedHeader::is_numeric) && !placed.is_unit());
    (cell.parsed.is_numeric() || cell.names_a_measurement()) && !has_pairs
}

/// The number of rows that have a name at the side, up to a second row of ids or a gap before something else.
fn height(rows: &[ClassifiedRow], side: u32) -> usize {
    let top_name = rows[0].get(side).map(|placed| &placed.cell);
    let goes_on = |pair: &&[ClassifiedRow]| {
        let above = &pair[0];
        let row = &pair[1];
        let Some(name) = row.get(side).filter(|name| !name.is_number()) else { return false };
        let is_pair = row.cells.len() == 2 && rows[0].cells.len() > 3 && name.parsed().is_some();
        Some(&name.cell) != top_name && row.cells.len() > 1 && !is_pair && (row.follows(above) || row.numbers() > 1)
    };
    1 + rows.windows(2).take_while(goes_on).count()
}
