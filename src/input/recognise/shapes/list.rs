//! A weighing list: under a title such as "Before", rows of an id and its mass, or a balance's own lines in turn.

use super::candidate::{Candidate, Context};
use crate::input::recognise::cells::{ClassifiedRow, Position, unit_in};
use crate::input::recognise::grid::{Grid, GridLine, HeaderCell, HeaderRow};
use crate::input::recognise::lexicon::ParsedHeader;
use crate::model::study::Field;

pub fn detect(rows: &[ClassifiedRow], context: &Context<'_>) -> Option<Candidate> {
    if !context.speaks_of_weighing {
        return None;
    }

    let mut lines = Vec::new();
    for row in rows {
        let (id, mass) = match row.cells.as_slice() {
            [id, mass] if mass.is_number() && row.label().is_none() => (id.clone(), mass),
            // A balance's lines have no ids, so they are numbered.
            [mass] if unit_in(&mass.cell).is_some_and(|unit| Field::Mass.parse_unit(&unit).is_some()) => {
                (mass.with_text(&(lines.len() + 1).to_string()), mass)
            }
            _ => break,
        };
        lines.push(GridLine(vec![Some(id), Some(mass.clone())]));
    }

    let height = lines.len();
    if height > 1 { Some(Candidate::new(masses(&rows[0], lines), height)) } else { None }
}

/// A grid of ids and masses that has no header in the sheet.
pub fn masses(first: &ClassifiedRow, lines: Vec<GridLine>) -> Grid {
    let position = Position { row: first.number, column: 0 };
    let cells = [Field::Specimen, Field::Mass].map(|field| HeaderCell::new(position, ParsedHeader::of_field(field)));
    Grid { header: HeaderRow { row: first.number, cells: cells.to_vec() }, lines }
}
