//! The first weighing of a specimen, whose row has a mass and leaves the conditions to the rows below it.

use crate::input::recognise::cells::{Placed, Position};
use crate::input::recognise::grid::Grid;
use crate::model::study::Field;

/// Gives such a row the conditions of the next, and a distance or a time of zero.
pub fn complete_opening(mut grid: Grid) -> Grid {
    let cells = &grid.header.cells;
    let [first, second, third, ..] = grid.lines.as_mut_slice() else { return grid };
    let is_mass = |index: &usize| cells[*index].field() == Some(Field::Mass) && second.get(*index).is_some();
    let Some(row) = (0..cells.len()).filter(is_mass).find_map(|index| Some(first.get(index)?.position.row)) else {
        return grid;
    };

    for (index, cell) in cells.iter().enumerate() {
        let Some(below) = second.get(index).filter(|_| first.get(index).is_none()) else { continue };
        if cell.is(Field::is_progress) {
            first.0[index] = Some(Placed::implied("0", Position { row, ..below.position }));
        } else if cell.is(Field::is_condition) {
            // A condition that is written once moves up, to be filled down from there.
            first.0[index] = if third.0[index].is_none() { second.0[index].take() } else { Some(below.clone()) };
        }
    }
    grid
}
