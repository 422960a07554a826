//! Repeats a value down the blank cells below it, where a whole column is written that way.

use crate::recognise::grid::{Grid, HeaderCell};
use crate::study::{Field, Record};

/// Fills the columns that are written once for each group of lines, and gives their indices.
/// A blank under a pair of the same name takes that pair's value instead.
pub fn fill_down(mut grid: Grid, shared: &Record) -> (Grid, Vec<usize>) {
    let mut filled = Vec::new();
    for index in 0..grid.width() {
        let cell = &grid.header.cells[index];
        let written: Vec<bool> = grid.lines.iter().map(|line| line.0[index].is_some()).collect();
        if cell.slot().is_some_and(|slot| shared.has(slot)) || !is_written_once(cell, &written) {
            continue;
        }

        for at in 1..grid.lines.len() {
            if !written[at] {
                grid.lines[at].0[index] = grid.lines[at - 1].0[index].clone();
            }
        }
        filled.push(index);
    }
    (grid, filled)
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
    use crate::vocabulary::Marker;
    cell.names_a_measurement() || cell.heading.says(Marker::Mean) || cell.heading.says(Marker::Spread)
}
