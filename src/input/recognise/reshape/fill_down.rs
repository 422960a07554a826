//! Repeats a value down the blank cells below it, where a whole column is written that way, or into ditto marks.

use crate::base::text::folded;
use crate::base::vocabulary::{Marker, VOCABULARY};
use crate::input::recognise::cells::Placed;
use crate::input::recognise::grid::{Grid, HeaderCell};
use crate::model::study::{Field, Record};

/// Fills the columns that are written once for each group of lines, and gives their indices.
/// A blank under a pair of the same name takes that pair's value instead.
pub fn fill_down(mut grid: Grid, shared: &Record) -> (Grid, Vec<usize>) {
    // Properties come last, since each holds only as far down as its material.
    let mut order: Vec<usize> = (0..grid.width()).collect();
    order.sort_by_key(|&index| grid.header.cells[index].is(Field::is_property));

    let mut filled = Vec::new();
    for index in order {
        let cell = &grid.header.cells[index];
        let written: Vec<bool> = grid.lines.iter().map(|line| line.0[index].is_some()).collect();
        let fills_blanks = !cell.slot().is_some_and(|slot| shared.has(slot)) && is_written_once(cell, &written);
        let is_property = cell.is(Field::is_property);

        for (at, &is_written) in written.iter().enumerate().skip(1) {
            let words = grid.lines[at].0[index].as_ref().and_then(Placed::words);
            let is_ditto =
                words.is_some_and(|text| text.len() <= 5 && VOCABULARY.is(Marker::Ditto, &text.to_lowercase()));
            let has_ended = is_property && starts_another_material(&grid, at);
            if is_ditto || fills_blanks && !is_written && !has_ended {
                grid.lines[at].0[index] = grid.lines[at - 1].0[index].clone();
            }
        }
        if fills_blanks {
            filled.push(index);
        }
    }
    (grid, filled)
}

fn starts_another_material(grid: &Grid, at: usize) -> bool {
    let names_it = |cell: &HeaderCell| {
        cell.is(|it| matches!(it, Field::Material | Field::Group)) || cell.parsed.says(Marker::Subject)
    };
    let text = |at: usize, index: usize| grid.lines[at].get(index).map(|placed| folded(&placed.cell.shown()));
    (0..grid.width()).any(|index| names_it(&grid.header.cells[index]) && text(at, index) != text(at - 1, index))
}

/// Whether a column starts with a value, and has blanks under each.
fn is_written_once(cell: &HeaderCell, written: &[bool]) -> bool {
    let groups: Vec<usize> = written.chunk_by(|_, next| !next).map(<[bool]>::len).collect();
    if written.len() < 3 || !written[0] || groups.contains(&1) {
        return false;
    }

    match cell.field() {
        Some(field) => field.is_condition() || field.is_property() || field == Field::Specimen,
        // An unknown column may hold a few remarks, or a mean for each group. Remarks come at uneven intervals.
        None => groups.len() > 1 && groups.iter().all(|&size| size == groups[0]) && !is_statistic(cell),
    }
}

fn is_statistic(cell: &HeaderCell) -> bool {
    cell.names_a_measurement() || cell.parsed.says(Marker::Mean) || cell.parsed.says(Marker::Spread)
}
